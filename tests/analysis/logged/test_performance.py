from datetime import date

import numpy as np
import openpyxl
import pytest

from analysis.calc.logged.expected import expected
from analysis.calc.logged.parts import PartSource
from analysis.calc.logged.performance import PumpVerdict
from analysis.logged.performance import station_performance
from pumps.calc import station as calc
from pumps.models import Pump, Station
from tests.analysis.logged import stations as lift
from tests.support import factories as make

HSY = make.ROOT.parent / "shared" / "samples" / "hsy_station_log.xlsx"
SPELLS = [("", 24), ("1", 240), ("2", 120), ("", 24), ("23", 240), ("3", 96)]  # all of July
JULY_KWH = 220 * 240 + 130 * (120 + 480 + 96)
KWH_PER_AF = {"1": 220 / 20 * 12.1, "2": 130 / 9 * 12.1}  # 12.1 cfs for an hour is an acre-foot


@pytest.fixture
def station(district):
    return lift.add_lift(district)


def performance(station):
    return station_performance(station, station.district.year(2024))


def pumps_of(station):
    return {pump.name: pump for pump in performance(station).pumps}


def page_of(office, station, **query):
    return office.get(station.district.url("station-performance", station.pk), query)


def add_hsy(district):
    district.unit_system, district.flow_unit = "metric", "m3h"
    district.save()
    station = Station.objects.create(district=district, name="Blominmäki")
    columns = {
        own[0]: own[2:] for own in zip(*openpyxl.load_workbook(HSY).active.values, strict=True)
    }
    first = date(2024, 11, 15)
    lift.add_channel(station, "flow", columns["Sum of pumped flow to WWTP F2"], first, unit="m3h")
    for name in ("1.1", "1.2", "1.3", "1.4", "2.1", "2.2", "2.3", "2.4"):
        pump = Pump.objects.create(district=district, station=station, name=name)
        lift.add_channel(pump, "flow", columns[f"Pump flow {name}"], first, unit="m3h")
        lift.add_channel(pump, "power", columns[f"Pump efficiency {name}"], first)
        lift.add_channel(pump, "speed", columns[f"Pump frequency {name}"], first)
    return station


@pytest.mark.skipif(not HSY.exists(), reason="The sample is not in the repository.")
def test_the_hsy_log_gives_its_published_figures(office, district):
    page = page_of(office, add_hsy(district))
    assert "pump 1.2 took the least energy for its water, 113.3 kWh/ML" in page.text
    assert "pump 1.4 the most, 132.2 kWh/ML" in page.text
    assert "292,805.6" in page.text
    assert "2,399.485" in page.text
    assert "never shows pump 1.3 running" in page.text
    assert not page.context["warnings"]


def test_pumps_are_ranked_by_their_own_meters(station):
    lift.add_log(station, SPELLS)
    first, *_ = performance(station).pumps
    assert (first.name, first.totals.hours, first.totals.starts) == ("1", 240, 1)
    assert first.totals.kwh_per_af == pytest.approx(KWH_PER_AF["1"])
    assert first.totals.efficiency_pct == pytest.approx(100 * 0.0846 * 20 * 100 / 220, abs=0.05)
    assert first.by_curve.kwh_per_af == pytest.approx(KWH_PER_AF["1"])
    assert first.verdict is PumpVerdict.ON_CURVE
    assert pumps_of(station)["2"].totals.starts == 2


def test_hours_without_a_flow_are_not_ranked(station):
    pump = station.pumps.get(name="1")
    lift.add_channel(pump, "power", np.full(400, 220))
    lift.add_channel(pump, "flow", np.repeat([20, np.nan], [300, 100]))
    totals = pumps_of(station)["1"].totals
    assert (totals.kwh, totals.ranked_pct) == (22_000, 75)
    assert totals.kwh_per_af == pytest.approx(KWH_PER_AF["1"])


def test_station_totals_are_read_when_a_pump_runs_alone(office, station):
    lift.add_station_log(station, SPELLS)
    pump = pumps_of(station)["2"]
    assert (pump.flow_source, pump.power_source) == (PartSource.ALONE, PartSource.ALONE)
    assert pump.totals.kwh_per_af == pytest.approx(KWH_PER_AF["2"])
    assert pump.totals.ranked_pct == pytest.approx(100 * 119.5 / 360)
    assert "when no other pump ran" in page_of(office, station).text


def test_least_squares_parts_pumps_that_never_run_alone(station):
    lift.add_station_log(station, [("12", 50), ("23", 50), ("13", 50)])
    pump = pumps_of(station)["1"]
    assert pump.flow_source is PartSource.FITTED
    assert pump.totals.kwh_per_af == pytest.approx(KWH_PER_AF["1"])


def test_pumps_that_always_run_together_cannot_be_parted(station):
    lift.add_station_log(station, [("23", 50), ("", 5), ("23", 50)])
    assert pumps_of(station)["2"].totals.kwh_per_af is None


