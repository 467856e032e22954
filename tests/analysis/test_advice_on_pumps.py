"""Repairs, rules and what-ifs. Pumps lift 10 cfs by 200 ft unless it says otherwise."""

from datetime import date

import pytest

from analysis.findings.finding import Kind
from analysis.operating.what_if import Change, WhatIfJob, WhatIfRequest
from analysis.reports.first_page import first_page
from analysis.reports.request import ReportRequest
from analysis.reports.sources import Sources
from core.pdf.blocks import Card
from districts.jobs.running import start
from tests.support.advice import (
    CFS_HOUR_AF,
    SEASON,
    add_area,
    add_lift,
    add_tested,
    by_month,
    curve,
    findings,
    kinds,
    log_hours,
    power_kw,
)


def station_of(district, hours_by_efficiency, **fields):
    """With the bills and water of pumps that ran those hours."""
    volume_af = 10 * CFS_HOUR_AF * sum(hours for hours, _ in hours_by_efficiency)
    kwh = sum(hours * power_kw(10, 200, pct) for hours, pct in hours_by_efficiency)
    area = add_area(district)
    return add_lift(area, "Lift", by_month(volume_af), kwh / volume_af, lift_ft=200, **fields)


def test_a_worn_standby_with_no_hour_meter_is_a_lead(office, district):
    station = station_of(district, [(2900, 72), (100, 50)])
    add_tested(station, "Duty", 72)
    add_tested(station, "Standby", 50)
    found = findings(district)
    assert (found.findings, kinds(found.leads)) == ([], [Kind.REPAIR])
    assert "Fit an hour meter to pump Standby" in found.leads[0].text
    page = office.get(district.url("fleet"), {"year": 2024})
    assert "No repair shows a sure saving" in page.text
    row = page.context["ranking"].rows[0]
    assert row["saved_cost"].value is None
    assert row["low_cost"] <= 100 * power_kw(10, 200, 50) * (1 - 50 / 69) * 0.1 <= row["high_cost"]


def test_pumps_that_are_all_worn_are_advice_whichever_ran(district):
    station = station_of(district, [(2900, 48), (100, 48)])
    for name in "AB":
        add_tested(station, name, 48)
    (repair,) = findings(district).findings
    assert repair.title == "Repair pumps A and B at Lift"
    true_cost = 3000 * (power_kw(10, 200, 48) - power_kw(10, 200, 69)) * 0.1
    assert repair.saved_cost == pytest.approx(true_cost, rel=1e-3)


def test_resting_a_worn_pump_comes_before_its_repair_and_alone_goes_to_the_board(district):
    station = station_of(district, [(1000, 72), (1500, 50)])
    log_hours(add_tested(station, "Sound", 72), 1000)
    log_hours(add_tested(station, "Worn", 50, repair_cost=15_000), 1500)
    rest, repair = findings(district).findings
    assert (rest.kind, repair.kind, repair.added_cost) == (Kind.AVOID, Kind.REPAIR, 0)
    true_cost = 1500 * (power_kw(10, 200, 50) - power_kw(10, 200, 72)) * 0.1
    assert rest.saved_cost == pytest.approx(true_cost, rel=1e-3)
    blocks = first_page(Sources(district, ReportRequest(2024), None))
    assert [block.title[:13] for block in blocks if isinstance(block, Card)] == ["Run pump Worn"]


@pytest.mark.parametrize(
    ("efficiency_pct", "fields", "advice", "leads"),
    [
        pytest.param(50, {}, [Kind.REPAIR], [], id="worn"),
        pytest.param(50, {"repair_cost": 300_000}, [], [], id="does not pay"),
        pytest.param(50, {"on": "2019-06-15"}, [], [Kind.REPAIR], id="an old test"),
        pytest.param(60, {}, [], [Kind.REPAIR], id="may be good"),
        pytest.param(65, {"curve": curve(10, 200, 80)}, [], [], id="rated good"),
    ],
)
def test_when_a_repair_is_advice(district, efficiency_pct, fields, advice, leads):
    station = station_of(district, [(3000, efficiency_pct)])
    station.system_curve = []
    station.save()
    add_tested(station, "A", efficiency_pct, **fields)
    found = findings(district)
    assert (kinds(found.findings), kinds(found.leads)) == (advice, leads)


def test_a_sound_pump_at_the_wrong_head_needs_other_bowls(district):
    # At 1.5 times its best flow, that curve has 0.4 of its head and 1.05 of its power.
    efficiency_pct = 76 * 1.5 * 0.4 / 1.05
    station = station_of(district, [(3000, efficiency_pct)])
    add_tested(station, "A", efficiency_pct, curve=curve(10 / 1.5, 500, 76))
    (bowls,) = findings(district).findings
    assert bowls.title == "Fit other bowls to pump A at Lift"


def test_pumps_rebuilt_in_november_put_no_blame_on_the_operators(district):
    station = station_of(district, [(3000, 52)], cycles=True)
    add_tested(station, "A", 52, curve=curve(10, 200, 72), rebuilt_on=date(2024, 11, 10))
    add_tested(station, "A", 72, on="2024-11-20")
    found = findings(district)
    assert (found.findings, found.leads) == ([], [])


def test_a_lower_river_is_a_lead_that_names_its_suspects(district):
    pumps = [("A", "fixed", curve(10, 200, 72))]
    station_of(district, [(3000, 72 * 200 / 230)], pumps=pumps, cycles=True)
    found = findings(district)
    assert (found.findings, kinds(found.leads)) == ([], [Kind.RULES])
    assert "a greater lift" in found.leads[0].text


def drive(manager, station):
    flows = ((5.0, 2000.0), (8.0, 2500.0))
    asked = WhatIfRequest(station.pk, Change.DRIVE, flows, 0.1, pump="A")
    job = start(WhatIfJob(), manager, asked, at_once=True)
    return job, WhatIfJob().result(job)


def test_a_drive_saves_nothing_where_the_bills_show_that_the_pump_cycles(office, manager, district):
    station = station_of(district, [(3000, 70)], pumps=[("A", "fixed", curve(10, 200, 70))])
    job, saving = drive(manager, station)
    assert saving.saved_cost <= 0
    assert saving.before.energy_kwh == pytest.approx(3000 * power_kw(10, 200, 70), rel=1e-3)
    page = office.get(district.url("what-if-result", job.pk)).text
    assert "only with the station cycling on and off" in page


def test_a_what_if_that_the_bills_contradict_has_no_dollars(office, manager, district):
    station = station_of(district, [(3000, 55)], pumps=[("A", "fixed", curve(10, 200, 70))])
    job, saving = drive(manager, station)
    assert saving.saved_cost is None
    assert "do not agree with its bills" in office.get(district.url("what-if-result", job.pk)).text


def test_a_station_that_is_throttled_all_season_is_a_lead(district):
    """At half its best flow, that curve draws 0.82 of its power."""
    pumped_af = [5 * CFS_HOUR_AF * 24 * month.days for month in SEASON]
    kwh_per_af = 0.82 * power_kw(10, 200, 70) / (5 * CFS_HOUR_AF)
    pumps = [("A", "valve", curve(10, 200, 70))]
    add_lift(add_area(district), "Lift", pumped_af, kwh_per_af, pumps=pumps, lift_ft=120)
    found = findings(district)
    assert (found.findings, kinds(found.leads)) == ([], [Kind.DRIVE])
