"""A schedule file as the plain integer model: a binary for each set of pumps and each step."""

from itertools import combinations

import highspy

from tests.pumps.scheduling.replay import wide_open


def settings_of(station):
    names = [pump["name"] for pump in station["pumps"]]
    sets = [chosen for size in range(len(names)) for chosen in combinations(names, size + 1)]
    return {chosen: point for chosen in sets if (point := wide_open(station, chosen))}


def solve_plainly(week, seconds):
    """The best cost that HiGHS finds in that time, which may be infinite, and its bound."""
    highs, steps = highspy.Highs(), range(week["steps"])
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", float(seconds))
    gains = {pool["name"]: [[] for _ in steps] for pool in week["pools"]}
    for lift in week["lifts"]:
        points, lag, powers = settings_of(lift["station"]).values(), lift.get("lag_steps", 0), []
        for step in steps:
            price = lift["cost_per_kwh"][step] * week["step_minutes"] / 60
            runs = [(highs.addBinary(obj=price * kw), cfs, kw) for cfs, kw in points]
            highs.addConstr(highs.qsum(on for on, _, _ in runs) <= 1)
            flow = highs.qsum(on * float(cfs) for on, cfs, _ in runs)
            powers.append(highs.qsum(on * float(kw) for on, _, kw in runs))
            if lift["from"]:
                gains[lift["from"]][step].append(-1.0 * flow)
            if step + lag in steps:
                gains[lift["to"]][step + lag].append(flow)
            if step < lag:
                gains[lift["to"]][step].append(float(lift.get("on_the_way_cfs", 0)))
        for charge in lift.get("demand_charges", []):
            above = highs.addVariable(obj=charge["cost_per_kw"])
            for step in charge["steps"]:
                highs.addConstr(powers[step] - above <= float(charge.get("paid_kw", 0)))
    af_per_cfs = week["step_minutes"] * 60 / 43560
    for pool in week["pools"]:
        before = float(pool["start_af"])
        for step in steps:
            least = max(pool["min_af"], pool["end_af"] if step == steps[-1] else 0)
            after = highs.addVariable(least, pool["max_af"])
            gain = sum(gains[pool["name"]][step], -pool["demand_cfs"][step])
            highs.addConstr(after - before - gain * af_per_cfs == 0)
            before = after
    highs.run()
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return info.objective_function_value if found else float("inf"), info.mip_dual_bound
