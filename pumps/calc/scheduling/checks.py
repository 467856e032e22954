"""What makes a week unfit to schedule. Problems are placed by a schedule file's keys."""

from collections import Counter
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from core.errors import InputError, Problem
from pumps.calc.scheduling.week import Lift, Pool, Week

MOST_DAYS = 14
LEAST_STEP_MINUTES, MOST_STEP_MINUTES = 5, 24 * 60
MOST_STEPS = MOST_DAYS * 24 * 4
MOST_LIFTS = MOST_POOLS = 20
MOST_CHARGES = 12  # of a lift
LARGEST = 1e7  # of a volume, a flow, a head or a power
DEAREST_PER_KWH, DEAREST_PER_KW = 1000, 10_000


def check_week(week: Week) -> None:
    """Raises InputError with every problem found."""
    problems = list(_size_problems(week))
    if not problems:
        for place, pool in enumerate(week.pools):
            problems += _placed(_pool_problems(pool, week), f"pools[{place}]")
        for place, lift in enumerate(week.lifts):
            problems += _placed(_lift_problems(lift, week), f"lifts[{place}]")
    if problems := problems or list(_circle_problems(week)):
        raise InputError(*problems)


def _placed(problems: Iterator[Problem], owner: str) -> list[Problem]:
    return [Problem(problem.cause, column=f"{owner}.{problem.column}") for problem in problems]


def _size_problems(week: Week) -> Iterator[Problem]:
    if not LEAST_STEP_MINUTES <= week.step_minutes <= MOST_STEP_MINUTES:
        cause = f"give from {LEAST_STEP_MINUTES} to {MOST_STEP_MINUTES} minutes"
        yield Problem(cause, column="step_minutes")
    elif not 0 < week.steps <= min(MOST_STEPS, MOST_DAYS * 24 * 60 / week.step_minutes):
        yield Problem(
            f"give from 1 to {MOST_STEPS:,}, over at most {MOST_DAYS} days", column="steps"
        )
    if not 1900 <= week.start.year < 2200:
        yield Problem("give a time between 1900 and 2200", column="start")
    for key, things, most in (("pools", week.pools, MOST_POOLS), ("lifts", week.lifts, MOST_LIFTS)):
        if not 1 <= len(things) <= most:
            yield Problem(f"give from 1 to {most} {key}", column=key)
    for name, times in Counter(pool.name for pool in week.pools).items():
        if times > 1:
            yield Problem(f'"{name}" is the name of {times} pools', column="pools")
    if not 0 <= week.margin_pct <= 50:
        yield Problem("give from 0 to 50 per cent", column="margin_pct")
    if not 0 < week.margin_hours <= MOST_DAYS * 24:
        yield Problem(
            f"give more than 0 hours, and at most {MOST_DAYS * 24}", column="margin_hours"
        )


def _by_step(values: Sequence[float], week: Week, key: str, most: float) -> Iterator[Problem]:
    if len(values) != week.steps:
        yield Problem(f"this has {len(values)} values, for {week.steps} steps", column=key)
    if any(abs(value) > most for value in values):
        yield Problem("a value here is too large to be right", column=key)


def _step_numbers(steps: Sequence[int], week: Week, key: str) -> Iterator[Problem]:
    if outside := [step for step in steps if not 0 <= step < week.steps]:
        cause = f"there is no step {outside[0]}; they are counted from 0 to {week.steps - 1}"
        yield Problem(cause, column=key)


def _pool_problems(pool: Pool, week: Week) -> Iterator[Problem]:
    for key in ("min_af", "max_af", "start_af", "end_af"):
        if not 0 <= getattr(pool, key) < LARGEST:
            yield Problem(f"this must be from 0 to {LARGEST:,.0f}", column=key)
    if pool.max_af < pool.min_af:
        yield Problem("this is less than min_af", column="max_af")
    elif pool.end_af > pool.max_af:
        yield Problem("this is more than the pool can hold", column="end_af")
    yield from _by_step(pool.demand_cfs, week, "demand_cfs", LARGEST)
    if any(later <= earlier for (earlier, _), (later, _) in pairwise(pool.added_head_ft)):
        yield Problem("each row's volume must be more than the last's", column="added_head_ft")
    if any(abs(figure) > LARGEST for row in pool.added_head_ft for figure in row):
        yield Problem("a value here is too large to be right", column="added_head_ft")


def _lift_problems(lift: Lift, week: Week) -> Iterator[Problem]:
    names = [pool.name for pool in week.pools]
    for key, name in (("from", lift.source), ("to", lift.target)):
        if name is not None and name not in names:
            yield Problem(f'there is no pool "{name}"; there are {", ".join(names)}', column=key)
    yield from _by_step(lift.cost_per_kwh, week, "cost_per_kwh", DEAREST_PER_KWH)
    if not 0 <= lift.on_the_way_cfs < LARGEST:
        yield Problem(f"this must be from 0 to {LARGEST:,.0f}", column="on_the_way_cfs")
    if len(lift.demand_charges) > MOST_CHARGES:
        yield Problem(f"give at most {MOST_CHARGES}", column="demand_charges")
    for place, charge in enumerate(lift.demand_charges):
        key = f"demand_charges[{place}]"
        yield from _step_numbers(charge.steps, week, f"{key}.steps")
        if not 0 <= charge.cost_per_kw <= DEAREST_PER_KW:
            yield Problem(f"this must be from 0 to {DEAREST_PER_KW:,}", column=f"{key}.cost_per_kw")
        if not 0 <= charge.paid_kw < LARGEST:
            yield Problem(f"this must be from 0 to {LARGEST:,.0f}", column=f"{key}.paid_kw")

    rules = lift.switching
    yield from _step_numbers(rules.unattended_steps, week, "unattended_steps")
    yield from _step_numbers(rules.stopped_steps, week, "stopped_steps")
    for key in ("least_run_minutes", "least_rest_minutes"):
        if getattr(rules, key) > MOST_DAYS * 24 * 60:
            yield Problem(f"give at most {MOST_DAYS} days", column=key)
    if not 0 <= rules.cost_per_change < LARGEST:
        yield Problem(f"this must be from 0 to {LARGEST:,.0f}", column="cost_per_change")
    for name in sorted(set(rules.running_now) - {pump.name for pump in lift.station.pumps}):
        yield Problem(f'there is no pump "{name}"', column="running_now")


def _circle_problems(week: Week) -> Iterator[Problem]:
    below: TopologicalSorter[str] = TopologicalSorter()
    for lift in week.lifts:
        if lift.source is not None:
            below.add(lift.target, lift.source)
    try:
        below.prepare()
    except CycleError as error:
        yield Problem(
            f"the water goes round in a circle: {' to '.join(error.args[1])}", column="lifts"
        )
