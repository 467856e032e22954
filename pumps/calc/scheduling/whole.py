"""A short week as an integer program, for when the searches have left a wide gap.

Where pools hold little more than a step's water, few schedules are possible at all, and HiGHS
finds them better than a search that merges like volumes does.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from core.arrays import Indices
from pumps.calc.scheduling.bounds import is_plain
from pumps.calc.scheduling.network import Network
from pumps.calc.scheduling.relaxation import Relaxation

MOST_BINARIES = 800
MOST_NODES = 2000  # in place of a time limit, so that a week always gets the same answer
CLOSE_ENOUGH = 0.001


@dataclass(frozen=True)
class Whole:
    lineups: Indices | None
    bound: float  # infinite where it is proved that there is no schedule


def suits(network: Network) -> bool:
    """The program knows nothing of heads that follow a level, nor of limits on switching."""
    binaries = network.steps * sum(len(lineups) - 1 for lineups in network.lineups)
    has_memory = any(lift.switching.has_memory for lift in network.week.lifts)
    return 0 < binaries <= MOST_BINARIES and all(map(is_plain, network.lineups)) and not has_memory


def solve_whole(network: Network, below_cost: float) -> Whole:
    """Only schedules that cost less than `below_cost` are looked for."""
    relaxation = Relaxation(network, [lineups.usual for lineups in network.lineups], by_step=True)
    highs = relaxation.highs
    for _, slacks in relaxation.balances:
        relaxation.bound(slacks, np.zeros(len(slacks)), np.zeros(len(slacks)))
    binaries = np.concatenate([times.ravel() for times in relaxation.times]).astype(np.int32)
    highs.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), np.uint8))
    highs.changeObjectiveOffset(-relaxation.paid_cost)
    highs.setOptionValue("presolve", "on")
    highs.setOptionValue("mip_max_nodes", MOST_NODES)
    highs.setOptionValue("mip_rel_gap", CLOSE_ENOUGH)
    highs.setOptionValue("objective_bound", below_cost)
    highs.run()

    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Whole(None, below_cost)
    info = highs.getInfo()
    bound = min(info.mip_dual_bound, below_cost)
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Whole(None, bound)
    values = np.array(highs.getSolution().col_value)
    chosen = [
        values[times].round() @ np.arange(1, times.shape[1] + 1) for times in relaxation.times
    ]
    return Whole(np.array(chosen, int), bound)
