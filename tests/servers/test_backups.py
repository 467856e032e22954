import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.support.servers import Api, Installation
from tests.support.world import BILL_COUNT

pytestmark = pytest.mark.slow


def dump(installation):
    """Every record, as Django's own serializer writes it."""
    command = (
        "python -m django dumpdata districts pumps records analysis --settings forebay.settings"
    )
    return json.loads(installation.run(*command.split()).stdout)


def sql(installation, statement):
    with closing(sqlite3.connect(installation.folder / "forebay.sqlite3")) as database, database:
        return database.execute(statement).fetchall()


def named_file(output):
    return Path(re.search(r"/\S+\.(zip|damaged)", output)[0])


def test_records_move_up_to_postgresql_and_back_unchanged(seed, postgres, tmp_path):
    server = Installation(tmp_path / "server", DATABASE_URL=postgres.create())
    office, records = Installation(tmp_path / "office"), dump(seed.office)
    server.run("forebay", "restore", seed.backup)
    assert dump(server) == records
    office.run("forebay", "restore", named_file(server.run("forebay", "backup").stdout))
    assert dump(office) == records
    last_ids = "SELECT name, seq FROM sqlite_sequence WHERE seq > 0 AND name GLOB 'districts_*'"
    assert sorted(sql(office, last_ids)) == sorted(sql(seed.office, last_ids))
    server.run("forebay", "restore", seed.backup, "--replace")
    assert dump(server) == records


def test_a_running_site_is_backed_up_and_is_replaced_only_when_asked(office_computer, seed):
    api = Api(office_computer, "seco", seed.token)
    with office_computer.embedded():
        api.post("accounts/", json={"number": "before"})
        backup = named_file(office_computer.run("forebay", "backup").stdout)
        assert (
            "already exists" in office_computer.run("forebay", "backup", backup, check=False).stderr
        )
        api.post("accounts/", json={"number": "after"})

        refusal = office_computer.run("forebay", "restore", backup, check=False)
        assert (refusal.returncode, "--replace" in refusal.stderr) == (1, True)
        assert api.count("accounts/") == 4
        replaced = named_file(office_computer.run("forebay", "restore", backup, "--replace").stdout)
        assert api.count("accounts/") == 3
        office_computer.run("forebay", "restore", replaced, "--replace")
        assert api.count("accounts/") == 4
    assert backup.stat().st_mode & 0o077 == 0


def test_a_damaged_database_is_kept_and_replaced(office_computer, seed):
    (office_computer.folder / "forebay.sqlite3").write_bytes(b"scribble" * 999)
    assert "forebay restore" in office_computer.run("forebay", "prepare", check=False).stderr
    kept = named_file(office_computer.run("forebay", "restore", seed.backup, "--replace").stdout)
    assert kept.read_bytes().startswith(b"scribble")
    assert sql(office_computer, "SELECT kwh FROM records_bill ORDER BY id LIMIT 1") == [(9000,)]


def test_a_damaged_database_is_not_passed_off_as_backed_up(office_computer):
    sql(office_computer, "DELETE FROM records_powermeter")  # which leaves its bills dangling
    assert "is damaged" in office_computer.run("forebay", "backup", check=False).stderr
    assert not list(office_computer.folder.glob("backups/*"))


def test_an_upgrade_is_backed_up_first_and_a_downgrade_refused(office_computer):
    office_computer.run(
        *["python", "-m", "django", "migrate", "analysis", "zero", "--settings", "forebay.settings"]
    )
    backup = named_file(office_computer.run("forebay", "prepare").stdout)
    rows = json.loads(ZipFile(backup).read("manifest.json"))["rows"]
    assert (rows["records_bill"], "analysis_crop" in rows) == (BILL_COUNT, False)
    office_computer.run("forebay", "restore", backup, "--replace")
    assert sql(office_computer, "SELECT count(*) FROM analysis_crop") == [(0,)]

    sql(
        office_computer,
        "INSERT INTO django_migrations VALUES (999, 'records', '9999_later', '2030-01-01')",
    )
    assert "newer version" in office_computer.run("forebay", "prepare", check=False).stderr


def test_the_last_manager_gets_a_reset_link_from_the_command(office_computer, seed):
    assert "seco-manager" in office_computer.run("forebay", "reset-password", check=False).stderr
    printed = office_computer.run("forebay", "reset-password", "seco-manager").stdout
    with office_computer.embedded():
        page = Api(office_computer, "seco", "").get(re.search(r"/password/\S+", printed)[0])
    assert "Choose a new password" in page.text
