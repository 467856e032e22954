"""What a schedule is set against: pumping to meet demand as it comes."""

import numpy as np

from core.arrays import Floats
from pumps.calc.scheduling.network import Network, Outcome


def as_it_comes_cost(network: Network, outcome: Outcome) -> float:
    """For the same water as the schedule lifts, with nothing spilled.

    In each step a lift shares its time between the two best lineups on either side of the flow,
    as under a float switch. Where it cannot keep up, or must stop, it catches up afterwards.
    """
    flow_cfs, cost = np.zeros(outcome.flow_cfs.shape), 0.0
    for lift in network.downstream_first:
        flows_cfs, powers_kw = _frontier(network, outcome, lift)
        most_cfs = np.where(network.stopped[lift], 0, flows_cfs[-1])
        flow_cfs[lift] = _caught_up(_wanted_cfs(network, outcome, flow_cfs, lift), most_cfs)
        cost += np.interp(flow_cfs[lift], flows_cfs, powers_kw) @ network.cost_per_kw[lift]
        larger = np.minimum(np.searchsorted(flows_cfs, flow_cfs[lift] - 1e-9), len(flows_cfs) - 1)
        for charge in network.charges:
            if charge.lift == lift:
                peak_kw = powers_kw[larger][charge.applies].max()
                cost += charge.cost_per_kw * max(peak_kw - charge.paid_kw, 0)
    return float(cost)


def _frontier(network: Network, outcome: Outcome, lift: int) -> tuple[Floats, Floats]:
    """The lineups that no other beats in both flow and power, at the pool's mean level."""
    target, lineups = network.targets[lift], network.lineups[lift]
    mean_af = outcome.stored_af[target].mean(keepdims=True)
    (flow_cfs,), (power_kw,) = lineups.at(network.added_head_ft(target, mean_af))
    best: list[int] = []
    for lineup in np.lexsort((power_kw, -flow_cfs)).tolist():
        if power_kw[lineup] < (power_kw[best[-1]] if best else np.inf):
            best.append(lineup)
    return flow_cfs[best[::-1]], power_kw[best[::-1]]


def _wanted_cfs(network: Network, outcome: Outcome, flow_cfs: Floats, lift: int) -> Floats:
    """In the shape of what leaves its pool, sent early enough to arrive in time."""
    target, lag = network.targets[lift], network.lags[lift]
    leaving_cfs = network.demand_af[target] / network.week.af_per_cfs
    for other, source in enumerate(network.sources):
        if source == target:
            leaving_cfs = leaving_cfs + flow_cfs[other]
    shape = np.append(np.maximum(leaving_cfs[lag:], 0), np.zeros(lag))
    if not shape.any():
        shape = np.ones(network.steps)
    return shape * outcome.flow_cfs[lift].sum() / shape.sum()


def _caught_up(wanted_cfs: Floats, most_cfs: Floats) -> Floats:
    """What is still owed at the end is pumped ahead, in the last steps that have room."""
    flow_cfs, owed_cfs = np.zeros(len(wanted_cfs)), 0.0
    for step, wanted in enumerate(wanted_cfs.tolist()):
        flow_cfs[step] = min(wanted + owed_cfs, most_cfs[step])
        owed_cfs += wanted - flow_cfs[step]
    for step in reversed(range(len(flow_cfs))):
        more_cfs = min(owed_cfs, most_cfs[step] - flow_cfs[step])
        flow_cfs[step] += more_cfs
        owed_cfs -= more_cfs
    return flow_cfs
