"""Boise is 7 hours behind UTC in winter. In 2024 its clocks changed on 10 March and 3 November."""

from zoneinfo import ZoneInfo

import numpy as np
import pytest

from records.calc.logs.measures import Clock
from records.loggers.files import instants, read_log

BOISE = ZoneInfo("America/Boise")
AUTUMN = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]


def seconds(day, clocks):
    return np.array([f"{day}T{clock}" for clock in clocks], "datetime64[s]").astype(np.int64)


def read(day, clocks, heading="Time", **answers):
    rows = "".join(f"{day} {clock},{index}\n" for index, clock in enumerate(clocks))
    answers = {"time_zone": "America/Boise", "guessing": "yes", **answers}
    return read_log(f"{heading},Q\n{rows}".encode(), answers)


def decision(parsed, key="clock"):
    question = next(question for question in parsed.questions if question.key == key)
    return question.answer, "guess" if question.is_guess else "known"


@pytest.mark.parametrize(
    ("clock", "january", "july"),
    [("local", 7, 6), ("standard", 7, 7), ("summer", 6, 6), ("utc", 0, 0)],
)
def test_hours_behind_utc(clock, january, july):
    wall = np.append(seconds("2024-01-15", ["12:00"]), seconds("2024-07-15", ["12:00"]))
    assert ((instants(wall, BOISE, Clock(clock)) - wall) / 3600).tolist() == [january, july]


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_both_autumn_hours(step):
    expected = seconds("2024-11-03", ["06:30", "07:00", "07:30", "08:00", "08:30", "09:00"])
    found = instants(seconds("2024-11-03", AUTUMN)[::step], BOISE, Clock.LOCAL)
    assert found.tolist() == expected[::step].tolist()


def test_autumn_hours_that_were_sorted():
    found = instants(seconds("2024-11-03", sorted(AUTUMN)), BOISE, Clock.LOCAL)
    expected = seconds("2024-11-03", ["06:30", "07:00", "08:00", "07:30", "08:30", "09:00"])
    assert found.tolist() == expected.tolist()


def test_spring():
    found = instants(seconds("2024-03-10", ["01:45", "03:00"]), BOISE, Clock.LOCAL)
    assert found.tolist() == seconds("2024-03-10", ["08:45", "09:00"]).tolist()


@pytest.mark.parametrize(
    ("day", "clocks", "expected"),
    [
        ("2024-11-03", AUTUMN, ("local", "known")),
        ("2024-03-10", ["01:00", "01:30", "03:00", "03:30"], ("local", "known")),
        ("2024-03-10", ["01:00", "02:00", "03:00"], ("standard", "known")),
        ("2024-11-03", ["00:00", "01:00", "02:00"] * 2, ("local", "guess")),
        ("2024-06-25", ["01:00Z"], ("utc", "known")),
        ("2024-06-25", ["01:00-07:00"], ("standard", "known")),
        ("2024-06-25", ["01:00"], ("local", "guess")),
    ],
)
def test_evidence_of_the_clock(day, clocks, expected):
    assert decision(read(day, clocks)) == expected


def test_utc_in_the_heading():
    parsed = read("2024-06-25", ["01:00"], heading="Time (UTC)")
    assert parsed.columns[0].series.times.tolist() == seconds("2024-06-25", ["01:00"]).tolist()


def test_an_offset_outranks_the_clock():
    parsed = read("2024-06-25", ["01:00+02:00"], clock="standard")
    assert parsed.columns[0].series.times.tolist() == seconds("2024-06-24", ["23:00"]).tolist()


def test_what_the_logger_used_before_replaces_a_guess_but_not_evidence():
    usual = {"usual_clock": "summer", "usual_stamps": "end"}
    parsed = read("2024-06-25", ["01:00"], **usual)
    assert (parsed.clock, parsed.stamps) == ("summer", "end")
    assert read("2024-11-03", AUTUMN, **usual).clock == "local"


@pytest.mark.parametrize("zone", ["America/Boise", ""])
def test_both_autumn_hours_survive_in_a_file(zone):
    series = read("2024-11-03", AUTUMN, time_zone=zone).columns[0].series
    assert series.values.tolist() == [0, 1, 2, 3, 4, 5]
    assert set(np.diff(series.times)) == {1800}
