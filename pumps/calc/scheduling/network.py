"""A week as arrays, and what a choice of lineups does to it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats, Indices
from pumps.calc.scheduling.lineups import OFF, Lineups, lineups_of
from pumps.calc.scheduling.week import Lift, Pool, Week

SLACK_AF = 1e-9  # A limit is not broken by rounding.
SLACK_KW = 1e-6
# Missing the target at the end is a little better than cutting a delivery by as much.
END_WEIGHT = 0.9
MOST_MARGIN_SHARE = 0.3  # of a pool's range, at each end


@dataclass(frozen=True)
class Charge:
    lift: int
    cost_per_kw: float
    paid_kw: float
    applies: Flags  # by step


@dataclass(frozen=True)
class Outcome:
    """Arrays have a row for each lift or pool, and a column for each step."""

    lineups: Indices
    flow_cfs: Floats
    power_kw: Floats
    stored_af: Floats  # after the step
    unserved_af: Floats  # demand that had to be cut
    overdrawn_af: Floats  # how far it is below its floor even so
    overflow_af: Floats
    end_short_af: Floats  # by pool
    energy_cost: Floats  # by lift
    demand_cost: Floats
    change_cost: float

    @property
    def cost(self) -> float:
        return float(self.energy_cost.sum() + self.demand_cost.sum())

    @property
    def broken_af(self) -> float:
        broken = self.unserved_af.sum() + self.overdrawn_af.sum() + self.overflow_af.sum()
        return float(broken + END_WEIGHT * self.end_short_af.sum())

    @property
    def merit(self) -> tuple[float, float]:
        """The less the better."""
        return round(self.broken_af, 7), round(self.cost + self.change_cost, 7)


class Network:
    """`margin_share` is how much of the week's margin to keep."""

    def __init__(
        self, week: Week, margin_share: float = 1, lineups: list[Lineups] | None = None
    ) -> None:
        self.week, self.steps = week, week.steps
        places = {pool.name: place for place, pool in enumerate(week.pools)}
        self.targets = [places[lift.target] for lift in week.lifts]
        self.sources = [None if lift.source is None else places[lift.source] for lift in week.lifts]
        self.lags = [min(lift.lag_steps, week.steps) for lift in week.lifts]
        self.lineups = lineups or [
            _lineups_into(lift, week.pools[target])
            for lift, target in zip(week.lifts, self.targets, strict=True)
        ]
        self.cost_per_kw = np.array([lift.cost_per_kwh for lift in week.lifts]) * week.step_hours
        self.stopped = np.array([self.flags(lift.switching.stopped_steps) for lift in week.lifts])
        self.charges = [
            Charge(place, charge.cost_per_kw, charge.paid_kw, self.flags(charge.steps))
            for place, lift in enumerate(week.lifts)
            for charge in lift.demand_charges
            if charge.cost_per_kw > 0 and charge.steps
        ]

        self.start_af = np.array([pool.start_af for pool in week.pools], float)
        self.end_af = np.array([pool.end_af for pool in week.pools], float)
        self.demand_af = np.array([pool.demand_cfs for pool in week.pools]) * week.af_per_cfs
        self.own_gain_af = -self.demand_af
        for lift, target, lag in zip(week.lifts, self.targets, self.lags, strict=True):
            self.own_gain_af[target, :lag] += lift.on_the_way_cfs * week.af_per_cfs
        limits = [self._limits(place, margin_share) for place in range(len(week.pools))]
        self.floor_af, self.ceiling_af = np.array(limits).transpose(1, 0, 2)

    def flags(self, steps: tuple[int, ...]) -> Flags:
        flags = np.zeros(self.steps, bool)
        flags[list(steps)] = True
        return flags

    def _limits(self, place: int, margin_share: float) -> tuple[Floats, Floats]:
        """The margin grows with the demand since someone last looked at the level."""
        week, pool = self.week, self.week.pools[place]
        so_far_af = np.cumsum(np.abs(self.demand_af[place]))
        window = max(round(week.margin_hours / week.step_hours), 1)
        lately_af = so_far_af - np.append(np.zeros(window), so_far_af)[: self.steps]
        most_af = MOST_MARGIN_SHARE * (pool.max_af - pool.min_af)
        margin_af = margin_share * np.minimum(lately_af * week.margin_pct / 100, most_af)
        ceiling_af = pool.max_af - margin_af
        # A target near the brim is the user's own choice, which the margin must not forbid.
        is_last_hours = np.arange(self.steps) >= self.steps - window
        wanted_af = min(pool.end_af + margin_af[-1], pool.max_af)
        ceiling_af[is_last_hours] = np.maximum(ceiling_af[is_last_hours], wanted_af)
        return pool.min_af + margin_af, ceiling_af

    @cached_property
    def downstream_first(self) -> list[int]:
        """The lifts, each before those that fill the pool that it draws from."""

        def height(lift: int) -> int:
            feeding = [own for own, pool in enumerate(self.targets) if pool == self.sources[lift]]
            return 1 + max(map(height, feeding), default=0)

        return sorted(range(len(self.targets)), key=height, reverse=True)

    def caps_by_step(self, lift: int, caps_kw: Floats) -> Floats:
        """From a cap for each charge."""
        most_kw = np.full(self.steps, np.inf)
        for charge, cap_kw in zip(self.charges, caps_kw.tolist(), strict=True):
            if charge.lift == lift:
                most_kw[charge.applies] = np.minimum(most_kw[charge.applies], cap_kw + SLACK_KW)
        return most_kw

    def gains_af(self, flow_cfs: Floats) -> Floats:
        """What each pool gains in each step, with the lifts at these flows."""
        gains_af = self.own_gain_af.copy()
        for lift, volume_af in enumerate(flow_cfs * self.week.af_per_cfs):
            lag, source = self.lags[lift], self.sources[lift]
            gains_af[self.targets[lift], lag:] += volume_af[: self.steps - lag]
            if source is not None:
                gains_af[source] -= volume_af
        return gains_af

    def added_head_ft(self, pool: int, stored_af: Floats) -> Floats:
        rows = self.week.pools[pool].added_head_ft or ((0, 0),)
        return np.interp(stored_af, *np.array(rows, float).T)

    def follow(self, lineups: Indices) -> Outcome:
        """A lineup that cannot run at the head that it finds is taken to be off."""
        lineups, week = lineups.copy(), self.week
        flow_cfs, power_kw = (
            np.array([own.usual[part][row] for own, row in zip(self.lineups, lineups, strict=True)])
            for part in (0, 1)
        )
        following = [lift for lift, own in enumerate(self.lineups) if own.follows_level]
        flow_cfs[following] = 0
        gains_af = self.gains_af(flow_cfs)
        stored_af, unserved_af, overflow_af = (np.zeros(gains_af.shape) for _ in range(3))
        now_af = self.start_af
        for step in range(self.steps):
            for lift in following:
                target, source, lag = self.targets[lift], self.sources[lift], self.lags[lift]
                (flows,), (powers,) = self.lineups[lift].at(
                    self.added_head_ft(target, now_af[[target]])
                )
                if np.isnan(flows[lineups[lift, step]]):
                    lineups[lift, step] = OFF
                chosen = lineups[lift, step]
                flow_cfs[lift, step], power_kw[lift, step] = flows[chosen], powers[chosen]
                gains_af[target, step + lag : step + lag + 1] += flows[chosen] * week.af_per_cfs
                if source is not None:
                    gains_af[source, step] -= flows[chosen] * week.af_per_cfs
            now_af = now_af + gains_af[:, step]
            cut_af, over_af = self.relief(slice(None), step, now_af)
            now_af = now_af + cut_af - over_af
            stored_af[:, step], unserved_af[:, step], overflow_af[:, step] = now_af, cut_af, over_af

        demand_cost = np.zeros(len(lineups))
        for charge in self.charges:
            peak_kw = power_kw[charge.lift, charge.applies].max()
            demand_cost[charge.lift] += charge.cost_per_kw * max(peak_kw - charge.paid_kw, 0)
        changes = (np.diff(lineups) != 0).sum(axis=1)
        return Outcome(
            lineups=lineups,
            flow_cfs=flow_cfs,
            power_kw=power_kw,
            stored_af=stored_af,
            unserved_af=unserved_af,
            overdrawn_af=beyond(self.floor_af - stored_af),
            overflow_af=overflow_af,
            end_short_af=beyond(self.end_af - now_af),
            energy_cost=(power_kw * self.cost_per_kw).sum(axis=1),
            demand_cost=demand_cost,
            change_cost=float(changes @ [lift.switching.cost_per_change for lift in week.lifts]),
        )

    def relief(self, pool: int | slice, step: int, stored_af: Floats) -> tuple[Floats, Floats]:
        """The demand that is cut to hold a pool at its floor, and what spills over its ceiling."""
        most_af = np.maximum(self.demand_af[pool, step], 0)
        cut_af = np.minimum(beyond(self.floor_af[pool, step] - stored_af), most_af)
        return cut_af, beyond(stored_af - self.ceiling_af[pool, step])


def beyond(excess_af: Floats) -> Floats:
    return np.where(excess_af > SLACK_AF, excess_af, 0)


def _lineups_into(lift: Lift, pool: Pool) -> Lineups:
    heads_ft = [head_ft for _, head_ft in pool.added_head_ft] or [0]
    return lineups_of(lift, min(heads_ft), max(heads_ft))
