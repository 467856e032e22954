"""The cheapest schedule for a week, with what an operator and a manager need to know of it."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from pumps.calc.rules import Progress, Request, rules_for
from pumps.calc.scheduling.baseline import as_it_comes_cost
from pumps.calc.scheduling.bounds import best_case, is_plain
from pumps.calc.scheduling.checks import check_week
from pumps.calc.scheduling.lineups import Lineups, raised
from pumps.calc.scheduling.network import Network, Outcome
from pumps.calc.scheduling.planner import Planner
from pumps.calc.scheduling.shortfalls import Shortfall, first_step_outside, shortfalls_of
from pumps.calc.scheduling.week import Week

MARGIN_SHARES = (1, 0.5, 0)  # tried in turn, since a margin is never worth a shortfall
TRIED_ERROR_PCT = 10


@dataclass(frozen=True)
class Held:
    """A pump that is slowed or throttled. `speed` is a fraction of full speed."""

    pump: str
    flow_cfs: float
    speed: float | None


@dataclass(frozen=True)
class Step:
    pumps: tuple[str, ...]
    flow_cfs: float
    power_kw: float
    held: tuple[Held, ...] = ()  # with none, every pump is wide open at full speed


@dataclass(frozen=True)
class LiftSchedule:
    """`unused_pumps` are in service, but can run in no lineup within their limits."""

    name: str
    steps: tuple[Step, ...]
    energy_cost: float
    demand_cost: float
    unused_pumps: tuple[str, ...] = ()
    needs_a_visit: bool = False  # What is running cannot go on, although nobody is there at first.


@dataclass(frozen=True)
class PoolSchedule:
    """The last two are the first steps at which it leaves its limits if demand is 10% off."""

    name: str
    stored_af: tuple[float, ...]
    empty_if_high: int | None = None
    full_if_low: int | None = None


@dataclass(frozen=True)
class Schedule:
    """`bound` is for the same limits and margin. It is None where there are shortfalls.

    With those, `is_impossible` says that no schedule at all can do without some.
    """

    cost: float
    bound: float | None
    as_it_comes_cost: float
    lifts: tuple[LiftSchedule, ...]
    pools: tuple[PoolSchedule, ...]
    shortfalls: tuple[Shortfall, ...] = ()
    is_impossible: bool = False
    margin_pct: float = 0  # that it kept, which may be less than the week's

    @property
    def saved_cost(self) -> float:
        return self.as_it_comes_cost - self.cost


def schedule(week: Week, progress: Progress = lambda _: None, effort: float = 1) -> Schedule:
    """Raises InputError for a week that makes no sense, but not for one that cannot be met.

    With no `effort`, it stops at the first sound schedule.
    """
    check_week(week)
    lineups = None
    for share in MARGIN_SHARES if week.margin_pct else (0,):
        network = Network(week, share, lineups)
        lineups, planner = network.lineups, Planner(network, progress, effort)
        if share and planner.expects_trouble:
            continue
        outcome = planner.plan()
        if not outcome.broken_af:
            break

    bound, is_impossible = _what_is_proved(planner, outcome)
    return Schedule(
        cost=outcome.cost,
        bound=None if outcome.broken_af else min(bound, outcome.cost),
        as_it_comes_cost=as_it_comes_cost(network, outcome),
        lifts=tuple(_lift(network, outcome, lift) for lift in range(len(week.lifts))),
        pools=tuple(_pool(network, outcome, pool) for pool in range(len(week.pools))),
        shortfalls=shortfalls_of(network, outcome),
        is_impossible=bool(outcome.broken_af) and is_impossible,
        margin_pct=share * week.margin_pct,
    )


def _what_is_proved(planner: Planner, outcome: Outcome) -> tuple[float, bool]:
    """The least that any schedule can cost, and whether every one must fall short."""
    network = planner.network
    has_tried_all = planner.is_exact and all(own.is_complete for own in network.lineups)
    # With a cost for each change, the cheapest may have been passed over for its many.
    if has_tried_all and not any(lift.switching.cost_per_change for lift in network.week.lifts):
        return outcome.cost, True
    if all(map(is_plain, network.lineups)):
        return planner.bound, has_tried_all or planner.expects_trouble or planner.bound == np.inf
    relaxed = best_case(network)
    return relaxed.bound, has_tried_all or relaxed.broken_af > 0


def _lift(network: Network, outcome: Outcome, lift: int) -> LiftSchedule:
    lineups, target = network.lineups[lift], network.targets[lift]
    order = [pump.name for pump in network.week.lifts[lift].station.pumps]
    before_af = np.append(network.start_af[target], outcome.stored_af[target, :-1])
    added_ft = network.added_head_ft(target, before_af).tolist()
    held = cache(partial(_held, lineups, spare_pumps=network.week.lifts[lift].spare_pumps))
    steps = []
    for number, lineup in enumerate(outcome.lineups[lift].tolist()):
        flow_cfs = float(outcome.flow_cfs[lift, number])
        step = Step(
            pumps=tuple(sorted(lineups.names(lineup), key=order.index)),
            flow_cfs=flow_cfs,
            power_kw=float(outcome.power_kw[lift, number]),
            held=held(lineup, flow_cfs, added_ft[number]) if lineups.is_held[lineup] else (),
        )
        steps.append(step)
    rules = network.week.lifts[lift].switching
    is_left_alone = 0 in rules.unattended_steps and 0 not in rules.stopped_steps
    can_run = {name for lineup in range(len(lineups)) for name in lineups.names(lineup)}
    return LiftSchedule(
        name=network.week.lifts[lift].name,
        steps=tuple(steps),
        energy_cost=float(outcome.energy_cost[lift]),
        demand_cost=float(outcome.demand_cost[lift]),
        unused_pumps=tuple(pump.name for pump in lineups.station.pumps if pump.name not in can_run),
        needs_a_visit=is_left_alone and set(steps[0].pumps) != set(rules.running_now),
    )


def _held(
    lineups: Lineups, lineup: int, flow_cfs: float, added_ft: float, spare_pumps: bool
) -> tuple[Held, ...]:
    station = raised(lineups.station, added_ft)
    request = Request.exactly(station, flow_cfs, lineups.names(lineup))
    (rule,) = rules_for(station, [request], spare_pumps=spare_pumps)
    return tuple(
        Held(own.name, own.flow_cfs, own.speed)
        for own in rule.pumps
        if own.throttle_ft or (own.speed or 1) < 1
    )


def _pool(network: Network, outcome: Outcome, pool: int) -> PoolSchedule:
    own, stored_af = network.week.pools[pool], outcome.stored_af[pool]
    error_af = np.cumsum(np.abs(network.demand_af[pool])) * TRIED_ERROR_PCT / 100
    return PoolSchedule(
        name=own.name,
        stored_af=tuple(stored_af.tolist()),
        empty_if_high=first_step_outside(own.min_af - (stored_af - error_af)),
        full_if_low=first_step_outside(stored_af + error_af - own.max_af),
    )
