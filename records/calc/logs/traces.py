"""One channel's values, screened and in stored units, by quarter of an hour."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.units import AF_PER_CFS_HOUR, DAY_S, HOUR_S
from records.calc.devices import DeviceRating
from records.calc.logs import screening
from records.calc.logs.measures import AMOUNTS, HEIGHTS, REGISTERS, Measure, Stamps
from records.calc.logs.screening import Fault, Faults
from records.calc.logs.segments import Segments, advances, dial_glitches, held, usual_step_s
from records.calc.logs.series import Seconds, Series

# A month is screened with this much on either side, and a dial bridges a gap as long.
CONTEXT_S = 35 * DAY_S
RUNNING_SHARE = 0.15  # of a channel's high, over which its pump is taken to be running
# From a stored unit in each second, to cfs, kW or the share of the time running.
PER_SECOND = {
    Measure.TOTALIZER: HOUR_S / AF_PER_CFS_HOUR,
    Measure.VOLUME: HOUR_S / AF_PER_CFS_HOUR,
    Measure.ENERGY_TOTAL: HOUR_S,
    Measure.ENERGY: HOUR_S,
    Measure.HOUR_METER: HOUR_S,
}
# Heaters, lights and a sensor's drift stay under these: in cfs, kW, amps and Hz.
IDLE_BELOW = {
    **dict.fromkeys((Measure.FLOW, Measure.VOLUME, Measure.TOTALIZER), 0.05),
    **dict.fromkeys((Measure.POWER, Measure.ENERGY, Measure.ENERGY_TOTAL), 3),
    Measure.AMPS: 3,
    Measure.SPEED: 5,
}
PRESSURES = (Measure.PRESSURE, Measure.HEAD, Measure.INTAKE_PRESSURE, Measure.DEPTH_TO_WATER)


@dataclass(frozen=True)
class Sensor:
    """How a channel's numbers are to be read."""

    measure: Measure
    scale: float = 1  # to cfs, AF, feet, kW or kWh
    zero_ft: float = 0
    lowest: float | None = None  # as logged
    highest: float | None = None
    stamps: Stamps = Stamps.START
    on_change_s: int | None = None
    rating: DeviceRating | None = None  # for a stage, or a reservoir's level


class Trouble(NamedTuple):
    fault: Fault
    start: int
    end: int


@dataclass(frozen=True)
class Trace:
    """Arrays have a figure for each quarter of an hour, or NaN.

    `means` are in cfs, kW, feet, amps, the speed's own unit, or the share of the time running.
    """

    means: Floats
    running: Floats  # the share of the time for which the channel shows its pump at work
    rated: Floats  # through the rating: cfs, or acre-feet stored
    troubles: list[Trouble]

    @classmethod
    def joined(cls, traces: Sequence["Trace"]) -> "Trace":
        return cls(
            means=np.concatenate([trace.means for trace in traces]),
            running=np.concatenate([trace.running for trace in traces]),
            rated=np.concatenate([trace.rated for trace in traces]),
            troubles=_merged([trouble for trace in traces for trouble in trace.troubles]),
        )


def trace_of(logged: Series, sensor: Sensor, edges: Seconds) -> Trace:
    """Between `edges`. It depends only on the values within `CONTEXT_S` of them."""
    first, last = int(edges[0]), int(edges[-1])
    logged = logged.between(first - CONTEXT_S, last + CONTEXT_S)
    faults = _plain_faults(logged.values, sensor)
    if sensor.measure in REGISTERS:
        segments, troubles = _from_dial(logged, faults, sensor)
    else:
        segments, troubles = _from_readings(logged, faults, sensor)

    running = rated = np.full(len(edges) - 1, np.nan)
    if sensor.measure not in HEIGHTS:
        running = segments.holding(_is_running(segments.values, sensor)).quarter_means(edges)
    if sensor.rating:
        rated = segments.holding(_rated(segments.values, sensor.rating)).quarter_means(edges)
        top_ft = (sensor.rating.high or np.inf) + 1e-6
        troubles += troubles_in(
            segments, np.where(segments.values > top_ft, Fault.BEYOND_RATING, 0)
        )
    inside = [
        Trouble(fault, max(start, first), min(end, last))
        for fault, start, end in troubles
        if start < last and (end > first or start == first)
    ]
    return Trace(segments.quarter_means(edges), running, rated, _merged(inside))


