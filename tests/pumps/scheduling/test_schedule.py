import json
from itertools import product

import numpy as np
import pytest

from tests.pumps.scheduling.plain_model import settings_of, solve_plainly
from tests.pumps.scheduling.replay import replay
from tests.pumps.scheduling.weeks import invent_week, solved
from tests.support.factories import EXAMPLES, ROOT

SIMPLE_FSD = ROOT.parent / "shared" / "samples" / "schedule_simple_fsd_day1.json"
TIMERS = {"least_run_minutes": 120, "least_rest_minutes": 120, "most_starts_a_day": 2}
NIGHTS = [step for step in range(1, 48) if not 6 <= step % 24 <= 21]


def replayed(week, result):
    return replay(week, [lift["steps"] for lift in result["lifts"]])


def assert_sound(week, result):
    cost, broken = replayed(week, result)
    assert broken == []
    assert result["cost"] == pytest.approx(cost, rel=1e-3)
    assert result["bound"] <= result["cost"]


@pytest.mark.parametrize(
    ("name", "best_by_highs", "its_bound"),
    [("two-lifts", 1434.69, 1433.90), ("three-lifts", 14506.57, 14426.51)],
)
def test_the_cases_are_as_cheap_as_a_minute_of_highs(name, best_by_highs, its_bound):
    week = json.loads((EXAMPLES / f"schedule-{name}.json").read_text())
    result = solved(week)
    assert_sound(week, result)
    assert its_bound <= result["cost"] <= 1.003 * best_by_highs
    assert 0.99 * its_bound <= result["bound"] <= best_by_highs


@pytest.mark.skipif(not SIMPLE_FSD.exists(), reason="the public sample is not here")
def test_the_simple_fsd_day():
    week = json.loads(SIMPLE_FSD.read_text())
    result = solved(week)
    assert_sound(week, result)
    assert result["cost"] == pytest.approx(155.09, rel=0.002)


def cheapest_of_all(week):
    choices = [
        [{"pumps": list(names)} for names in ((), *settings_of(lift["station"]))]
        for lift in week["lifts"]
    ]
    schedules = product(*(product(own, repeat=week["steps"]) for own in choices))
    outcomes = (replay(week, steps, slack_af=0) for steps in schedules)
    return min((cost for cost, broken in outcomes if not broken), default=None)


