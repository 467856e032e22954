"""The stations whose year can be scheduled again, each with its water, its bills and its tariff."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from functools import cached_property

import numpy as np

from analysis.calc.estimates import Basis
from analysis.facts.year import YearFacts
from analysis.operating.baseline import NOT_CHECKED, baseline_of
from analysis.operating.pumped import daily_pumped_af
from core.arrays import Flags, Floats
from core.errors import InputError
from core.periods import DAY, LONGEST_SPREAD_DAYS, Span
from core.units import AF_PER_CFS_DAY
from pumps.calc.scheduling.lineups import Lineups, lineups_of
from pumps.calc.scheduling.week import Lift
from pumps.models import Station
from records.calc.tariffs import DatedTariff, Load, price_bills
from records.energy.billing import MeterBills, with_loads
from records.models import Tariff
from records.pools.switching import rule_of

LEAST_METER_SHARE = 0.05  # of a station's energy. A meter with less is for lights and heaters.


@dataclass(frozen=True, eq=False)
class Site:
    """Its grids have a row for each of `days` and a column for each clock hour."""

    station: Station
    source_id: int | None  # whole areas
    target_id: int
    days: Span
    daily_cfs: Floats
    is_stopped: Flags  # by load control
    lineups: Lineups
    scale: float  # its billed energy over its curves'
    error: float  # of its water, as a share
    billed: MeterBills
    tariff: Tariff
    loads: list[Load]  # the bills that end in the year, with any intervals
    paid_costs: list[float | None]  # of those, without what every bill adds to the tariff
    offset: float
    _prices: dict[Tariff, list[DatedTariff]] = field(default_factory=dict)

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        """The flow and power of the lineups that no other beats in both, from rest upward."""
        flow_cfs, power_kw = self.lineups.usual
        best: list[int] = []
        for lineup in np.lexsort((power_kw, -flow_cfs)).tolist():
            if not best or power_kw[lineup] < power_kw[best[-1]]:
                best.append(lineup)
        return flow_cfs[best[::-1]], power_kw[best[::-1]]

    @cached_property
    def volume_af(self) -> float:
        return (
            sum(self.daily_cfs[self.rows(load.span)].sum() for load in self.loads) * AF_PER_CFS_DAY
        )

    def rows(self, span: Span) -> slice:
        start = (span.first - self.days.first).days
        return slice(start, start + span.days)

    def prices_of(self, tariff: Tariff) -> list[DatedTariff]:
        """Today's, as if they had always been in force. A tax is no reason to change tariff."""
        if tariff not in self._prices:
            own, other = self.billed.prices[-1].tariff, tariff.for_pricing()[-1].tariff
            if (own.tax_pct is None) != (other.tax_pct is None):
                other = replace(other, tax_pct=own.tax_pct)
            self._prices[tariff] = [DatedTariff(None, other)]
        return self._prices[tariff]


def site_of(facts: YearFacts, station: Station) -> Site:
    """Raises InputError, which says what the station's records lack."""
    year, wholes = facts.year.span, facts.records.wholes
    pumped_af = facts.stations[station.pk].pumped_af
    if pumped_af.basis not in (Basis.MEASURED, Basis.PARTIAL):
        raise InputError("Gauge the water that it pumps, all season.")
    baseline = baseline_of(facts, station)
    if baseline is None:
        raise InputError(f"{NOT_CHECKED} Each pump in service needs a curve.")
    if not baseline.agrees:
        raise InputError(baseline.sentence(facts.district.units))
    lineups = lineups_of(Lift(station.for_solver(), source=None, target="", cost_per_kwh=()))
    if len(lineups) < 2:
        raise InputError("None of its pumps is in service.")

    billed = _only_meter(facts, station)
    if billed.meter.tariff is None or not billed.prices:
        raise InputError(f"Give meter {billed.meter.number} a tariff with prices.")
    offset = facts.margins_of(billed.meter).offset
    if offset is None:
        raise InputError(f"The bills of meter {billed.meter.number} do not follow its tariff.")
    in_year = replace(billed, bills=[bill for bill in billed.charged if bill.span.last in year])
    if any(bill.span.days > LONGEST_SPREAD_DAYS for bill in in_year.bills):
        raise InputError("Enter its bills month by month, and not as a season's total.")
    ((_, loads),) = with_loads([in_year])
    today = [DatedTariff(None, billed.prices[-1].tariff)]
    for priced in price_bills(today, [replace(load, intervals=()) for load in loads]):
        if priced.total is None:
            raise InputError(priced.reason)

    # The first bill may start in the year before, whose days are taken to be like this year's.
    days = Span(year.first - LONGEST_SPREAD_DAYS * DAY, year.last)
    daily_af = daily_pumped_af(facts, station, by_deliveries=False)
    daily_af = np.concatenate([daily_af[-LONGEST_SPREAD_DAYS:], daily_af])
    since = billed.meter.tariff_from or date.min
    assert station.service_area_id is not None
    return Site(
        station=station,
        source_id=wholes.of(station.draws_from_id),
        target_id=wholes.of(station.service_area_id),
        days=days,
        daily_cfs=np.maximum(daily_af, 0) / AF_PER_CFS_DAY,
        is_stopped=_stopped(station, days),
        lineups=lineups,
        scale=baseline.scale,
        error=facts.district.station_error_pct / 100,
        billed=in_year,
        tariff=billed.meter.tariff,
        loads=loads,
        paid_costs=[
            float(bill.cost) / offset if bill.cost and bill.span.first >= since else None
            for bill in in_year.bills
        ],
        offset=offset,
    )


def _only_meter(facts: YearFacts, station: Station) -> MeterBills:
    meters = [margins.billed for margins in facts.margins_at(station)]
    kwh = [_kwh_in(billed, facts.year.span) for billed in meters]
    carrying = [
        billed
        for billed, own in zip(meters, kwh, strict=True)
        if own > LEAST_METER_SHARE * sum(kwh)
    ]
    if not carrying:
        raise InputError("Enter its power bills.")
    if len(carrying) > 1:
        raise InputError("Its pumps are on several meters, whose peaks cannot be told apart here.")
    return carrying[0]


def _kwh_in(billed: MeterBills, year: Span) -> float:
    return float(sum(bill.kwh for bill in billed.charged if bill.span.last in year))


def _stopped(station: Station, days: Span) -> Flags:
    rule = rule_of(station)
    stopped = np.zeros((days.days, 24), bool)
    if rule.control_from is not None:
        for row, day in enumerate(days):
            moments = [datetime.combine(day, time(hour)) for hour in range(24)]
            stopped[row] = [rule.is_controlled(moment) for moment in moments]
    return stopped


def linked_groups(facts: YearFacts) -> list[list[Station]]:
    """Stations that share an area, by supplying it or drawing from it. The dearest group first."""
    wholes = facts.records.wholes
    groups: list[tuple[set[int | None], list[Station]]] = []
    for station in facts.records.stations:
        if station.service_area_id is None:
            continue
        areas = {wholes.of(station.service_area_id), wholes.of(station.draws_from_id)} - {None}
        stations = [station]
        for other in [group for group in groups if group[0] & areas]:
            groups.remove(other)
            areas, stations = areas | other[0], stations + other[1]
        groups.append((areas, sorted(stations, key=lambda own: own.name)))

    def cost(stations: Sequence[Station]) -> float:
        return sum(float(facts.stations[station.pk].cost.value or 0) for station in stations)

    return sorted((stations for _, stations in groups), key=cost, reverse=True)
