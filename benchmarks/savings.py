"""How often the 90% range holds the true saving, on simulated stations.

    python -m benchmarks.savings [STATIONS] [SEED]

The stations are run day by day from pump physics, and share no code with the fit.
"""

import sys
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from analysis.calc.savings.periods import Period
from analysis.calc.savings.saving import Saving
from core.arrays import Floats
from core.periods import Span

FIRST_DAY = date(2018, 1, 1)
MONTH_DAYS = 30.44
KWH_PER_AF_FT = 1.024


@dataclass(frozen=True)
class Shape:
    """A kind of station. Where there are several values, each station draws one."""

    months_before: tuple[int, int] = (12, 36)
    months_after: tuple[int, int] = (3, 24)
    wetter_or_drier: float = 0.3  # the most by which the water after differs
    noise_grows: tuple[bool, ...] = (True, False)
    carry_overs: tuple[float, ...] = (0, 0, 0.2, 0.4)
    idle_winters: tuple[bool, ...] = (True, True, True, False)
    friction_share: float = 0  # of the lift, at the peak flow. It bends the line.
    drawdown_share: float = 0  # of the lift, by which it swings through a year. It is recorded.
    meter_error: float = 0  # of each period's water
    yearly_drift: float = 0  # of the efficiency, from one year to the next
    has_outliers: bool = False
    is_daily: bool = False
    water_read_apart: bool = False  # half way between the bills' days


MIXED = Shape()
SHAPES = {
    "mixed": MIXED,
    "even, independent noise": Shape(noise_grows=(False,), carry_overs=(0,)),
    "noise that grows with load": Shape(noise_grows=(True,), carry_overs=(0,)),
    "autocorrelation of 0.6": Shape(carry_overs=(0.6,)),
    "one year before, two after": Shape(months_before=(12, 12), months_after=(24, 24)),
    "water up to 50% more or less": Shape(wetter_or_drier=0.5),
    "pumping all year": Shape(idle_winters=(False,)),
    "friction bends the line": Shape(friction_share=0.15),
    "a well that draws down": Shape(drawdown_share=0.2),
    "a flow meter with 3% noise": Shape(meter_error=0.03),
    "water read between the bills": Shape(water_read_apart=True),
    "odd bills": Shape(has_outliers=True),
    "daily rows": Shape(is_daily=True, carry_overs=(0, 0.4, 0.8)),
    "efficiency drifts 2% a year": Shape(yearly_drift=0.02),
}


@dataclass(frozen=True)
class Simulated:
    periods: list[Period]
    changed_on: date
    saved_kwh: dict[Span, float]  # what each period would have used without the fix, less its bill


def simulate(shape: Shape, rng: np.random.Generator) -> Simulated:
    months_before = int(rng.integers(*shape.months_before, endpoint=True))
    months_after = int(rng.integers(*shape.months_after, endpoint=True))
    day_count = round((months_before + months_after) * MONTH_DAYS)
    change = round(months_before * MONTH_DAYS)
    start = int(rng.integers(365))
    years = (start + np.arange(day_count)) / 365.25

    water_af = _daily_water_af(shape, years, rng)
    water_af[change:] *= 1 + rng.uniform(-1, 1) * shape.wetter_or_drier
    lift_ft = rng.uniform(60, 400) * (1 - shape.drawdown_share * np.cos(2 * np.pi * (years - 0.2)))
    head_ft = lift_ft * (1 + shape.friction_share * (water_af / water_af.max()) ** 2)
    drift = rng.normal(1, shape.yearly_drift, 8)[years.astype(int)]
    pumps_kwh = KWH_PER_AF_FT * water_af * head_ft / (rng.uniform(0.5, 0.75) * drift)
    standing_kwh = rng.uniform(0, 0.02) * pumps_kwh.max()
    is_fixed = np.arange(day_count) >= change
    saved_share = rng.uniform(0, 0.2)

    cuts = list(pairwise(_read_days(shape, day_count, rng)))
    clean_kwh = np.array([pumps_kwh[first:end].sum() for first, end in cuts])
    noisy_kwh = _with_noise(shape, clean_kwh, rng)
    if shape.water_read_apart:
        water_af = _as_read_between(cuts, water_af)
    periods, saved_kwh = [], {}
    for (first, end), kwh in zip(cuts, noisy_kwh.tolist(), strict=True):
        span = Span(FIRST_DAY + timedelta(start + first), FIRST_DAY + timedelta(start + end - 1))
        saved_kwh[span] = kwh * saved_share * float(is_fixed[first:end].mean())
        period = Period(
            span,
            used=kwh - saved_kwh[span] + standing_kwh * span.days,
            volume_af=float(water_af[first:end].sum() * rng.normal(1, shape.meter_error)),
            is_apportioned=shape.water_read_apart,
        )
        if shape.drawdown_share:
            period = replace(period, lift_ft=float(lift_ft[first:end].mean()))
        periods.append(period)
    return Simulated(periods, FIRST_DAY + timedelta(start + change), saved_kwh)


