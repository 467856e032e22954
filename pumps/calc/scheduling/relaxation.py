"""The week as a linear program, in which a lift may share its time among lineups at will.

Steps that cost the same are taken together, and a pool's limits are checked only between such
blocks. Both make the problem easier, so its least cost is a bound.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Indices
from pumps.calc.scheduling.network import END_WEIGHT, Network

LONGEST_BLOCK_HOURS = 8
FEWEST_BLOCKS = 24
PENALTY_RATIO = 3000  # of a missing acre-foot, to the dearest one that is pumped
INFINITY = highspy.kHighsInf

Points = tuple[Floats, Floats]  # a lift's flows and powers, with nothing running as the first


@dataclass(frozen=True)
class Relaxed:
    cost: float  # with the penalty for whatever it falls short
    broken_af: float
    flow_cfs: Floats  # by lift and step
    cost_per_af: Floats  # by pool and step: what one more acre-foot of demand would add
    peak_kw: Floats  # by charge: what it pays for
    highest_kw: Floats  # by charge: the most that any lineup which it uses draws


class Relaxation:
    """Each column is the number of steps for which one lineup runs in one block."""

    def __init__(self, network: Network, points: list[Points], by_step: bool = False) -> None:
        self.network, self.points, self.by_step = network, points, by_step
        self.checkpoints = [self._checkpoints(pool) for pool in range(len(network.start_af))]
        self.edges = [self._block_edges(lift) for lift in range(len(points))]
        self._rows: list[tuple[float, float]] = []
        self._columns: list[tuple[Floats, ...]] = []  # costs, and both bounds
        self._entries: list[tuple[NDArray[Any], ...]] = []  # rows, columns, values
        self._column_count = 0

        self.balances = [self._add_pool(pool) for pool in range(len(network.start_af))]
        paid_kw = np.array([charge.paid_kw for charge in network.charges], float)
        costs = np.array([charge.cost_per_kw for charge in network.charges], float)
        self.peaks, self.paid_cost = self._add_columns(costs, paid_kw), float(costs @ paid_kw)
        self.times = [self._add_lift(lift) for lift in range(len(points))]
        self.highs = self._solver()

    def _changes(self, lift: int) -> set[int]:
        """The steps at which a lift's prices change."""
        network = self.network
        charges = [charge.applies for charge in network.charges if charge.lift == lift]
        terms = np.array([network.cost_per_kw[lift], network.stopped[lift], *charges], float)
        return set((np.flatnonzero(np.diff(terms).any(axis=0)) + 1).tolist())

    def _checkpoints(self, pool: int) -> Indices:
        network, steps = self.network, self.network.steps
        found = set(range(steps + 1)) if self.by_step else {0, steps}
        for lift, (source, target) in enumerate(zip(network.sources, network.targets, strict=True)):
            if source == pool:
                found |= self._changes(lift)
            if target == pool:
                found |= {step + network.lags[lift] for step in {0, *self._changes(lift)}}
        longest = max(min(LONGEST_BLOCK_HOURS / network.week.step_hours, steps / FEWEST_BLOCKS), 1)
        for start, end in pairwise(sorted(step for step in found if step <= steps)):
            parts = int(np.ceil((end - start) / longest))
            found |= {start + (end - start) * part // parts for part in range(parts)}
        return np.array(sorted(step for step in found if step <= steps))

    def _block_edges(self, lift: int) -> Indices:
        network, source = self.network, self.network.sources[lift]
        arriving = self.checkpoints[network.targets[lift]] - network.lags[lift]
        edges = {0, network.steps, *self._changes(lift), *arriving[arriving > 0].tolist()}
        if self.by_step:
            edges |= set(range(network.steps))
        if source is not None:
            edges |= set(self.checkpoints[source].tolist())
        return np.array(sorted(edges))

    def _add_columns(
        self, costs: Floats, lower: Floats | float = 0, upper: Floats | float = INFINITY
    ) -> Indices:
        self._columns.append(
            tuple(np.ravel(part) for part in np.broadcast_arrays(costs, lower, upper))
        )
        first, self._column_count = self._column_count, self._column_count + costs.size
        return np.arange(first, self._column_count).reshape(costs.shape)

    def _add_rows(self, lower: Floats, upper: Floats) -> Indices:
        first = len(self._rows)
        self._rows += zip(lower.tolist(), upper.tolist(), strict=True)
        return np.arange(first, len(self._rows))

    def _enter(self, rows: Indices, columns: Indices, values: Floats | float) -> None:
        self._entries.append(
            tuple(np.ravel(part) for part in np.broadcast_arrays(rows, columns, values))
        )

    @property
    def penalty_per_af(self) -> float:
        network, dearest = self.network, 1.0
        for lift, (flow_cfs, power_kw) in enumerate(self.points):
            per_kw = np.abs(network.cost_per_kw[lift]).max()
            per_kw += sum(own.cost_per_kw for own in network.charges if own.lift == lift) / 20
            dearest += per_kw * power_kw.max() / max(flow_cfs.max() * network.week.af_per_cfs, 1e-9)
        return float(PENALTY_RATIO * dearest)

    def _add_pool(self, pool: int) -> tuple[Indices, Indices]:
        """Its rows say that what is lifted in, less what is lifted out, is used or stored."""
        network, checkpoints = self.network, self.checkpoints[pool]
        used_af = -np.add.reduceat(network.own_gain_af[pool], checkpoints[:-1])
        used_af[0] -= network.start_af[pool]
        rows, lasts = self._add_rows(used_af, used_af), checkpoints[1:] - 1
        floor_af = network.floor_af[pool, lasts]
        floor_af[-1] = max(floor_af[-1], network.end_af[pool])
        stored = self._add_columns(np.zeros(len(rows)), floor_af, network.ceiling_af[pool, lasts])
        self._enter(rows, stored, -1)
        self._enter(rows[1:], stored[:-1], 1)
        # Water that falls short late costs a little less, so that none is missed before it must be.
        penalty = self.penalty_per_af * np.linspace(1, END_WEIGHT, len(rows))
        short, over = self._add_columns(penalty), self._add_columns(penalty)
        self._enter(rows, short, 1)
        self._enter(rows, over, -1)
        return rows, np.append(short, over)

    def _add_lift(self, lift: int) -> Indices:
        network, edges = self.network, self.edges[lift]
        flow_cfs, power_kw = (part[1:] for part in self.points[lift])
        starts, lengths = edges[:-1], np.diff(edges).astype(float)
        times = self._add_columns(np.outer(network.cost_per_kw[lift, starts], power_kw))
        nothing = np.full(len(starts), -INFINITY)
        shared = self._add_rows(nothing, np.where(network.stopped[lift, starts], 0, lengths))
        self._enter(shared[:, None], times, 1)

        volume_af = flow_cfs * network.week.af_per_cfs
        target, source = network.targets[lift], network.sources[lift]
        arrivals = starts + network.lags[lift]
        in_time = arrivals < network.steps
        self._enter(self._balance_at(target, arrivals[in_time]), times[in_time], volume_af)
        if source is not None:
            self._enter(self._balance_at(source, starts), times, -volume_af)

        for peak, charge in zip(self.peaks, network.charges, strict=True):
            if charge.lift == lift:
                billed = charge.applies[starts]
                rows = self._add_rows(nothing[billed], np.zeros(billed.sum()))
                self._enter(rows[:, None], times[billed], power_kw / lengths[billed, None])
                self._enter(rows, peak, -1)
        return times

    def _balance_at(self, pool: int, steps: Indices) -> Indices:
        intervals = np.searchsorted(self.checkpoints[pool], steps, "right") - 1
        return self.balances[pool][0][intervals, None]

    def _solver(self) -> highspy.Highs:
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        order = np.argsort(columns, kind="stable")
        program = highspy.HighsLp()
        program.num_col_, program.num_row_ = self._column_count, len(self._rows)
        program.col_cost_, program.col_lower_, program.col_upper_ = map(
            np.concatenate, zip(*self._columns, strict=True)
        )
        program.row_lower_, program.row_upper_ = np.array(self._rows).T
        program.a_matrix_.start_ = np.searchsorted(
            columns[order], np.arange(self._column_count + 1)
        )
        program.a_matrix_.index_, program.a_matrix_.value_ = rows[order], values[order]
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")  # Each solve starts from the last one's basis.
        highs.passModel(program)
        return highs

    def bound(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self.highs.changeColsBounds(
            columns.size, columns.ravel().astype(np.int32), lower.ravel(), upper.ravel()
        )

    def limit_peaks(self, paid_kw: Floats, caps_kw: Floats) -> None:
        """By charge: pay for at least so much, and use no lineup that draws more than its cap."""
        self.bound(self.peaks, paid_kw, np.full(len(paid_kw), INFINITY))
        for lift, times in enumerate(self.times):
            most_kw = self.network.caps_by_step(lift, caps_kw)[self.edges[lift][:-1]]
            is_allowed = self.points[lift][1][1:] <= most_kw[:, None]
            self.bound(times, np.zeros(times.shape), np.where(is_allowed, INFINITY, 0))

    def fix(self, lift: int, lineups: Indices) -> None:
        """Until the peaks are next limited."""
        chosen = np.eye(len(self.points[lift][0]))[lineups]
        times = np.add.reduceat(chosen, self.edges[lift][:-1])[:, 1:]
        self.bound(self.times[lift], times, times)

    def solve(self) -> Relaxed:
        network, highs = self.network, self.highs
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()  # Once in a while, the last basis is a poor start.
            highs.run()
        if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise ArithmeticError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        solution = highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        flow_cfs, drawn_kw = [], []
        for times, edges, (flows, powers) in zip(self.times, self.edges, self.points, strict=True):
            lengths = np.diff(edges)
            flow_cfs.append(np.repeat(values[times] @ flows[1:] / lengths, lengths))
            used_kw = np.where(values[times] > 1e-6, powers[1:], 0).max(axis=1, initial=0)
            drawn_kw.append(np.repeat(used_kw, lengths))
        cost_per_af = [
            np.repeat(duals[rows], np.diff(checkpoints))
            for (rows, _), checkpoints in zip(self.balances, self.checkpoints, strict=True)
        ]
        return Relaxed(
            cost=highs.getObjectiveValue() - self.paid_cost,
            broken_af=float(sum(values[slack].sum() for _, slack in self.balances)),
            flow_cfs=np.array(flow_cfs),
            cost_per_af=np.array(cost_per_af),
            peak_kw=values[self.peaks],
            highest_kw=np.array([drawn_kw[own.lift][own.applies].max() for own in network.charges]),
        )
