"""Setting a logged total beside another witness's, over the same time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.periods import Span
from records.calc.logs.days import LEAST_COVER, QUARTER_HOURS, Quarters

Amounts = Sequence[tuple[Span, float]]  # one meter's bills, or one gauge's records


@dataclass(frozen=True)
class Pair:
    logged: float
    other: float
    days: float

    def agrees(self, within: float) -> bool:
        return abs(self.logged - self.other) <= within * self.other


def against_records(rates: Floats, quarters: Quarters, meters: Sequence[Amounts]) -> Pair | None:
    """Over those periods of the largest meter that the log covers. `rates` are for an hour.

    Only whole periods count, since a bill does not say on which of its days the pumps ran.
    """
    if not meters:
        return None
    span = quarters.span
    on_record = np.sum([_by_day(amounts, span) for amounts in meters], axis=0)
    largest = max(meters, key=lambda amounts: sum(amount for _, amount in amounts))
    edges = np.append(quarters.day_starts, len(quarters))
    logged = other = days = 0.0
    for period in sorted({period for period, _ in largest}):
        if period.overlap(span) != period:
            continue
        first = (period.first - span.first).days
        after = first + period.days
        own, recorded = rates[edges[first] : edges[after]], on_record[first:after].sum()
        if np.isnan(recorded) or np.isnan(own).mean() > 1 - LEAST_COVER:
            continue
        logged += float(np.nanmean(own)) * len(own) * QUARTER_HOURS
        other += float(recorded)
        days += period.days
    return Pair(logged, other, days) if other > 0 else None


def against_rates(rates: Floats, others: Floats) -> Pair | None:
    """Over the quarters in which both are known."""
    is_known = ~np.isnan(rates) & ~np.isnan(others)
    other = float(others[is_known].sum()) * QUARTER_HOURS
    if other <= 0:
        return None
    days = float(is_known.sum()) * QUARTER_HOURS / 24
    return Pair(float(rates[is_known].sum()) * QUARTER_HOURS, other, days)


def _by_day(amounts: Amounts, span: Span) -> Floats:
    days = np.full(span.days, np.nan)
    for period, amount in amounts:
        if shared := period.overlap(span):
            first = (shared.first - span.first).days
            own = slice(first, first + shared.days)
            days[own] = np.nan_to_num(days[own]) + amount / period.days
    return days