def _daily_water_af(shape: Shape, years: Floats, rng: np.random.Generator) -> Floats:
    summer = -np.cos(2 * np.pi * (years - 0.03))
    if rng.choice(shape.idle_winters):
        season = np.maximum(summer + rng.uniform(0, 0.4), 0)
    else:
        season = 1 + 0.6 * summer
    by_year = rng.lognormal(0, 0.1, 8)[years.astype(int)]
    by_fortnight = rng.lognormal(0, 0.15, 220)[(26 * years).astype(int)]
    return rng.uniform(2, 60) * season * by_year * by_fortnight


def _read_days(shape: Shape, day_count: int, rng: np.random.Generator) -> list[int]:
    if shape.is_daily:
        return list(range(day_count + 1))
    due = np.arange(MONTH_DAYS, day_count - 10, MONTH_DAYS)
    reads = np.round(due + rng.uniform(-2, 2, len(due))).astype(int)
    return [0, *reads.tolist(), day_count]


def _as_read_between(cuts: list[tuple[int, int]], water_af: Floats) -> Floats:
    """Each reading's water, spread evenly over the days of the season that it covers."""
    spread_af = np.zeros(len(water_af))
    middles = [(first + end) // 2 for first, end in cuts]
    for first, end in pairwise([0, *middles, len(water_af)]):
        is_running = water_af[first:end] > 0
        if is_running.any():
            spread_af[first:end] = water_af[first:end].sum() * is_running / is_running.sum()
    return spread_af


def _with_noise(shape: Shape, kwh: Floats, rng: np.random.Generator) -> Floats:
    carry_over = rng.choice(shape.carry_overs)
    if shape.has_outliers:
        shocks = rng.standard_t(3, len(kwh)) / np.sqrt(3)
    else:
        shocks = rng.normal(size=len(kwh))
    for index in range(1, len(kwh)):
        fresh = np.sqrt(1 - carry_over**2) * shocks[index]
        shocks[index] = carry_over * shocks[index - 1] + fresh
    size = kwh if rng.choice(shape.noise_grows) else kwh[kwh > 0].mean() * (kwh > 0)
    return np.maximum(kwh + rng.uniform(0.02, 0.1) * size * shocks, 0.2 * kwh)


@dataclass
class Tally:
    measured: int = 0
    refused: int = 0
    held: int = 0
    held_by_caltrack: int = 0


def trial(shape: Shape, stations: int, seed: int) -> Tally:
    """Until that many have been measured. One that has not pumped since the change is refused."""
    rng, tally = np.random.default_rng(seed), Tally()
    while tally.measured < stations:
        station = simulate(shape, rng)
        saving = Saving.of(station.periods, Span(station.changed_on, station.changed_on))
        if saving.refusal:
            tally.refused += 1
            continue
        since = [span for span in station.saved_kwh if span.first >= station.changed_on]
        true_kwh = sum(station.saved_kwh[span] for span in since)
        tally.measured += 1
        tally.held += saving.saved.low <= true_kwh <= saving.saved.high
        tally.held_by_caltrack += saving.by_caltrack.low <= true_kwh <= saving.by_caltrack.high
    return tally


def main(stations: int = 500, seed: int = 1) -> None:
    print("| Stations | Forebay's range | CalTRACK's | Refused |\n|---|---|---|---|")
    for name, shape in SHAPES.items():
        tally = trial(shape, stations, seed)
        held, by_caltrack = tally.held / stations, tally.held_by_caltrack / stations
        print(f"| {name} | {held:.1%} | {by_caltrack:.1%} | {tally.refused} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
