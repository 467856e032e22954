"""Where sets of pumps, wide open and at full speed, meet the system's curve."""

import numpy as np

from core.arrays import Flags, Floats
from pumps.calc.station import Control, Pump, Station
from pumps.calc.strain import LEAST_FLOW_SHARE, ON_THE_LIMIT, best_flow_cfs, full_load_kw

HALVINGS = 44
SAME_HEAD_FT = 1e-4
TILT_FT = 1e-9  # makes a flat stretch of a curve fall, so that a head has one flow


def open_points(
    station: Station, sets: Flags, added_ft: Floats, spare_pumps: bool = False
) -> tuple[Floats, Floats]:
    """Flow and power, with a row for each added head and a column for each set.

    Both are NaN where a pump of the set would be off its curve or outside its limits.
    """
    system_cfs, system_ft = np.array(station.system_curve, dtype=float).T
    fixed_ft = station.station_loss_ft + station.lift_change_ft + added_ft[:, None]
    branches = [_falling_branch(pump) for pump in station.pumps]

    def flows_cfs(header_ft: Floats) -> list[Floats]:
        return [
            np.interp(header_ft + pump.loss_ft, heads_ft, flows) * sets[:, index]
            for index, (pump, (heads_ft, flows)) in enumerate(
                zip(station.pumps, branches, strict=True)
            )
        ]

    def needed_ft(total_cfs: Floats) -> Floats:
        return np.interp(total_cfs, system_cfs, system_ft) + fixed_ft

    shape = (len(added_ft), len(sets))
    low = np.broadcast_to(system_ft.min() + fixed_ft, shape)
    high = np.broadcast_to(system_ft.max() + fixed_ft, shape)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        is_too_low = needed_ft(np.sum(flows_cfs(middle), axis=0)) > middle
        low, high = np.where(is_too_low, middle, low), np.where(is_too_low, high, middle)

    each_cfs = flows_cfs(high)
    total_cfs, power_kw = np.sum(each_cfs, axis=0), np.zeros(shape)
    works = (system_cfs[0] <= total_cfs) & (total_cfs <= system_cfs[-1]) & (total_cfs > 0)
    for index, (pump, flow_cfs) in enumerate(zip(station.pumps, each_cfs, strict=True)):
        curve_cfs, curve_ft, curve_kw = np.array(pump.curve, dtype=float).T
        own_kw = np.interp(flow_cfs, curve_cfs, curve_kw)
        if pump.control == Control.VFD:
            own_kw = own_kw / pump.drive_efficiency
        given_ft = np.interp(flow_cfs, curve_cfs, curve_ft) - pump.loss_ft
        is_on_curve = np.abs(given_ft - needed_ft(total_cfs)) < SAME_HEAD_FT
        works &= ~sets[:, index] | (is_on_curve & _is_allowed(pump, flow_cfs, own_kw, spare_pumps))
        power_kw += own_kw * sets[:, index]
    return np.where(works, total_cfs, np.nan), np.where(works, power_kw, np.nan)


def _falling_branch(pump: Pump) -> tuple[Floats, Floats]:
    """Heads, rising, and the greatest flow at each, where a pump with a hump settles."""
    heads_ft: list[float] = []
    flows_cfs: list[float] = []
    points = [(point.flow_cfs, point.head_ft) for point in reversed(pump.curve)]
    for place, (flow_cfs, head_ft) in enumerate(points):
        head_ft += TILT_FT * place
        if heads_ft and head_ft <= heads_ft[-1]:
            continue
        later_cfs, later_ft = points[place - 1]
        if heads_ft and later_cfs != flows_cfs[-1]:  # It climbs back out of a dip.
            share = (heads_ft[-1] - later_ft) / (head_ft - later_ft)
            flows_cfs.append(later_cfs + share * (flow_cfs - later_cfs))
            heads_ft.append(heads_ft[-1] + TILT_FT / 2)
        heads_ft.append(head_ft)
        flows_cfs.append(flow_cfs)
    return np.array(heads_ft), np.array(flows_cfs)


def _is_allowed(pump: Pump, flow_cfs: Floats, power_kw: Floats, spare: bool) -> Flags:
    allowed = (flow_cfs >= pump.min_flow_cfs) & (power_kw <= (pump.max_power_kw or np.inf))
    for low_cfs, high_cfs in pump.forbidden_cfs:
        allowed &= (flow_cfs <= low_cfs) | (flow_cfs >= high_cfs)
    if spare:
        allowed &= flow_cfs >= LEAST_FLOW_SHARE * best_flow_cfs(pump.curve) * (1 - ON_THE_LIMIT)
    if spare and pump.motor_hp:
        allowed &= power_kw <= full_load_kw(pump, pump.motor_hp) * (1 + ON_THE_LIMIT)
    return allowed
