"""The settings that a lift may keep for a step: sets of pumps, wide open or held to a flow."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.arrays import Flags, Floats, Indices
from pumps.calc.rules import Request, best_rules, rules_for
from pumps.calc.scheduling.open_flows import open_points
from pumps.calc.scheduling.week import Lift
from pumps.calc.shortfall import capacity_cfs
from pumps.calc.station import Control, Spill, Station

OFF = 0  # the first lineup of every lift
MOST_PUMPS_FOR_EVERY_SET = 12
MOST_SETS = 40  # Beyond this, the best in each band of flow is kept.
HELD_FLOWS = 24  # tried between nothing and a station's capacity, where it has a drive or a valve
HEADS = 257  # at which a wide-open set is solved, where the head follows a level
HELD_HEADS = 9  # and a held flow, whose power is nearly straight in the head


@dataclass(frozen=True)
class Lineups:
    """Flow and power have a row for each added head. They are NaN where a lineup cannot run."""

    station: Station  # with only the pumps that are in service
    running: Flags  # a row for each lineup and a column for each pump
    is_held: Flags  # to its flow, by a drive or a valve
    added_ft: Floats
    flow_cfs: Floats
    power_kw: Floats
    is_complete: bool  # whether the lift has no other setting at all

    def __len__(self) -> int:
        return len(self.running)

    @property
    def follows_level(self) -> bool:
        return len(self.added_ft) > 1

    @cached_property
    def bits(self) -> NDArray[np.int64]:
        """Each lineup's pumps as one number."""
        return self.running @ (1 << np.arange(self.running.shape[1], dtype=np.int64))

    def names(self, lineup: int) -> tuple[str, ...]:
        pumps = zip(self.station.pumps, self.running[lineup], strict=True)
        return tuple(pump.name for pump, runs in pumps if runs)

    def at(self, added_ft: Floats) -> tuple[Floats, Floats]:
        """Flow and power, with a row for each of these heads."""
        if not self.follows_level:
            return self.flow_cfs, self.power_kw
        place = np.interp(added_ft, self.added_ft, np.arange(len(self.added_ft)))
        below = np.minimum(place.astype(int), len(self.added_ft) - 2)
        share = (place - below)[:, None]
        flow_cfs, power_kw = (
            table[below] * (1 - share) + table[below + 1] * share
            for table in (self.flow_cfs, self.power_kw)
        )
        return flow_cfs, power_kw

    @cached_property
    def usual(self) -> tuple[Floats, Floats]:
        """Flow and power at the middle of the heads at which each can run."""
        return np.nanmedian(self.flow_cfs, axis=0), np.nanmedian(self.power_kw, axis=0)


def lineups_of(lift: Lift, lowest_ft: float = 0, highest_ft: float = 0) -> Lineups:
    """For added heads between those two."""
    in_service = sorted(
        (pump for pump in lift.station.pumps if pump.available), key=lambda pump: pump.hours_run
    )
    station = replace(lift.station, pumps=tuple(in_service), spill=Spill.NONE, head_tolerance=0)
    added_ft = np.linspace(lowest_ft, highest_ft, HEADS if highest_ft > lowest_ft else 1)
    sets, is_every_set = _sets_worth_trying(lift, station, added_ft)
    off = np.zeros((len(added_ft), 1))
    flow_cfs, power_kw = off, off
    if len(sets):
        open_cfs, open_kw = open_points(station, sets, added_ft, lift.spare_pumps)
        flow_cfs, power_kw = np.hstack([off, open_cfs]), np.hstack([off, open_kw])
    running = np.vstack([np.zeros((1, len(in_service)), bool), sets])
    is_held = np.zeros(len(running), bool)

    can_be_held = any(pump.control != Control.FIXED for pump in in_service)
    if can_be_held:
        held_sets, held_cfs, held_kw = _held(station, added_ft, lift.spare_pumps)
        running = np.vstack([running, held_sets])
        flow_cfs, power_kw = np.hstack([flow_cfs, held_cfs]), np.hstack([power_kw, held_kw])
        is_held = np.append(is_held, np.ones(len(held_sets), bool))
    can_run = ~np.isnan(power_kw).all(axis=0)
    return Lineups(
        station=station,
        running=running[can_run],
        is_held=is_held[can_run],
        added_ft=added_ft,
        flow_cfs=flow_cfs[:, can_run],
        power_kw=power_kw[:, can_run],
        is_complete=is_every_set and not can_be_held,
    )


