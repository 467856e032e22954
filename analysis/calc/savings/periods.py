"""The periods on record, and which side of a change each belongs to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median

from core.periods import Span

DAYS_IN_A_MONTH = 365.25 / 12
STANDING_SHARE = 0.1  # of the busiest period's daily use. Heaters and lights stay under it.


@dataclass(frozen=True)
class Period:
    """`used` is what `volume_af` took: kWh for water pumped, or water pumped for that delivered."""

    span: Span
    used: float
    volume_af: float
    lift_ft: float | None = None
    is_apportioned: bool = False  # its water is cut from readings that were taken on other days


@dataclass
class Sides:
    """Only the periods `before` and `after` are measured."""

    before: list[Period] = field(default_factory=list)
    after: list[Period] = field(default_factory=list)
    during: list[Period] = field(default_factory=list)
    one_sided: list[Period] = field(default_factory=list)  # use with no water, or the reverse


def sides_of(periods: Iterable[Period], work: Span) -> Sides:
    """`work` runs from the first day of the change to the first day with all of it in place.

    Idle periods are left out. They say nothing about the pumps, and would flatter the fit.
    """
    in_order = sorted(periods, key=lambda period: period.span)
    busiest = max((period.used / period.span.days for period in in_order), default=0)
    sides = Sides()
    for period in in_order:
        is_standing = period.used / period.span.days <= STANDING_SHARE * busiest
        if period.volume_af <= 0 and is_standing:
            continue
        if period.volume_af <= 0 or period.used <= 0:
            sides.one_sided.append(period)
        elif period.span.last < work.first:
            sides.before.append(period)
        elif period.span.first >= work.last:
            sides.after.append(period)
        else:
            sides.during.append(period)
    return sides


def usual_days(periods: Sequence[Period]) -> float:
    return median(period.span.days for period in periods)


def months_in(periods: Sequence[Period]) -> float:
    return sum(period.span.days for period in periods) / DAYS_IN_A_MONTH
