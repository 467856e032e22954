"""Each pump's part of its station's flow and power, from the best witness that the log has."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from core.arrays import Flags, Floats
from records.calc.logs.places import PlaceLog

WHOLE_QUARTER = 0.99  # of it, for which a pump ran
FEWEST_QUARTERS = 24  # from which a pump's part of its station's figure is believed
FITS_WITHIN = 0.05  # of the station's figure


class PartSource(StrEnum):
    OWN = "own"  # the pump's own channel
    ALONE = "alone"  # the station's, while no other pump ran
    FITTED = "fitted"  # the station's, shared out by least squares
    AMPS = "amps"  # estimated from a current
    NONE = "none"


@dataclass(frozen=True)
class Part:
    """A figure for each quarter of an hour, or NaN. All come from one source, so they compare."""

    figures: Floats
    source: PartSource


@dataclass(frozen=True)
class PumpQuarters:
    flow: Part
    power: Part
    head_ft: Floats
    speed: Floats  # in its channel's unit
    running: Floats  # the share of the quarter

    @property
    def is_steady(self) -> Flags:
        """It ran throughout, and both its flow and its power are known."""
        is_working = (self.flow.figures > 0) & (self.power.figures > 0)
        return with_neighbours(self.running >= WHOLE_QUARTER) & is_working


def with_neighbours(holds: Flags) -> Flags:
    """True where it holds before and after too. A mean hides a start within its quarter.

    >>> with_neighbours(np.array([False, True, True, True, True])).tolist()
    [False, False, True, True, False]
    """
    padded = np.pad(holds, 1)
    return padded[:-2] & holds & padded[2:]


def is_settled(running: Floats) -> Flags:
    """By quarter, from [pump, quarter]: every pump's state is known, and none starts or stops."""
    stays = [with_neighbours(own >= WHOLE_QUARTER) | with_neighbours(own == 0) for own in running]
    return np.asarray(np.reshape(stays, running.shape).all(axis=0))


def starts(running: Floats) -> Flags:
    """The quarters in which a pump came on. One after a gap in the log is not known to be one."""
    before = np.append(np.nan, running[:-1])
    earlier = np.append(np.nan, before[:-1])
    # Off for part of the last quarter, having run before that, and now on again.
    had_stopped = (before < WHOLE_QUARTER) & (earlier >= WHOLE_QUARTER) & (running >= WHOLE_QUARTER)
    return (running > 0) & ((before == 0) | had_stopped)


def flow_parts(whole: PlaceLog, pumps: Sequence[PlaceLog]) -> list[Part]:
    return _parts(whole.flow_cfs, [pump.flow_cfs for pump in pumps], pumps)


def power_parts(whole: PlaceLog, pumps: Sequence[PlaceLog]) -> list[Part]:
    metered = _parts(whole.power_kw, [pump.power_kw for pump in pumps], pumps)
    by_amps = _parts(whole.amps_kw, [pump.amps_kw for pump in pumps], pumps)
    parts = []
    for measured, estimated in zip(metered, by_amps, strict=True):
        if measured.source is PartSource.NONE and estimated.source is not PartSource.NONE:
            parts.append(Part(estimated.figures, PartSource.AMPS))
        else:
            parts.append(measured)
    return parts


def _parts(whole: Floats, own: Sequence[Floats], pumps: Sequence[PlaceLog]) -> list[Part]:
    running = np.array([pump.running for pump in pumps]).reshape(len(pumps), len(whole))
    settled = is_settled(running) & ~np.isnan(whole)
    is_on = running >= WHOLE_QUARTER
    fitted = _fitted(whole, is_on, settled)
    parts = []
    for place, figures in enumerate(own):
        is_alone = settled & is_on[place] & (is_on.sum(axis=0) == 1)
        is_idle = running[place] == 0
        if (~np.isnan(figures) & ~is_idle).any():
            parts.append(Part(figures, PartSource.OWN))
        elif is_alone.sum() >= FEWEST_QUARTERS:
            parts.append(Part(np.where(is_alone, whole, np.nan), PartSource.ALONE))
        elif fitted is not None and (settled & is_on[place]).sum() >= FEWEST_QUARTERS:
            parts.append(Part(fitted[place], PartSource.FITTED))
        else:
            parts.append(Part(np.where(is_idle, figures, np.nan), PartSource.NONE))
    return parts


def _fitted(whole: Floats, is_on: Flags, settled: Flags) -> Floats | None:
    """[pump, quarter], where each pump adds about the same to the station whenever it runs.

    None where it does not, as with drives or a steep main, or where two always run together.
    """
    is_used = settled & is_on.any(axis=0)
    ran = is_on[:, is_used].any(axis=1)
    if not ran.any():
        return None
    states = is_on[ran][:, is_used].T.astype(float)
    sizes, _, rank, _ = np.linalg.lstsq(states, whole[is_used])
    misses = states @ sizes - whole[is_used]
    is_close = np.sqrt(np.mean(misses**2)) <= FITS_WITHIN * whole[is_used].mean()
    if rank < ran.sum() or sizes.min() <= 0 or not is_close:
        return None
    weights = np.zeros(is_on.shape)
    weights[ran] = sizes[:, None] * is_on[ran]
    return whole * weights / np.where(is_used, weights.sum(axis=0), np.nan)
