"""A cost that no schedule can beat, even with settings that the planner did not try."""

from itertools import pairwise, product

import numpy as np

from core.arrays import Floats
from core.units import KW_PER_CFS_FT
from pumps.calc.checks import efficiency_of
from pumps.calc.rules import best_rules
from pumps.calc.scheduling.lineups import MOST_PUMPS_FOR_EVERY_SET, Lineups, every_set, raised
from pumps.calc.scheduling.network import Network
from pumps.calc.scheduling.open_flows import open_points
from pumps.calc.scheduling.peaks import PeakChoices, PeakSearch
from pumps.calc.scheduling.relaxation import Points, Relaxation
from pumps.calc.shortfall import capacity_cfs
from pumps.calc.station import Control, Station
from pumps.calc.strain import best_flow_cfs, point_at

FLOWS = 120
HEADS = 5
BANDS = 4
BETWEEN_SAMPLES = 0.998  # Power may dip this far below the line between two flows or heads.
MOST_SOLVES = 80


def is_plain(lineups: Lineups) -> bool:
    """Whether the planner's own relaxation has all that this lift can do."""
    return lineups.is_complete and not lineups.follows_level


def best_case(network: Network) -> PeakChoices:
    points = [_corners(own) if own.is_complete else _outline(own) for own in network.lineups]
    listed = [lift for lift, own in enumerate(network.lineups) if own.is_complete]
    return PeakSearch(Relaxation(network, points), listed).choose(MOST_SOLVES)


def _corners(lineups: Lineups) -> Points:
    """Each lineup's flows in each band of heads, at no more power than it draws there."""
    if not lineups.follows_level:
        return lineups.usual
    edges = np.linspace(0, len(lineups.added_ft) - 1, BANDS + 1).astype(int)
    corners = {(0.0, 0.0)}
    for first, last in pairwise(edges.tolist()):
        band = lineups.flow_cfs[first : last + 1].T, lineups.power_kw[first : last + 1].T
        for flow_cfs, power_kw in zip(*band, strict=True):
            if not np.isnan(power_kw).all():
                flows = np.nanmin(flow_cfs), np.nanmax(flow_cfs)
                corners |= set(product(flows, (np.nanmin(power_kw), np.nanmax(power_kw))))
    flow_cfs, power_kw = np.array(sorted(corners)).T
    return flow_cfs, power_kw


def _outline(lineups: Lineups) -> Points:
    """The convex outline of every flow and power that the lift can have, at any of its heads."""
    station = lineups.station
    heads_ft = np.unique(np.linspace(lineups.added_ft[0], lineups.added_ft[-1], HEADS))
    found = [(lineups.flow_cfs.ravel(), lineups.power_kw.ravel())]
    if len(station.pumps) > MOST_PUMPS_FOR_EVERY_SET:
        found.append(_at_best_efficiency(raised(station, heads_ft[0])))
    else:
        flow_cfs, power_kw = open_points(station, every_set(len(station.pumps)), heads_ft)
        found.append((flow_cfs.ravel(), power_kw.ravel()))
        if any(pump.control != Control.FIXED for pump in station.pumps):
            found.append(_held(raised(station, heads_ft[0])))
    flow_cfs, power_kw = map(np.concatenate, zip(*found, strict=True))
    works = ~np.isnan(power_kw)
    flow_cfs, power_kw = flow_cfs[works], power_kw[works]
    # The upper side matters where power is paid for being used.
    corners = {*_lower_hull(flow_cfs, power_kw), *_lower_hull(flow_cfs, -power_kw)}
    kept = sorted(corners, key=lambda corner: flow_cfs[corner])
    return flow_cfs[kept], power_kw[kept] * BETWEEN_SAMPLES


def _held(station: Station) -> Points:
    rules = best_rules(station, np.linspace(0, capacity_cfs(station), FLOWS + 1))
    met = [(rule.demand_cfs, rule.power_kw or 0) for rule in rules if rule.feasible]
    flow_cfs, power_kw = np.array(met, float).T
    return flow_cfs, power_kw


def _at_best_efficiency(station: Station) -> Points:
    """For too many pumps to list: no flow is lifted more efficiently than by the best of them."""
    best = max(
        efficiency_of(point_at(own.curve, best_flow_cfs(own.curve))) for own in station.pumps
    )
    system_cfs, system_ft = np.array(station.system_curve, float).T
    most_cfs = min(sum(pump.curve[-1].flow_cfs for pump in station.pumps), system_cfs[-1])
    flow_cfs = np.linspace(0, most_cfs, FLOWS + 1)
    head_ft = np.interp(flow_cfs, system_cfs, system_ft) + station.station_loss_ft
    return flow_cfs, KW_PER_CFS_FT * flow_cfs * (head_ft + station.lift_change_ft) / best


def _lower_hull(across: Floats, up: Floats) -> list[int]:
    hull: list[int] = []
    for point in np.lexsort((up, across)).tolist():
        if hull and across[point] == across[hull[-1]]:
            continue
        while len(hull) > 1:
            first, middle = hull[-2:]
            rise_to_middle = (up[middle] - up[first]) * (across[point] - across[first])
            if rise_to_middle < (up[point] - up[first]) * (across[middle] - across[first]):
                break
            hull.pop()
        hull.append(point)
    return hull
