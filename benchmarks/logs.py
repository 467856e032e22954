"""Import five years of 200 channels, a file a year, beside the demo's logged station.

    python -m benchmarks.logs

Meanwhile a thread writes as a rider's phone does, and notes how long it waits. It uses a throwaway
SQLite data folder, or the empty database in DATABASE_URL. It needs 1 GB of disk.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event, Thread
from time import perf_counter, sleep

import django
import numpy as np

scratch = TemporaryDirectory()
os.environ["FOREBAY_DATA_DIR"] = scratch.name

import forebay.celery

django.setup()

from django.core.management import call_command
from django.db import connection
from django.db.models import Sum
from django.test import Client

import forebay.urls  # noqa: F401
from benchmarks.memory import peak_memory_mb
from districts.jobs.running import start
from districts.models import District, Drop, Membership, Upload
from districts.writer import writing
from forebay.demo.load import load_demo
from pumps.models import Pump, Station
from records.drops.job import DropJob, DropRequest
from records.loggers.logs import logged_stations
from records.models import Channel, LoggedBlock, Logger

STATIONS, PUMPS, YEARS = 20, 3, 5
PUMP_CHANNELS = {
    "Flow (gpm)": ("flow", "gpm", 2400),
    "kW": ("power", "kw", 95),
    "Hz": ("speed", "hz", 57),
}
REPEATS = 15


def write_year(path: Path, year: int) -> None:
    """Noisy values all year round, which is the worst case for packing."""
    rng = np.random.default_rng(year)
    times = np.arange(f"{year}-01-01", f"{year + 1}-01-01", 15, dtype="datetime64[m]")
    columns = {}
    for station in range(STATIONS):
        for pump in range(PUMPS):
            is_on = np.repeat(rng.random(len(times) // 24) < 0.8, 24)
            for name, (_, _, level) in PUMP_CHANNELS.items():
                values = is_on * rng.normal(level, level / 50, len(times))
                columns[f"S{station} P{pump} {name}"] = values
        columns[f"S{station} Pressure (psi)"] = rng.normal(55, 1, len(times))
    with path.open("w") as file:
        print("Timestamp (UTC)", *columns, sep=",", file=file)
        for time, row in zip(times, np.column_stack(list(columns.values())), strict=True):
            print(time, *(f"{value:.1f}" for value in row.tolist()), sep=",", file=file)


def map_channels(district: District) -> Station:
    logger = Logger.objects.create(district=district, name="SCADA", clock="utc")
    for number in range(STATIONS):
        station = Station.objects.create(district=district, name=f"S{number}")
        common = {"district": district, "logger": logger}
        for index in range(PUMPS):
            pump = Pump.objects.create(district=district, station=station, name=str(index))
            for name, (measure, unit, _) in PUMP_CHANNELS.items():
                name = f"S{number} P{index} {name}"
                Channel.objects.create(name=name, measure=measure, unit=unit, pump=pump, **common)
        Channel.objects.create(
            name=f"S{number} Pressure (psi)",
            measure="pressure",
            unit="psi",
            station=station,
            other_end_ft=0,
            **common,
        )
    return station


@contextmanager
def riding(district: District) -> Iterator[list[float]]:
    waits, is_done = [], Event()

    def ride() -> None:
        while not is_done.is_set():
            began = perf_counter()
            with writing(district):
                waits.append(perf_counter() - began)
            sleep(0.05)
        connection.close()

    rider = Thread(target=ride)
    rider.start()
    yield waits
    is_done.set()
    rider.join()


def drop_in(member: Membership, path: Path) -> None:
    """The review and then the import, as the page runs them."""
    drop = Drop.objects.create(district=member.district)
    Upload.objects.create(
        district=member.district, drop=drop, file_name=path.name, content=path.read_bytes()
    )
    review = DropJob().result(start(DropJob(), member, DropRequest(drop.pk), at_once=True))
    job = start(DropJob(), member, DropRequest(drop.pk, review.effects), at_once=True)
    if not job.result["imported"]:
        sys.exit(f"The import failed: {job.error or job.result}")


def database_bytes() -> int:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_database_size(current_database())")
        else:
            cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        return cursor.fetchone()[0]


def chart_seconds(client: Client, station: Station, year: int) -> float:
    season = {"from": date(year, 4, 1), "to": date(year, 10, 31)}
    began = perf_counter()
    page = client.get(
        station.district.url("station-log", station.pk), season, HTTP_HOST="localhost"
    )
    assert b'class="chart"' in page.content
    return perf_counter() - began


def main() -> None:
    call_command("migrate", verbosity=0)
    district = load_demo("an invented password")
    member, demo_station = district.members.get(role="manager"), logged_stations(district).get()
    last_year = district.today().year - 1
    years = range(last_year - YEARS + 1, last_year + 1)
    paths = [Path(scratch.name) / f"SCADA {year}.csv" for year in years]
    with ProcessPoolExecutor(2) as writers:  # so that their memory is not counted
        list(writers.map(write_year, paths, years))
    large_station, empty_bytes = map_channels(district), database_bytes()
    blocks = LoggedBlock.objects.filter(channel__logger__name="SCADA")

    print("year  file MB      values  seconds  longest wait s  peak MB")
    for year, path in zip(years, paths, strict=True):
        began = perf_counter()
        with riding(district) as waits:
            drop_in(member, path)
        count = blocks.aggregate(values=Sum("count"))["values"]
        print(
            f"{year} {path.stat().st_size / 1e6:8.0f} {count:11,} {perf_counter() - began:8.1f} "
            f"{max(waits):15.1f} {peak_memory_mb():8.0f}",
            flush=True,
        )
    print(f"{(database_bytes() - empty_bytes) / count:.1f} bytes a value, with the original files")

    client = Client()
    client.force_login(member.user)
    pairs = [
        [chart_seconds(client, station, last_year) for station in (demo_station, large_station)]
        for _ in range(REPEATS)
    ]
    demo_s, large_s = map(median, zip(*pairs, strict=True))
    print(f"A season's chart: {large_s:.2f} s, {large_s / demo_s:.2f} times the demo's")

    backup, began = Path(scratch.name) / "backup.zip", perf_counter()
    subprocess.run([sys.executable, "-m", "forebay", "backup", backup], check=True)
    print(f"Backup: {backup.stat().st_size / 1e6:.0f} MB in {perf_counter() - began:.0f} s")


if __name__ == "__main__":
    main()