def _plain_faults(values: Floats, sensor: Sensor) -> Faults:
    faults = np.zeros(len(values), np.int8)
    if sensor.lowest is not None:
        faults[values < sensor.lowest] = Fault.OUT_OF_RANGE
    if sensor.highest is not None:
        faults[values > sensor.highest] = Fault.OUT_OF_RANGE
    faults[screening.missing(values, may_be_large=sensor.measure in REGISTERS)] = Fault.MISSING
    return faults


def _from_dial(logged: Series, faults: Faults, sensor: Sensor) -> tuple[Segments, list[Trouble]]:
    sound = np.flatnonzero(faults == Fault.NONE)
    faults[sound[dial_glitches(logged.values[sound])]] = Fault.SPIKE
    rises, rise_faults = advances(logged.where(faults == Fault.NONE))
    moments = Segments(logged.times, logged.times, logged.values)
    troubles = troubles_in(moments, faults) + troubles_in(rises, rise_faults)
    return rises.holding(rises.values * sensor.scale * PER_SECOND[sensor.measure]), troubles


def _from_readings(
    logged: Series, faults: Faults, sensor: Sensor
) -> tuple[Segments, list[Trouble]]:
    measure = sensor.measure
    segments = held(logged, sensor.stamps, _on_change_s(logged, sensor), measure in AMOUNTS)
    is_sound = faults == Fault.NONE
    values = np.where(is_sound, logged.values, np.nan) * sensor.scale
    if measure in AMOUNTS:
        values = values * PER_SECOND[measure] / segments.seconds
    sound = Series(logged.times[is_sound], values[is_sound])

    if measure is Measure.RUNNING:
        values = np.minimum(np.abs(values), 1)  # Campbell loggers write true as −1.
    elif measure in HEIGHTS:
        faults[is_sound] = screening.height_faults(sound, steps_with_pumps=measure in PRESSURES)
        values = sensor.zero_ft + (-values if measure is Measure.DEPTH_TO_WATER else values)
    else:
        faults[is_sound] = screening.rate_faults(sound, IDLE_BELOW[measure])
        values = np.maximum(values, 0)
    if measure is Measure.SPEED:  # A drive holds its speed for days.
        faults[faults == Fault.STUCK] = Fault.NONE

    segments = segments.holding(np.where(faults == Fault.NONE, values, np.nan))
    after_gaps = np.flatnonzero(segments.starts[1:] > segments.ends[:-1]) + 1
    gaps = [
        Trouble(Fault.GAP, int(segments.ends[after - 1]), int(segments.starts[after]))
        for after in after_gaps
    ]
    return segments, troubles_in(segments, faults) + gaps


def _on_change_s(logged: Series, sensor: Sensor) -> int | None:
    """A list of starts and stops says what ran for as long as it goes on."""
    if sensor.on_change_s or sensor.measure is not Measure.RUNNING:
        return sensor.on_change_s
    always_changes = len(logged) > 1 and (np.diff(logged.values) != 0).mean() > 0.9
    return CONTEXT_S if always_changes or usual_step_s(logged.times) is None else None


def _is_running(values: Floats, sensor: Sensor) -> Floats:
    if sensor.measure in (Measure.RUNNING, Measure.HOUR_METER):
        return values
    high = screening.sustained_high(values[~np.isnan(values)])
    least = max(RUNNING_SHARE * high, IDLE_BELOW[sensor.measure])
    return np.where(np.isnan(values), np.nan, values > least)


def _rated(heights_ft: Floats, rating: DeviceRating) -> Floats:
    """Each height is looked up once, since a gauge shows only a few hundred."""
    in_feet = replace(rating, scale=1)
    heights, places = np.unique(heights_ft.round(4), return_inverse=True)
    results = [np.nan if np.isnan(ft) else in_feet.result(max(ft, 0)) for ft in heights.tolist()]
    return np.array(results, float)[places]


def troubles_in(segments: Segments, faults: Faults) -> list[Trouble]:
    changes = np.flatnonzero(np.diff(faults, prepend=0, append=0))
    return [
        Trouble(Fault(faults[first]), int(segments.starts[first]), int(segments.ends[after - 1]))
        for first, after in pairwise(changes)
        if faults[first]
    ]


def _merged(troubles: list[Trouble]) -> list[Trouble]:
    merged: list[Trouble] = []
    for trouble in sorted(troubles, key=lambda trouble: trouble.start):
        if merged and merged[-1].fault is trouble.fault and merged[-1].end >= trouble.start:
            merged[-1] = merged[-1]._replace(end=trouble.end)
        else:
            merged.append(trouble)
    return merged
