"""What each station pumped and what an acre-foot cost, at the station and in each area."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from analysis.calc.balance import (
    AreaRecords,
    Passage,
    area_balance,
    per_af,
    shares_of_bills,
    station_shares,
)
from analysis.calc.estimates import MISSING, UNTRACKED, Basis, Figure, added
from analysis.calc.unit_costs import Amount
from analysis.facts.flows import Flows, Stream
from districts.land.wholes import Wholes
from districts.models import ServiceArea
from pumps.models import Station


@dataclass(frozen=True)
class StationMonth:
    first_day: date
    kwh: Amount
    cost: Amount
    pumped_af: Figure


@dataclass(frozen=True)
class StationFacts:
    """Its own lift alone. `months` is empty where the records are totals.

    With `assumes_no_loss`, nothing says what it pumped, so that is taken as what was delivered:
    the least that it can be.
    """

    id: int
    name: str
    head_ft: float | None
    kwh: Amount
    cost: Amount
    pumped_af: Figure
    delivered_af: Amount
    pumped_kwh_per_af: Figure
    pumped_cost_per_af: Figure
    delivered_kwh_per_af: Amount
    delivered_cost_per_af: Amount
    assumes_no_loss: bool
    months: list[StationMonth]


@dataclass(frozen=True)
class AreaMonth:
    first_day: date
    inflow_af: Figure
    delivered_af: Figure


@dataclass(frozen=True)
class AreaFacts:
    """Its costs hold every lift below it. Those of delivered water hold the canals' losses too.

    `shares` has the acre-feet that each station pumped for one acre-foot that came in.
    """

    id: int
    name: str
    acres: float | None
    inflow_af: Figure
    delivered_af: Figure
    shares: dict[int, float]
    inflow_kwh_per_af: float | None
    inflow_cost_per_af: float | None
    delivered_kwh_per_af: float | None
    delivered_cost_per_af: float | None
    assumes_no_loss: bool
    has_gaps: bool  # in the records behind its costs
    months: list[AreaMonth]


def volumes_pumped(flows: Flows, station: Station) -> tuple[list[Figure], bool]:
    """In each period, and whether that assumes that the canals lose nothing."""
    known = flows.pumped[station]
    if added(known) == MISSING and added(flows.pumped_at_least[station]).value:
        return flows.pumped_at_least[station], True
    return known, False


def station_facts(flows: Flows, station: Station) -> StationFacts:
    total = flows.records.station_figures[station].total
    volumes, assumes_no_loss = volumes_pumped(flows, station)
    kwh, cost = flows.amounts(station, "kwh"), flows.amounts(station, "cost")
    first_days = [] if flows.has_only_totals else [period.first for period in flows.periods]
    finished = flows.finished
    return StationFacts(
        id=station.pk,
        name=station.name,
        head_ft=flows.records.logs.head_ft(station.pk, flows.records.span) or station.head_ft,
        kwh=total.kwh,
        cost=total.cost,
        pumped_af=added(volumes),
        delivered_af=total.volume_af,
        pumped_kwh_per_af=_per_af_pumped(kwh[finished], volumes[finished]),
        pumped_cost_per_af=_per_af_pumped(cost[finished], volumes[finished]),
        delivered_kwh_per_af=total.kwh_per_af,
        delivered_cost_per_af=total.cost_per_af,
        assumes_no_loss=assumes_no_loss,
        months=list(map(StationMonth, first_days, kwh, cost, volumes)),
    )


def _per_af_pumped(amounts: Sequence[Amount], volumes: Sequence[Figure]) -> Figure:
    """Periods in which either side is in doubt are left out, and the ratio is then partial."""
    amount, whole = 0.0, []
    for period_amount, volume in zip(amounts, volumes, strict=True):
        lacks_bill = period_amount.has_gaps or period_amount.value is None
        if not (volume.has_gaps or (volume.value and lacks_bill)):
            amount += float(period_amount.value or 0)
            whole.append(volume)
    pumped, is_partial = added(whole), len(whole) < len(volumes)
    if not pumped.value:
        return MISSING if is_partial else UNTRACKED
    ratio = amount / pumped.value
    least_af = pumped.value - (pumped.error or 0)
    error = abs(amount / least_af - ratio) if least_af > 0 else None
    return Figure(ratio, Basis.PARTIAL if is_partial else pumped.basis, error)


def area_facts(flows: Flows, stations: Mapping[int, StationFacts]) -> dict[int, AreaFacts]:
    """By whole area, in order of name. Raises InputError where the lifts go round in a circle."""
    records = flows.records
    lifts = [
        flows.lift(station, volumes_pumped(flows, station)[0])
        for level in records.levels
        for station in level.stations
    ]
    streams = [*lifts, *flows.gauged_streams]
    areas = sorted((level.area for level in records.levels), key=str)
    so_far = [stream.passage(slice(None)) for stream in streams]
    finished = [stream.passage(flows.finished) for stream in streams]
    mixes = station_shares([area.pk for area in areas], finished)
    delivered_af = {area.pk: _delivered_af(flows, area, so_far) for area in areas}
    bills_borne = shares_of_bills(delivered_af, so_far)

    rows = stations.values()
    pumped_kwh = {row.id: row.pumped_kwh_per_af.value for row in rows}
    pumped_cost = {row.id: row.pumped_cost_per_af.value for row in rows}
    year_kwh = {row.id: _for_the_year(row, "kwh") for row in rows}
    year_cost = {row.id: _for_the_year(row, "cost") for row in rows}
    entering: dict[int | None, list[Stream]] = defaultdict(list)
    for stream in streams:
        entering[stream.target].append(stream)

    facts = {}
    for area in areas:
        mix, borne = mixes[area.pk], bills_borne[area.pk]
        inflows = [
            added(stream.volumes_af[index] for stream in entering[area.pk])
            for index in range(len(flows.periods))
        ]
        feeders = [stations[pk] for pk in borne.keys() | mix.keys()]
        has_inflow = float(added(inflows[flows.finished])) > 0
        is_mix_known = has_inflow and all(row.pumped_af != MISSING for row in feeders)
        is_delivering = delivered_af[area.pk] > 0 and bool(borne or has_inflow)
        first_days = [] if flows.has_only_totals else [period.first for period in flows.periods]
        facts[area.pk] = AreaFacts(
            id=area.pk,
            name=area.name,
            acres=_acres(area, records.wholes, records.acres),
            inflow_af=added(inflows),
            delivered_af=added(flows.delivered[area.pk]),
            shares=mix,
            inflow_kwh_per_af=per_af(mix, pumped_kwh) if is_mix_known else None,
            inflow_cost_per_af=per_af(mix, pumped_cost) if is_mix_known else None,
            delivered_kwh_per_af=per_af(borne, year_kwh) if is_delivering else None,
            delivered_cost_per_af=per_af(borne, year_cost) if is_delivering else None,
            assumes_no_loss=any(row.assumes_no_loss for row in feeders),
            has_gaps=any(row.pumped_cost_per_af.has_gaps for row in feeders),
            months=list(map(AreaMonth, first_days, inflows, flows.delivered[area.pk])),
        )
    return facts


def _delivered_af(flows: Flows, area: ServiceArea, passages: Sequence[Passage]) -> float:
    """Where none is on record, what its conveyance efficiency leaves."""
    recorded = added(flows.delivered[area.pk])
    if recorded.value is not None:
        return recorded.value
    own = AreaRecords(area.pk, area.conveyance_pct, recorded, added(flows.stored[area.pk]))
    return float(area_balance(own, passages).delivered_af)


def _for_the_year(station: StationFacts, name: str) -> float | None:
    """Its "kwh" or "cost" for all of its water, at its rate in the months that have both."""
    delivered_rate = getattr(station, f"delivered_{name}_per_af").value
    pumped_rate = getattr(station, f"pumped_{name}_per_af").value
    if delivered_rate is not None:
        return float(delivered_rate * (station.delivered_af.value or 0))
    if pumped_rate is not None:
        return pumped_rate * float(station.pumped_af)
    return 0 if station.pumped_af.value == 0 else None


def _acres(area: ServiceArea, wholes: Wholes, held: dict[int | None, float]) -> float | None:
    """Its accounts' land. The area that is stated stands in wherever no account has any."""
    parts = wholes.parts_of(area.pk)
    if not any(held.get(member.pk) for member in (area, *parts)) and area.irrigated_acres:
        return area.irrigated_acres
    acres = held.get(area.pk, 0)
    for part in parts:
        acres += held.get(part.pk) or part.irrigated_acres or 0
    return acres or None
