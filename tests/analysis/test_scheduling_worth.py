"""One pump of 10 cfs and 130 kW meets 5 cfs from April to October: 65 kW, for 214 days.

Power is $0.05 a kWh, and $0.10 more for 8 hours of each day. Those hours so cost an extra
65 × 8 × 214 × $0.10 = $11,128, and need 3.3 AF of water.
"""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.actions.record import savings_record
from analysis.calc.savings.verdicts import Verdict
from analysis.facts.year import year_facts
from analysis.findings import study
from analysis.findings.finding import Finding, Kind, ranked, short_key
from analysis.scheduling.worth import worth_of
from districts.jobs.running import run
from districts.models import Job
from records.calc.intervals import Interval
from records.calc.tariffs import ChargeKind
from records.models import MeteredDay, Pool, SwitchingRule
from tests.support import factories as make
from tests.support.advice import (
    CFS_HOUR_AF,
    SEASON,
    add_area,
    add_bills,
    add_gauge,
    add_meter,
    charge,
    findings,
    kinds,
)

CURVE = [[0, 150, 80], [10, 100, 130], [14, 50, 140]]
HOURS = tuple(range(12, 20))
PEAK = {"weekday_hours": HOURS, "weekend_hours": HOURS}
PEAK_COST = 11_128
KWH_PER_AF = 130 / (10 * CFS_HOUR_AF)
MEAN_PRICE = 0.05 + 0.10 / 3


@pytest.fixture
def timed(district):
    return make.add_tariff(district, "Timed", charge(0.05), charge(0.10, **PEAK))


def add_lift(tariff, pond_af=10, price=MEAN_PRICE, name="Lift", **given):
    """`price` is what its bills show for a kWh, and `monthly_cost` what they add to that."""
    district = tariff.district
    area = add_area(district, f"{name} bench")
    pumps = [(f"P{number}", "fixed", CURVE) for number in range(given.get("pumps", 1))]
    station = make.add_station(
        district, name, pumps, service_area=area, cycles=True, draws_from=given.get("draws_from")
    )
    volumes_af = [5 * 24 * month.days * CFS_HOUR_AF for month in SEASON]
    add_gauge(district, name, volumes_af, site="station", station=station)
    kwh = [given.get("mean_kw", 65) * 24 * month.days for month in SEASON]
    costs = [used * price + given.get("monthly_cost", 0) for used in kwh]
    meter = add_meter(district, name, station=station, tariff=tariff)
    add_bills(meter, kwh, costs, given.get("peak_kw", 130))
    if pond_af:
        Pool.objects.create(district=district, name=name, service_area=area, max_af=pond_af)
    return station


def worth(district):
    return worth_of(year_facts(district, district.year(2024)))


def saving(district):
    return worth(district).groups[0].options[0].saved_cost


def only(found, kind):
    (finding,) = [own for own in found if own.kind is kind]
    return finding


def test_a_large_pond_saves_the_peak_hours_and_is_advice(district, timed):
    station = add_lift(timed)
    found = findings(district)
    (finding,) = found.findings
    assert finding.key == f"schedule meter:{station.meters.get().pk} station:{station.pk}"
    assert finding.saved_cost == pytest.approx(PEAK_COST, rel=0.03)
    assert 0 < finding.low_cost < finding.saved_cost <= finding.high_cost <= 1.001 * PEAK_COST
    assert found.leads == []


def test_a_small_pond_is_no_advice_and_more_storage_is_a_lead(district, timed):
    """Of 3 AF, 0.9 is kept at each end as a margin. More storage would save the rest."""
    station = add_lift(timed, pond_af=3)
    held_cost = 1.2 * KWH_PER_AF * 0.10 * 214
    assert saving(district).likely < held_cost  # as a pump runs for whole hours
    assert findings(district).findings == []
    (size,) = [size for size in worth(district).groups[0].storage if size.is_suggested]
    assert size.saved_cost.likely == pytest.approx(PEAK_COST - held_cost, rel=0.1)
    assert size.worth_cost == pytest.approx(size.saved_cost.likely * 14.094, rel=0.001)
    lead = only(findings(district).leads, Kind.STORAGE)
    assert lead.key == f"storage area:{station.service_area_id}"
    assert "It would pay if it cost under $" in lead.text


