"""Choosing each demand charge's peak, by branch and bound on the relaxation.

Left alone, the relaxation runs a large lineup for part of a block and pays only for its mean power.
A real peak is a whole lineup's.
"""

import heapq
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from core.arrays import Floats
from pumps.calc.scheduling.network import SLACK_KW
from pumps.calc.scheduling.relaxation import Relaxation, Relaxed

NEAR_BEST = 0.004  # A choice that costs this much more may still round better.
MOST_CHOICES = 6
SOLVER_SLACK_AF = 1e-6


@dataclass(frozen=True)
class PeakChoices:
    bound: float
    caps_kw: list[Floats]  # each with a figure for every charge, the cheapest first
    broken_af: float  # by which even the relaxation falls short


@dataclass(frozen=True, order=True)
class Branch:
    """By charge, the peak that is paid for in any case, and the most that a lineup may draw."""

    cost: float
    least_kw: Floats = field(compare=False)
    caps_kw: Floats = field(compare=False)
    relaxed: Relaxed = field(compare=False)


class PeakSearch:
    """Only the charges of `lifts` are branched on."""

    def __init__(self, relaxation: Relaxation, lifts: Collection[int]) -> None:
        self.relaxation, self.charges = relaxation, relaxation.network.charges
        self.costs = np.array([own.cost_per_kw * (own.lift in lifts) for own in self.charges])
        self.solves = 0
        self.cost_by_choice: dict[tuple[float, ...], float] = {}
        self.least_settled = np.inf
        paid_kw = np.array([charge.paid_kw for charge in self.charges], float)
        self.root = self._solved(paid_kw, np.full(len(paid_kw), np.inf))
        self._note(self.root)

    def choose(self, most_solves: int) -> PeakChoices:
        # Straight down first, so that a good choice is in hand however few solves are allowed.
        waiting: list[Branch] = []
        children = self._children(self.root)
        while children and self.solves < 3 * most_solves:
            waiting += children[1:]
            children = self._children(children[0])
        waiting += children
        heapq.heapify(waiting)
        while waiting and self.solves < most_solves:
            best = min(self.cost_by_choice.values())
            if waiting[0].cost > best + NEAR_BEST * abs(best):
                break
            for child in self._children(heapq.heappop(waiting)):
                heapq.heappush(waiting, child)

        cheapest = sorted(self.cost_by_choice, key=self.cost_by_choice.__getitem__)
        broken_af = self.root.relaxed.broken_af
        return PeakChoices(
            bound=min([self.least_settled, *(branch.cost for branch in waiting)]),
            caps_kw=[np.array(choice) for choice in cheapest[:MOST_CHOICES]],
            broken_af=broken_af if broken_af > SOLVER_SLACK_AF else 0,
        )

    def _solved(self, least_kw: Floats, caps_kw: Floats) -> Branch:
        self.relaxation.limit_peaks(least_kw, caps_kw)
        relaxed = self.relaxation.solve()
        self.solves += 1
        return Branch(relaxed.cost, least_kw, caps_kw, relaxed)

    def _unpaid(self, branch: Branch) -> Floats:
        above_kw = branch.relaxed.highest_kw - branch.relaxed.peak_kw
        return self.costs * np.where(above_kw > 100 * SLACK_KW, above_kw, 0)

    def _note(self, branch: Branch) -> None:
        """Paying for all that it uses makes any branch a real choice of peaks."""
        choice = tuple(np.maximum(branch.relaxed.highest_kw, branch.least_kw).tolist())
        cost = branch.cost + float(self._unpaid(branch).sum())
        self.cost_by_choice[choice] = min(self.cost_by_choice.get(choice, np.inf), cost)

    def _children(self, branch: Branch) -> list[Branch]:
        """The cheaper first. Either the peak stays where it is, or it rises to the next lineup."""
        unpaid = self._unpaid(branch)
        if not unpaid.any():
            self.least_settled = min(self.least_settled, branch.cost)
            return []
        place = int(unpaid.argmax())
        _, levels_kw = self.relaxation.points[self.charges[place].lift]
        lower_caps, higher_least = branch.caps_kw.copy(), branch.least_kw.copy()
        lower_caps[place] = branch.relaxed.peak_kw[place] + SLACK_KW
        higher_least[place] = levels_kw[levels_kw > lower_caps[place] + SLACK_KW].min()
        children = [
            self._solved(branch.least_kw, lower_caps),
            self._solved(higher_least, branch.caps_kw),
        ]
        # No saving on a peak is worth any shortfall.
        most_af = self.root.relaxed.broken_af + SOLVER_SLACK_AF
        sound = [child for child in children if child.relaxed.broken_af <= most_af] or children
        for child in sound:
            self._note(child)
        return sorted(sound)
