"""The schedule file: some pools, the lifts between them, and what is asked of them in each step."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictBool

from core.documents import read_document
from core.errors import InputError, Problem
from pumps.calc.scheduling.checks import check_week
from pumps.calc.scheduling.week import DemandCharge, Lift, Pool, Switching, Week
from pumps.calc.station import Station
from pumps.stations.files import Entry, Number, StationEntry, row_of, station_file


@dataclass(frozen=True)
class WeekFile:
    week: Week
    warnings: tuple[str, ...]


def _whole(number: Any) -> Any:
    """60.0 will do for 60, but true and "60" will not."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _written_time(time: Any) -> Any:
    if not isinstance(time, str):
        raise ValueError('write the time like "2026-07-13T00:00"')
    return time


Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000), BeforeValidator(_whole)]


class _Pool(Entry):
    name: str
    min_af: Number
    max_af: Number
    start_af: Number
    end_af: Number
    demand_cfs: list[Number]
    added_head_ft: list[Annotated[tuple[Number, Number], row_of("AF", "feet")]] | None = None


class _DemandCharge(Entry):
    cost_per_kw: Number
    steps: list[Count]
    paid_kw: Number = 0


class _Lift(Entry):
    station: StationEntry
    source: str | None = Field(alias="from")
    to: str
    cost_per_kwh: list[Number]
    demand_charges: list[_DemandCharge] = []
    lag_steps: Count = 0
    on_the_way_cfs: Number = 0
    least_run_minutes: Count = 0
    least_rest_minutes: Count = 0
    most_starts_a_day: Count | None = None
    unattended_steps: list[Count] = []
    stopped_steps: list[Count] = []
    running_now: list[str] = []
    cost_per_change: Number = 0
    spare_pumps: StrictBool = False


class _Week(Entry):
    name: str = ""
    start: Annotated[datetime, BeforeValidator(_written_time)]
    step_minutes: Count
    steps: Count
    pools: list[_Pool]
    lifts: list[_Lift]
    margin_pct: Number = 0
    margin_hours: Number = Week.margin_hours


def read_week(content: bytes) -> WeekFile:
    """Read and check a schedule file, or raise InputError with every problem found."""
    document = read_document(_Week, content)
    lifts, warnings, problems = [], [], []
    for place, entry in enumerate(document.lifts):
        try:
            file = station_file(entry.station)
        except InputError as error:
            where = f"lifts[{place}].station"
            problems += [Problem(str(problem), column=where) for problem in error.problems]
            continue
        warnings += [f"{file.station.name}: {warning}" for warning in file.warnings]
        lifts.append(_lift(entry, file.station))
    if problems:
        raise InputError(*problems)
    week = Week(
        start=document.start,
        step_minutes=document.step_minutes,
        steps=document.steps,
        pools=tuple(map(_pool, document.pools)),
        lifts=tuple(lifts),
        name=document.name,
        margin_pct=document.margin_pct,
        margin_hours=document.margin_hours,
    )
    check_week(week)
    return WeekFile(week, tuple(warnings))


def _pool(entry: _Pool) -> Pool:
    return Pool(
        name=entry.name,
        min_af=entry.min_af,
        max_af=entry.max_af,
        start_af=entry.start_af,
        end_af=entry.end_af,
        demand_cfs=tuple(entry.demand_cfs),
        added_head_ft=tuple(entry.added_head_ft or ()),
    )


def _lift(entry: _Lift, station: Station) -> Lift:
    charges = [
        DemandCharge(charge.cost_per_kw, tuple(charge.steps), charge.paid_kw)
        for charge in entry.demand_charges
    ]
    switching = Switching(
        least_run_minutes=entry.least_run_minutes,
        least_rest_minutes=entry.least_rest_minutes,
        most_starts_a_day=entry.most_starts_a_day,
        unattended_steps=tuple(entry.unattended_steps),
        stopped_steps=tuple(entry.stopped_steps),
        running_now=tuple(entry.running_now),
        cost_per_change=entry.cost_per_change,
    )
    return Lift(
        station=station,
        source=entry.source,
        target=entry.to,
        cost_per_kwh=tuple(entry.cost_per_kwh),
        demand_charges=tuple(charges),
        lag_steps=entry.lag_steps,
        on_the_way_cfs=entry.on_the_way_cfs,
        switching=switching,
        spare_pumps=entry.spare_pumps,
    )