def test_with_no_pool_the_findings_ask_nothing_and_the_page_values_a_pond(district, timed):
    add_lift(timed, pond_af=0)
    with CaptureQueriesContext(connection) as queries:
        found = findings(district)
    assert (found.findings, found.leads) == ([], [])
    assert not any("records_pool" in query["sql"] for query in queries)
    (group,) = worth(district).groups
    assert group.options == []
    assert group.storage[-1].saved_cost.likely == pytest.approx(PEAK_COST, rel=0.001)


@pytest.mark.parametrize("moved_share", [0.5, 1])
def test_what_the_bills_show_is_saved_already_is_not_promised(district, timed, moved_share):
    add_lift(timed, price=MEAN_PRICE - moved_share * 0.10 / 3)
    (group,) = worth(district).groups
    assert group.already_saved_cost == pytest.approx(moved_share * PEAK_COST, rel=0.001)
    assert saving(district).likely == pytest.approx((1 - moved_share) * PEAK_COST, abs=350)


def test_a_tax_that_is_not_entered_does_not_pass_for_dear_hours(district, timed):
    add_lift(timed, price=0.05 * 1.05)
    assert findings(district).findings == []


def test_readings_that_avoid_the_peak_leave_nothing_to_save(district, timed):
    meter = add_lift(timed).meters.get()
    meter.bills.update(cost=None)
    make.add_bill(meter, "2024-03-01", "2024-03-31", 10, "0.83")
    for day in (day for month in SEASON for day in month):
        midnight = datetime.combine(day, time.min, district.zone)
        intervals = [
            Interval(
                "Lift", midnight + timedelta(hours=hour), 3600, Decimal(130 * (hour < 12)), None
            )
            for hour in range(24)
        ]
        values = MeteredDay.values_for(intervals)
        MeteredDay.objects.create(district=district, meter=meter, day=day, **values)
    assert saving(district).high == pytest.approx(0, abs=1)


def test_with_nothing_to_show_the_hours_it_is_a_lead(district, timed):
    add_lift(timed).meters.get().bills.update(cost=None)
    found = findings(district)
    assert found.findings == []
    assert only(found.leads, Kind.SCHEDULE).task.startswith("Ask the utility for the interval")


def test_a_demand_charge_in_peak_hours_is_saved_on_each_bill(district):
    tariff = make.add_tariff(district, "Peak", charge(0.05), charge(10, ChargeKind.DEMAND, **PEAK))
    add_lift(tariff, price=0.05, monthly_cost=1300)
    assert saving(district).high == pytest.approx(7 * 1300, rel=0.001)


def test_a_peak_that_is_as_low_as_it_can_be_is_not_promised(district):
    tariff = make.add_tariff(district, "Flat", charge(0.05), charge(10, ChargeKind.DEMAND))
    add_lift(tariff, price=0.05, monthly_cost=1300, pumps=2)
    assert saving(district).high == pytest.approx(0, abs=1)


def test_a_ratchet_holds_the_peak_of_a_month_that_cannot_move(district):
    """July needs 9 cfs, so its peak stays, and 80% of it is billed in the other six months."""
    demand = charge(10, ChargeKind.DEMAND, **PEAK)
    tariff = make.add_tariff(district, "Ratchet", charge(0.05), demand, ratchet_pct=80)
    station = add_lift(tariff, price=0.05, monthly_cost=1300)
    station.gauges.get().volumes.filter(start__month=7).update(volume_af=9 * 744 * CFS_HOUR_AF)
    july = station.meters.get().bills.filter(start__month=7)
    july.update(kwh=117 * 744, cost=117 * 744 * 0.05 + 1300)
    assert saving(district).high == pytest.approx(6 * 0.2 * 1300, rel=0.001)


def test_hours_under_load_control_are_not_saved_again(district, timed):
    station = add_lift(timed, price=0.05)
    SwitchingRule.objects.create(
        district=district, station=station, control_from=12, control_until=20
    )
    (group,) = worth(district).groups
    assert group.options[0].saved_cost.high == pytest.approx(0, abs=1)
    assert group.already_saved_cost == pytest.approx(0, abs=1)


def test_nobody_there_to_switch_takes_away_the_sure_saving(district, timed):
    station = add_lift(timed)
    away = {"weekend_away_from": 0, "weekend_away_until": 24}
    SwitchingRule.objects.create(district=district, station=station, **away)
    assert findings(district).findings == []


def test_lifts_in_series_are_one_finding(district, timed):
    lower = add_lift(timed, name="Lower")
    add_lift(timed, name="Upper", draws_from=lower.service_area)
    finding = only(findings(district).findings, Kind.SCHEDULE)
    assert finding.title == "Pump by a schedule at Lower and Upper"
    assert finding.saved_cost == pytest.approx(2 * PEAK_COST, rel=0.03)


