"""Invented schedule files, from a seed."""

import json

import numpy as np

from core.documents import to_json
from pumps.calc.scheduling.schedule import schedule
from pumps.schedules.files import read_week


def solved(week, effort=1):
    return to_json(schedule(read_week(json.dumps(week).encode()).week, effort=effort))


def invent_station(rng, name, capacity_cfs, pumps, controls=()):
    lift_ft, shares = rng.uniform(50, 170), rng.uniform(0.6, 1.5, pumps)
    entries = []
    for number, share in enumerate(shares / shares.sum(), 1):
        best_cfs, best_ft = share * capacity_cfs, 1.15 * lift_ft
        best_kw = 0.0846 * best_cfs * best_ft / rng.uniform(0.6, 0.8)
        curve = [
            [x * best_cfs, best_ft * (4 - x * x) / 3, best_kw * (2 + x) / 3]
            for x in np.linspace(0.35, 1.45, 8)
        ]
        entries.append({"name": str(number), "curve": np.round(curve, 4).tolist()})
    for entry, control in zip(entries, controls, strict=False):
        entry["control"] = control
    system = [[x * capacity_cfs, lift_ft * (1 + 0.2 * x * x)] for x in np.linspace(0, 1.5, 7)]
    return {
        "name": name,
        "units": {"flow": "cfs", "head": "ft", "power": "kw"},
        "spill": "outlet",
        "system_curve": np.round(system, 4).tolist(),
        "pumps": entries,
    }


def invent_week(
    seed,
    lifts=3,
    pumps=4,
    steps=168,
    minutes=60,
    storage_hours=(3, 9),
    branches=False,
    heads=False,
    controls=(),
    **switching,
):
    """`storage_hours` are of each pool's mean outflow."""
    rng = np.random.default_rng(seed)
    hours = np.arange(steps) * minutes / 60 + (0 if steps * minutes >= 1440 else 14)
    is_peak = (hours % 24 >= 16) & (hours % 24 < 21) & (hours // 24 % 7 < 5)
    price = np.where(is_peak, 0.26, np.where((hours % 24 >= 8) & (hours % 24 < 22), 0.11, 0.07))
    sources = [None, *(int(rng.integers(n)) if branches else n - 1 for n in range(1, lifts))]
    demands = [
        rng.uniform(5, 10)
        * (1 + 0.35 * np.sin((hours - 8) / 24 * 2 * np.pi))
        * rng.normal(1, 0.04, steps)
        for _ in range(lifts)
    ]
    through = [demand.mean() for demand in demands]
    for number in range(lifts - 1, 0, -1):
        through[sources[number]] += through[number]

    week = {"start": "2026-07-13T00:00", "step_minutes": minutes, "steps": steps}
    week |= {"pools": [], "lifts": []}
    for number, (demand, mean_cfs) in enumerate(zip(demands, through, strict=True)):
        most_af = rng.uniform(*storage_hours) * mean_cfs / 12.1
        pool = {"name": f"Pond {number}", "min_af": 0.1 * most_af, "max_af": most_af}
        pool |= {
            "start_af": most_af / 2,
            "end_af": most_af / 2,
            "demand_cfs": demand.round(2).tolist(),
        }
        if heads:
            pool["added_head_ft"] = [[0, 0], [most_af, rng.uniform(3, 10)]]
        week["pools"].append(pool)
        station = invent_station(
            rng, f"Lift {number}", rng.uniform(1.4, 1.9) * mean_cfs, pumps, controls
        )
        paid_kw = 0.3 * sum(pump["curve"][4][2] for pump in station["pumps"])
        charges = [{"cost_per_kw": 1.5, "steps": list(range(steps)), "paid_kw": paid_kw}]
        if is_peak.any():
            charges.append({"cost_per_kw": 3.0, "steps": np.flatnonzero(is_peak).tolist()})
        week["lifts"].append(
            {
                "station": station,
                "from": None if sources[number] is None else f"Pond {sources[number]}",
                "to": pool["name"],
                "lag_steps": int(rng.integers(3)) * 60 // minutes * (number > 0),
                "on_the_way_cfs": mean_cfs,
                "cost_per_kwh": price.tolist(),
                "demand_charges": charges,
                **switching,
            }
        )
    return week
