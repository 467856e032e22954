"""A station's energy and water in the year's facts, day by day. A day that is not known is NaN."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

import numpy as np

from analysis.facts.records import LONGEST_HOLE_DAYS
from analysis.facts.year import YearFacts
from core.arrays import Floats
from core.periods import LONGEST_SPREAD_DAYS, Span
from pumps.models import Station
from records.calc.bills import exceeds_peak


def days_in(part: Span, whole: Span) -> slice:
    shared = part.overlap(whole)
    if shared is None:
        return slice(0, 0)
    start = (shared.first - whole.first).days
    return slice(start, start + shared.days)


def _spread(amounts: Iterable[tuple[Span, Decimal]], whole: Span) -> Floats:
    daily = np.zeros(whole.days)
    for span, amount in amounts:
        daily[days_in(span, whole)] += float(amount) / span.days
    return daily


def energy_kwh(facts: YearFacts, station: Station) -> Floats:
    """A bill that claims more than its own peak could deliver counts as not known."""
    year = facts.records.span
    records = [meter.record for meter in facts.records.meters_at(station)]
    usages = [usage for record in records for usage in record.usages]
    daily = _spread(((usage.span, usage.kwh) for usage in usages), year)
    unknown = [gap for record in records for gap in record.gaps]
    unknown += [usage.span for usage in usages if exceeds_peak(usage)]
    for span in unknown:
        daily[days_in(span, year)] = np.nan
    return daily


def gauged_af(facts: YearFacts, station: Station) -> Floats:
    """Only what its own gauges measured. Water worked out from energy would prove nothing."""
    year = facts.records.span
    gauges = [months for months in facts.records.gauges_at(station) if months.volumes]
    if not gauges or any(months.is_estimate for months in gauges):
        return np.full(year.days, np.nan)
    daily = np.zeros(year.days)
    for months in gauges:
        telling = [(span, af) for span, af in months.volumes if span.days <= LONGEST_SPREAD_DAYS]
        daily += _spread(telling, year)
        for span in _unread(facts, [span for span, _ in telling]):
            daily[days_in(span, year)] = np.nan
    return daily


def _unread(facts: YearFacts, read: Sequence[Span]) -> list[Span]:
    """Out of season, a day with no record was idle. So was a day or two between records."""
    year = facts.records.span
    unread = []
    for gap in year.without(read):
        is_between = year.first < gap.first and gap.last < year.last
        if is_between and gap.days <= LONGEST_HOLE_DAYS:
            continue
        unread += [month for month in gap.months() if month.first in facts.district.season]
    return unread


def delivered_af(facts: YearFacts, station: Station) -> Floats:
    """Below the station, with each month's spread over its days."""
    year, records = facts.records.span, facts.records
    figures = records.station_figures[station]
    daily = np.full(year.days, np.nan)
    if "water" in figures.only_totals:
        return daily
    for month, own in zip(records.calendar.months, figures.months, strict=True):
        if not own.volume_af.has_gaps:
            daily[days_in(month, year)] = float(own.volume_af.value or 0) / month.days
    return daily