def every_set(pump_count: int) -> Flags:
    numbers = np.arange(1, 2**pump_count)
    return (numbers[:, None] >> np.arange(pump_count) & 1).astype(bool)


def _sets_worth_trying(lift: Lift, station: Station, added_ft: Floats) -> tuple[Flags, bool]:
    """And whether they are all that differ."""
    count, middle_ft = len(station.pumps), added_ft[[len(added_ft) // 2]]
    if not count:
        return np.zeros((0, 0), bool), True
    is_every_set = count <= MOST_PUMPS_FOR_EVERY_SET
    sets = every_set(count) if is_every_set else _best_first_sets(station, middle_ft)
    now = np.array([pump.name in lift.switching.running_now for pump in station.pumps])
    if not (lift.switching.has_timers or now.any()):
        sets = sets[_first_of_twins(station, sets)]
    if len(sets) <= MOST_SETS:
        return sets, is_every_set
    (flow_cfs,), (power_kw,) = open_points(station, sets, middle_ft, lift.spare_pumps)
    kept = sets[_best_in_each_band(flow_cfs, power_kw)]
    wanted = np.vstack([kept, np.eye(count, dtype=bool), now[None]])
    return np.unique(wanted[wanted.any(axis=1)], axis=0), False


def _first_of_twins(station: Station, sets: Flags) -> Flags:
    """Of pumps that are just alike, those with the fewest hours run first."""
    plain = [replace(pump, name="", hours_run=0, curve_source="") for pump in station.pumps]
    is_first = np.ones(len(sets), bool)
    for later, pump in enumerate(plain):
        twins = [earlier for earlier in range(later) if plain[earlier] == pump]
        if twins:
            is_first &= sets[:, twins[-1]] | ~sets[:, later]
    return is_first


def _best_first_sets(station: Station, added_ft: Floats) -> Flags:
    """The few most efficient pumps, for each count of them, with any one other."""
    alone = np.eye(len(station.pumps), dtype=bool)
    (flow_cfs,), (power_kw,) = open_points(station, alone, added_ft)
    best_few = np.cumsum(alone[np.argsort(power_kw / flow_cfs)], axis=0).astype(bool)
    return np.unique(np.vstack([alone, *(few | alone for few in best_few)]), axis=0)


def _best_in_each_band(flow_cfs: Floats, power_kw: Floats) -> Indices:
    works = np.flatnonzero(~np.isnan(flow_cfs))
    if not len(works):
        return works
    best_first = works[np.argsort(power_kw[works] / flow_cfs[works])]
    bands = (flow_cfs[best_first] / flow_cfs[works].max() * (MOST_SETS - 10)).astype(int)
    return best_first[np.unique(bands, return_index=True)[1]]


def raised(station: Station, added_ft: float) -> Station:
    return replace(station, lift_change_ft=station.lift_change_ft + added_ft)


def _held(station: Station, added_ft: Floats, spare: bool) -> tuple[Flags, Floats, Floats]:
    """The best rule at each of some flows, which keeps its pumps and flow as the head moves."""
    heads_ft = added_ft[:: (HEADS - 1) // (HELD_HEADS - 1)]
    middle = raised(station, float(heads_ft[len(heads_ft) // 2]))
    flows_cfs = np.linspace(0, capacity_cfs(middle), HELD_FLOWS + 1)[1:]
    rules = best_rules(middle, flows_cfs[flows_cfs > 0], spare_pumps=spare)
    rules = [rule for rule in rules if rule.feasible and not (spare and rule.strains)]
    requests = [Request.exactly(station, rule.demand_cfs, rule.pump_names) for rule in rules]
    by_head = []
    for head_ft in heads_ft.tolist():
        there = rules
        if len(heads_ft) > 1 and rules:
            there = rules_for(raised(station, head_ft), requests, spare_pumps=spare)
        works = [rule.feasible and not (spare and rule.strains) for rule in there]
        by_head.append(np.where(works, [rule.power_kw or 0 for rule in there], np.nan))
    shape = (len(rules), len(added_ft))
    power_kw = np.reshape(
        [np.interp(added_ft, heads_ft, kw) for kw in np.transpose(by_head)], shape
    ).T
    flow_cfs = np.where(np.isnan(power_kw), np.nan, [rule.demand_cfs for rule in rules])
    sets = [[pump.name in rule.pump_names for pump in station.pumps] for rule in rules]
    return np.array(sets, bool).reshape(len(rules), len(station.pumps)), flow_cfs, power_kw
