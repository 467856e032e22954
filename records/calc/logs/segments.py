"""The stretch of time that each value stands for, and means over quarters of an hour."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats
from core.units import DAY_S, HOUR_S
from records.calc.logs.measures import Stamps
from records.calc.logs.screening import SPIKE_RATIO, Fault, Faults, sustained_high
from records.calc.logs.series import Seconds, Series

QUARTER_S = 900
BRIDGED_S = HOUR_S  # A regular log that misses less than this is taken to have held steady.
ON_CHANGE_S = DAY_S  # How long a value stands, in a log that writes only when something changes.
ROLLOVERS = (*(10.0**digits for digits in range(3, 13)), 2.0**16, 2.0**32)


@dataclass(frozen=True)
class Segments:
    """In order, and never overlapping. A value is NaN where it cannot be believed."""

    starts: Seconds
    ends: Seconds
    values: Floats

    @property
    def seconds(self) -> Seconds:
        return self.ends - self.starts

    def holding(self, values: Floats) -> "Segments":
        return replace(self, values=values)

    def quarter_means(self, edges: Seconds) -> Floats:
        """Between each edge and the next. NaN where under half of that time is known."""
        is_known = ~np.isnan(self.values)
        if not is_known.any():
            return np.full(len(edges) - 1, np.nan)
        seconds = np.where(is_known, self.seconds, 0)
        known_s = self._between(edges, seconds.astype(float))
        area = self._between(edges, seconds * np.where(is_known, self.values, 0))
        means = area / np.maximum(known_s, 1)
        return np.where(2 * known_s >= np.diff(edges), means.round(9), np.nan)

    def _between(self, edges: Seconds, amounts: Floats) -> Floats:
        """Each segment's amount is spread evenly over it."""
        after = np.cumsum(amounts)
        times = np.column_stack([self.starts, self.ends]).ravel()
        running_total = np.column_stack([after - amounts, after]).ravel()
        return np.diff(np.interp(edges, times, running_total))


def usual_step_s(times: Seconds) -> int | None:
    """None for a log that keeps no rhythm, and so writes on a change."""
    steps = np.diff(times)
    if not len(steps):
        return QUARTER_S
    is_like_next = np.abs(np.diff(steps)) <= 0.1 * steps[1:]
    if len(steps) > 2 and is_like_next.mean() < 0.5:
        return None
    return int(np.median(steps))


def held(series: Series, stamps: Stamps, on_change_s: int | None, is_amount: bool) -> Segments:
    """Each value stands until the next, or since the last where it is stamped at its end.

    Across a gap it stands only for one step. So does an amount, however short the gap.
    `on_change_s` says that the log writes only on a change, and for how long a value then stands.
    """
    times, steps = series.times, np.diff(series.times)
    step_s = None if on_change_s else usual_step_s(times)
    if step_s is None:
        # In a log that holds only starts and stops, a run of days is a usual step.
        stands_s = on_change_s or max(ON_CHANGE_S, 3 * int(np.percentile(steps, 75)))
        lengths = np.minimum(steps, stands_s)
    else:
        lengths = _regular_lengths(steps, step_s, is_amount)
    if not on_change_s and (step_s is None or stamps is Stamps.START):
        lengths = np.where(
            _falls_silent_at_rest(series.values[:-1], lengths < steps), steps, lengths
        )
    lengths = np.append(lengths, step_s or QUARTER_S)[: len(times)]
    if stamps is Stamps.END and (step_s or is_amount):
        return Segments(times - np.roll(lengths, 1), times, series.values)
    return Segments(times, times + lengths, series.values)


def _regular_lengths(steps: Seconds, step_s: int, is_amount: bool) -> Seconds:
    """By its neighbours, since a logger may be set to another step part way through."""
    padded = np.pad(steps, 1, constant_values=step_s)
    nearby = np.minimum(padded[:-2], padded[2:])
    longest = 1.5 * nearby if is_amount else np.maximum(2.5 * nearby, BRIDGED_S)
    is_new_step = (steps == padded[2:]) | (steps == padded[:-2])
    is_whole = (steps <= longest) | (is_new_step & (steps <= DAY_S))
    return np.where(is_whole, steps, nearby)


def _falls_silent_at_rest(values: Floats, before_gap: Flags) -> Flags:
    """The silences that follow a stop, in a log that keeps quiet whenever its pump is off."""
    is_stop = (values == 0) & (np.append(0, values[:-1]) != 0)[: len(values)]
    rests = before_gap & is_stop
    return rests if rests.sum() >= max(2, 0.75 * before_gap.sum()) else np.zeros(len(values), bool)


def dial_glitches(values: Floats) -> Flags:
    """Readings that leave a dial's steady rise and then come back to it, as zeros do."""
    is_glitch = np.zeros(len(values), bool)
    for fall in np.flatnonzero(np.diff(values) < 0):
        before, after = values[fall], values[fall + 1]
        if is_glitch[fall]:
            continue
        # Either the readings before the fall leapt up, or those after it dropped out.
        earlier = np.flatnonzero(values[max(fall - 3, 0) : fall] <= after)
        later = values[fall + 1 :]
        stays_down = int(np.argmax(later != after)) or len(later)
        comes_back = stays_down < len(later) and later[stays_down] >= before
        if comes_back:
            is_glitch[fall + 1 : fall + 1 + stays_down] = True
        elif len(earlier) and after > 0:
            is_glitch[max(fall - 3, 0) + earlier[-1] + 1 : fall + 1] = True
    return is_glitch


def advances(dial: Series) -> tuple[Segments, Faults]:
    """A dial's rise in each second, between one reading and the next, however far apart."""
    before, rises, seconds = dial.values[:-1], np.diff(dial.values), np.diff(dial.times)
    faults = np.zeros(len(rises), np.int8)
    rates = np.maximum(rises, 0) / seconds
    high = sustained_high(rates)
    # A coarse dial rests and then moves by one count, which is no leap.
    count = rises[rises > 0].min(initial=np.inf)
    most = np.maximum(SPIKE_RATIO * high * seconds, 10 * count)
    for fall in np.flatnonzero(rises < 0):
        top = min((top for top in ROLLOVERS if top > before[fall]), default=np.inf)
        if top + rises[fall] <= most[fall] and top < np.inf:
            rises[fall] += top
        elif dial.values[fall + 1] <= most[fall] < np.inf:
            # It was set to zero, as some are each midnight, and lost what it had counted by then.
            beside = rates[max(fall - 1, 0) : fall + 2 : 2].min()
            rises[fall] = max(dial.values[fall + 1], beside * seconds[fall])
        else:
            faults[fall] = Fault.RESET
    faults[rises > most] = Fault.SPIKE if high else Fault.NONE
    rates = np.where(faults == Fault.NONE, rises / seconds, np.nan)
    return Segments(dial.times[:-1], dial.times[1:], rates), faults