def test_a_relift_from_a_canal_with_no_storage_cannot_move(district, timed):
    lower = add_lift(timed, name="Lower", pond_af=0)
    add_lift(timed, name="Upper", draws_from=lower.service_area)
    assert worth(district).groups[0].options == []


def test_curves_that_miss_the_bills_give_no_dollars(district, timed):
    add_lift(timed, mean_kw=200)
    found = findings(district)
    assert not {*kinds(found.findings), *kinds(found.leads)} & {Kind.SCHEDULE, Kind.STORAGE}
    assert any("too far apart to trust them with dollars" in gap.text for gap in found.gaps)


def test_a_tariff_that_wins_only_with_a_schedule_is_one_finding_with_it(district, timed):
    add_lift(make.add_tariff(district, "Flat", charge(0.07)), price=0.07)
    (finding,) = findings(district).findings
    assert finding.title == "Pump by a schedule at Lift, with meter Lift on Timed"
    assert finding.saved_cost == pytest.approx(65 * 24 * 214 * 0.02, rel=0.05)
    assert "would cost an extra $4,500 a year" in finding.evidence


def test_a_move_and_a_schedule_at_one_station_are_not_added():
    def saves(kind, cost):
        return Finding(kind, "", cost, "", "", "", "", saved_cost_by_station={1: cost})

    found = ranked([saves(Kind.TARIFF, 3000), saves(Kind.SCHEDULE_TARIFF, 5000)], {1: 50_000})
    assert [finding.added_cost for finding in found] == pytest.approx([5000, 0])


def test_only_the_dearest_stations_are_studied_and_that_is_said(district, timed, monkeypatch):
    monkeypatch.setattr(study, "MOST_SCHEDULED", 1)
    add_lift(timed, name="Cheap", price=0.07)
    add_lift(timed, name="Dear")
    found = findings(district)
    assert only(found.findings, Kind.SCHEDULE).title.endswith("Dear")
    assert found.gaps[-1].text.endswith("Look at 1 more station.")


def test_a_bill_whose_water_the_gauge_missed_is_not_moved(district, timed):
    station = add_lift(timed)
    station.gauges.get().volumes.filter(start__month=4).update(volume_af=3 * 720 * CFS_HOUR_AF)
    assert worth(district).groups[0].options[0].months[0].scheduled_cost >= 65 * 720 * MEAN_PRICE


@pytest.mark.parametrize(("price", "saved_cost"), [(0.05, PEAK_COST), (MEAN_PRICE, 0)])
def test_a_schedule_is_marked_done_and_measured_by_pricing(
    office, district, timed, price, saved_cost
):
    meter = add_lift(timed).meters.get()
    office.get(district.url("findings"), {"year": 2024})
    run(Job.objects.latest("pk").pk, alone=True)
    (finding,) = findings(district).findings
    url = f"{district.url('finding-decide')}?year=2024&finding={short_key(finding.key)}"
    office.post(f"{url}&state=accepted")
    page = office.post(f"{url}&state=done", {"done_on": "2025-03-01"}, follow=True)
    assert "new tariff" not in page.text

    kwh = [65 * 24 * month.days for month in SEASON]
    add_bills(meter, kwh, [used * price for used in kwh], 130, year=2025)
    (outcome,) = savings_record(district).outcomes
    assert outcome.saved_cost.likely == pytest.approx(saved_cost, abs=5)
    assert (outcome.verdict is Verdict.PROVEN) == bool(saved_cost)
    assert "Without the schedule" in office.get(page.request["PATH_INFO"]).text


def shown(office, district):
    url = f"{district.url('schedule-worth')}?year=2024"
    assert "Scheduling the year" in office.get(url).text
    run(Job.objects.latest("pk").pk, alone=True)
    return office.get(url).text


def test_the_page_is_metric_keeps_names_as_text_and_shows_no_other_district(
    office, district, elsewhere, timed
):
    add_lift(make.add_tariff(elsewhere, "Theirs", charge(0.01)), name="Hidden", price=0.01)
    add_lift(timed, pond_af=3, name="<b>Lift")
    district.unit_system = "metric"
    district.save()
    page = shown(office, district)
    assert "With more storage" in page
    assert not any(text in page for text in ("<b>Lift", "Hidden", "Theirs", " AF"))


def test_an_empty_page_says_what_to_do_first(office, district):
    assert "Say which service area each" in shown(office, district)