def test_power_from_amps_is_an_estimate(office, station):
    pump = station.pumps.get(name="1")
    lift.add_channel(pump, "flow", np.full(400, 20))
    lift.add_channel(pump, "amps", np.full(400, 300), volts=480)
    assert pumps_of(station)["1"].totals.kwh == pytest.approx(100 * 1.732 * 480 * 0.3 * 0.85, 1e-3)
    assert page_of(office, station).context["ranking"].rows[0]["kwh_per_af"].mark == "estimate"


def test_two_levels_take_their_friction_from_the_system_curve(station):
    station.system_curve = [[0, 80], [40, 120]]
    station.save()
    lift.add_station_log(station, [("1", 50)])
    lift.add_channel(station, "intake-level", np.full(200, 1000), other_end_ft=1080)
    assert pumps_of(station)["1"].totals.head_ft == pytest.approx(100)


@pytest.mark.parametrize(
    ("duty", "station_meter_cfs", "verdict"),
    [
        ((16, 220), None, PumpVerdict.METER),
        ((16, 220), 20, PumpVerdict.METER),
        ((16, 220), 16, PumpVerdict.WORN),
        ((16, 200), None, PumpVerdict.WORN),
        ((19.5, 222), None, PumpVerdict.ON_CURVE),
    ],
)
def test_a_bad_meter_is_told_from_a_worn_pump(station, duty, station_meter_cfs, verdict):
    lift.add_log(station, [("1", 100)], duties={"1": duty})
    if station_meter_cfs:
        lift.add_channel(station, "flow", np.full(400, station_meter_cfs))
    assert pumps_of(station)["1"].verdict is verdict


def test_a_drive_follows_the_affinity_laws():
    curve = tuple(calc.CurvePoint(*point) for point in lift.LARGE)
    pump = calc.Pump("1", curve, calc.Control.VFD, drive_efficiency=0.95)
    flow_cfs, head_ft = np.array([18.0]), np.array([81.0])
    for speed in (0.9, np.nan):
        due = expected(pump, flow_cfs, head_ft, np.array([speed]))
        assert due.flow_cfs[0] == pytest.approx(18)
        assert due.power_kw[0] == pytest.approx(0.729 * 220 / 0.95, 1e-3)


def test_an_impossible_efficiency_gives_no_dollars(office, station):
    lift.add_log(station, SPELLS, head_ft=328)
    lift.add_july_bill(station, JULY_KWH)
    page = page_of(office, station)
    assert "Pump 1 cannot be 252% efficient" in page.text
    assert "$" not in page.context["rules_answer"]


@pytest.mark.parametrize(("times", "agrees"), [(1.03, True), (1.3, False)])
def test_the_log_is_checked_against_bills_and_gauges(district, station, times, agrees):
    lift.add_log(station, SPELLS)
    lift.add_july_bill(station, round(JULY_KWH * times))
    volume_af = round((20 * 240 + 9 * 696) / 12.1 * times)
    make.add_gauged(district, "Main", volume_af, site="station", station=station)
    found = performance(station)
    assert {own.against: own.agrees for own in found.checks} == {"bills": agrees, "gauges": agrees}
    assert (found.rules.cost_per_kwh is not None) == agrees


def test_a_bill_that_the_log_only_partly_covers_checks_nothing(station):
    lift.add_log(station, [("1", 240)])
    lift.add_july_bill(station, JULY_KWH)
    assert performance(station).checks == []


def test_only_years_with_a_log_are_offered(office, api, station):
    assert "There is no log" in page_of(office, station).text
    for year in (2021, 2023):
        lift.add_log(station, [("1", 24)], first=date(year, 7, 1))
    page = page_of(office, station, year="nonsense")
    assert [year.number for year in page.context["form"].years] == [2023, 2021]
    assert "In 2023, pump 1 took 133.1 kWh/AF" in page.text
    url = station.district.url("api:stations-performance", station.pk)
    assert api.get(url, {"year": 2021}).json()["pumps"][0]["totals"]["kwh"] == 24 * 220
    assert api.get(url, {"year": 2022}).status_code == 400


def test_names_stay_text_and_other_districts_stay_hidden(office, district, elsewhere, station):
    lift.add_log(station, SPELLS)
    Pump.objects.filter(name="1").update(name="<b>{x}")
    assert "<b>{x}" not in page_of(office, station).text
    theirs = lift.add_lift(elsewhere)
    assert office.get(district.url("station-performance", theirs.pk)).status_code == 404


def test_a_station_with_no_pumps_still_has_a_page(office, district):
    station = Station.objects.create(district=district, name="Bare")
    lift.add_channel(station, "power", np.full(100, 50))
    assert "does not show both the flow and the power" in page_of(office, station).text
