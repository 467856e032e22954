"""From the relaxation to whole lineups: a lift at a time, and then neighbours together."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from math import log

import numpy as np

from core.arrays import Floats, Indices
from pumps.calc.rules import Progress
from pumps.calc.scheduling.lineups import OFF
from pumps.calc.scheduling.network import Network, Outcome
from pumps.calc.scheduling.peaks import PeakSearch
from pumps.calc.scheduling.quest import Found, Quest
from pumps.calc.scheduling.relaxation import Relaxation, Relaxed
from pumps.calc.scheduling.search import SAME_PEAK_KW, Search
from pumps.calc.scheduling.whole import solve_whole, suits

GOOD_ENOUGH = 0.003  # above the relaxation, which no schedule reaches
FAR, VERY_FAR = 0.006, 0.05
# Work is counted in ways tried, and not in seconds, so that a week always gets the same answer.
USUAL_WORK = 25_000_000
WORK_WHILE_BROKEN = 120_000_000
LEAST_EFFORT_WHILE_BROKEN = 0.1
WORK_IN_A_SEARCH = 6_000_000
MOST_ENUMERATED = 3e6  # schedules in all, up to which every one is tried
ENUMERATION_WIDTH = 300_000
SOLVES_FOR_A_CHARGE = 12
WIDER = 10
PULL = 0.02
STIFFNESS = (0.3, 3, 0.03)  # what leaving a loose pool by a step's water costs, in steps' power


class Planner:
    def __init__(self, network: Network, progress: Progress, effort: float = 1) -> None:
        self.effort = effort
        self.network, self.progress, self.work = network, progress, 0
        self.lifts = network.downstream_first
        self.relaxation = Relaxation(network, [own.usual for own in network.lineups])
        solves = SOLVES_FOR_A_CHARGE * len(network.charges)
        self.peaks = PeakSearch(self.relaxation, self.lifts).choose(solves)
        self.bound = self.peaks.bound  # for the lineups that were tried, at their usual heads
        self.paid_kw = np.array([charge.paid_kw for charge in network.charges], float)
        self.uncapped = np.full(len(self.paid_kw), np.inf)
        self.guide = self._relaxed(self.peaks.caps_kw[0])
        self.best = network.follow(np.full((len(self.lifts), network.steps), OFF))
        self.has_schedule = self.is_exact = False
        # Where the week cannot be met, a partial schedule that falls short early may end up best.
        self.expects_trouble = self.peaks.broken_af > 0

    def plan(self) -> Outcome:
        choices = sum(log(len(own)) for own in self.network.lineups) * self.network.steps
        if choices <= log(MOST_ENUMERATED):
            self._enumerate()
        for attempt in self._attempts():
            if self._is_done():
                break
            attempt()
        is_far = self.best.broken_af or self.best.cost > self.bound + FAR * abs(self.bound)
        if is_far and self.effort and not (self.is_exact or self.expects_trouble):
            self._solve_whole()
        return self.best

    def _solve_whole(self) -> None:
        if suits(self.network):
            whole = solve_whole(self.network, np.inf if self.best.broken_af else self.best.cost)
            self.bound = max(self.bound, whole.bound)
            if whole.lineups is not None:
                self._offer(self.network.follow(whole.lineups))

    def _attempts(self) -> Iterator[Callable[[], None]]:
        """The likeliest to pay come first."""
        first, *others = self.peaks.caps_kw
        planned_kw = np.maximum(first, self.paid_kw)
        yield partial(self._build, first, STIFFNESS[0])
        yield self._sweep
        for caps_kw in others[:2]:
            yield partial(self._build, caps_kw, STIFFNESS[0])
        yield self._sweep
        yield partial(self._sweep, self.uncapped)
        # A lower peak may need two lifts to fill their pools to the brim together.
        is_passed = self._reached_kw(self.best) > planned_kw + SAME_PEAK_KW
        if is_passed.any():
            yield partial(self._build, first, STIFFNESS[1], self.lifts[::-1])
            held_kw = np.where(is_passed, first, np.inf)
            for lifts in self._neighbours():
                yield partial(self._hold_to_peaks, lifts, planned_kw, held_kw)
            yield self._sweep
        for cells in (12, 30):
            for lifts in self._neighbours():
                yield partial(self._improve, lifts, cells=cells)
            yield self._sweep
            for stiffness in STIFFNESS[1:] if cells == 12 else ():
                yield partial(self._build, first, stiffness)
            for lifts in self._neighbours():
                yield partial(self._improve, lifts, self.uncapped, sunk_kw=planned_kw, cells=cells)
            for lift in self.lifts:
                yield partial(self._improve, [lift], self.uncapped, sunk_kw=self.paid_kw)
            if len(self.lifts) > 2:
                yield partial(
                    self._improve, self.lifts[::-1], self.uncapped, sunk_kw=planned_kw, cells=cells
                )
            for caps_kw in others[2:] if cells == 12 else ():
                yield partial(self._build, caps_kw, STIFFNESS[0])
        yield partial(self._sweep, self.uncapped, cells=1000)
        yield partial(self._improve, self.lifts[::-1], self.uncapped, sunk_kw=planned_kw, cells=300)

    def _reached_kw(self, outcome: Outcome) -> Floats:
        peak_kw = [outcome.power_kw[own.lift, own.applies].max() for own in self.network.charges]
        return np.maximum(peak_kw, self.paid_kw)

    def _hold_to_peaks(self, lifts: list[int], sunk_kw: Floats, caps_kw: Floats) -> None:
        """These lifts chosen together under the caps, near the relaxation's flows."""
        flow_cfs = self.best.flow_cfs.copy()
        flow_cfs[lifts] = self.guide.flow_cfs[lifts]
        quest = replace(
            self._quest(lifts, flow_cfs, self.guide, cells=30),
            sunk_kw=sunk_kw,
            caps_kw=caps_kw,
            pull=PULL * min(map(self._cost_per_af2, lifts)),
        )
        found = self._search(quest)
        if found and found.broken_af and self._is_very_far():
            found = self._search(replace(quest, width=WIDER * quest.width, cells=100))
        if found:
            self._offer(self._changed(self.best, quest, found))

    def _is_very_far(self) -> bool:
        return self.best.cost > self.bound + VERY_FAR * abs(self.bound)

    def _is_done(self) -> bool:
        if self.is_exact or not self.has_schedule:
            return self.is_exact
        if self.best.broken_af > self.guide.broken_af * 1.02 + 1e-7:
            most_work = USUAL_WORK if self.expects_trouble else WORK_WHILE_BROKEN
            return self.work > most_work * max(self.effort, LEAST_EFFORT_WHILE_BROKEN)
        near = self.peaks.bound + GOOD_ENOUGH * abs(self.peaks.bound)
        is_near = self.best.cost <= near and not self.expects_trouble
        most_work = WORK_WHILE_BROKEN if self._is_very_far() else USUAL_WORK
        return is_near or self.work > most_work * self.effort

    def _neighbours(self) -> list[list[int]]:
        """Pairs of lifts that share a pool, the lower first."""
        network = self.network

        def pools(lift: int) -> set[int | None]:
            return {network.sources[lift], network.targets[lift]} - {None}

        pairs = combinations(self.lifts[::-1], 2)
        return [[lower, upper] for lower, upper in pairs if pools(lower) & pools(upper)]

    def _relaxed(self, caps_kw: Floats) -> Relaxed:
        self.relaxation.limit_peaks(np.maximum(caps_kw, self.paid_kw), caps_kw)
        return self.relaxation.solve()

    def _search(self, quest: Quest) -> Found | None:
        search = Search(self.network, quest)
        found = search.run(lambda: self.progress(min((self.work + search.work) / USUAL_WORK, 0.99)))
        self.work += search.work
        return found

    def _quest(self, lifts: list[int], flow_cfs: Floats, guide: Relaxed, cells: int) -> Quest:
        """As wide as one search's share of the work allows, and with the peaks left free."""
        network = self.network
        ways = network.steps * sum(len(network.lineups[lift]) for lift in lifts)
        step_af = max(self._step_af(lift) for lift in lifts)
        is_broken = self.expects_trouble or (self.has_schedule and self.best.broken_af > 0)
        return Quest(
            lifts=lifts,
            flow_cfs=flow_cfs,
            cost_per_af=guide.cost_per_af,
            sunk_kw=self.paid_kw,
            caps_kw=self.uncapped,
            cells=cells,
            width=int(np.clip(WORK_IN_A_SEARCH / ways, 150, 20_000)),
            forgiven_af=step_af if is_broken else 0,
        )

    def _step_af(self, lift: int) -> float:
        return max(self.network.lineups[lift].usual[0].max() * self.network.week.af_per_cfs, 1e-6)

    def _cost_per_af2(self, lift: int) -> float:
        """A step's power over the square of a step's water, as the scale of a pull."""
        network = self.network
        step_cost = network.lineups[lift].usual[1].max() * np.abs(network.cost_per_kw[lift]).mean()
        return float(step_cost / self._step_af(lift) ** 2)

    def _cells(self, lift: int) -> int:
        """Fewer where each cell holds many kinds of partial schedule."""
        return 40 if self.network.week.lifts[lift].switching.has_memory else 100

    def _enumerate(self) -> None:
        quest = self._quest(self.lifts[::-1], self.guide.flow_cfs, self.guide, cells=0)
        found = self._search(replace(quest, width=ENUMERATION_WIDTH, forgiven_af=np.inf))
        if found:
            self._offer(self._changed(self.best, quest, found))
            self.is_exact = found.is_exact

    def _build(self, caps_kw: Floats, stiffness: float, order: list[int] | None = None) -> None:
        """Each lift is chosen at the relaxation's prices for the water of those still to come."""
        network, relaxed, order = self.network, self._relaxed(caps_kw), order or self.lifts
        lineups = np.full((len(self.lifts), network.steps), OFF)
        flow_cfs = relaxed.flow_cfs
        for done, lift in enumerate(order, 1):
            ends = [(network.sources[own], network.targets[own]) for own in order[done:]]
            loose = {pool for pair in ends for pool in pair if pool is not None}
            quest = replace(
                self._quest([lift], flow_cfs, relaxed, self._cells(lift)),
                sunk_kw=np.maximum(caps_kw, self.paid_kw),
                stiffness=dict.fromkeys(loose, stiffness * self._cost_per_af2(lift)),
            )
            found = self._search(replace(quest, caps_kw=caps_kw))
            if found is None or (found.broken_af and not self.expects_trouble):
                found = self._search(quest)
            if found is None:
                return
            lineups[lift], flow_cfs = found.lineups[0], flow_cfs.copy()
            flow_cfs[lift] = found.flow_cfs[0]
            if waiting := order[done:]:
                self.relaxation.fix(lift, lineups[lift])
                relaxed = self.relaxation.solve()
                if relaxed.broken_af > self.guide.broken_af + 1e-6:
                    caps_kw = self._with_freer_peaks(caps_kw, lineups, order[:done])
                    relaxed = self.relaxation.solve()
                flow_cfs[waiting] = relaxed.flow_cfs[waiting]
        outcome = network.follow(lineups)
        for lift in self.lifts if outcome.broken_af and len(self.lifts) > 1 else ():
            outcome = self._improved(outcome, [lift], self.uncapped)
        self._offer(outcome)

    def _with_freer_peaks(self, caps_kw: Floats, lineups: Indices, chosen: list[int]) -> Floats:
        """Where the lifts still to come cannot keep up under their caps."""
        self.relaxation.limit_peaks(np.maximum(caps_kw, self.paid_kw), self.uncapped)
        for lift in chosen:
            self.relaxation.fix(lift, lineups[lift])
        return np.maximum(caps_kw, self.relaxation.solve().highest_kw)

    def _sweep(self, caps_kw: Floats | None = None, cells: int = 0) -> None:
        for lift in self.lifts:
            self._improve([lift], caps_kw, cells=cells)

    def _improve(
        self,
        lifts: list[int],
        caps_kw: Floats | None = None,
        *,
        sunk_kw: Floats | None = None,
        cells: int = 0,
    ) -> None:
        self._offer(self._improved(self.best, lifts, caps_kw, sunk_kw=sunk_kw, cells=cells))

    def _improved(
        self,
        outcome: Outcome,
        lifts: list[int],
        caps_kw: Floats | None,
        *,
        sunk_kw: Floats | None = None,
        cells: int = 0,
    ) -> Outcome:
        """These lifts chosen again. By default their peaks stay where they are."""
        reached_kw = self._reached_kw(outcome)
        quest = replace(
            self._quest(lifts, outcome.flow_cfs, self.guide, cells or self._cells(lifts[0])),
            sunk_kw=reached_kw if sunk_kw is None else sunk_kw,
            caps_kw=reached_kw if caps_kw is None else caps_kw,
            pull=PULL * min(map(self._cost_per_af2, lifts)) * (len(lifts) > 1),
        )
        found = self._search(quest)
        changed = self._changed(outcome, quest, found) if found else outcome
        return changed if changed.merit < outcome.merit else outcome

    def _changed(self, outcome: Outcome, quest: Quest, found: Found) -> Outcome:
        lineups = outcome.lineups.copy()
        lineups[list(quest.lifts)] = found.lineups
        return self.network.follow(lineups)

    def _offer(self, outcome: Outcome) -> None:
        if not self.has_schedule or outcome.merit < self.best.merit:
            self.best, self.has_schedule = outcome, True
