"""Telling which of a channel's values cannot be believed. None is ever altered or deleted."""

from enum import IntEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.arrays import Flags, Floats
from core.units import HOUR_S
from records.calc.logs.series import MISSING_CODES, Series

# The largest numbers that a PLC's word or a logger's display can hold.
FULL_SCALE_CODES = (6999, 7999, 9999, 32767, 65535, 99999)
SUSTAINED_VALUES = 4  # A level that lasts this many values in a row is real.
SPIKE_RATIO = 3
IDLE_SHARE = 0.05  # of a channel's high, under which it shows only a sensor's drift
STUCK_S = 12 * HOUR_S
FEWEST_MOVES = 20  # to show that a sensor's readings usually move
LEAST_JUMP_FT = 1
USUAL_HEAD_FT = 300  # A pressure under this may be one short start.


class Fault(IntEnum):
    NONE = 0
    GAP = 1
    MISSING = 2
    OUT_OF_RANGE = 3
    SPIKE = 4
    STUCK = 5
    RESET = 6
    BEYOND_RATING = 7
    DEAD = 8


Faults = NDArray[np.int8]


def missing(values: Floats, may_be_large: bool = False) -> Flags:
    """A full-scale figure is a code only where it stands far above every other value."""
    is_missing = ~np.isfinite(values) | np.isin(values, MISSING_CODES)
    is_full_scale = np.isin(values, FULL_SCALE_CODES)
    if may_be_large or not is_full_scale.any():
        return is_missing
    highest = values[~is_missing & ~is_full_scale].max(initial=0)
    return is_missing | (is_full_scale & (values > 1.5 * highest))


def sustained_high(values: Floats) -> float:
    """The highest level that several values in a row all reach."""
    if len(values) < SUSTAINED_VALUES:
        return float(values.max(initial=0))
    count = len(values) - SUSTAINED_VALUES + 1
    lows = np.minimum.reduce([values[lag : lag + count] for lag in range(SUSTAINED_VALUES)])
    return max(float(lows.max()), 0)


def rate_faults(series: Series, idle_below: float) -> Faults:
    """For flows, power and the like, which step between nothing and their running level.

    A channel that stays under `idle_below` shows nothing of that level, so that a short start in
    winter is not taken for a spike.
    """
    values, faults = series.values, np.zeros(len(series), np.int8)
    high = sustained_high(values)
    faults[stuck(series, among=values > max(IDLE_SHARE * high, idle_below))] = Fault.STUCK
    if high > idle_below:
        faults[values > SPIKE_RATIO * high] = Fault.SPIKE
    faults[values < -max(IDLE_SHARE * high, idle_below)] = Fault.OUT_OF_RANGE
    return faults


def height_faults(series: Series, steps_with_pumps: bool) -> Faults:
    """For levels and pressures, in feet. A spike leaves its neighbours and comes straight back."""
    values, faults = series.values, np.zeros(len(series), np.int8)
    if len(values) < 5:
        return faults
    low, high = np.percentile(values, [2, 98])
    if steps_with_pumps:
        # A pressure rests while the pumps do, and leaps when one starts. Neither is a fault.
        is_working = values > (low + high) / 2
        is_spike = np.abs(values) > max(SPIKE_RATIO * sustained_high(values), USUAL_HEAD_FT)
    else:
        is_working = values != 0
        nearby = np.sort(sliding_window_view(np.pad(values, 2, "reflect"), 5), axis=1)[:, 2]
        is_spike = np.abs(values - nearby) > max(high - low, LEAST_JUMP_FT)
    faults[stuck(series, among=is_working, least_s=2 * STUCK_S)] = Fault.STUCK
    faults[is_spike] = Fault.SPIKE
    return faults


def stuck(series: Series, among: Flags, least_s: int = STUCK_S) -> Flags:
    """Long runs of exactly one value, from a sensor whose readings otherwise keep moving.

    A fixed pump logged in whole kW repeats itself all summer, and is left alone.
    """
    is_stuck = np.zeros(len(series), bool)
    if len(series) < FEWEST_MOVES:
        return is_stuck
    moves = np.diff(series.values) != 0
    starts = np.flatnonzero(np.append(True, moves))
    ends = np.append(starts[1:], len(series)) - 1
    is_long = among[starts] & (series.times[ends] - series.times[starts] >= least_s)
    is_long &= ends - starts >= 2 * SUSTAINED_VALUES
    if not is_long.any():
        return is_stuck
    is_stuck = np.repeat(is_long, ends - starts + 1)
    others = moves[among[1:] & among[:-1] & ~is_stuck[1:]]
    if others.sum() < FEWEST_MOVES or others.mean() < 0.5:
        return np.zeros(len(series), bool)
    is_stuck[starts] = False  # The first of a run was a true reading.
    return is_stuck
