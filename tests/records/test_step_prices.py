from datetime import date, datetime, timedelta
from decimal import Decimal as D

import pytest

from core.errors import InputError
from records.calc.intervals import Interval
from records.calc.tariffs import Charge, ChargeKind
from records.energy.step_prices import step_prices
from records.models import MeteredDay
from tests.support.factories import add_bill, add_meter, add_station, add_tariff
from tests.support.logs import add_channel, series

PEAK = {"weekday_hours": (16, 17), "weekend_hours": ()}
CHARGES = (
    Charge("Energy", ChargeKind.ENERGY, D("0.05")),
    Charge("Peak", ChargeKind.ENERGY, D("0.10"), **PEAK),
    Charge("Peak demand", ChargeKind.DEMAND, D(10), **PEAK),
    Charge("Demand", ChargeKind.DEMAND, D(4)),
)


@pytest.fixture
def station(district):
    return add_station(district)


def metered(station, **terms):
    tariff = add_tariff(station.district, "Timed", *CHARGES, **terms)
    meter = add_meter(station.district, station=station, tariff=tariff)
    add_bill(meter, "2024-06-09", "2024-07-08", 50_000, 4000, peak_kw=200)
    return meter


def day_from(station, *day):
    return step_prices(station, datetime(*day, tzinfo=station.district.zone), 60, 24)


def charges_of(prices):
    return [(own.cost_per_kw, own.steps, own.paid_kw) for own in prices.demand_charges]


def test_a_read_date_starts_the_peaks_afresh_and_an_unknown_peak_is_noted(station):
    metered(station, tax_pct=10)
    prices = day_from(station, 2024, 8, 8, 12)
    assert prices.is_timed
    assert prices.cost_per_kwh[3:7] == pytest.approx((0.055, 0.165, 0.165, 0.055))
    assert charges_of(prices) == [
        (pytest.approx(11), (4, 5), 0),
        (pytest.approx(4.4), tuple(range(12)), 0),
        (pytest.approx(4.4), tuple(range(12, 24)), 0),
    ]
    assert "is not known, and is taken as nothing" in prices.notes[0]


def test_intervals_give_the_peak_that_is_paid_for_in_each_charges_hours(station):
    meter = metered(station)
    midnight = datetime.fromisoformat("2024-07-09T00:00-06:00")
    intervals = [
        Interval("M1", midnight + timedelta(hours=hour), 3600, D(60 if hour > 11 else 150), None)
        for hour in range(24)
    ]
    values = MeteredDay.values_for(intervals)
    MeteredDay.objects.create(district=meter.district, meter=meter, day=date(2024, 7, 9), **values)
    prices = day_from(station, 2024, 7, 10)
    assert [own.paid_kw for own in prices.demand_charges] == [60, 150]
    assert prices.notes == ()


def test_a_log_gives_it_too(station):
    metered(station)
    power_kw = [(150 if quarter < 48 else 60) + quarter % 2 for quarter in range(97)]
    add_channel(station, "power", "kw", series("2024-07-09T00:00-06:00", power_kw))
    paid_kw = [own.paid_kw for own in day_from(station, 2024, 7, 10).demand_charges]
    assert paid_kw == pytest.approx([61, 151], abs=1)


def test_a_ratchet_has_paid_for_its_share_of_the_last_peak(station):
    metered(station, ratchet_pct=75)
    assert [own.paid_kw for own in day_from(station, 2024, 7, 9).demand_charges] == [150, 150]


def test_with_no_tariff_the_bills_give_one_price_without_their_fixed_part(station):
    meter = add_meter(station.district, station=station)
    for month, kwh in zip((4, 5, 6, 7, 8), (10_000, 30_000, 50_000, 70_000, 20_000), strict=True):
        add_bill(meter, f"2024-0{month}-01", f"2024-0{month}-30", kwh, 500 + kwh * 6 // 100)
    prices = day_from(station, 2024, 9, 2)
    assert prices.cost_per_kwh == pytest.approx((0.06,) * 24)
    assert not prices.is_timed
    assert not prices.demand_charges


def test_another_tariff_can_be_tried_and_several_meters_are_noted(station):
    metered(station)
    add_meter(station.district, "M2", station=station)
    flat = add_tariff(station.district, "Flat", CHARGES[0])
    start = datetime(2024, 7, 9, tzinfo=station.district.zone)
    prices = step_prices(station, start, 30, 96, flat)
    assert set(prices.cost_per_kwh) == {0.05}
    assert not prices.is_timed
    assert "through meter M1" in prices.notes[0]


def test_no_price_at_all_is_refused_whatever_another_district_pays(station, elsewhere):
    add_bill(add_meter(elsewhere), "2024-06-01", "2024-06-30", 1000, 80)
    with pytest.raises(InputError, match="There is no price for the power at Lift"):
        day_from(station, 2024, 7, 9)
