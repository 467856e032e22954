"""Schedules beside HiGHS on the plain model, which has a binary for each set of pumps and step.

    python -m benchmarks.schedules [SECONDS]

HiGHS is given 60 seconds for each week, or SECONDS.
"""

import json
import sys
from pathlib import Path
from time import perf_counter

from benchmarks.memory import peak_memory_mb
from tests.pumps.scheduling.plain_model import solve_plainly
from tests.pumps.scheduling.replay import replay
from tests.pumps.scheduling.weeks import invent_week, solved

EXAMPLE = Path(__file__).parents[1] / "examples" / "schedule-three-lifts.json"


def main(seconds: float) -> None:
    weeks = {"3 lifts, the example": json.loads(EXAMPLE.read_text())}
    weeks |= {f"3 lifts, seed {seed}": invent_week(seed) for seed in (100, 101, 102)}
    weeks |= {f"10 lifts, seed {seed}": invent_week(seed, lifts=10) for seed in (100, 101)}
    ours = {}
    for name, week in weeks.items():  # All before HiGHS, so that the memory is Forebay's own.
        began = perf_counter()
        result = solved(week)
        ours[name] = result, perf_counter() - began, peak_memory_mb()

    print("week                  seconds   MB  over its bound  HiGHS seconds  cost / HiGHS's")
    for name, (result, took, memory_mb) in ours.items():
        cost, broken = replay(weeks[name], [lift["steps"] for lift in result["lifts"]])
        if broken:
            sys.exit(f"{name}: {broken[0]}")
        began = perf_counter()
        theirs, _ = solve_plainly(weeks[name], seconds)
        ratio = f"{cost / theirs:.4f}" if theirs < float("inf") else "it found none"
        print(
            f"{name:21} {took:7.2f} {memory_mb:4.0f} {cost / result['bound'] - 1:15.2%} "
            f"{perf_counter() - began:14.0f} {ratio:>15}",
            flush=True,
        )


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 60)
