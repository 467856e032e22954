from dataclasses import replace
from datetime import date

import pytest
from django.db import transaction
from django.db.models import Value
from django.db.models.functions import Concat

from analysis.accounts.figures import water_use
from analysis.actions.record import savings_record
from analysis.balance.figures import year_balance
from analysis.balance.grid import efficiency_grid
from analysis.calc.savings.verdicts import Verdict
from analysis.facts.year import year_figures
from analysis.findings.finding import Kind
from analysis.findings.job import find
from analysis.scheduling.job import PumpScheduleJob
from core.periods import Span
from districts.models import Account, District, User
from forebay.demo import simulation
from forebay.demo.load import load_demo
from forebay.demo.simulation import simulate
from forebay.demo.tariffs import COST_PER_KWH
from forebay.navigation import SECTIONS
from pumps.models import PumpTest, Station
from records.energy.audit import audit
from records.models import Bill, Reading

TODAY = date(2024, 7, 20)
pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module")
def demo(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        yield load_demo("password", TODAY)
        transaction.set_rollback(True)


def test_it_says_that_it_is_invented_and_stops_at_today(demo):
    assert "invented" in demo.sample_notice
    assert Account.objects.of(demo).count() == 150
    assert date(2024, 7, 12) <= Bill.objects.of(demo).latest("end").end <= TODAY
    assert date(2024, 7, 13) <= Reading.objects.of(demo).latest("taken_at").taken_at.date() < TODAY


def test_the_records_add_up_to_the_simulated_water(demo):
    world = simulate(TODAY.year)
    for year, season in zip((2021, 2022, 2023), world.seasons, strict=False):
        total = year_figures(demo, demo.year(year)).total.volume_af.value
        assert float(total) == pytest.approx(season.delivered_af.sum(), rel=1e-4)
    # From weekly readings, some of dials that roll over: 1 April to the morning of 15 July.
    read = year_figures(demo, demo.year(2024)).total.volume_af.value
    assert float(read) == pytest.approx(world.seasons[-1].delivered_af[:, :105].sum(), rel=2e-3)


@pytest.mark.parametrize(
    ("name", "lift_ft", "conveyance"), [("River Lift", 120, 0.77 * 0.97), ("East Wells", 180, 0.82)]
)
def test_the_bills_are_what_lifting_that_water_takes(demo, name, lift_ft, conveyance):
    station = Station.objects.of(demo).get(name=name)
    kwh_per_af = float(year_figures(demo, demo.year(2023), station).total.kwh_per_af.value)
    wire_to_water = 1.024 * lift_ft / (kwh_per_af * conveyance)
    assert 0.6 < wire_to_water < 0.78


def test_its_planted_faults_show(demo):
    high_lift = Station.objects.of(demo).get(name="High Lift")
    first, third = (year_figures(demo, demo.year(year), high_lift).total for year in (2021, 2023))
    assert float(third.kwh_per_af.value / first.kwh_per_af.value) > 1.03
    assert [gap.meter for gap in year_figures(demo, demo.year(2021)).gaps] == ["4404"]
    queries = {
        (each.meter, each.fault) for each in audit(demo, Span(date(2021, 1, 1), date(2024, 6, 30)))
    }
    assert queries == {
        ("4404", "gap"),
        ("4403", "over-peak"),
        ("4402", "idle-demand"),
        ("4404", "tariff"),
    }
    uses = [each.figures.use for each in water_use(demo, demo.year(2023)).accounts]
    assert (uses.count("low"), uses.count("none")) == (4, 5)
    assert uses.count("high") >= 7


def test_the_balance_recovers_the_planted_losses(demo):
    world = simulate(TODAY.year)
    balance = {each.name: each.total for each in year_balance(demo, demo.year(2023)).areas}
    for area in world.areas:
        pumped_af, total = world.seasons[2].pumped_af[area.name].sum(), balance[area.name]
        assert float(total.inflow_af) == pytest.approx(pumped_af, rel=1e-4)
        assert float(total.spilled_af) == pytest.approx(area.spill * pumped_af, rel=1e-3)
        assert float(total.seepage_af) == pytest.approx(area.seepage * pumped_af, rel=0.05)
        assert abs(float(total.unaccounted_af)) < 0.02 * pumped_af


def test_one_fix_is_proven_and_one_did_not_pay(demo):
    outcomes = {own.verdict: own for own in savings_record(demo, until=TODAY).outcomes}
    assert outcomes.keys() == {Verdict.PROVEN, Verdict.DID_NOT_PAY}
    rebuilt, world = outcomes[Verdict.PROVEN], simulate(TODAY.year)
    true_kwh = 0
    for season in world.seasons[2:]:
        still_worn_kw, _ = simulation._run(world.areas[3], 1, season.pumped_af["East Flat"])
        is_measured = [day <= rebuilt.measured_through for day in season.dates]
        true_kwh += 24 * (still_worn_kw - season.power_kw["East Flat"])[is_measured].sum()
    assert rebuilt.saved_kwh.low <= true_kwh <= rebuilt.saved_kwh.high


def test_scheduling_pays_at_the_pond(demo):
    kind = PumpScheduleJob()
    job = kind.jobs(demo).get()
    schedule = kind.result(job)
    assert kind.inputs(job).week.start.date() == TODAY
    assert schedule.shortfalls == ()
    assert schedule.saved_cost > 0.04 * schedule.as_it_comes_cost


def true_costs(world):
    """From the simulation's own daily figures and energy price, without its records."""
    season, energy_price = world.seasons[-1], float(COST_PER_KWH[-1])

    def cost(power_kw):
        return 24 * power_kw.sum() * energy_price

    own = {name: cost(kw) / season.pumped_af[name].sum() for name, kw in season.power_kw.items()}
    # River Lift pays 12.8 cents for 30 hours of the week, and 5.2 for the other 138.
    own["River Bench"] *= (30 * 0.128 + 138 * 0.052) / 168 / energy_price
    price = own | {"High Bench": own["High Bench"] + own["River Bench"]}
    heavy = [
        (farm, af.sum())
        for farm, af in zip(world.farms, season.delivered_af, strict=True)
        if farm.applied > 1.5
    ]
    sound = replace(world.areas[0], worn={})
    sound_kw, _ = simulation._run(sound, 0, season.pumped_af["High Bench"])
    seepage_af = 0.14 * season.pumped_af["River Bench"].sum()
    return {
        Kind.REACH: 0.9 * seepage_af * price["River Bench"],
        Kind.SPILL: 0.09 * season.pumped_af["East Flat"].sum() * price["East Flat"],
        Kind.USERS: sum(
            af * (1 - 1 / (0.82 * farm.applied)) * price[farm.area] for farm, af in heavy
        ),
        Kind.RULES: cost(season.power_kw["Pillar Flat"]) * 0.1 / 1.1,
        Kind.REPAIR: cost(season.power_kw["High Bench"]) - cost(sound_kw),
    }


@pytest.mark.parametrize("with_faults", [True, False])
@pytest.mark.slow
def test_findings_are_the_planted_faults_at_their_cost(demo, with_faults):
    User.objects.update(username=Concat("username", Value("-july")))
    District.objects.update(slug=Concat("slug", Value("-july")))
    district = load_demo("password", date(2024, 11, 30), with_faults)
    found = find(district, district.year(2024))
    if not with_faults:
        assert found.findings == []
        return
    bills = Bill.objects.of(district).filter(end__year=2023)
    doubled, overpriced = (
        bills.get(meter__number="4403", end__month=8),
        bills.get(meter__number="4404", end__month=6),
    )
    keys = [each.key for each in (*found.findings, *found.leads)]
    assert len(set(keys)) == len(keys)
    assert all(":" in key for key in keys)
    planted = true_costs(simulate(2024)) | {
        "Query meter 4403's bill to Aug 14, 2023": float(doubled.kwh) / 2 * 0.054,
        "Query meter 4404's bill to Jun 15, 2023": float(overpriced.kwh) * 0.012,
        "Query meter 4402's bill to Feb 12, 2023": 408 * 7.5,
    }
    advice = {each.kind if each.is_yearly else each.title: each for each in found.findings}
    assert advice.keys() == {*planted, Kind.AVOID, Kind.SCHEDULE, Kind.TARIFF}
    for name, true_cost in planted.items():
        assert 0.99 * advice[name].low_cost <= true_cost <= 1.01 * advice[name].high_cost, name
    assert found.findings[0].capital_cost is None
    # At the most, all that River Lift pumps in the 30 peak hours of a week moves out of them.
    peak_kwh = 24 * simulate(2024).seasons[-1].power_kw["River Bench"].sum() * 30 / 168
    assert 0 < advice[Kind.SCHEDULE].low_cost < peak_kwh * (0.128 - 0.052)
    # A tariff can be shown wrong only by intervals, which only Pillar Falls has, in its log.
    assert "4403" in advice[Kind.TARIFF].evidence
    assert Kind.TARIFF in {lead.kind for lead in found.leads}


class TestKingHill:
    """Against Tables 3-A, 3-D1 and 3-E of the report."""

    @pytest.fixture
    def district(self, demo):
        return District.objects.get(slug="king-hill")

    def test_volumes(self, district):
        year = year_balance(district, district.year(1980))
        areas = {
            each.name: (float(each.total.pumped_af), float(each.total.delivered_af))
            for each in year.areas
        }
        published = {
            "Wiley": (8622, 8191),
            "Black Mesa": (32_803, 18_248),
            "King Hill": (4700, 3995),
            "Glenns Ferry": (31_111, 20_100),
        }
        assert areas == {name: pytest.approx(each, rel=0.003) for name, each in published.items()}
        assert float(year.balance().inflow_af) == pytest.approx(77_236, rel=0.003)
        assert PumpTest.objects.of(district).count() == 18

    @pytest.mark.parametrize(
        ("name", "efficiencies", "published"),
        [
            ("Wiley", (95, 70), (5362, 32_744, 23.47)),
            ("Black Mesa", (80, 70), (23_275, 184_218, 36.29)),
            ("King Hill", (90, 60), (4918, 28_836, 27.41)),
        ],
    )
    def test_what_ifs(self, district, name, efficiencies, published):
        year = year_balance(district, district.year(1980))
        cells = efficiency_grid(year, next(each for each in year.areas if each.name == name))
        cell = next(each for each in cells if (each.conveyance_pct, each.farm_pct) == efficiencies)
        assert (cell.diverted_af, cell.cost, cell.cost_per_acre) == pytest.approx(
            published, rel=0.003
        )

    def test_the_spill_is_a_finding(self, district):
        found = {each.title: each for each in find(district, district.year(1980)).findings}
        spill = found["Stop spilling from Black Mesa to Glenns Ferry"]
        assert spill.saved_cost == pytest.approx(
            (2390 - 0.03 * 32_803) * (259_631 / 32_803 - 177_710 / 31_111), rel=0.003
        )
        assert "87 ft higher" in spill.evidence

    def test_no_page_invents_months(self, district, client):
        client.force_login(User.objects.get(username="manager"))
        pages = {
            name: client.get(district.url(name))
            for each in SECTIONS.values()
            for name in each.values()
        }
        assert {page.status_code for page in pages.values()} == {200}
        for name in ("overview", "balance", "energy-use"):
            assert "totals" in pages[name].text
            assert ">Jul<" not in pages[name].text
            assert "1980-07" not in pages[name].text
