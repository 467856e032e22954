"""For a moment of a log: what its pumps draw by their curves, and what the rules would."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.calc.logged.expected import flow_at
from core.arrays import Floats
from pumps.calc.cycling import worth_running
from pumps.calc.rules import Request, Rule, rules_for
from pumps.calc.solver.allocate import header_head_ft
from pumps.calc.station import Control, Spill, Station

Names = tuple[str, ...]

JUST_UNDER = 0.999  # of what pumps can give, so that rounding does not put it out of their reach
CYCLING_FLOWS = 40


class Moment(NamedTuple):
    """Many quarters of an hour are the same moment, once their figures are rounded."""

    ran: Names
    allowed: Names  # to the rules
    flow_cfs: float
    mean_cfs: float  # over the time in which storage may even it out. With none, the flow.


@dataclass(frozen=True)
class Rivals:
    """Both are by the curves, so neither wear nor a meter's error comes between them."""

    ran_kw: float
    rules_kw: float
    rules_ran: Names
    swapped_kw: float  # of the pumps that run in only one of the two


class AtOneLift:
    def __init__(self, station: Station, cycles: bool) -> None:
        self.station, self.cycles = station, cycles
        self._capacities: dict[Names, float] = {}
        self._steps: dict[Names, list[Rule]] = {}

    def rivals(self, moments: Sequence[Moment]) -> list[Rivals | None]:
        """None where the curves say that those pumps cannot have run so."""
        flows_cfs = [self._flow_cfs(moment) for moment in moments]
        pairs = list(zip(moments, flows_cfs, strict=True))
        # They did run, so a flow that they overshoot is taken as spilled, whatever is on record.
        spilling = self.station
        if spilling.spill == Spill.NONE:
            spilling = replace(spilling, spill=Spill.BYPASS)
        ran = _solved(spilling, [self._only(own.ran, cfs, all_run=True) for own, cfs in pairs])
        if self.cycles:
            best = [self._cycled(moment, cfs) for moment, cfs in pairs]
        else:
            best = _solved(self.station, [self._only(own.allowed, cfs) for own, cfs in pairs])
        return [_rivals(*rules) for rules in zip(ran, best, strict=True)]

    def _only(self, names: Names, flow_cfs: float, all_run: bool = False) -> Request:
        stopped = tuple(pump.name for pump in self.station.pumps if pump.name not in names)
        return Request(flow_cfs, names if all_run else (), stopped)

    def _flow_cfs(self, moment: Moment) -> float:
        """A meter that reads high must not ask of the rules what these pumps never gave."""
        capacity_cfs = self._capacity_cfs(moment.ran)
        controls = {pump.control for pump in self.station.pumps if pump.name in moment.ran}
        is_all_delivered = self.cycles or self.station.spill == Spill.NONE
        if is_all_delivered and controls == {Control.FIXED}:
            return capacity_cfs
        return min(moment.flow_cfs, capacity_cfs)

    @cached_property
    def _system(self) -> tuple[Floats, Floats]:
        ends = self.station.system_curve
        flows_cfs = np.linspace(ends[0].flow_cfs, ends[-1].flow_cfs, 400)
        return flows_cfs, header_head_ft(self.station, flows_cfs)

    def _capacity_cfs(self, names: Names) -> float:
        """Where these pumps, wide open, meet the system curve."""
        if names not in self._capacities:
            flows_cfs, heads_ft = self._system
            given_cfs = np.zeros(len(flows_cfs))
            for pump in self.station.pumps:
                if pump.name in names:
                    needed_ft = np.maximum(heads_ft + pump.loss_ft, pump.curve[-1].head_ft)
                    given_cfs += np.nan_to_num(flow_at(pump, needed_ft))
            short_cfs = np.maximum.accumulate(flows_cfs - given_cfs)
            self._capacities[names] = JUST_UNDER * float(np.interp(0, short_cfs, flows_cfs))
        return self._capacities[names]

    def _cycled(self, moment: Moment, flow_cfs: float) -> Rule:
        """This moment's water, at the energy that its share of the mean flow would take."""
        steps = self._cycling_steps(moment.allowed)
        mean_cfs = flow_cfs * min(moment.mean_cfs / moment.flow_cfs, 1)
        busier = next((rule for rule in steps if rule.demand_cfs >= mean_cfs * JUST_UNDER), None)
        if busier is None or not mean_cfs or not busier.power_kw:
            return Rule(flow_cfs, feasible=False, head_ft=None)
        steps_cfs = [rule.demand_cfs for rule in steps]
        mean_kw = float(np.interp(mean_cfs, steps_cfs, [rule.power_kw or 0 for rule in steps]))
        return replace(busier, power_kw=mean_kw * flow_cfs / mean_cfs)

    def _cycling_steps(self, allowed: Names) -> list[Rule]:
        if allowed not in self._steps:
            even_cfs = np.linspace(0, self._capacity_cfs(allowed), CYCLING_FLOWS).tolist()
            rules = _solved(self.station, [self._only(allowed, cfs) for cfs in even_cfs])
            # Fixed pumps are at their best wide open, which falls between even flows.
            full_cfs = [self._capacity_cfs(rule.pump_names) for rule in rules if rule.pumps]
            full_cfs += [self._capacity_cfs((name,)) for name in allowed]
            rules += _solved(self.station, [self._only(allowed, cfs) for cfs in full_cfs])
            by_flow = {rule.demand_cfs: rule for rule in rules if rule.feasible}
            flows_cfs = sorted(by_flow)
            kept = worth_running(flows_cfs, [by_flow[cfs].power_kw or 0 for cfs in flows_cfs])
            self._steps[allowed] = [by_flow[flows_cfs[place]] for place in kept]
        return self._steps[allowed]


def _solved(station: Station, requests: Sequence[Request]) -> list[Rule]:
    distinct = list(dict.fromkeys(requests))
    rules = dict(zip(distinct, rules_for(station, distinct), strict=True))
    return [rules[request] for request in requests]


def _rivals(ran: Rule, best: Rule) -> Rivals | None:
    if not ran.power_kw:
        return None
    if not best.power_kw or best.power_kw >= ran.power_kw:
        return Rivals(ran.power_kw, ran.power_kw, ran.pump_names, swapped_kw=0)
    shared = set(ran.pump_names) & set(best.pump_names)
    swapped_kw = 0.0
    for rule in (ran, best):
        drawn_kw = sum(setting.power_kw for setting in rule.pumps)
        own_kw = sum(setting.power_kw for setting in rule.pumps if setting.name not in shared)
        swapped_kw += (rule.power_kw or 0) * own_kw / drawn_kw
    return Rivals(ran.power_kw, best.power_kw, best.pump_names, swapped_kw)
