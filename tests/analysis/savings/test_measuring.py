"""Finished work, measured from a district's records. Power is $0.10 a kWh."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from analysis.actions.record import savings_record
from analysis.calc.savings.verdicts import Verdict
from analysis.models import Action
from records.calc.tariffs import ChargeKind
from records.models import GaugedVolume, PowerMeter
from tests.support import advice
from tests.support import factories as make

DELIVERED_AF = advice.by_month(800)


class Lift:
    def __init__(self, district):
        self.district = district
        self.area = advice.add_area(district)
        self.station = make.add_station(district, service_area=self.area)
        self.tariff = make.add_tariff(district, "Flat", advice.charge(0.1))
        self.meter = advice.add_meter(district, station=self.station, tariff=self.tariff)
        self.account = make.add_account(district, service_area=self.area)

    def run(self, year, kwh_per_af=200, pumped_af=1000, price=0.1):
        pumped = advice.by_month(pumped_af)
        kwh = [af * kwh_per_af for af in pumped]
        advice.add_gauge(self.district, "Out", pumped, year, site="station", station=self.station)
        advice.add_bills(self.meter, kwh, [price * used for used in kwh], year=year)
        advice.add_deliveries(self.account, DELIVERED_AF, year)

    def done(self, title="Repair", on=date(2023, 2, 1), **fields):
        fields.setdefault("station", self.station)
        return Action.objects.create(
            district=self.district, title=title, state="done", done_on=on, **fields
        )

    def outcome(self, until=None):
        (outcome,) = savings_record(self.district, until).outcomes
        return outcome


@pytest.fixture
def lift(district):
    lift = Lift(district)
    lift.run(2022)
    return lift


@pytest.mark.parametrize(
    ("kwh_per_af", "verdict"),
    [(170, Verdict.PROVEN), (190, Verdict.FELL_SHORT), (205, Verdict.DID_NOT_PAY)],
)
def test_a_repair_is_held_against_its_promise_by_the_year(lift, kwh_per_af, verdict):
    lift.run(2023, kwh_per_af)
    lift.run(2024, kwh_per_af)
    lift.done(forecast_cost=3000, forecast_low_cost=2500, forecast_high_cost=3500)
    outcome, yearly_kwh = lift.outcome(), 1000 * (200 - kwh_per_af)
    assert outcome.verdict is verdict
    assert outcome.saved_kwh.likely == pytest.approx(2 * yearly_kwh)
    assert outcome.yearly_cost.likely == pytest.approx(0.1 * yearly_kwh)
    assert savings_record(lift.district).yearly_cost.likely == pytest.approx(0.1 * yearly_kwh)


def test_a_wet_year_is_no_saving(lift):
    lift.run(2023, pumped_af=700)
    lift.done()
    assert lift.outcome().saved_kwh.likely == pytest.approx(0, abs=1e-3)


def test_too_early_is_in_no_total(lift):
    lift.run(2023, 170)
    lift.done(forecast_cost=3000)
    record = savings_record(lift.district, until=date(2023, 5, 10))
    (outcome,) = record.outcomes
    assert (outcome.verdict, outcome.known_by) == (Verdict.TOO_EARLY, date(2023, 6, 30))
    assert (record.promised_cost, record.yearly_cost.likely) == (0, 0)


def test_fixes_in_one_year_are_counted_once_and_later_ones_from_the_new_level(lift):
    lift.run(2023, 180)
    lift.run(2024, 170)
    lift.done("Pump 1", date(2022, 12, 1), forecast_cost=900)
    lift.done("Pump 2", date(2023, 2, 1), forecast_cost=1000)
    lift.done("Pump 3", date(2024, 3, 1))
    record = savings_record(lift.district)
    costs = {outcome.title: outcome.yearly_cost.likely for outcome in record.outcomes}
    assert costs == pytest.approx({"Pump 1; Pump 2": 2000, "Pump 3": 1000})
    assert record.promised_cost == 1900


def test_a_repair_and_a_lining_claim_no_more_than_the_bills_fell(lift):
    lift.run(2023, 170, pumped_af=900)
    lift.done()
    lift.done("Lining", saves="water")
    record = savings_record(lift.district)
    lining = next(outcome for outcome in record.outcomes if outcome.title == "Lining")
    assert lining.saved_af.likely == pytest.approx(100)
    assert record.saved_cost.likely == pytest.approx(0.1 * (900 * 30 + 100 * 170))
    assert record.yearly_cost.likely <= 0.1 * (1000 * 200 - 900 * 170)


def test_deliveries_stand_in_for_a_gauge_but_not_across_a_lining(lift):
    lift.run(2023, 170)
    GaugedVolume.objects.update(is_estimate=True)
    lift.station.head_ft, lift.station.efficiency_pct = 140, 70
    lift.station.save()
    lift.done()
    assert lift.outcome().saved_kwh.likely == pytest.approx(30_000)
    assert "deliveries below it stand in" in lift.outcome().cautions[0]
    lift.done("Lining", saves="water")
    for outcome in savings_record(lift.district).outcomes:
        assert outcome.verdict is Verdict.UNMEASURED
        assert "Gauge" in outcome.answer


def test_bills_read_in_mid_month_keep_their_own_periods(district):
    lift = Lift(district)
    gauge = make.add_gauged(district, "Out", 0, site="station", station=lift.station).gauge
    for year, kwh_per_af in ((2022, 200), (2023, 150)):
        for month, af in zip(range(4, 10), (50, 300, 80, 400, 90, 200), strict=True):
            start, end = date(year, month, 15), date(year, month + 1, 14)
            gauge.volumes.create(district=district, start=start, end=end, volume_af=af)
            make.add_bill(lift.meter, str(start), str(end), af * kwh_per_af)
    lift.done()
    saved = lift.outcome().saved_kwh
    assert (saved.low, saved.high) == pytest.approx((50 * 1120, 50 * 1120))
    assert len(lift.outcome().chart.table.rows) == 12


def test_a_spill_that_other_land_caught_saves_only_the_extra_lift(lift, district):
    lower = advice.add_area(district, "Lower")
    advice.add_lift(lower, "Low lift", advice.by_month(500), 120)
    for meter in PowerMeter.objects.all():
        meter.tariff = lift.tariff
        meter.save()
    tail = {"site": "wasteway", "service_area": lift.area, "spills_to": lower}
    advice.add_gauge(district, "Tail", advice.by_month(100), 2022, **tail)
    lift.run(2024, pumped_af=900)
    lift.done(on=date(2024, 2, 1), saves="water", finding_key=f"spill area:{lift.area.pk}")
    assert lift.outcome().saved_kwh.likely == pytest.approx(100 * (200 - 120))
    assert lift.outcome().saved_cost.likely == pytest.approx(100 * (200 - 120) * 0.1)


def test_a_tariff_is_measured_by_the_same_load_under_the_old_one(lift):
    lift.run(2023, pumped_af=1200, price=0.08)
    action = lift.done("Move", saves="tariff", forecast_cost=4000)
    assert "Say which tariff" in lift.outcome().answer
    action.old_tariff = lift.tariff
    action.save()
    assert lift.outcome().verdict is Verdict.PROVEN
    assert lift.outcome().yearly_cost.likely == pytest.approx(1200 * 200 * 0.02)
    assert lift.outcome(until=date(2023, 7, 1)).verdict is Verdict.TOO_EARLY
    wrong = make.add_tariff(lift.district, "Wrong", advice.charge(9, ChargeKind.FIXED))
    Action.objects.update(old_tariff=wrong)
    assert "do not follow Wrong" in lift.outcome().answer


@pytest.mark.parametrize("saves", ["energy", "water", "tariff", "refund", "other"])
def test_work_with_no_place_or_no_records_says_what_is_lacking(office, district, saves):
    lift = Lift(district)
    for station in (None, lift.station):
        action = lift.done(f"At {station}", saves=saves, station=station)
        assert "cannot be measured" in office.get(district.url("action-detail", action.pk)).text


def test_the_pages_the_api_and_the_pdf_agree(lift, office, api, district):
    lift.run(2023, 170)
    action = lift.done(forecast_cost=2800, cost=Decimal(9000))
    words = "$3,000 a year"
    assert words in office.get(district.url("action-detail", action.pk)).text
    assert words in office.get(district.url("savings")).text
    (page,) = PdfReader(BytesIO(office.get(district.url("action-pdf", action.pk)).content)).pages
    assert words in " ".join(page.extract_text().split())
    (outcome,) = api.get("/api/v1/districts/mud-lake/savings/").json()["outcomes"]
    assert (outcome["actions"], outcome["verdict"]) == ([action.pk], "proven")
    assert outcome["saved_kwh"]["likely"] == pytest.approx(30_000)
