"""Every kind of job refuses work that is too large or impossible, before it has a row."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from math import inf, nan

import pytest

import forebay.urls  # noqa: F401  (declares the kinds)
from analysis.calc import plan_checks
from analysis.calc.crops import balance
from analysis.energy import reprice
from analysis.energy.reprice import RepriceRequest
from analysis.findings.job import FindingsRequest
from analysis.models import Crop, CropPlan, Planting
from analysis.operating.card import CardRequest
from analysis.operating.what_if import Change, WhatIfRequest
from analysis.plans.daily import DailyRequest
from analysis.plans.job import DemandRequest
from analysis.reports.request import ReportRequest, Section
from analysis.scheduling.documents import AskedLevel, PumpScheduleRequest
from analysis.scheduling.worth_job import WorthRequest
from analysis.season import documents, gathering
from analysis.season.documents import SeasonRequest, WhatIf
from core.errors import InputError
from districts.imports.job import ImportRequest
from districts.jobs.kinds import KINDS
from districts.jobs.running import start
from districts.models import Account, Job, ServiceArea, Upload
from pumps.calc import checks
from pumps.calc.scheduling import checks as schedule_checks
from pumps.models import Pump, Station
from pumps.rules.job import RulesRequest
from records.calc.tariffs import Charge, ChargeKind
from records.invoices import printing
from records.ledger import statements
from records.ledger.statements import StatementsRequest
from records.models import Bill, Delivery, InvoiceSettings, Tariff, Terms
from tests.support import factories as make
from tests.support.billing import bill

CURVE = [[0, 150, 20], [3, 120, 42], [6, 60, 50]]
EXCUSED = {
    "invoice-mail": "It sends one at a time, and the next job goes on from where it stopped.",
    "drop": "The number and size of its files are checked as they are received.",
    "export": "It takes no parameters: a district must be able to take out all that it has.",
    "import": "A file's size is checked as it is received, and counting its rows is the job.",
}
CASES = defaultdict(list)


class Records:
    """A district on which each kind of job can run, until a case enlarges it."""

    def __init__(self, district, monkeypatch):
        self.district, self.patch = district, monkeypatch.setattr
        self.area = ServiceArea.objects.create(district=district, name="Bench")
        self.station = make.add_station(
            district, pumps=[("P", "fixed", CURVE)], service_area=self.area
        )
        self.tariff = make.add_tariff(district, "Flat", Charge("kWh", ChargeKind.ENERGY, 1))
        self.meter = make.add_meter(district, station=self.station, tariff=self.tariff)
        make.add_bill(self.meter, "2024-07-01", "2024-07-31", 9000, 540)
        make.add_account(district, acres=80)
        self.plan = make.add_plan(district, first_month=7, last_month=7, service_area=self.area)

    def many(self, model, count, key="name", **fields):
        return model.objects.bulk_create(
            model(district=self.district, **{key: f"N{number}"}, **fields)
            for number in range(count)
        )

    def pumps(self, total):
        self.many(Pump, total - 1, station=self.station, curve=CURVE)
        return self

    def plantings(self, total):
        crop = self.plan.plantings.get().crop
        self.many(Planting, total - 1, plan=self.plan, crop=crop, acres=1)
        return self

    def weather(self, years):
        make.add_weather(self.district, "Field", dict.fromkeys(range(2025 - years, 2025), 0.3))
        return self

    def without_the_crops_reference(self):
        Crop.objects.update(reference="grass")
        CropPlan.objects.update(reference_et_in=[3, 3], reference_et_sd_in=[0, 0])
        return self

    def what_if(self, **changes):
        asked = WhatIfRequest(self.station.pk, Change.TWIN, ((3, 100),), 0.06, pump="P")
        return replace(asked, **changes)

    def schedule(self, level_af=5, target_af=None, **changes):
        ServiceArea.objects.update(storage_af=10)
        levels = (AskedLevel(self.area.pk, level_af, target_af),)
        return PumpScheduleRequest(levels=levels, **changes)

    def season(self, **changes):
        return replace(SeasonRequest(2024, (self.plan.pk,)), **changes)


@pytest.fixture
def records(district, monkeypatch):
    return Records(district, monkeypatch)


def refuses(kind, words, ask=None):
    """`ask` sets up the records and returns the parameters. Without it, this decorates one."""
    if ask is None:
        return lambda ask: refuses(kind, words, ask)
    CASES[kind].append(pytest.param(kind, words, ask, id=f"{kind}: {words}"))
    return ask


refuses("rules", "1 to 40 pumps", lambda r: RulesRequest(r.pumps(41).station.pk, (1,)))
refuses("rules", "at most 5,000", lambda r: RulesRequest(r.station.pk, (1,) * 5001))
refuses("rules", "at least one flow", lambda r: RulesRequest(r.station.pk, ()))
refuses("rules", "under 10,000,000 cfs", lambda r: RulesRequest(r.station.pk, (inf,)))
refuses("rules", "likely size", lambda r: RulesRequest(r.station.pk, (1,), nan))

refuses("rule-card", "1 to 40 pumps", lambda r: CardRequest(r.pumps(41).station.pk))
refuses("rule-card", "0 to 25%", lambda r: CardRequest(r.station.pk, 26))
refuses("rule-card", "can deliver", lambda r: CardRequest(r.station.pk, lift_change_ft=500))

refuses("what-if", "40 pumps, not 41", lambda r: r.pumps(40).what_if())
refuses("what-if", "at most 5,000", lambda r: r.what_if(flow_duration=((1, 1),) * 5001))
refuses("what-if", "more than a year", lambda r: r.what_if(flow_duration=((1, 8785),)))
refuses("what-if", "cost_per_kwh: this must be zero", lambda r: r.what_if(cost_per_kwh=-1))
refuses("what-if", "capital_cost: this must be zero", lambda r: r.what_if(capital_cost=inf))
refuses("what-if", "finite", lambda r: r.what_if(head_ft=nan))
refuses("what-if", "at most 60", lambda r: r.what_if(pump="P" * 61))

refuses("demand", "1 to 2,000 plantings", lambda r: DemandRequest(r.plantings(2001).plan.pk))
refuses("demand", "needs grass", lambda r: DemandRequest(r.without_the_crops_reference().plan.pk))

refuses("daily-demand", "1 to 150 years", lambda r: DailyRequest(r.weather(151).plan.pk))
refuses("daily-demand", "1 to 2,000", lambda r: DailyRequest(r.weather(1).plantings(2001).plan.pk))
refuses("daily-demand", "1900 to 2199", lambda r: DailyRequest(r.plan.pk, 2200))

refuses("season", "1900 to 2199", lambda r: r.season(year=1899))
refuses("season", "at most 5 ", lambda r: r.season(what_ifs=(WhatIf("Dry"),) * 6))
refuses("season", "at most 200 ", lambda r: r.season(plans=tuple(range(201))))
refuses("season", "at most 60 ", lambda r: r.season(what_ifs=(WhatIf("x" * 61),)))
refuses("season", "at most 24 ", lambda r: r.season(what_ifs=(WhatIf("x", stop_hours=(1,) * 25),)))
refuses("season", "Lift: a station needs from 1 to 40", lambda r: r.pumps(41).season())
refuses("season", "1 to 2,000 plantings", lambda r: r.plantings(2001).season())
refuses("season", "1 to 150 years", lambda r: r.weather(151).season())
refuses("season", "needs grass", lambda r: r.without_the_crops_reference().season())

refuses("pump-schedule", "days: this must be at most 14", lambda r: r.schedule(days=15))
refuses("pump-schedule", "15, 30 or 60", lambda r: r.schedule(step_minutes=5))
refuses("pump-schedule", "at most 50", lambda r: r.schedule(margin_pct=51))
refuses("pump-schedule", "at most 200", lambda r: r.schedule(note="x" * 201))
refuses(
    "pump-schedule", "between 1900", lambda r: r.schedule(start=datetime(9999, 1, 1, tzinfo=UTC))
)
refuses("pump-schedule", "1 to 40 pumps", lambda r: r.pumps(41).schedule())
refuses("pump-schedule", "level_af", lambda r: r.schedule(level_af=nan))
refuses("pump-schedule", "16.0 AF cannot be right", lambda r: r.schedule(level_af=16))
refuses("pump-schedule", "a target from 0.0 AF to 10.0 AF", lambda r: r.schedule(target_af=11))
refuses("pump-schedule", "no such pump", lambda r: r.schedule(running=(10**30,)))
refuses("pump-schedule", "no such finished schedule", lambda r: r.schedule(after=10**30))

refuses("reprice", "limit is 50", lambda r: RepriceRequest(r.tariff.pk, 1974, 2024))
refuses("reprice", "1900 to 2199", lambda r: RepriceRequest(r.tariff.pk, 1, 2024))

refuses("statements", "1900 to 2199", lambda r: StatementsRequest(10**30))
refuses("schedule-worth", "1900 to 2199", lambda r: WorthRequest(0))
refuses("findings", "1900 to 2199", lambda r: FindingsRequest(0))

refuses("board-report", "1900 to 2199", lambda r: ReportRequest(9999))
refuses("board-report", "at most 3000", lambda r: ReportRequest(2024, remarks="x" * 3001))
refuses("board-report", "limit is 10", lambda r: ReportRequest(2024, sections=(Section.GAPS,) * 11))


@refuses("season", "201 stations are too many; the limit is 200")
def too_many_stations(records):
    records.many(Station, 200, service_area=records.area)
    return records.season()


@refuses("season", "4 plantings over all the plans and what-ifs are too many; the limit is 3")
def too_many_plantings_in_all(records):
    records.patch(gathering, "MOST_PLANTINGS_IN_ALL", 3)
    return records.plantings(2).season(what_ifs=(WhatIf("Drip", farm_efficiency_pct=90),))


@refuses("season", "4 years of weather over all the plans and what-ifs are too many")
def too_much_weather_in_all(records):
    records.patch(gathering, "MOST_WEATHER_YEARS_IN_ALL", 3)
    return records.weather(2).season(what_ifs=(WhatIf("Drip", farm_efficiency_pct=90),))


@refuses("season", "no whole season in common")
def weather_of_different_years(records):
    district = records.district
    CropPlan.objects.update(weather=make.add_weather(district, "Old", {2020: 0.3}))
    other = make.add_plan(
        district,
        "Other",
        first_month=7,
        last_month=7,
        service_area=ServiceArea.objects.create(district=district, name="Flat"),
        weather=make.add_weather(district, "New", {2023: 0.3}),
    )
    return records.season(plans=(records.plan.pk, other.pk))


@refuses("pump-schedule", "21 stations that fill pools are too many; the limit is 20")
def too_many_lifts(records):
    records.many(Station, 20, service_area=records.area)
    return records.schedule()


@refuses("reprice", "2 bills are too many; the limit is 1")
def too_many_bills(records):
    records.patch(reprice, "MOST_BILLS", 1)
    make.add_bill(records.meter, "2024-08-01", "2024-08-31", 9000)
    return RepriceRequest(records.tariff.pk, 2024, 2024)


@refuses("statements", "2 statements are too many; the limit is 1")
def too_many_statements(records):
    records.patch(statements, "MOST_STATEMENTS", 1)
    make.add_account(records.district, "2", acres=40)
    return StatementsRequest(2024)


@refuses("invoice-print", "2 invoices are too many; the limit is 1")
def too_many_invoices(records):
    records.patch(printing, "MOST_INVOICES", 1)
    InvoiceSettings.objects.create(district=records.district, address="Here", remit_to="Us")
    Terms.objects.update_or_create(
        district=records.district, year=2024, defaults={"cost_per_acre": 50}
    )
    make.add_account(records.district, "2", acres=40)
    run = bill(make.add_member(records.district, "staff"), "2024-12-31")
    return printing.PrintRequest(run.pk)


def test_every_kind_has_a_case_or_an_excuse():
    assert set(KINDS) - set(EXCUSED) == set(CASES)


@pytest.mark.parametrize(("kind", "words", "ask"), [c for each in CASES.values() for c in each])
def test_it_is_refused_before_it_starts(records, manager, kind, words, ask):
    parameters = ask(records)
    with pytest.raises(InputError, match=re.escape(words)):
        start(KINDS[kind], manager, parameters)
    assert not Job.objects.exists()


def test_the_longest_names_fit_in_a_title(records, manager):
    def longest(model, field="name"):
        return "x" * model._meta.get_field(field).max_length

    for model in (Station, Pump, Tariff, CropPlan):
        model.objects.update(name=longest(model))
    upload = Upload.objects.create(
        district=records.district, file_name=longest(Upload, "file_name"), content=b""
    )
    repair = records.what_if(change=Change.REPAIR, pump=longest(Pump), efficiency_pct=88.888888)
    asked = {
        "rules": RulesRequest(records.station.pk, (1,)),
        "rule-card": CardRequest(records.station.pk),
        "what-if": repair,
        "demand": DemandRequest(records.plan.pk),
        "daily-demand": DailyRequest(records.weather(1).plan.pk),
        "reprice": RepriceRequest(records.tariff.pk, 2024, 2024),
        "import": ImportRequest(upload.pk, []),
    }
    titles = [start(KINDS[kind], manager, each).title for kind, each in asked.items()]
    assert max(map(len, titles)) <= len(longest(Job, "title"))


@pytest.mark.slow
def test_a_large_district_is_within_the_bounds(records):
    """5,000 accounts, 100 stations and 20 years of bills."""
    district, july = records.district, {"start": date(2024, 7, 1), "end": date(2024, 7, 31)}
    Delivery.objects.bulk_create(
        Delivery(district=district, account=account, volume_af=5, **july)
        for account in records.many(Account, 4999, "number")
    )
    stations = records.many(Station, 99, service_area=records.area, head_ft=90, efficiency_pct=70)
    meters = [
        make.add_meter(district, each.name, station=each, tariff=records.tariff)
        for each in stations
    ]
    Bill.objects.all().delete()
    firsts = [date(year, month, 1) for year in range(2005, 2025) for month in range(1, 13)]
    Bill.objects.bulk_create(
        Bill(district=district, meter=meter, start=first, end=first + timedelta(27), kwh=9)
        for meter in (records.meter, *meters)
        for first in firsts
    )
    printed = KINDS["statements"].gather(district, StatementsRequest(2024))
    priced = KINDS["reprice"].gather(district, RepriceRequest(records.tariff.pk, 2005, 2024))
    planned = KINDS["season"].gather(district, records.weather(20).season())
    assert len(printed.ledgers) == 5000
    assert sum(len(meter.loads) for meter in priced.meters) == 24_000
    assert len(planned.pumping) == 100


@pytest.mark.parametrize(
    ("what", "most"),
    [
        ("Pumps with curves", checks.MOST_PUMPS),
        ("Points on a curve", checks.MOST_CURVE_POINTS),
        ("Flows, or rows", checks.MOST_FLOWS),
        ("Plantings in a crop plan", plan_checks.MOST_PLANTINGS),
        ("Years of weather for a crop plan", balance.MOST_YEARS),
        ("Stations", documents.MOST_STATIONS),
        ("Crop plans", documents.MOST_PLANS),
        ("What-ifs", documents.MOST_WHAT_IFS),
        ("Plantings in all", documents.MOST_PLANTINGS_IN_ALL),
        ("Years of weather in all", documents.MOST_WEATHER_YEARS_IN_ALL),
        ("Years re-priced", reprice.MOST_YEARS),
        ("Days scheduled", schedule_checks.MOST_DAYS),
        ("Stations that fill pools", schedule_checks.MOST_LIFTS),
        ("Bills", reprice.MOST_BILLS),
        ("Accounts", statements.MOST_STATEMENTS),
    ],
)
def test_the_docs_state_the_bound(what, most):
    table = (make.ROOT / "docs" / "limits.md").read_text()
    assert re.search(rf"^\| {what}[^|]*\| {most:,} \|", table, re.MULTILINE)
