"""A schedule replayed from a schedule file's own curves and prices, with none of Forebay's code."""

from datetime import datetime, timedelta
from itertools import groupby

import numpy as np

CFS = {"cfs": 1, "gpm": 1 / 448.8312, "lps": 1 / 28.316847, "m3h": 1 / 101.94065}
FT = {"ft": 1, "m": 1 / 0.3048}
KW = {"kw": 1, "hp": 0.74569987}


def _tables(station):
    units = station["units"]
    scale = np.array([CFS[units["flow"]], FT[units["head"]], KW[units["power"]]])
    curves = {pump["name"]: (np.array(pump["curve"]) * scale).T for pump in station["pumps"]}
    return (np.array(station["system_curve"]) * scale[:2]).T, curves


def wide_open(station, names, added_ft=0):
    """(cfs, kW) by halving the total flow, or None where a pump would be off its curve."""
    if not names:
        return 0, 0
    (system_cfs, system_ft), curves = _tables(station)
    pumps = [pump for pump in station["pumps"] if pump["name"] in names]

    def flows(total):
        head = np.interp(total, system_cfs, system_ft) + added_ft
        return head, [np.interp(-head, -curves[p["name"]][1], curves[p["name"]][0]) for p in pumps]

    low, high = 0, system_cfs[-1]
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(flows(middle)[1]) > middle else (low, middle)
    head, each = flows(low)
    if abs(sum(each) - low) > 1e-6:
        return None
    kw = 0
    for pump, flow in zip(pumps, each, strict=True):
        cfs, ft, power = curves[pump["name"]]
        if not ft[-1] <= head <= ft[0]:
            return None
        kw += np.interp(flow, cfs, power) / (0.97 if pump.get("control") == "vfd" else 1)
    return low, kw


def held_to(station, step, added_ft):
    """(cfs, kW) with the speeds and throttled flows that the step gives."""
    (system_cfs, system_ft), curves = _tables(station)
    head = np.interp(step["flow_cfs"], system_cfs, system_ft) + added_ft
    held, total, kw = {own["pump"]: own for own in step["held"]}, 0, 0
    for pump in station["pumps"]:
        if pump["name"] not in step["pumps"]:
            continue
        cfs, ft, power = curves[pump["name"]]
        own = held.get(pump["name"], {})
        speed = own.get("speed") or 1
        flow = speed * np.interp(-head / speed**2, -ft, cfs)
        if own and not own["speed"]:
            assert own["flow_cfs"] <= flow + 1e-6
            flow = own["flow_cfs"]
        drive = 0.97 if pump.get("control") == "vfd" else 1
        total, kw = total + flow, kw + speed**3 * np.interp(flow / speed, cfs, power) / drive
    return total, kw


def replay(week, steps_by_lift, slack_af=1e-4):
    """The cost, and a list of the limits that are broken."""
    count, af_per_cfs = week["steps"], week["step_minutes"] * 60 / 43560
    pools = {pool["name"]: pool for pool in week["pools"]}
    stored = {name: pool["start_af"] for name, pool in pools.items()}
    flows, powers = np.zeros((2, len(steps_by_lift), count))
    broken, known = [], {}
    for step in range(count):
        gains = {name: -pool["demand_cfs"][step] for name, pool in pools.items()}
        for place, lift in enumerate(week["lifts"]):
            rows = pools[lift["to"]].get("added_head_ft") or [[0, 0]]
            added_ft = np.interp(stored[lift["to"]], *np.transpose(rows))
            setting = steps_by_lift[place][step]
            key = place, repr(setting), added_ft
            if key not in known and setting.get("held"):
                known[key] = held_to(lift["station"], setting, added_ft)
            elif key not in known:
                known[key] = wide_open(lift["station"], setting["pumps"], added_ft)
            if known[key] is None:
                return np.inf, [f"step {step} is off a curve"]
            flows[place, step], powers[place, step] = known[key]
            sent = step - lift.get("lag_steps", 0)
            gains[lift["to"]] += flows[place, sent] if sent >= 0 else lift.get("on_the_way_cfs", 0)
            if lift["from"]:
                gains[lift["from"]] -= flows[place, step]
        for name, pool in pools.items():
            stored[name] += gains[name] * af_per_cfs
            least = max(pool["min_af"], pool["end_af"] if step == count - 1 else 0)
            if not least - slack_af <= stored[name] <= pool["max_af"] + slack_af:
                broken.append(f"{name} holds {stored[name]} after step {step}")

    cost = 0
    for lift, kw, steps in zip(week["lifts"], powers, steps_by_lift, strict=True):
        cost += kw @ lift["cost_per_kwh"] * week["step_minutes"] / 60
        for charge in lift.get("demand_charges", []):
            cost += charge["cost_per_kw"] * max(
                kw[charge["steps"]].max() - charge.get("paid_kw", 0), 0
            )
        broken += _switching_faults(week, lift, steps)
    return cost, broken


def _switching_faults(week, lift, steps):
    minutes, start = week["step_minutes"], datetime.fromisoformat(week["start"])
    for step in lift.get("stopped_steps", []):
        if steps[step]["pumps"]:
            yield f"pumps run in step {step}"
    for step in set(lift.get("unattended_steps", [])) - set(lift.get("stopped_steps", [])):
        before = steps[step - 1]["pumps"] if step else lift.get("running_now", [])
        if set(steps[step]["pumps"]) != set(before):
            yield f"nobody is there to switch at step {step}"
    for pump in lift["station"]["pumps"]:
        was_on, at, starts = pump["name"] in lift.get("running_now", []), 0, []
        for is_on, run in groupby(pump["name"] in step["pumps"] for step in steps):
            length = len(list(run))
            if is_on and not pump.get("available", True):
                yield f"pump {pump['name']} is out of service"
            if at or is_on != was_on:
                least = lift.get("least_run_minutes" if is_on else "least_rest_minutes", 0)
                if length * minutes < least and at + length < len(steps):
                    yield f"pump {pump['name']} is switched too soon after step {at}"
                starts += [(start + timedelta(minutes=at * minutes)).date()] * is_on
            at += length
        most = lift.get("most_starts_a_day")
        if most is not None and any(starts.count(day) > most for day in starts):
            yield f"pump {pump['name']} starts too often"
