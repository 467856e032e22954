"""Things die at the worst moment, on servers that these tests start."""

import sqlite3
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime, timedelta
from itertools import count
from threading import Event
from types import SimpleNamespace

import psycopg
import pytest
import redis

from tests.support.servers import HOST, Api, Compose, Redis, until
from tests.support.world import BILL_COUNT

pytestmark = pytest.mark.slow
BILLS = 3000  # enough for a worker to be given the file
MINUTES = count()


@pytest.fixture(scope="module")
def stack(seed, postgres, tmp_path_factory):
    postgres.create()
    with Redis() as queue:
        folder = tmp_path_factory.mktemp("server")
        compose = Compose(folder, postgres, queue, FOREBAY_JOB_SILENCE_S="4")
        compose.run(*compose.command("prepare"))
        compose.run("forebay", "restore", seed.backup)
        with compose.process("web") as web, compose.process("worker") as worker:
            api = Api(compose, "seco", seed.token)
            yield SimpleNamespace(compose=compose, api=api, web=web, worker=worker, redis=queue)


class Rider:
    """Sends each entry until it is acknowledged, as the phone does."""

    def __init__(self, api):
        self.api, self.acknowledged = api, []
        today = api.get("round/").json()
        self.user, self.stop = today["user"], today["stops"][0]["id"]

    def read(self):
        minute = next(MINUTES)
        taken_at = datetime(2025, 6, 1, tzinfo=UTC) + timedelta(minutes=minute)
        entry = {"entry_id": str(uuid.uuid4()), "stop": self.stop, "value": minute / 100}
        batch = {"user": self.user, "entries": [entry | {"taken_at": taken_at.isoformat()}]}
        reply = until(lambda: self.api.post("round/entries/", json=batch))
        (receipt,) = reply.json()["receipts"]
        assert (receipt["entry_id"], receipt["refusal"]) == (entry["entry_id"], None)
        self.acknowledged.append(entry["entry_id"])

    @contextmanager
    def at_work(self):
        done = Event()

        def work():
            while not done.wait(0.1):
                self.read()

        with ThreadPoolExecutor() as pool:
            working = pool.submit(work)
            try:
                until(lambda: self.acknowledged or working.done())
                yield
            finally:
                done.set()
        working.result()
        readings = self.api.get("readings/?page_size=1000").json()["results"]
        stored = Counter(reading["entry_id"] for reading in readings)
        assert {stored[entry] for entry in self.acknowledged} == {1}


def started_job(api):
    return api.post("jobs/findings/", json={"year": 2024}).headers["Location"]


def previewed_bills(api, meter):
    days = (date(2010, 1, 1) + timedelta(days=day) for day in range(BILLS))
    lines = [f"{meter},{day},{day + timedelta(days=1)},1000.125,61.25" for day in days]
    file = ("bills.csv", "\n".join(["Meter,Start,End,kWh,Cost", *lines]))
    path = (
        f"imports/{api.post('imports/', {'register': 'bill'}, files={'file': file}).json()['id']}/"
    )
    assert api.finished(path, "job")["preview"]["ready"]
    return path


@contextmanager
def caught_in_mid_import(postgres, api, upload):
    """Inside, the bills are inserted and not committed: the import waits to write its history."""
    waiting = "SELECT pid FROM pg_locks WHERE NOT granted AND locktype = 'relation'"
    with closing(psycopg.connect(postgres.url())) as holder:
        holder.execute("LOCK TABLE districts_historyentry")
        api.post(f"{upload}confirm/")
        until(lambda: holder.execute(waiting).fetchone())
        yield


