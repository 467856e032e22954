"""What channels give the other pages, and that nothing is counted twice."""

from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from analysis.facts.year import year_facts
from core.periods import Span
from districts.writer import writing
from pumps.models import Pump, Station
from records.energy.billing import bills_by_meter, with_loads
from records.energy.hours import hours_run
from records.models import Gauge, GaugedVolume, HourRead, LoggedMonth, Tariff
from tests.support.factories import add_bill, add_meter
from tests.support.logs import add_channel, series

JULY_1 = "2025-07-01T00:00-06:00"
JULY = Span.month(date(2025, 7, 1))
QUARTERS = 31 * 96
AF_A_DAY = 10 * 86400 / 43560  # at 10 cfs


@pytest.fixture
def station(district):
    station = Station.objects.create(district=district, name="River")
    for name in "12":
        Pump.objects.create(district=district, station=station, name=name)
    return station


def steady(place, measure, unit, value, quarters=QUARTERS, **fields):
    return add_channel(place, measure, unit, series(JULY_1, [value] * quarters), **fields)


def facts_of(station):
    district = station.district
    return year_facts(district, district.year(2025)).stations[station.pk]


def july(station):
    return next(month for month in facts_of(station).months if month.first_day == JULY.first)


def add_gauge(district, name="Meter", **fields):
    return Gauge.objects.create(district=district, name=name, **fields)


def test_a_station_with_no_gauge_takes_its_water_from_its_log(station, office):
    steady(station, "flow", "gpm", 4488.31)
    assert july(station).pumped_af.value == pytest.approx(31 * AF_A_DAY, rel=1e-5)
    assert july(station).pumped_af.basis == "measured"
    report = office.get(station.district.url("state-report"), {"year": 2025}).context["table"]
    assert float(report.total["diverted_af"].value) == pytest.approx(31 * AF_A_DAY, rel=1e-5)


def test_the_same_water_logged_three_ways_counts_once(station):
    steady(station, "flow", "cfs", 10)
    dial = series(JULY_1, [AF_A_DAY / 96 * quarter for quarter in range(QUARTERS + 1)])
    add_channel(station, "totalizer", "af", dial)
    for pump in station.pumps.all():
        steady(pump, "flow", "cfs", 5)
    assert july(station).pumped_af.value == pytest.approx(31 * AF_A_DAY)


def test_pumps_add_up_only_once_all_are_logged(station):
    first, second = station.pumps.all()
    steady(first, "flow", "cfs", 4)
    assert july(station).pumped_af.value is None
    steady(second, "flow", "cfs", 6)
    assert july(station).pumped_af.value == pytest.approx(31 * AF_A_DAY)


def test_a_total_on_record_stands_for_its_days(station, district):
    gauge = add_gauge(district, site="station", station=station)
    GaugedVolume.objects.create(
        district=district, gauge=gauge, start=JULY.first, end=date(2025, 7, 10), volume_af=150
    )
    steady(station, "flow", "cfs", 10)
    assert july(station).pumped_af.value == pytest.approx(150 + 21 * AF_A_DAY)


def test_half_a_month_of_log_is_not_taken_for_the_month(station):
    steady(station, "flow", "cfs", 10, quarters=15 * 96)
    assert july(station).pumped_af.has_gaps


def test_logged_energy_fills_only_the_days_after_the_last_bill(station, district):
    add_bill(add_meter(district, station=station), "2025-07-01", "2025-07-20", 50_000, 4000)
    steady(station, "power", "kw", 100)
    assert july(station).kwh.value == 50_000 + 11 * 2400


def test_a_pump_with_its_own_meter_is_not_on_the_station_s_too(station, district):
    first, second = station.pumps.all()
    add_meter(district, "shared", station=station)
    add_meter(district, "own", pump=second)
    steady(station, "power", "kw", 100)
    steady(first, "power", "kw", 70)
    steady(second, "power", "kw", 30)
    assert july(station).kwh.value == 31 * 2400


def test_two_meters_for_the_same_pumps_take_nothing(station, district):
    add_meter(district, "A", station=station)
    add_meter(district, "B", station=station)
    steady(station, "power", "kw", 100)
    assert july(station).kwh.value is None


