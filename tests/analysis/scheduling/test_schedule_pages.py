"""The job and its pages. Bench's pumps each lift 1 AF an hour for 140 kW."""

from decimal import Decimal
from io import BytesIO

import pytest
from django.test import Client
from django.utils import timezone
from pypdf import PdfReader

from analysis.scheduling import job as job_module
from core.documents import to_json
from districts.jobs import running
from districts.jobs.running import cancel, run, start
from districts.models import District, Job, Role
from pumps.models import Pump
from records.calc.tariffs import Charge, ChargeKind
from records.models import Pool, PowerMeter, SwitchingRule
from tests.pumps.scheduling.replay import replay
from tests.support import factories as make
from tests.support.ponds import CURVE, KIND, MONDAY, OFF_PEAK, ON_PEAK, PEAK_HOURS, Bench, hour


@pytest.fixture
def bench(district):
    bench = Bench(district)
    bench.order(6.05)  # 12 AF a day
    return bench


@pytest.fixture
def clock(monkeypatch, office):
    def set_to(hours):
        monkeypatch.setattr(timezone, "now", lambda: hour(hours))

    set_to(-0.25)
    return set_to


@pytest.fixture
def unprinted(monkeypatch):
    monkeypatch.setattr(job_module, "to_pdf", lambda document: b"%PDF")


def form_for(bench, **changes):
    return {
        f"level_{bench.area.pk}_af": 7,
        "days": 1,
        "step_minutes": 60,
        "margin_pct": 10,
    } | changes


def test_the_form_gives_the_cost_worked_by_hand(bench, clock, ask, office):
    page = ask(bench.district.url("pump-schedule-new"), form_for(bench))
    # 12 pump-hours off peak at $7. As it comes, 3 of them cost $28.
    assert "costs $84.00, which is $63.00 (43%) less than pumping to meet demand" in page.text
    assert "Forebay switches nothing" in page.text
    assert "This is assumed" in page.text
    assert not page.context["out_of_date"]

    pdf = office.get(bench.district.url("pump-schedule-pdf", page.context["job"].pk))
    printed = " ".join(own.extract_text() for own in PdfReader(BytesIO(pdf.content)).pages)
    assert "$84.00" in printed
    assert "start 1" in printed or "start 2" in printed
    bench.order(3, 5)
    assert "out of date" in office.get(bench.district.url("pump-schedule")).text


