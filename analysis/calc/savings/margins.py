"""How far either way a measured saving may be from the truth, nine times in ten."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import log, sqrt

import numpy as np

from analysis.calc.savings.baseline import Baseline
from analysis.calc.savings.periods import Period, months_in, usual_days
from analysis.calc.savings.student import t_value
from core.arrays import Floats

CONFIDENCE = 0.9
FOR_BILLS = (-0.00022, 0.03306, 0.94054)
FOR_DAYS = (-0.00024, 0.03535, 1.00286)
LONGEST_DAILY_DAYS = 7
MOST_MONTHS = 60  # CalTRACK's polynomial turns down soon after this.
# The kinds of noise that are weighed: how it carries over, and how it grows with the load.
CARRY_OVERS = (0, 0.2, 0.4, 0.6, 0.8)
DAILY_CARRY_OVERS = (*CARRY_OVERS, 0.9, 0.95)
# Water that is wrongly put in one period is missing from the next, so such errors cancel.
APPORTIONED_CARRY_OVERS = (-0.6, -0.4, -0.2, *CARRY_OVERS)
GROWTHS = (0, 0.5, 1)
LEAST_LOAD = 0.1  # of the mean. Even a period with hardly any pumping has some noise.


def caltrack_margin(baseline: Baseline, after: Sequence[Period]) -> float:
    """CalTRACK's methods, 4.3.2.4, multiplied through by the saving.

    t × (a M² + b M + d) × CV(RMSE) × √((P / P′) (1 + 2 / P′) / Q) × the expected total
    """
    a, b, d = FOR_DAYS if usual_days(after) <= LONGEST_DAILY_DAYS else FOR_BILLS
    months = min(months_in(after), MOST_MONTHS)
    count = len(baseline.periods)
    rho = max(baseline.autocorrelation, 0)
    independent = count * (1 - rho) / (1 + rho)
    spread = sqrt(count / independent * (1 + 2 / independent) / len(after))
    share = (a * months**2 + b * months + d) * baseline.cv_rmse * spread
    return t_value(CONFIDENCE, baseline.degrees) * share * abs(baseline.expected(after).sum())


@dataclass(frozen=True)
class Noise:
    """One account of the scatter about the line, and how well it explains the periods before."""

    carry_over: float  # the correlation of one period's noise with the next one's
    growth: float  # the power of the load with which its size goes
    variance: float  # at the mean load
    log_likelihood: float


def margin(baseline: Baseline, after: Sequence[Period]) -> float:
    """From the variance of the fit's own error over the periods after.

    Unlike CalTRACK's, it grows where the water after is unlike that before, or the baseline is
    short. A few bills cannot say what kind of noise they have, so each kind counts by its
    likelihood.
    """
    if baseline.cv_rmse < 1e-9:
        return 0
    # The error of the saving is the sum of each period's noise times its weight.
    terms_after = baseline.terms_of(after).sum(axis=0)
    weights_before = terms_after @ np.linalg.pinv(baseline.terms_of(baseline.periods))
    weights = np.concatenate([weights_before, -np.ones(len(after))])
    loads = _loads(baseline, [*baseline.periods, *after])

    kinds = product(_carry_overs(baseline.periods), GROWTHS)
    noises = [_noise(baseline, loads, carry_over, growth) for carry_over, growth in kinds]
    variances = [
        noise.variance * _variance_of_sum(weights * loads**noise.growth, noise.carry_over)
        for noise in noises
    ]
    likelihoods = np.array([noise.log_likelihood for noise in noises])
    # Little carry-over is more usual than much, which decides where the bills cannot.
    usual = np.array([1 - noise.carry_over for noise in noises])
    odds = usual * np.exp(likelihoods - likelihoods.max())
    error = float(np.average(np.sqrt(variances), weights=odds))
    return t_value(CONFIDENCE, baseline.degrees) * error


def _carry_overs(periods: Sequence[Period]) -> Sequence[float]:
    if usual_days(periods) <= LONGEST_DAILY_DAYS:
        return DAILY_CARRY_OVERS
    if 2 * sum(period.is_apportioned for period in periods) > len(periods):
        return APPORTIONED_CARRY_OVERS
    return CARRY_OVERS


def _loads(baseline: Baseline, periods: Sequence[Period]) -> Floats:
    return np.maximum(baseline.expected(periods) / baseline.used.mean(), LEAST_LOAD)


def _noise(baseline: Baseline, loads: Floats, carry_over: float, growth: float) -> Noise:
    """By restricted maximum likelihood, which allows for what the line itself has absorbed."""
    count = len(baseline.periods)
    sizes = loads[:count] ** growth
    columns = np.column_stack([baseline.terms_of(baseline.periods), baseline.used])
    columns = columns / sizes[:, np.newaxis]
    # Taking out what each period inherits from the last leaves noise that is independent.
    fresh_share = 1 - carry_over**2
    columns[1:] = (columns[1:] - carry_over * columns[:-1]) / sqrt(fresh_share)
    terms, used = columns[:, :-1], columns[:, -1]

    residuals = used - terms @ np.linalg.lstsq(terms, used, rcond=None)[0]
    variance = float(residuals @ residuals) / baseline.degrees
    penalty = baseline.degrees * log(variance) + np.linalg.slogdet(terms.T @ terms)[1]
    penalty += 2 * np.log(sizes).sum() + (count - 1) * log(fresh_share)
    return Noise(carry_over, growth, variance, -float(penalty) / 2)


def _variance_of_sum(weights: Floats, carry_over: float) -> float:
    """Σᵢ Σⱼ wᵢ wⱼ ρ^|i − j|, in one pass."""
    variance = inherited = 0.0
    for weight in weights.tolist():
        variance += weight * (weight + 2 * inherited)
        inherited = carry_over * (inherited + weight)
    return max(variance, 0)