@pytest.mark.parametrize(("billed_kwh", "count"), [(75_000, QUARTERS), (150_000, 0)])
def test_a_log_that_agrees_with_a_bill_gives_its_hours(station, district, billed_kwh, count):
    tariff = Tariff.objects.create(district=district, name="Timed")
    meter = add_meter(district, station=station, tariff=tariff)
    add_bill(meter, "2025-07-01", "2025-07-31", billed_kwh, 6000)
    steady(station, "power", "kw", 100)
    ((_, (load,)),) = with_loads(bills_by_meter(district, JULY))
    assert [interval.kwh for interval in load.intervals] == [Decimal(25)] * count


def test_hours_come_from_the_hour_meter_and_then_from_the_log(station, district):
    pump = station.pumps.first()
    for day, hours in ((date(2025, 6, 30), 1000), (date(2025, 7, 10), 1100)):
        HourRead.objects.create(district=district, pump=pump, read_on=day, hours=hours)
    add_channel(pump, "amps", "amps", series(JULY_1, ([90] * 48 + [0] * 48) * 31))
    assert hours_run(station.pumps.all(), JULY) == {pump: 100 + 21 * 12}
    pump.refresh_from_db()
    assert pump.hours_run == 1100 + 21 * 12


def test_one_month_of_hours_is_not_the_year_s(station, district):
    steady(station.pumps.first(), "running", "", 1)
    assert hours_run(station.pumps.all(), district.year(2025).span) == {}


def test_the_lift_is_that_while_the_pumps_ran(station):
    add_channel(station, "flow", "cfs", series(JULY_1, ([10] * 48 + [0] * 48) * 31))
    pressure = series(JULY_1, ([52] * 48 + [20] * 48) * 31)
    add_channel(station, "pressure", "psi", pressure, zero_ft=3)
    steady(station, "depth-to-water", "ft", 77)
    assert facts_of(station).head_ft == pytest.approx(52 * 144 / 62.4 + 3 + 77)


def gauged_in_july(gauge):
    district = gauge.district
    gauges = year_facts(district, district.year(2025)).records.gauges
    return float(next(own for own in gauges if own.gauge == gauge).monthly_af[JULY.first])


def test_a_stage_goes_through_the_rating_as_it_now_stands(district):
    weir = add_gauge(district, site="canal-head", kind="cipolletti", width_ft=4)
    steady(weir, "stage", "in", 12)
    assert gauged_in_july(weir) == pytest.approx(31 * AF_A_DAY * 3.367 * 4 / 10)
    with writing(district):
        weir.width_ft = 5
        weir.save()
    assert gauged_in_july(weir) == pytest.approx(31 * AF_A_DAY * 3.367 * 5 / 10)


def test_a_reservoir_gains_what_its_table_says(district):
    pond = add_gauge(district, site="reservoir", kind="storage", table=[[0, 0], [10, 200]])
    levels = [2 + 3 * quarter / QUARTERS for quarter in range(-95, QUARTERS + 1)]
    add_channel(pond, "level", "ft", series("2025-06-30T00:00-06:00", levels))
    assert gauged_in_july(pond) == pytest.approx(60, abs=0.01)


def test_deleting_a_logger_takes_its_figures_away(station, office, district):
    channel = steady(station, "flow", "cfs", 10)
    office.post(district.url("logger-delete", channel.logger_id))
    assert not LoggedMonth.objects.exists()


def test_a_frozen_totalizer_gives_way_to_the_flow(station):
    steady(station, "flow", "cfs", 10)
    counting = [0, *[1] * 960, *[0] * 960, *[1] * (QUARTERS - 1920)]
    add_channel(station, "totalizer", "af", series(JULY_1, np.cumsum(counting) * AF_A_DAY / 96))
    # Its first four hours are believed.
    assert july(station).pumped_af.value == pytest.approx((31 - 4 / 24) * AF_A_DAY)


def test_days_of_no_flow_at_full_power_are_not_taken_for_no_water(station, office):
    add_channel(station, "flow", "cfs", series(JULY_1, [10] * 960 + [0] * 960 + [10] * 1056))
    steady(station.pumps.first(), "power", "kw", 100)
    assert july(station).pumped_af.has_gaps
    page = office.get(station.district.url("station-log", station.pk))
    assert "The meter showed nothing while the pump ran" in page.text


def test_a_coarse_dial_that_rests_for_days_is_not_dead(station):
    steady(station, "flow", "cfs", 10)
    dial = np.floor(np.arange(QUARTERS + 1) / 144) * 1.5 * AF_A_DAY
    add_channel(station, "totalizer", "af", series(JULY_1, dial))
    assert july(station).pumped_af.value == pytest.approx(30 * AF_A_DAY)
