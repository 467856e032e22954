from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.periods import Span
from records.calc.logs.days import Quarters
from records.calc.logs.measures import Measure, Stamps
from records.calc.logs.packing import pack, unpack
from records.calc.logs.screening import Fault
from records.calc.logs.series import Series, news, overlaid
from records.calc.logs.traces import Sensor, trace_of
from tests.support.logs import series

BOISE = ZoneInfo("America/Boise")
JULY_1 = "2025-07-01T00:00-06:00"
FOUR_DAYS = Quarters.of(Span(date(2025, 7, 1), date(2025, 7, 4)), BOISE)


def traced(logged, measure, **fields):
    return trace_of(logged, Sensor(measure, **fields), FOUR_DAYS.edges)


def faults(trace):
    return [trouble.fault for trouble in trace.troubles]


def noisy(level, count=384):
    return level + np.random.default_rng(1).normal(0, level / 100, count).round(2)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(
        st.one_of(st.floats(allow_infinity=False), st.decimals(-1e6, 1e6, places=3).map(float)),
        min_size=1,
        max_size=30,
    )
)
def test_packing_loses_nothing(values):
    logged = series(JULY_1, values, step_s=7)
    again = unpack(pack(logged))
    np.testing.assert_array_equal(again.times, logged.times)
    np.testing.assert_array_equal(again.values, logged.values)


def test_a_released_block_stays_readable():
    block = unpack(
        bytes.fromhex("01020300000078013bc0c1f1899dfd1803c305061470e4b02127278a0884e30000c32c0571")
    )
    assert block.times.tolist() == [1751349600, 1751350500, 1751351400]
    np.testing.assert_array_equal(block.values, [12.5, np.nan, -0.25])


def test_noisy_decimals_take_under_four_bytes_each():
    assert len(pack(series(JULY_1, noisy(2500, 2688).round(2)))) < 4 * 2688


def test_a_later_value_wins_but_a_missing_one_erases_nothing():
    stored = series(JULY_1, [1, 2, 3])
    found = news(series(JULY_1, [1, np.nan, 7, 4]), stored)
    assert (found.repeated, found.differing) == (2, 1)
    assert overlaid([stored, found.series]).values.tolist() == [1, 2, 7, 4]


@pytest.mark.parametrize(("day", "hours"), [(date(2025, 3, 9), 23), (date(2025, 11, 2), 25)])
def test_a_day_on_which_the_clocks_change_has_all_its_hours(day, hours):
    quarters = Quarters.of(Span(day, day), BOISE)
    assert quarters.totals(np.full(len(quarters), 10.0)).tolist() == [10 * hours]


def test_a_value_stamped_at_its_end_belongs_to_the_time_before():
    logged = series("2025-07-01T01:00-06:00", [10, 20, 30], step_s=3600)
    assert traced(logged, Measure.POWER, stamps=Stamps.END).means[:12:4].tolist() == [10, 20, 30]
    assert traced(logged, Measure.POWER).means[4:16:4].tolist() == [10, 20, 30]


@pytest.mark.parametrize(
    ("bad", "fault"),
    [
        (np.nan, Fault.MISSING),
        (-9999, Fault.MISSING),
        (32767, Fault.MISSING),
        (2400, Fault.SPIKE),
        (-80, Fault.OUT_OF_RANGE),
    ],
)
def test_one_bad_value_is_left_out_and_shown(bad, fault):
    values = noisy(200)
    values[100] = bad
    trace = traced(series(JULY_1, values), Measure.POWER)
    assert faults(trace) == [fault]
    assert np.flatnonzero(np.isnan(trace.means)).tolist() == [100]


def test_a_short_start_among_heaters_is_no_spike():
    values = [0.4] * 384
    values[100] = 180
    assert traced(series(JULY_1, values), Measure.POWER).means[100] == 180


def test_a_sensor_that_stops_moving_is_stuck():
    values = noisy(12)
    values[100:200] = values[100]
    trace = traced(series(JULY_1, values), Measure.FLOW)
    assert faults(trace) == [Fault.STUCK]
    assert np.isnan(trace.means).sum() == 99


@pytest.mark.parametrize(
    "values", [[150] * 384, [0] * 200 + [150] * 184, [*noisy(150, 184), *[0] * 200]]
)
def test_a_steady_or_idle_pump_is_not_stuck(values):
    assert faults(traced(series(JULY_1, values), Measure.POWER)) == []


