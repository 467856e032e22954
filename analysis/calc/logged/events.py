"""Moments in a log that call for a look: a start that set a peak, and power with no flow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.calc.logged.parts import starts
from core.arrays import Flags, Floats

DAY_QUARTERS = 96
USUAL_QUARTERS = 8 * DAY_QUARTERS  # What ran within a week and a day is the station's habit.
FEWEST_BUSY_DAYS = 3  # of those, before there is a habit
LEAST_KNOWN = 0.75  # of the billing period so far
RISING_QUARTERS = 3  # from a start, in which its full draw shows
LEAST_RISE = 0.1
LEAST_RISE_KW = 5

WORKING_SHARE = 0.25  # of its usual power. A pump that runs dry draws more, and a heater less.
NO_FLOW_SHARE = 0.03  # of its usual flow
FEWEST_DRY_QUARTERS = 4
COARSE_DIAL_RUNS = 20  # So many, between blips of flow, are a totalizer that seldom turns over.


@dataclass(frozen=True)
class Peak:
    quarter: int
    pumps: list[int]  # the places of those that started
    peak_kw: float
    earlier_kw: float  # the billing period's peak until then


@dataclass(frozen=True)
class DrySpell:
    first: int  # quarter
    last: int
    quarters: int  # in which it drew power
    mean_kw: float


def new_peaks(power_kw: Floats, running: Sequence[Floats], period: slice) -> Iterator[Peak]:
    """Within one billing period, whose quarters are `period`."""
    started = np.array([starts(own) for own in running], bool).reshape(-1, len(power_kw))
    known_kw, reported = np.nan_to_num(power_kw), -RISING_QUARTERS
    moments = (np.flatnonzero(started[:, period].any(axis=0)) + period.start).tolist()
    for quarter, next_start in pairwise([*moments, period.stop]):
        so_far = power_kw[period.start : quarter]
        is_known = np.isnan(so_far).sum() <= (1 - LEAST_KNOWN) * len(so_far)
        if not is_known or quarter < reported + RISING_QUARTERS:
            continue
        earlier_kw = float(known_kw[period.start : quarter].max(initial=0))
        lately_kw = known_kw[max(quarter - USUAL_QUARTERS, 0) : quarter]
        usual_kw = max(earlier_kw, float(lately_kw.max(initial=0)))
        # An ordinary start is not blamed for what the next one adds.
        reached_kw = float(known_kw[quarter : min(quarter + RISING_QUARTERS, next_start)].max())
        is_higher = reached_kw - usual_kw >= max(LEAST_RISE * usual_kw, LEAST_RISE_KW)
        if is_higher and _busy_days(lately_kw, reached_kw) >= FEWEST_BUSY_DAYS:
            reported = quarter
            rising_kw = known_kw[quarter : min(quarter + RISING_QUARTERS, period.stop)]
            until_peak = slice(quarter, quarter + int(rising_kw.argmax()) + 1)
            pumps = np.flatnonzero(started[:, until_peak].any(axis=1)).tolist()
            yield Peak(quarter, pumps, float(rising_kw.max()), earlier_kw)


def _busy_days(power_kw: Floats, peak_kw: float) -> int:
    """Counted back from the end. A day of heaters and lights is not one."""
    busy = np.flatnonzero(power_kw[::-1] > LEAST_RISE * peak_kw)
    return len(np.unique(busy // DAY_QUARTERS))


def dry_spells(
    flow_cfs: Floats, power_kw: Floats, running: Floats, rated_kw: float | None
) -> list[DrySpell]:
    """Spells with no water between them are one, as when a flow meter has died."""
    known_cfs = flow_cfs[flow_cfs > 0]
    least_cfs = NO_FLOW_SHARE * np.percentile(known_cfs, 99) if len(known_cfs) else 0
    is_flowing = flow_cfs > least_cfs
    working_kw = power_kw[is_flowing & (running > 0) & (power_kw > 0)]
    usual_kw = float(np.median(working_kw)) if len(working_kw) >= FEWEST_DRY_QUARTERS else rated_kw
    if not usual_kw:
        return []
    is_dry = (running > 0) & (power_kw > WORKING_SHARE * usual_kw) & (flow_cfs <= least_cfs)
    runs = _runs(is_dry)
    fewest = float(FEWEST_DRY_QUARTERS)
    if len(runs) >= COARSE_DIAL_RUNS and 0 < _usual_length(_runs(is_flowing)) < FEWEST_DRY_QUARTERS:
        fewest = max(fewest, 3 * _usual_length(runs))

    joined: list[tuple[int, int]] = []
    for first, after in runs:
        if joined and not is_flowing[joined[-1][1] : first].any():
            joined[-1] = joined[-1][0], after
        elif after - first >= fewest:
            joined.append((first, after))
    spells = []
    for first, after in joined:
        drawn_kw = power_kw[first:after][is_dry[first:after]]
        spells.append(DrySpell(first, after - 1, len(drawn_kw), float(drawn_kw.mean())))
    return spells


def _runs(holds: Flags) -> list[tuple[int, int]]:
    """The first place of each, and the one after its last."""
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _usual_length(runs: Sequence[tuple[int, int]]) -> float:
    return float(np.median([after - first for first, after in runs])) if runs else 0
