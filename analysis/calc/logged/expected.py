"""What a pump's curve gives at the head and speed that were logged."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from pumps.calc.station import Control, Pump


@dataclass(frozen=True)
class Expected:
    """NaN off the curve's ends. Unless it `tells_flow`, it was read at the logged flow."""

    flow_cfs: Floats
    power_kw: Floats
    tells_flow: bool


def flow_at(pump: Pump, head_ft: Floats) -> Floats:
    """At full speed, on the part of the curve that falls."""
    curve_cfs, curve_ft, _ = np.array(pump.curve, dtype=float).T
    highest_beyond_ft = np.maximum.accumulate(curve_ft[::-1])
    return np.interp(head_ft, highest_beyond_ft, curve_cfs[::-1], left=np.nan, right=np.nan)


def expected(pump: Pump, flow_cfs: Floats, head_ft: Floats, speed: Floats) -> Expected:
    """By the affinity laws: Q = s·Q₀(H/s²) and P = s³·P₀(Q/s). `speed` is a share of full."""
    has_head = _is_mostly_known(head_ft)
    if pump.control == Control.VFD:
        if has_head and _is_mostly_known(speed):
            curve_cfs = speed * flow_at(pump, head_ft / speed**2)
            return Expected(curve_cfs, _power_kw(pump, curve_cfs, speed), tells_flow=True)
        if has_head:
            speed = _speed_for(pump, flow_cfs, head_ft)
        return Expected(flow_cfs, _power_kw(pump, flow_cfs, speed), tells_flow=False)
    full_speed = np.ones(len(flow_cfs))
    if pump.control == Control.FIXED and has_head:
        curve_cfs = flow_at(pump, head_ft)
        return Expected(curve_cfs, _power_kw(pump, curve_cfs, full_speed), tells_flow=True)
    # Behind a throttled valve, the pump's own head is not the one that is logged.
    return Expected(flow_cfs, _power_kw(pump, flow_cfs, full_speed), tells_flow=False)


def _is_mostly_known(figures: Floats) -> bool:
    return 2 * int((figures > 0).sum()) > len(figures)


def _power_kw(pump: Pump, flow_cfs: Floats, speed: Floats) -> Floats:
    curve_cfs, _, curve_kw = np.array(pump.curve, dtype=float).T
    full_kw = np.interp(flow_cfs / speed, curve_cfs, curve_kw, left=np.nan, right=np.nan)
    drive_efficiency = pump.drive_efficiency if pump.control == Control.VFD else 1
    return speed**3 * full_kw / drive_efficiency


def _speed_for(pump: Pump, flow_cfs: Floats, head_ft: Floats) -> Floats:
    """H/Q² is the same at every speed, so it finds the duty's point on the full-speed curve."""
    ends_cfs, ends_ft, _ = np.array(pump.curve, dtype=float).T
    curve_cfs = np.linspace(ends_cfs[0], ends_cfs[-1], 400)[:0:-1]
    steepness = np.interp(curve_cfs, ends_cfs, ends_ft) / curve_cfs**2
    full_cfs = np.interp(head_ft / flow_cfs**2, steepness, curve_cfs, left=np.nan, right=np.nan)
    return flow_cfs / full_cfs