def test_a_level_that_drops_out_once_is_a_spike():
    values = 4 + np.sin(np.arange(384) / 30) / 2
    values[50] = 0
    assert faults(traced(series(JULY_1, values), Measure.INTAKE_LEVEL)) == [Fault.SPIKE]


def test_a_gap_is_not_filled_and_its_day_has_no_total():
    whole = series(JULY_1, [100] * 384)
    trace = traced(whole.where((np.arange(384) < 100) | (np.arange(384) >= 140)), Measure.POWER)
    (gap,) = trace.troubles
    assert (gap.fault, gap.end - gap.start) == (Fault.GAP, 40 * 900)
    np.testing.assert_array_equal(FOUR_DAYS.totals(trace.means), [2400, np.nan, 2400, 2400])


def test_a_logger_that_is_set_to_another_step_has_no_gaps():
    fine = series(JULY_1, [100] * 192)
    coarse = series("2025-07-03T00:00-06:00", [100] * 16, step_s=3 * 3600)
    trace = traced(overlaid([fine, coarse]), Measure.POWER)
    assert FOUR_DAYS.totals(trace.means)[:3].tolist() == [2400] * 3


def test_a_list_of_starts_and_stops_gives_the_hours_between():
    start = series(JULY_1, [0]).times[0]
    hours = np.array([0, 6, 60, 61.5, 96])
    events = Series((start + hours * 3600).astype(np.int64), np.array([0, -1, 0, 1, 0.0]))
    assert FOUR_DAYS.totals(traced(events, Measure.RUNNING).running).tolist() == [18, 24, 22.5, 24]


def test_energy_in_each_interval_becomes_power():
    assert traced(series(JULY_1, [5] * 1152, step_s=300), Measure.ENERGY).means[7] == 60


def dial(change):
    kwh = 99_000 + 25.0 * np.arange(385)
    return traced(series(JULY_1, change(kwh)), Measure.ENERGY_TOTAL)


def with_values(places, value):
    def change(kwh):
        kwh[places] = value
        return kwh

    return change


@pytest.mark.parametrize(
    "change",
    [
        lambda kwh: kwh % 100_000,
        with_values(slice(50, 51), 0),
        with_values(slice(50, 90), 0),
        with_values(slice(50, 52), 4e9),
        with_values(slice(50, 250), np.nan),
        lambda kwh: 25.0 * ((np.arange(385) - 1) % 96 + 1),
    ],
    ids=["rollover", "a zero", "hours of zeros", "a leap", "two days missing", "daily reset"],
)
def test_a_dial_keeps_its_count(change):
    assert FOUR_DAYS.totals(dial(change).means).tolist() == pytest.approx([2400] * 4)


@pytest.mark.parametrize(("shift", "fault"), [(-60_000, Fault.RESET), (500_000, Fault.SPIKE)])
def test_a_changed_meter_adds_nothing(shift, fault):
    trace = dial(lambda kwh: kwh + shift * (np.arange(385) > 100))
    assert faults(trace) == [fault]
    assert np.nanmax(trace.means) == 100


def events(*pairs):
    start = series(JULY_1, [0]).times[0]
    hours, values = np.array(pairs, float).T
    return Series((start + hours * 3600).astype(np.int64), values)


def test_a_log_that_is_silent_while_its_pump_rests_has_no_gaps():
    running = [(hour / 4, 50 + hour % 3) for hour in range(24)]
    shifts = [
        pair
        for start in (0, 40, 90)
        for pair in [(start + at, kw) for at, kw in (*running, (6, 0))]
    ]
    assert FOUR_DAYS.totals(traced(events(*shifts), Measure.POWER).means).tolist() == [
        306,
        306,
        0,
        306,
    ]


def test_a_run_of_days_stands_in_a_log_of_starts_and_stops():
    logged = events((-90, 60), (-20, 0), (6, 60), (84, 0), (120, 60), (170, 0))
    assert FOUR_DAYS.totals(traced(logged, Measure.POWER).means).tolist() == [1080, 1440, 1440, 720]


def test_a_total_that_shows_zero_at_each_midnight_loses_nothing():
    today = series(JULY_1, [50 * (hour % 24) for hour in range(98)], step_s=3600)
    assert FOUR_DAYS.totals(traced(today, Measure.ENERGY_TOTAL).means).tolist() == [1200] * 4
