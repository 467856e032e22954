"""Dynamic programming over time, for some lifts while the others keep their flows.

Partial schedules that have pumped about as much are alike, and only the best of them goes on. Each
keeps its own exact volumes, so nothing is rounded and no limit is broken by the merging.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Indices
from pumps.calc.scheduling.lineups import OFF
from pumps.calc.scheduling.merging import least_of_each, spread_over
from pumps.calc.scheduling.network import END_WEIGHT, Network, beyond
from pumps.calc.scheduling.quest import Found, Quest
from pumps.calc.scheduling.switches import Memory, Switches

BROKEN_COST_PER_AF = 1e8
SAME_PEAK_KW = 5
MOVE_WORK = 1500  # A move takes as long as this many more ways on.
MIXER = 1_000_003  # makes one key of several numbers


class Search:
    """Each array has a row for each partial schedule."""

    def __init__(self, network: Network, quest: Quest) -> None:
        self.network, self.quest = network, quest
        self.lifts = lifts = list(quest.lifts)
        others_cfs = quest.flow_cfs.copy()
        others_cfs[lifts] = 0
        gained_af = np.cumsum(network.gains_af(others_cfs), axis=1)
        self.unlifted_af = network.start_af[:, None] + gained_af
        self.usual_af = np.cumsum(quest.flow_cfs, axis=1) * network.week.af_per_cfs
        ends = {pool for lift in lifts for pool in (network.sources[lift], network.targets[lift])}
        self.pools = sorted(pool for pool in ends if pool is not None)
        self.into = {
            pool: [own for own in lifts if network.targets[own] == pool] for pool in self.pools
        }
        self.out_of = {
            pool: [own for own in lifts if network.sources[own] == pool] for pool in self.pools
        }
        # A pool that these lifts only fill is checked as soon as its water is on the way.
        self.ahead = {
            pool: 0 if self.out_of[pool] else min(network.lags[lift] for lift in self.into[pool])
            for pool in self.pools
        }
        self.last_to_move = {
            pool: max(self.into[pool] + self.out_of[pool], key=lifts.index) for pool in self.pools
        }
        self.switches = {
            lift: Switches(network, lift)
            for lift in lifts
            if network.week.lifts[lift].switching.has_memory
        }
        self.charges = {
            lift: [place for place, own in enumerate(network.charges) if own.lift == lift]
            for lift in lifts
        }
        self.most_kw = {lift: network.caps_by_step(lift, quest.caps_kw) for lift in lifts}
        self.cell_af = {lift: self._room_af(lift) / max(quest.cells, 1) for lift in lifts}
        self.firm_price = {lift: self._price(lift, loose=False) for lift in lifts}
        self.loose_price = {lift: self._price(lift, loose=True) for lift in lifts}

        self.cost, self.broken_af = np.zeros(1), np.zeros(1)
        # The running total after each of the last few steps, the newest last.
        self.pumped_af = {lift: np.zeros((1, network.lags[lift] + 2)) for lift in lifts}
        self.moved = dict.fromkeys(lifts, -1)  # the last step that each has taken
        self.relief_af = {pool: np.zeros(1) for pool in self.pools}
        self.peak_kw = {own: quest.sunk_kw[[own]] for lift in lifts for own in self.charges[lift]}
        self.memory: dict[int, Memory] = {
            lift: own.at_start() for lift, own in self.switches.items()
        }
        self.trail: list[tuple[NDArray[np.int32], NDArray[np.int16], Floats]] = []
        self.is_exact, self.work = not quest.cells, 0
        for pool in self.pools:
            for step in range(min(self.ahead[pool], network.steps)):
                stored_af = self._stored_af(pool, step, np.zeros(1, int))
                self.relief_af[pool] += self._check(
                    pool, step, stored_af, self.cost, self.broken_af
                )

    def _room_af(self, lift: int) -> float:
        """How much the lift's running total can vary."""
        network, pools = self.network, self.network.week.pools
        ends = [pool for pool in (network.sources[lift], network.targets[lift]) if pool is not None]
        firm = [pool for pool in ends if pool not in self.quest.stiffness] or ends
        step_af = network.lineups[lift].usual[0].max() * network.week.af_per_cfs
        room_af = min(pools[pool].max_af - pools[pool].min_af for pool in firm)
        return max(min(room_af, step_af * network.steps / 2), step_af / 4, 1e-9)

    def _price(self, lift: int, loose: bool) -> Floats:
        """By step: the worth of an acre-foot where it is drawn, less that where it arrives."""
        network, worth = self.network, self.quest.cost_per_af
        source, target, lag = network.sources[lift], network.targets[lift], network.lags[lift]
        price = np.zeros(network.steps)
        if source is not None and (source in self.quest.stiffness) == loose:
            price += worth[source]
        if (target in self.quest.stiffness) == loose:
            price[: network.steps - lag] -= worth[target, lag:]
        return price

    def run(self, after_step: Callable[[], None]) -> Found | None:
        """None where the limits on switching leave no way on."""
        for step in range(self.network.steps):
            for lift in self.lifts:
                if not self._move(lift, step):
                    return None
            after_step()
        best = place = int(np.lexsort((self.cost, self.broken_af.round(7)))[0])
        moves = []
        for parents, lineups, flows_cfs in reversed(self.trail):
            moves.append((lineups[place], flows_cfs[place]))
            place = parents[place]
        chosen, flow_cfs = np.reshape(moves[::-1], (-1, len(self.lifts), 2)).T
        return Found(chosen.astype(int), flow_cfs, float(self.broken_af[best]), self.is_exact)

    def _stored_af(
        self, pool: int, step: int, parents: Indices, newest_af: Floats | None = None
    ) -> Floats:
        """After that step. `newest_af` is the total of the lift that is moving, if it counts."""

        def total_af(lift: int, after: int) -> Floats:
            back = self.moved[lift] - after
            if back < 0 and newest_af is not None:
                return newest_af
            return self.pumped_af[lift][parents, -1 - back]

        stored_af = self.relief_af[pool][parents] + self.unlifted_af[pool, step]
        for lift in self.into[pool]:
            stored_af += total_af(lift, step - self.network.lags[lift])
        for lift in self.out_of[pool]:
            stored_af -= total_af(lift, step)
        return stored_af

    def _check(
        self, pool: int, step: int, stored_af: Floats, cost: Floats, broken_af: Floats
    ) -> Floats:
        """Add what the pool's level costs or breaks, and return what is cut or spilled for it."""
        network, is_last = self.network, step == self.network.steps - 1
        floor_af, ceiling_af = network.floor_af[pool, step], network.ceiling_af[pool, step]
        if pool in self.quest.stiffness:
            floor_af = max(floor_af, network.end_af[pool]) if is_last else floor_af
            outside_af = np.maximum(np.maximum(floor_af - stored_af, stored_af - ceiling_af), 0)
            cost += self.quest.stiffness[pool] * outside_af**2
            return np.zeros(len(stored_af))
        cut_af, over_af = network.relief(pool, step, stored_af)
        broken_af += beyond(floor_af - stored_af) + over_af
        if is_last:
            broken_af += END_WEIGHT * beyond(network.end_af[pool] - stored_af - cut_af + over_af)
        return cut_af - over_af

    def _ways_on(self, lift: int, step: int) -> tuple[Indices, Indices, Floats, Floats]:
        """Each partial schedule with each lineup that it may take: their flows and powers too."""
        network, lineups, count = self.network, self.network.lineups[lift], len(self.cost)
        choices = np.flatnonzero(lineups.usual[1] <= self.most_kw[lift][step])
        if network.stopped[lift, step]:
            choices = np.array([OFF])
        allowed = np.ones((count, len(choices)), bool)
        if lift in self.switches:
            allowed &= self.switches[lift].allowed(self.memory[lift], step, choices)
        if not lineups.follows_level:
            parents, places = np.nonzero(allowed)
            chosen = choices[places]
            return parents, chosen, lineups.flow_cfs[0, chosen], lineups.power_kw[0, chosen]
        target = network.targets[lift]
        stored_af = np.full(count, network.start_af[target])
        if step:
            stored_af = self._stored_af(target, step - 1, np.arange(count))
        flow_cfs, power_kw = lineups.at(network.added_head_ft(target, stored_af))
        parents, places = np.nonzero(allowed & ~np.isnan(power_kw[:, choices]))
        chosen = choices[places]
        return parents, chosen, flow_cfs[parents, chosen], power_kw[parents, chosen]

    def _move(self, lift: int, step: int) -> bool:
        """Price every way on, check the pools, and keep the best. False where there is none."""
        network = self.network
        parents, chosen, flow_cfs, power_kw = self._ways_on(lift, step)
        self.work += len(parents) + MOVE_WORK
        if not len(parents):
            return False
        volume_af = flow_cfs * network.week.af_per_cfs
        total_af = self.pumped_af[lift][parents, -1] + volume_af
        cost = self.cost[parents] + power_kw * network.cost_per_kw[lift, step]
        cost += volume_af * self.loose_price[lift][step]
        peak_kw = {place: peaks[parents] for place, peaks in self.peak_kw.items()}
        for place in self.charges[lift]:
            if network.charges[place].applies[step]:
                rise_kw = np.maximum(power_kw - peak_kw[place], 0)
                cost += rise_kw * network.charges[place].cost_per_kw
                peak_kw[place] += rise_kw
        if lift in self.switches and step:
            is_change = chosen != self.memory[lift].lineup[parents]
            cost += is_change * self.switches[lift].rules.cost_per_change

        broken_af = self.broken_af[parents]
        relief_af = {pool: relief[parents] for pool, relief in self.relief_af.items()}
        for pool in self.pools:
            checked = step + self.ahead[pool]
            if self.last_to_move[pool] == lift and checked < network.steps:
                stored_af = self._stored_af(pool, checked, parents, total_af)
                relief_af[pool] += self._check(pool, checked, stored_af, cost, broken_af)

        kept = np.flatnonzero(broken_af <= broken_af.min() + self.quest.forgiven_af)
        totals_af = {own: self.pumped_af[own][parents[kept], -1] for own in self.lifts}
        totals_af[lift] = total_af[kept]
        memory = {own: past[parents[kept]] for own, past in self.memory.items()}
        if lift in self.switches:
            memory[lift] = self.switches[lift].after(memory[lift], step, chosen[kept])
        self.moved[lift] = step
        merit = cost[kept] + BROKEN_COST_PER_AF * (broken_af[kept] - broken_af.min())
        best = self._best(merit, totals_af, memory, [peaks[kept] for peaks in peak_kw.values()])

        kept = kept[best]
        self.cost, self.broken_af = cost[kept], broken_af[kept]
        self.peak_kw = {place: peaks[kept] for place, peaks in peak_kw.items()}
        self.relief_af = {pool: relief[kept] for pool, relief in relief_af.items()}
        self.memory = {own: past[best] for own, past in memory.items()}
        self.pumped_af = {own: totals[parents[kept]] for own, totals in self.pumped_af.items()}
        self.pumped_af[lift] = np.column_stack([self.pumped_af[lift][:, 1:], total_af[kept]])
        self.trail.append(
            (parents[kept].astype(np.int32), chosen[kept].astype(np.int16), flow_cfs[kept])
        )
        return True

    def _best(
        self,
        merit: Floats,
        totals_af: Mapping[int, Floats],
        memory: Mapping[int, Memory],
        peaks_kw: Sequence[Floats],
    ) -> Indices:
        """The best of each kind, and no more than the quest's width."""
        quest, cell = self.quest, np.zeros(len(merit), np.int64)
        for lift, total_af in totals_af.items():
            step = max(self.moved[lift], 0)
            # What it has pumped beyond the others is worth what it would cost to pump later.
            ahead_af = total_af - self.usual_af[lift, step]
            merit = merit + ahead_af * (self.firm_price[lift][step] + quest.pull * ahead_af)
            cell = cell * MIXER + np.rint(ahead_af / self.cell_af[lift]).astype(np.int64)
        for past in memory.values():  # What is running is as much its place as what it has pumped.
            cell = cell * MIXER + past.lineup
        kept = np.arange(len(merit))
        if quest.cells:
            kind = cell
            for peak_kw in peaks_kw:
                kind = kind * MIXER + (peak_kw / SAME_PEAK_KW).astype(np.int64)
            for lift, past in memory.items():
                kind = kind * MIXER + self.switches[lift].strain(past)
            kept = least_of_each(merit, kind)
        if len(kept) > quest.width:
            self.is_exact = False
            kept = kept[spread_over(cell[kept], merit[kept], quest.width)]
        return kept
