"""Choosing each demand charge's peak, by branch and bound on the relaxation.

Left alone, the relaxation runs a large lineup for part of a block and pays only for its mean power.
A real peak is a whole lineup's.
"""

import heapq
from collections.abc import Collection
from dataclasses import dataclass
from itertools import count

import numpy as np

from core.arrays import Floats
from pumps.calc.scheduling.network import SLACK_KW
from pumps.calc.scheduling.relaxation import Relaxation, Relaxed

NEAR_BEST = 0.004  # A choice that costs this much more may still round better.
MOST_CHOICES = 6


@dataclass(frozen=True)
class PeakChoices:
    bound: float
    caps_kw: list[Floats]  # each with a figure for every charge, the cheapest first


def choose_peaks(relaxation: Relaxation, most_solves: int, lifts: Collection[int]) -> PeakChoices:
    """Only the charges of these lifts are branched on."""
    charges = relaxation.network.charges
    costs = np.array([charge.cost_per_kw * (charge.lift in lifts) for charge in charges])
    paid_kw = np.array([charge.paid_kw for charge in charges], float)
    waiting: list[tuple[float, int, Floats, Floats, Relaxed]] = []
    found: dict[tuple[float, ...], float] = {}
    solves, least_settled = count(1), np.inf

    def solved(least_kw: Floats, caps_kw: Floats) -> tuple[float, int, Floats, Floats, Relaxed]:
        relaxation.limit_peaks(least_kw, caps_kw)
        relaxed = relaxation.solve()
        # Paying for all that it uses makes any answer a real choice of peaks.
        unpaid = costs @ np.maximum(relaxed.highest_kw - relaxed.peak_kw, 0)
        choice = tuple(np.maximum(relaxed.highest_kw, least_kw).tolist())
        found[choice] = min(found.get(choice, np.inf), relaxed.cost + unpaid)
        return relaxed.cost, next(solves), least_kw, caps_kw, relaxed

    node = solved(paid_kw, np.full(len(charges), np.inf))
    is_diving = True  # Straight down first, so that a good choice is in hand however few solves.
    while True:
        cost, number, least_kw, caps_kw, relaxed = node
        unpaid = costs * (relaxed.highest_kw - relaxed.peak_kw - 100 * SLACK_KW)
        children = []
        if unpaid.max(initial=0) <= 0:
            least_settled, is_diving = min(least_settled, cost), False
        else:
            place = int(unpaid.argmax())
            levels_kw = relaxation.points[charges[place].lift][1]
            lower_caps, higher_least = caps_kw.copy(), least_kw.copy()
            lower_caps[place] = relaxed.peak_kw[place] + SLACK_KW
            higher_least[place] = levels_kw[levels_kw > lower_caps[place] + SLACK_KW].min()
            children = sorted([solved(least_kw, lower_caps), solved(higher_least, caps_kw)])
            number = max(child[1] for child in children)
            is_diving &= number < 3 * most_solves
        if is_diving:
            node = children.pop(0)
        for child in children:
            heapq.heappush(waiting, child)
        if not is_diving:
            best = min(found.values())
            spent = max([number, *(entry[1] for entry in waiting)])
            if not waiting or spent >= most_solves or waiting[0][0] > best + NEAR_BEST * abs(best):
                break
            node = heapq.heappop(waiting)

    cheapest = sorted(found, key=found.__getitem__)[:MOST_CHOICES]
    bound = min([least_settled, *(entry[0] for entry in waiting)])
    return PeakChoices(bound, [np.array(choice) for choice in cheapest])
