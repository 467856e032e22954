"""A fix at a station: its energy, against what the same water would have taken before."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.actions import daily
from analysis.actions.fitted import Worth, fitted_outcome, weighted_mean
from analysis.actions.groups import Group
from analysis.actions.outcome import Outcome
from analysis.calc.savings.periods import Period
from analysis.calc.savings.saving import Refusal, Saving
from analysis.calc.savings.wording import ENERGY, ENERGY_FOR_DELIVERIES
from analysis.facts.year import YearFacts
from core.arrays import Floats
from core.periods import Span
from pumps.models import Station

LONGEST_METERED_DAYS = 15  # Energy that is known this finely can be cut at each month's end.
STAND_IN = (
    "The station's water was not gauged, so the deliveries below it stand in. Any change in the "
    "canals' losses is counted as the fix's."
)


def energy_outcome(
    group: Group, station: Station, years: Sequence[YearFacts], water_fixes: Sequence[Group]
) -> Outcome:
    district = years[0].district
    if not years[0].records.meters_at(station):
        return Outcome.unmeasured(group.actions, f"Link a power meter to {station}.")
    gauged = np.concatenate([daily.gauged_af(facts, station) for facts in years])
    saving, subject = _saving(group, station, years, gauged), ENERGY

    if saving.refusal is Refusal.TOO_FEW_BEFORE and _can_stand_in(station, years, water_fixes):
        delivered = np.concatenate([daily.delivered_af(facts, station) for facts in years])
        by_deliveries = _saving(group, station, years, delivered)
        if by_deliveries.has_baseline:
            saving, subject = by_deliveries, ENERGY_FOR_DELIVERIES
    if subject is ENERGY and np.isnan(gauged).all():
        reason = (
            f"Gauge the water pumped at {station}, for a season before the work and one after. "
            "Water that is estimated from energy cannot show a saving of energy."
        )
        return Outcome.unmeasured(group.actions, reason)

    worth = _worth(station, years, saving)
    outcome = fitted_outcome(district, group, saving, subject=subject, worth=worth)
    if subject is ENERGY_FOR_DELIVERIES:
        return replace(outcome, cautions=[STAND_IN, *outcome.cautions])
    return outcome


def _saving(group: Group, station: Station, years: Sequence[YearFacts], water_af: Floats) -> Saving:
    whole = Span(years[0].records.span.first, years[-1].records.span.last)
    kwh = np.concatenate([daily.energy_kwh(facts, station) for facts in years])
    periods = []
    for span in _spans(station, years):
        if span.overlap(group.days) != span:
            continue
        days = daily.days_in(span, whole)
        used, volume_af = float(kwh[days].sum()), float(water_af[days].sum())
        if not np.isnan(used + volume_af):
            is_cut = _is_cut_from_a_reading(water_af, days)
            periods.append(Period(span, used, volume_af, is_apportioned=is_cut))
    return Saving.of(periods, group.work)


def _is_cut_from_a_reading(water_af: Floats, days: slice) -> bool:
    """A reading is spread evenly, so one that straddles an edge is the same on both sides of it."""
    edges = [edge for edge in (days.start, days.stop) if 0 < edge < len(water_af)]
    return any(water_af[edge - 1] == water_af[edge] > 0 for edge in edges)


def _spans(station: Station, years: Sequence[YearFacts]) -> list[Span]:
    """The bills of its busiest meter, so that no energy is moved from one period to the next.

    Days whose energy is metered finely, and is on no bill, go by calendar months.
    """
    meters = [meter.record for facts in years for meter in facts.records.meters_at(station)]
    busiest = max(meters, key=lambda record: sum(usage.kwh for usage in record.usages)).meter
    usages = {usage.span for record in meters if record.meter == busiest for usage in record.usages}
    whole = Span(years[0].records.span.first, years[-1].records.span.last)
    if all(span.days <= LONGEST_METERED_DAYS for span in usages):
        return list(whole.months())

    billed = {bill.span for facts in years for bill in facts.margins_of(busiest).billed.charged}
    spans: list[Span] = []
    for span in sorted(billed):
        if not (spans and span.overlap(spans[-1])):
            spans.append(span)
    unbilled = (month for gap in whole.without(spans) for month in gap.months())
    return sorted([*spans, *(month for month in unbilled if month == Span.month(month.first))])


def _can_stand_in(
    station: Station, years: Sequence[YearFacts], water_fixes: Sequence[Group]
) -> bool:
    """Deliveries can, where all of them came through this station and no canal was mended."""
    records = years[0].records
    if station.service_area_id is None:
        return False
    served = set(station.areas_served_among(records.stations, records.wholes))
    for other in records.stations:
        is_relift = records.wholes.of(other.draws_from_id) in served
        if other != station and other.service_area_id in served and not is_relift:
            return False
    for facts in years:
        for stream in facts.flows.gauged_streams:
            if stream.target in served and stream.source not in served:
                return False
    whole = Span(years[0].records.span.first, years[-1].records.span.last)
    return not any(fix.places & served and fix.work.overlap(whole) for fix in water_fixes)


def _worth(station: Station, years: Sequence[YearFacts], saving: Saving) -> Worth:
    """Until there are periods after the change, the prices before it say what a promise is."""
    periods = saving.sides.after or saving.sides.before
    prices = []
    for facts in years:
        own = [period for period in periods if period.span.last in facts.records.span]
        if not own:
            continue
        days = Span(own[0].span.first, own[-1].span.last)
        if price := facts.marginal_price(station, days=days):
            prices.append((price, sum(period.used for period in own)))
    return Worth(cost=weighted_mean(prices), kwh=1)
