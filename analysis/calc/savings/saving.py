"""A saving: what the baseline expects for the water since the change, less what was used."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from analysis.calc.ranges import Range
from analysis.calc.savings.baseline import FEWEST_PERIODS, Baseline, best_baseline
from analysis.calc.savings.margins import caltrack_margin, margin
from analysis.calc.savings.periods import Period, Sides, sides_of
from core.periods import Span

LEAST_R_SQUARED = 0.5
MOST_CV_RMSE = 0.25
BEYOND_RANGE = 0.05  # of the busiest period before. Less than this is no extrapolation to speak of.


class Refusal(StrEnum):
    TOO_FEW_BEFORE = "too-few-before"
    POOR_FIT = "poor-fit"
    NOTHING_AFTER = "nothing-after"


@dataclass(frozen=True)
class Saving:
    """In the unit of the periods' `used`. It has figures only where `refusal` is None."""

    work: Span
    sides: Sides

    @classmethod
    def of(cls, periods: Iterable[Period], work: Span) -> "Saving":
        return cls(work, sides_of(periods, work))

    @cached_property
    def baseline(self) -> Baseline:
        return best_baseline(self.sides.before, self.sides.after)

    @property
    def has_baseline(self) -> bool:
        return len(self.sides.before) >= FEWEST_PERIODS

    @cached_property
    def refusal(self) -> Refusal | None:
        if not self.has_baseline:
            return Refusal.TOO_FEW_BEFORE
        if self.baseline.r_squared < LEAST_R_SQUARED or self.baseline.cv_rmse > MOST_CV_RMSE:
            return Refusal.POOR_FIT
        if not self.sides.after:
            return Refusal.NOTHING_AFTER
        return Refusal.POOR_FIT if self.expected <= 0 else None

    @cached_property
    def expected(self) -> float:
        return float(self.baseline.expected(self.sides.after).sum())

    @property
    def actual(self) -> float:
        return sum(period.used for period in self.sides.after)

    @cached_property
    def saved(self) -> Range:
        return Range.within(self.expected - self.actual, margin(self.baseline, self.sides.after))

    @property
    def by_caltrack(self) -> Range:
        """The same with CalTRACK's range, which a utility may ask for."""
        error = caltrack_margin(self.baseline, self.sides.after)
        return Range.within(self.saved.likely, float(error))

    @property
    def share(self) -> Range:
        return self.saved * (1 / self.expected)

    @property
    def span_before(self) -> Span:
        return Span(self.sides.before[0].span.first, self.sides.before[-1].span.last)

    @property
    def span_after(self) -> Span:
        return Span(self.sides.after[0].span.first, self.sides.after[-1].span.last)

    @property
    def outside_the_fit(self) -> list[Period]:
        """Those after with more water a day, or less, than any that the line was fitted to."""
        fitted = [period.volume_af / period.span.days for period in self.sides.before]
        room = BEYOND_RANGE * max(fitted)
        least, most = min(fitted) - room, max(fitted) + room
        after = self.sides.after
        return [own for own in after if not least <= own.volume_af / own.span.days <= most]
