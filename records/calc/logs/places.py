"""A pump's, a station's or a gauge's channels, brought together with nothing counted twice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from core.arrays import Floats
from records.calc.logs.measures import Measure
from records.calc.logs.traces import Trace

USUAL_POWER_FACTOR = 0.85

# The best witness comes first. The next is heard only where that one has nothing to say.
FLOWS = (Measure.FLOW, Measure.VOLUME, Measure.TOTALIZER)
POWERS = (Measure.POWER, Measure.ENERGY, Measure.ENERGY_TOTAL)
SIGNS_OF_RUNNING = (
    Measure.RUNNING,
    Measure.SPEED,
    Measure.AMPS,
    Measure.POWER,
    Measure.ENERGY,
    Measure.FLOW,
    Measure.VOLUME,
    Measure.HOUR_METER,
    Measure.ENERGY_TOTAL,
    Measure.TOTALIZER,
)
INTAKES = (Measure.INTAKE_PRESSURE, Measure.DEPTH_TO_WATER, Measure.INTAKE_LEVEL)
OUTLETS = (Measure.PRESSURE, Measure.OUTLET_LEVEL)


@dataclass(frozen=True)
class Witness:
    """A channel's trace, with what it takes to set it beside the others."""

    measure: Measure
    trace: Trace
    other_end_ft: float | None = None
    volts: float | None = None


@dataclass(frozen=True)
class PlaceLog:
    """A figure for each quarter of an hour, or NaN.

    A flow or a power is the quarter's own, where a dial may have been spread over a long gap.
    So `counted_cfs` and `counted_kw`, which go by the dial first, are the ones to add up.
    """

    flow_cfs: Floats
    counted_cfs: Floats
    power_kw: Floats
    counted_kw: Floats
    amps_kw: Floats  # estimated from the amps, at a usual power factor
    running: Floats  # the share of the quarter
    speed: Floats  # in its channel's unit
    intake_ft: Floats
    outlet_ft: Floats
    head_ft: Floats
    stored_af: Floats


def place_log(
    witnesses: Sequence[Witness], quarters: int, around: Sequence[Witness] = ()
) -> PlaceLog:
    """`around` are a pump's station's channels, whose levels and pressures stand for its own."""
    unknown = np.full(quarters, np.nan)

    def best(measures: Iterable[Measure], part: str = "means", shared: bool = False) -> Floats:
        heard = [*_in_turn(witnesses, measures), *(_in_turn(around, measures) if shared else [])]
        return first_known([unknown, *(getattr(witness.trace, part) for witness in heard)])

    def end_ft(own: Sequence[Measure], other: Sequence[Measure]) -> Floats:
        logged_ft = best(own, shared=True)
        for witness in _in_turn([*witnesses, *around], other):
            if witness.other_end_ft is not None:
                return np.where(np.isnan(logged_ft), witness.other_end_ft, logged_ft)
        return logged_ft

    from_amps = [
        sqrt(3) * witness.volts * witness.trace.means * USUAL_POWER_FACTOR / 1000
        for witness in _in_turn(witnesses, [Measure.AMPS])
        if witness.volts
    ]
    rated_cfs = best([Measure.STAGE], "rated")
    intake_ft, outlet_ft = end_ft(INTAKES, OUTLETS), end_ft(OUTLETS, INTAKES)
    return PlaceLog(
        flow_cfs=first_known([best(FLOWS), rated_cfs]),
        counted_cfs=first_known([best(FLOWS[::-1]), rated_cfs]),
        power_kw=best(POWERS),
        counted_kw=best(POWERS[::-1]),
        amps_kw=first_known([unknown, *from_amps]),
        running=best(SIGNS_OF_RUNNING, "running"),
        speed=best([Measure.SPEED]),
        intake_ft=intake_ft,
        outlet_ft=outlet_ft,
        head_ft=first_known([best([Measure.HEAD], shared=True), outlet_ft - intake_ft]),
        stored_af=best([Measure.LEVEL], "rated"),
    )


def _in_turn(witnesses: Sequence[Witness], measures: Iterable[Measure]) -> list[Witness]:
    return [witness for measure in measures for witness in witnesses if witness.measure is measure]


def first_known(figures: Sequence[Floats]) -> Floats:
    known = figures[0]
    for fallback in figures[1:]:
        known = np.where(np.isnan(known), fallback, known)
    return known


def idle_as_zero(pump: PlaceLog) -> PlaceLog:
    """A pump that is known to be off moves no water, whatever has become of its meter."""

    def filled(figures: Floats) -> Floats:
        return np.where(np.isnan(figures) & (pump.running == 0), 0, figures)

    return replace(
        pump,
        flow_cfs=filled(pump.flow_cfs),
        counted_cfs=filled(pump.counted_cfs),
        power_kw=filled(pump.power_kw),
        counted_kw=filled(pump.counted_kw),
    )


def summed(parts: Sequence[Floats], length: int) -> Floats:
    """Known only where every part is."""
    return np.sum(parts, axis=0) if parts else np.full(length, np.nan)