def test_the_compose_files_services_are_healthy_and_safe(stack):
    compose, api = stack.compose, stack.api
    assert until(lambda: compose.is_healthy("web") and compose.is_healthy("worker"))
    check = "python -m django check --deploy --fail-level WARNING --settings forebay.settings"
    assert "no issues (0 silenced)" in compose.run(*check.split()).stdout
    assert api.get("/static/css/forebay.css").ok
    plain = api.get("/", headers={"Host": HOST, "X-Forwarded-Proto": None}, allow_redirects=False)
    assert plain.headers["Location"] == f"https://{HOST}/"
    report = api.post("jobs/board-report/", json={"year": 2024}).headers["Location"]
    assert api.finished(report)["state"] == "done"
    assert api.get(f"{report}pdf/").content.startswith(b"%PDF")


@pytest.mark.parametrize("victim", ["worker", "postgres"])
def test_an_import_that_is_killed_is_not_half_in_and_then_finishes(stack, postgres, victim):
    api, before = stack.api, stack.api.count("bills/")
    upload = previewed_bills(api, victim)
    with Rider(api).at_work():
        with caught_in_mid_import(postgres, api, upload):
            stack.worker.kill() if victim == "worker" else postgres.kill()
        if victim == "worker":
            assert api.count("bills/") == before
        else:
            assert api.get("/healthz").status_code == 503
        postgres.start()
        stack.worker.start()
        assert api.finished(upload, "job")["state"] == "imported"
    assert api.count("bills/") == before + BILLS


def test_with_redis_down_records_go_in_and_jobs_wait(stack):
    api = stack.api
    with Rider(api).at_work():
        stack.redis.kill()
        assert api.post("accounts/", json={"number": "no redis"}).status_code == 201
        job = started_job(api)
        assert api.get(job).json()["state"] == "queued"
        stack.redis.start()
        assert api.finished(job)["state"] == "done"


def test_a_worker_that_loses_redis_in_mid_job_finishes_it_and_takes_the_next(stack, postgres):
    api = stack.api
    upload = previewed_bills(api, "redis")
    client = redis.Redis("127.0.0.1", stack.redis.port)
    with client, caught_in_mid_import(postgres, api, upload):
        # The hard order: the worker finds its control channel gone while it still polls for jobs.
        until(lambda: client.info()["blocked_clients"])
        with stack.worker.frozen():
            client.client_kill_filter(_type="pubsub")
            stack.redis.kill()
        time.sleep(1)
    assert api.finished(upload, "job")["state"] == "imported"
    stack.redis.start()
    assert api.finished(started_job(api))["state"] == "done"


def test_a_redis_that_hangs_holds_up_no_page(stack):
    with stack.redis.frozen():
        job = started_job(stack.api)
    assert stack.api.finished(job)["state"] == "done"


def test_a_job_that_redis_forgot_still_runs(stack):
    stack.worker.kill()
    job = started_job(stack.api)
    stack.redis.kill()
    stack.redis.start()
    stack.worker.start()
    assert stack.api.finished(job)["state"] == "done"


def test_an_office_computer_that_dies_in_mid_import(office_computer, seed):
    api = Api(office_computer, "seco", seed.token)
    database = sqlite3.connect(office_computer.folder / "forebay.sqlite3", timeout=30)
    # The import's history follows its bills in one transaction, and this never lets it end.
    database.execute(
        "CREATE TRIGGER stall AFTER INSERT ON districts_historyentry BEGIN SELECT count(*) FROM"
        " records_bill a, records_bill b, records_bill c, records_bill d WHERE a.id + d.id; END"
    )
    with closing(database), office_computer.embedded() as server:
        upload, rider = previewed_bills(api, "embedded"), Rider(api)
        with rider.at_work():
            api.post(f"{upload}confirm/")
            until(lambda: is_held_up(rider))
            server.kill()
            assert database.execute("SELECT count(*) FROM records_bill").fetchone() == (BILL_COUNT,)
            database.execute("DROP TRIGGER stall")
            server.start()
            assert api.finished(upload, "job")["state"] == "imported"
        assert api.count("bills/") == BILL_COUNT + BILLS


def is_held_up(rider):
    sent = len(rider.acknowledged)
    time.sleep(2)
    return len(rider.acknowledged) == sent