@pytest.mark.parametrize("seed", range(12))
def test_small_cases_equal_an_enumeration(seed):
    shape = [
        {"lifts": 1, "pumps": 2, "steps": 4},
        {"lifts": 2, "pumps": 1, "steps": 4},
        {"lifts": 1, "pumps": 1, "steps": 7, "heads": True},
        {"lifts": 1, "pumps": 1, "steps": 8, "stopped_steps": [4], **TIMERS},
    ][seed % 4]
    week = invent_week(seed, storage_hours=(2, 7), **shape)
    for pool in week["pools"]:
        pool["end_af"] *= 0.7
    cheapest, result = cheapest_of_all(week), solved(week)
    if cheapest is None:
        assert result["is_impossible"]
    else:
        assert result["cost"] == result["bound"] == pytest.approx(cheapest, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_is_under_the_proven_optimum_and_the_cost_near_it(seed):
    week = invent_week(seed, lifts=2, pumps=2, steps=12)
    optimum, its_bound = solve_plainly(week, seconds=60)
    assert optimum == pytest.approx(its_bound, rel=2e-4)
    result = solved(week)
    assert result["bound"] <= optimum + 1e-3
    assert result["cost"] <= 1.003 * optimum


@pytest.mark.parametrize(
    "shape",
    [
        {"lifts": 4, "branches": True},
        {"heads": True},
        {"controls": ("vfd", "valve")},
        {"controls": ("vfd",), "heads": True, "lifts": 1},
        {"pumps": 7},
        {"pumps": 14, "lifts": 1},
        {"minutes": 15, "steps": 96},
        {"storage_hours": (6, 12), **TIMERS},
        {"storage_hours": (8, 12), "unattended_steps": NIGHTS, "stopped_steps": [17, 18], **TIMERS},
    ],
    ids=lambda shape: " ".join(shape),
)
def test_every_kind_of_week_replays(shape):
    week = invent_week(7, **{"lifts": 2, "steps": 48, **shape})
    assert_sound(week, solved(week, effort=0))


def one_pump(demand_cfs, prices, **pool):
    """It gives 12.1 cfs, an acre-foot an hour, for 100 kW."""
    station = {
        "units": {"flow": "cfs", "head": "ft", "power": "kw"},
        "system_curve": [[0, 70], [30, 70]],
        "pumps": [{"name": "1", "curve": [[2.1, 90, 80], [22.1, 50, 120]]}],
    }
    pool = {"name": "Pond", "min_af": 0, "max_af": 10, "start_af": 2, "end_af": 2, **pool}
    return {
        "start": "2026-07-14T18:00",
        "step_minutes": 60,
        "steps": len(prices),
        "pools": [pool | {"demand_cfs": demand_cfs}],
        "lifts": [{"station": station, "from": None, "to": "Pond", "cost_per_kwh": prices}],
    }


def running(result):
    return [len(step["pumps"]) for step in result["lifts"][0]["steps"]]


def test_the_saving_is_against_pumping_as_demand_comes():
    result = solved(one_pump([6.05] * 4, [0.3, 0.3, 0.1, 0.1]))
    assert running(result) == [0, 0, 1, 1]
    assert (result["cost"], result["as_it_comes_cost"]) == pytest.approx((20, 40))


def test_a_peak_that_is_paid_for_costs_nothing_more():
    week = one_pump([6.05] * 2, [0.1, 0.2])
    charge = {"cost_per_kw": 5, "steps": [0]}
    week["lifts"][0]["demand_charges"] = [charge]
    assert running(solved(week)) == [0, 1]
    charge["paid_kw"] = 100
    assert running(solved(week)) == [1, 0]


def test_an_impossible_week_says_where_when_and_by_how_much():
    result = solved(one_pump([24.2] * 4 + [0] * 2, [0.1] * 6))
    assert running(result) == [1] * 6
    assert result["is_impossible"]
    assert result["bound"] is None
    assert result["shortfalls"] == [
        {
            "kind": "unserved",
            "pool": "Pond",
            "first_step": 2,
            "last_step": 3,
            "volume_af": pytest.approx(2),
        }
    ]


def test_a_long_impossible_week_falls_no_shorter_than_it_must():
    result = solved(one_pump([18.15] * 100, [0.1, 0.3] * 50), effort=0)
    assert result["is_impossible"]
    assert sum(own["volume_af"] for own in result["shortfalls"]) == pytest.approx(50)


def test_a_pool_that_starts_too_low_is_said_to_be():
    result = solved(one_pump([0] * 4, [0.1] * 4, min_af=2, start_af=0.5))
    assert [(own["kind"], own["last_step"]) for own in result["shortfalls"]] == [("low", 0)]


def test_the_margin_holds_with_demand_a_tenth_off_all_day():
    week = invent_week(3, lifts=2, steps=24, storage_hours=(10, 12)) | {"margin_pct": 10}
    result = solved(week, effort=0)
    assert result["margin_pct"] == 10
    for share in (0.9, 1.1):
        pools = [
            pool | {"end_af": 0, "demand_cfs": np.multiply(pool["demand_cfs"], share)}
            for pool in week["pools"]
        ]
        assert replayed(week | {"pools": pools}, result)[1] == []


def test_a_margin_is_given_up_before_any_water_is():
    result = solved(one_pump([24.2] * 2, [0.1] * 2, end_af=0) | {"margin_pct": 10})
    assert (result["margin_pct"], result["shortfalls"]) == (0, [])


@pytest.mark.parametrize("change", [{"available": False}, {"max_power": 90}, {"min_flow": 13}])
def test_a_pump_is_not_run_out_of_service_or_outside_its_limits(change):
    week = one_pump([6.05] * 2, [0.1] * 2)
    week["lifts"][0]["station"]["pumps"][0] |= change
    assert running(solved(week)) == [0, 0]


def test_pumps_that_cannot_go_on_unattended_call_for_a_visit():
    week = one_pump([0] * 2, [0.1] * 2)
    week["lifts"][0] |= {"running_now": ["1"], "unattended_steps": [0]}
    assert not solved(week)["lifts"][0]["needs_a_visit"]
    week["lifts"][0]["station"]["pumps"][0]["max_power"] = 90
    assert solved(week)["lifts"][0]["needs_a_visit"]


def test_two_ponds_are_filled_together_to_spare_next_month_s_peak():
    """A separate search found and replayed a schedule that costs $2,706."""
    week = json.loads((ROOT / "tests" / "cases" / "schedule-month-end.json").read_text())
    result = solved(week)
    assert_sound(week, result)
    assert result["cost"] <= 2706 * 1.01