def test_a_chain_replays_from_figures_that_the_job_never_saw(bench, manager, unprinted):
    top, relift, turnout = bench.add_level("Top", "Relift", bench.area)
    tank = bench.add_pool(top, "Tank")
    tank.added_head_ft, tank.travel_hours = [[2, 0], [12, 8]], 1
    tank.save()
    bench.order(5, 6, 40, turnout)
    away = {"weekday_away_from": 22, "weekday_away_until": 5}
    control = {"control_from": 9, "control_until": 11}
    SwitchingRule.objects.create(
        district=bench.district, station=relift, least_run_minutes=120, **away, **control
    )
    job = start(KIND, manager, bench.request(days=2, step_minutes=30), at_once=True)

    hours = [step // 2 % 24 for step in range(96)]
    station = {
        "units": {"flow": "cfs", "head": "ft", "power": "kw"},
        "system_curve": [[0, 100], [100, 100]],
        "pumps": [{"name": name, "curve": CURVE} for name in "12"],
    }
    prices = [ON_PEAK if own in PEAK_HOURS else OFF_PEAK for own in hours]
    lift = {"station": station, "cost_per_kwh": prices, "most_starts_a_day": 6}
    limits = {"min_af": 2, "max_af": 12, "start_af": 7, "end_af": 7}
    tank_cfs = [5 if 12 <= step < 80 else 0 for step in range(96)]
    upper = {
        "from": "Pond",
        "to": "Tank",
        "lag_steps": 2,
        "least_run_minutes": 120,
        "unattended_steps": [step for step, own in enumerate(hours) if not 5 <= own < 22],
        "stopped_steps": [step for step, own in enumerate(hours) if own in (9, 10)],
    }
    week = {
        "start": MONDAY.isoformat(),
        "step_minutes": 30,
        "steps": 96,
        "pools": [
            {"name": "Pond", "demand_cfs": [6.05] * 96, **limits},
            {"name": "Tank", "demand_cfs": tank_cfs, "added_head_ft": [[2, 0], [12, 8]], **limits},
        ],
        "lifts": [lift | {"from": None, "to": "Pond", "least_run_minutes": 60}, lift | upper],
    }
    cost, broken = replay(week, [own["steps"] for own in job.result["lifts"]], slack_af=1e-3)
    assert broken == []
    assert job.result["cost"] == pytest.approx(cost, rel=1e-3)


@pytest.mark.parametrize(("in_service", "short"), [("1", "19.00 AF"), ("", "43.00 AF")])
def test_an_impossible_day_leads_with_its_shortfall(
    bench, clock, ask, unprinted, in_service, short
):
    Pump.objects.exclude(name=in_service).update(available=False)
    bench.order(24.2, 0)  # 48 AF, less 24 from a pump and 5 from the pond
    form = form_for(bench, **{f"target_{bench.area.pk}_af": 2})
    text = ask(bench.district.url("pump-schedule-new"), form).text
    assert text.index(f"Pond runs short by {short} between Mon Jul 8") < text.index("least short")


def test_with_no_storage_or_no_timed_price_there_is_nothing_to_gain(bench, office, ask, unprinted):
    flat = Charge("kWh", ChargeKind.ENERGY, Decimal("0.05"))
    PowerMeter.objects.update(tariff=make.add_tariff(bench.district, "Flat", flat))
    new = bench.district.url("pump-schedule-new")
    assert "power costs the same at every hour" in office.get(new).text
    text = ask(new, form_for(bench, start="2024-07-08T00:00")).text
    assert "costs $84.00, which saves nothing" in text
    assert "power costs the same at every hour" in text

    office.post(bench.district.url("pool-delete", bench.pool.pk))
    assert not Pool.objects.exists()
    assert "nothing to gain by scheduling, because no station has a pond" in office.post(new).text


def test_planning_again_goes_by_the_last_schedule_until_the_gauge_is_read(
    bench, clock, ask, office, unprinted
):
    first = ask(bench.district.url("pump-schedule-new"), form_for(bench)).context["job"]
    steps = first.result["lifts"][0]["steps"]
    again = bench.district.url("pump-schedule-again", first.pk)
    clock(9.5)
    page = ask(again)
    week = page.context["inputs"].week
    assert week.start == hour(10)
    pumped_af = sum(len(step["pumps"]) for step in steps[:10])
    assert (week.pools[0].start_af, week.pools[0].end_af) == pytest.approx((7 + pumped_af - 5, 7))
    assert list(week.lifts[0].switching.running_now) == steps[9]["pumps"]
    assert "where the last schedule expects it" in page.text

    assert (
        "another schedule" in office.get(bench.district.url("pump-schedule-result", first.pk)).text
    )

    bench.read(3, hour(9))
    assert ask(again).context["inputs"].week.pools[0].start_af == 6


def test_a_schedule_that_is_over_asks_for_the_levels(bench, clock, manager, office, unprinted):
    job = start(KIND, manager, bench.request(), at_once=True)
    clock(30)
    assert "These days are past" in office.get(bench.district.url("pump-schedule")).text
    page = office.post(bench.district.url("pump-schedule-again", job.pk), follow=True)
    assert "Give what Pond holds now" in page.text
    assert "form" in page.context


def test_a_rider_sees_the_sheet_in_force_and_no_money(bench, clock, manager, unprinted):
    current = start(KIND, manager, bench.request(), at_once=True)
    start(KIND, manager, bench.request(start=hour(24 * 30)), at_once=True)
    rider = Client()
    rider.force_login(make.add_member(bench.district, Role.RIDER).user)
    page = rider.get(bench.district.url("pump-schedule-sheet"))
    assert page.context["job"] == current
    assert "Next at Lift" in page.text
    assert "$" not in page.text
    assert "out of date" not in page.text
    bench.order(3)
    assert "out of date" in rider.get(bench.district.url("pump-schedule-sheet")).text


def test_a_metric_district_types_and_reads_megalitres(bench, clock, ask, office, unprinted):
    District.objects.update(unit_system="metric", flow_unit="lps")
    bench.read(4, hour(-9))  # 8 AF
    new, name = bench.district.url("pump-schedule-new"), f"level_{bench.area.pk}_af"
    page = office.get(new)
    assert page.context["form"][name].value() == "9.87"
    assert "9 hours ago. Is it still right?" in page.text
    assert "9.9 ML, by Staff" in ask(new, form_for(bench, **{name: "9.87"})).text

    page = ask(new, form_for(bench, **{name: "10"}))
    assert page.context["inputs"].week.pools[0].start_af == pytest.approx(8.107, abs=1e-3)
    assert "L/s" in page.text
    assert " AF" not in page.text
    assert " cfs" not in page.text


def test_the_api_starts_one_and_serves_its_pdf(bench, api, unprinted):
    reply = api.post(
        bench.district.url("api:jobs-pump-schedule-list"), to_json(bench.request()), format="json"
    )
    assert reply.status_code == 202
    run(reply.json()["id"], alone=True)
    assert api.get(reply["Location"]).json()["result"]["cost"] == pytest.approx(84)
    assert api.get(f"{reply['Location']}pdf/").content == b"%PDF"


def test_cancelling_stops_the_solver(bench, manager, monkeypatch):
    job, solve = start(KIND, manager, bench.request()), job_module.schedule

    def cancelled_first(week, progress):
        cancel(job)
        solve(week, progress)
        pytest.fail("It ran to its end.")

    monkeypatch.setattr(job_module, "schedule", cancelled_first)
    monkeypatch.setattr(running, "PROGRESS_EVERY_S", 0)
    run(job.pk, alone=True)
    job.refresh_from_db()
    assert (job.state, job.result) == (Job.State.CANCELLED, None)
