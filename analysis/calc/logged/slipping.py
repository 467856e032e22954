"""Telling that a pump takes more energy than it did, at a like head and speed."""

from dataclasses import dataclass

import numpy as np

from analysis.calc.logged.parts import PumpQuarters
from core.arrays import Flags, Floats
from records.calc.logs.days import Quarters

# How near two quarters of an hour must be, as shares, to be alike.
HEAD_STEP = 0.02
SPEED_STEP = 0.01
FLOW_STEP = 0.04
SETTLED_DAYS = 10  # Newer days are judged, and are never the standard.
STANDARD_QUARTERS = (8, 200)  # the fewest and the most of the earliest, for each head and speed
FEWEST_IN_A_DAY = 8
JUDGED_DAYS = 7
FEWEST_BAD_DAYS = 6
BAD_DAY = 0.05  # more energy than the standard
SLIPPED = 0.07  # over the judged days together


@dataclass(frozen=True)
class Slip:
    first_day: int  # from the log's first
    last_day: int
    worse_pct: float


def slip(pump: PumpQuarters, quarters: Quarters, company: Floats, is_fixed: bool) -> Slip | None:
    """One that lasts to the pump's latest days. `company` counts the pumps that are running.

    Without a head there is none, since a higher lift would look the same.
    """
    is_used = pump.is_steady & (pump.head_ft > 0)
    if not is_used.any():
        return None
    due_kw = _due_kw(pump, quarters, _duties(pump, company, is_used, is_fixed))
    is_judged = ~np.isnan(due_kw)
    days = np.flatnonzero(quarters.sums(is_judged.astype(float)) >= FEWEST_IN_A_DAY)
    if len(days) < JUDGED_DAYS:
        return None
    drawn = quarters.sums(np.where(is_judged, pump.power.figures, np.nan))[days]
    worse = drawn / quarters.sums(due_kw)[days] - 1
    is_bad, lately = worse >= BAD_DAY, float(np.median(worse[-JUDGED_DAYS:]))
    if lately < SLIPPED or not is_bad[-1] or is_bad[-JUDGED_DAYS:].sum() < FEWEST_BAD_DAYS:
        return None
    # It began after the last two sound days in a row.
    sound = np.flatnonzero(~is_bad[1:] & ~is_bad[:-1])
    first = sound[-1] + 2 if len(sound) else int(np.argmax(is_bad))
    return Slip(int(days[first]), int(days[-1]), 100 * lately)


def _duties(pump: PumpQuarters, company: Floats, is_used: Flags, is_fixed: bool) -> Floats:
    """A number for each quarter, which is the same for those that are alike, or NaN."""
    if 2 * (pump.speed[is_used] > 0).sum() > is_used.sum():
        setting, step = pump.speed, SPEED_STEP
    elif is_fixed:
        setting, step = np.ones(len(is_used)), 1
    else:  # A drive or a valve whose setting is not logged shows it in the flow.
        setting, step = pump.flow.figures, FLOW_STEP
    is_used = is_used & (setting > 0)
    bands = [
        np.log(pump.head_ft[is_used]) // HEAD_STEP,
        np.log(setting[is_used]) // step,
        company[is_used],
    ]
    duties = np.full(len(is_used), np.nan)
    duties[is_used] = np.unique(bands, axis=1, return_inverse=True)[1].ravel()
    return duties


def _due_kw(pump: PumpQuarters, quarters: Quarters, duties: Floats) -> Floats:
    """What each quarter's water would have taken at the efficiency first seen for its duty."""
    work = pump.flow.figures * pump.head_ft
    due_kw = np.full(len(duties), np.nan)
    places = np.flatnonzero(~np.isnan(duties))
    if not len(places):
        return due_kw
    last_day = int(np.searchsorted(quarters.day_starts, places[-1], side="right")) - 1
    settled_before = quarters.day_starts[max(last_day + 1 - SETTLED_DAYS, 0)]
    fewest, most = STANDARD_QUARTERS
    for duty in np.unique(duties[places]):
        alike = np.flatnonzero(duties == duty)
        earliest = alike[alike < settled_before][:most]
        if len(earliest) >= fewest:
            kw_for_work = np.median(pump.power.figures[earliest] / work[earliest])
            due_kw[alike] = kw_for_work * work[alike]
    return due_kw
