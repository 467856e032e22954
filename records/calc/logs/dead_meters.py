"""A meter that shows nothing for a day or more, while its pump's other channels show it at work.

No pump runs dry for a day, so it is the meter that has failed, and its zeros are not water.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Flags, Floats
from records.calc.logs.screening import Fault
from records.calc.logs.segments import Segments
from records.calc.logs.series import Seconds
from records.calc.logs.traces import Trace, troubles_in

LEAST_QUARTERS = 96  # of work with nothing shown
BELIEVED_QUARTERS = 16  # at first, since power with no flow may be real and is worth an alert
COARSE_DIAL = 5  # times its usual wait between counts, which a coarse dial may rest
NOTHING_SHARE = 0.02  # of its usual figure


def without_dead_spells(meter: Trace, others: Sequence[Floats], edges: Seconds) -> Trace:
    """`others` are the figures of channels that rise when this one should."""
    if not (meter.means > 0).any():
        return meter
    is_showing = meter.means > NOTHING_SHARE * np.median(meter.means[meter.means > 0])
    is_working = np.zeros(len(is_showing), bool)
    for figures in others:
        is_working |= _as_when(figures, is_showing)
    is_silent = is_working & ~is_showing & ~np.isnan(meter.means)

    # A spell is all that lies between two quarters in which the meter showed something.
    spell = np.cumsum(is_showing)
    silent_quarters = np.bincount(spell, is_silent)
    is_dead_spell = silent_quarters >= max(LEAST_QUARTERS, COARSE_DIAL * np.median(silent_quarters))
    before_spell = np.cumsum(silent_quarters) - silent_quarters
    is_late = np.cumsum(is_silent) - before_spell[spell] > BELIEVED_QUARTERS
    is_dead = is_silent & is_dead_spell[spell] & is_late
    if not is_dead.any():
        return meter
    quarters = Segments(edges[:-1], edges[1:], meter.means)
    return replace(
        meter,
        means=np.where(is_dead, np.nan, meter.means),
        running=np.where(is_dead, np.nan, meter.running),
        troubles=meter.troubles + troubles_in(quarters, np.where(is_dead, Fault.DEAD, 0)),
    )


def _as_when(figures: Floats, is_showing: Flags) -> Flags:
    """Where another channel is at least half what it usually is while the meter shows something."""
    meanwhile = figures[is_showing & (figures > 0)]
    if not len(meanwhile):
        return np.zeros(len(figures), bool)
    return figures >= np.median(meanwhile) / 2
