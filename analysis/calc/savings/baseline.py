"""The line that the periods before a change follow, fitted by ordinary least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import sqrt

import numpy as np

from analysis.calc.savings.periods import Period
from analysis.calc.savings.student import t_value
from core.arrays import Floats

FEWEST_PERIODS = 4
FEWEST_FOR_LIFT = 7
UNEVEN_DAYS = 1.5  # the longest period over the shortest
HELPS_AT = 0.95  # the confidence with which a term must improve the fit


class Term(StrEnum):
    PERIOD = "period"  # the same in every period
    DAYS = "days"
    WATER = "water"
    LIFT = "lift"  # water times lift

    def value_in(self, period: Period) -> float:
        if self is Term.PERIOD:
            return 1
        if self is Term.DAYS:
            return period.span.days
        if self is Term.WATER:
            return period.volume_af
        return period.volume_af * (period.lift_ft or 0)


@dataclass(frozen=True)
class Baseline:
    periods: Sequence[Period]
    coefficients: dict[Term, float]

    def terms_of(self, periods: Sequence[Period]) -> Floats:
        return _matrix(periods, list(self.coefficients))

    def expected(self, periods: Sequence[Period]) -> Floats:
        return self.terms_of(periods) @ np.array(list(self.coefficients.values()))

    @property
    def used(self) -> Floats:
        return np.array([period.used for period in self.periods])

    @property
    def residuals(self) -> Floats:
        return self.used - self.expected(self.periods)

    @property
    def degrees(self) -> int:
        return len(self.periods) - len(self.coefficients)

    @property
    def squared_error(self) -> float:
        return float(np.sum(self.residuals**2))

    @property
    def r_squared(self) -> float:
        spread = float(np.sum((self.used - self.used.mean()) ** 2))
        return 1 - self.squared_error / spread if spread else 0

    @property
    def cv_rmse(self) -> float:
        """The scatter about the line, as a share of the mean period."""
        return sqrt(self.squared_error / self.degrees) / float(self.used.mean())

    @property
    def autocorrelation(self) -> float:
        """Of each residual with the next."""
        residuals = self.residuals
        return float(residuals[1:] @ residuals[:-1]) / (self.squared_error or 1)


def fit(periods: Sequence[Period], terms: Sequence[Term]) -> Baseline:
    used = [period.used for period in periods]
    solved = np.linalg.lstsq(_matrix(periods, terms), used, rcond=None)[0]
    return Baseline(periods, dict(zip(terms, solved.tolist(), strict=True)))


def best_baseline(before: Sequence[Period], after: Sequence[Period]) -> Baseline:
    """Water and a constant, with days in the constant's place and lift added where they help."""
    baseline = fit(before, [Term.PERIOD, Term.WATER])
    by_days = fit(before, [Term.DAYS, Term.WATER])
    lengths = [period.span.days for period in (*before, *after)]
    # What is fixed in a month's bill is not fixed in a day's reading.
    if max(lengths) > UNEVEN_DAYS * min(lengths) or _helps(by_days, baseline):
        baseline = by_days

    knows_lift = all(period.lift_ft is not None for period in (*before, *after))
    if knows_lift and len(before) >= FEWEST_FOR_LIFT:
        with_lift = fit(before, [*baseline.coefficients, Term.LIFT])
        if with_lift.coefficients[Term.LIFT] > 0 and _helps(with_lift, baseline):
            return with_lift
    return baseline


def _helps(fuller: Baseline, plain: Baseline) -> bool:
    """The F test for one more term. An exact fit cannot be bettered, whatever rounding says."""
    gain = plain.squared_error - fuller.squared_error
    by_chance = t_value(HELPS_AT, fuller.degrees) ** 2 * fuller.squared_error / fuller.degrees
    return plain.cv_rmse > 1e-9 and gain > by_chance


def _matrix(periods: Sequence[Period], terms: Sequence[Term]) -> Floats:
    rows = [[term.value_in(period) for term in terms] for period in periods]
    return np.array(rows, dtype=float).reshape(len(periods), len(terms))
