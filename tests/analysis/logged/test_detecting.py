"""False alarms and misses on simulated logs. With -s, FOREBAY_TRIALS=500 prints the rates."""

import os
from datetime import UTC, date

import numpy as np
import pytest

from analysis.calc.logged.events import dry_spells, new_peaks
from analysis.calc.logged.parts import Part, PartSource, PumpQuarters, starts
from analysis.calc.logged.slipping import slip
from core.periods import Span
from records.calc.logs.days import Quarters
from tests.analysis.logged.simulated import LENGTH, PER_DAY, simulate

TRIALS = int(os.environ.get("FOREBAY_TRIALS", "12"))
QUARTERS = Quarters.of(Span(date(2024, 4, 1), date(2024, 7, 29)), UTC)
JULY = slice(91 * PER_DAY, LENGTH)


def alerts_in(log):
    found = set()
    for place in range(3):
        flow, power = (
            Part(log.flow_cfs[place], PartSource.OWN),
            Part(log.power_kw[place], PartSource.OWN),
        )
        has_drive = log.has_drive and place == 0
        speed = log.speed_hz[place] if has_drive else np.full(LENGTH, np.nan)
        pump = PumpQuarters(flow, power, log.head_ft, speed, log.running[place])
        if slip(pump, QUARTERS, log.running.sum(axis=0), is_fixed=not has_drive):
            found.add(("slip", place))
        if dry_spells(flow.figures, power.figures, pump.running, rated_kw=130):
            found.add(("dry", place))
    for peak in new_peaks(log.power_kw.sum(axis=0), list(log.running), JULY):
        found.add(("peak", *peak.pumps))
    return found


@pytest.mark.parametrize(
    ("fault", "details", "due", "least_found"),
    [
        ("", {}, None, 0),
        ("dry", {}, ("dry", 0), 0.9),
        ("peak", {}, ("peak", 2), 0.9),
        ("slip", {"wear": 0.12}, ("slip", 0), 0.7),
        ("slip", {"wear": 0.15, "wear_days": 60}, ("slip", 0), 0.4),
    ],
)
def test_faults_are_found_and_little_else(fault, details, due, least_found):
    found = [alerts_in(simulate(seed, fault, **details)) for seed in range(TRIALS)]
    hits = sum(due in alerts for alerts in found)
    false = [alert for alerts in found for alert in alerts if alert != due]
    print(f"\n{fault or 'sound'} {details}: {hits} of {TRIALS} found; false alarms: {false}")
    assert hits >= least_found * TRIALS
    assert len(false) <= 0.02 * TRIALS


def test_a_totalizer_that_seldom_turns_over_is_not_a_dry_pump():
    flow_cfs = np.tile([0.0] * 7 + [80], 100)
    assert dry_spells(flow_cfs, np.full(800, 130.0), np.ones(800), rated_kw=130) == []


def test_heaters_and_missing_flows_are_not_a_dry_pump():
    flow_cfs = np.repeat([10, np.nan, 0], 50)
    assert dry_spells(flow_cfs, np.repeat([130.0, 130, 8], 50), np.ones(150), None) == []


def test_the_first_starts_of_a_season_set_no_peak():
    first, second = np.repeat([0.0, 1, 1], [960, 20, 20]), np.repeat([0.0, 0, 1], [960, 20, 20])
    assert list(new_peaks(1 + 100 * (first + second), [first, second], slice(0, 1000))) == []


def test_a_start_is_counted_once_and_not_after_a_gap():
    running = np.array([0, 0.4, 1, 1, 0.5, 0, np.nan, 1, 1, 0.6, 1])
    assert np.flatnonzero(starts(running)).tolist() == [1, 10]
