"""Decisions on findings: they hold, they leave the totals, and finished work is logged once."""

from datetime import date
from decimal import Decimal

import pytest
from django.test import Client

from analysis.findings.finding import Finding, Findings, Kind, ranked, short_key, with_keys
from analysis.findings.job import FindingsJob, FindingsRequest
from analysis.models import Action
from analysis.models.decisions import Decisions
from core.periods import DAY
from districts.jobs.running import start
from districts.models import Role
from pumps.models import WorkItem
from tests.analysis.test_board_report import issue
from tests.support import advice
from tests.support import factories as make

TITLE = "Cut the spill from Bench"


def finding(kind, cost, *about):
    return Finding(kind, kind, cost, "", "", "", "", {1: cost}, about=list(about))


def work_out(manager):
    return start(FindingsJob(), manager, FindingsRequest(2024), at_once=True)


@pytest.fixture
def area(district, manager):
    """It spills 17% more than it needs of 5,000 AF, at $20 each: $17,000 a year."""
    area = advice.add_area(district)
    station = advice.add_lift(area, "Lift", advice.by_month(5000), 200)
    station.meters.update(tariff=make.add_tariff(district, "Flat", advice.charge(0.1)))
    advice.add_gauge(district, "Tail", advice.by_month(1000), site="wasteway", service_area=area)
    work_out(manager)
    return area


@pytest.fixture
def decide(area, office, district):
    def post(state, **form):
        key = short_key(f"spill area:{area.pk}")
        url = f"{district.url('finding-decide')}?year=2024&finding={key}&state={state}"
        return office.post(url, form)

    return post


@pytest.fixture
def listed(office, district):
    def titles():
        found = office.get(district.url("findings"), {"year": 2024}).context["found"]
        return [own.title for own in found.findings]

    return titles


def test_keys_go_by_kind_and_rows_and_are_never_shared():
    found = [
        finding(Kind.REPAIR, 900, "pump:2", "pump:1"),
        finding(Kind.SPILL, 900, "area:3"),
        finding(Kind.SPILL, 900, "area:3"),
    ]
    keys = [own.key for own in with_keys(found)]
    assert keys == ["repair pump:1 pump:2", "spill area:3", "spill-2 area:3"]


def test_a_decision_on_several_holds_for_some_but_not_for_a_newcomer(district):
    Action.objects.create(district=district, title="Talk", finding_key="users account:1 account:2")
    assert Decisions(district).on("users account:2")
    assert not Decisions(district).on("users account:2 account:3")


def test_what_is_left_is_ranked_again():
    costs = {1: 10_000}
    found = with_keys([finding(Kind.SPILL, 5000, "area:1"), finding(Kind.REPAIR, 2000, "pump:1")])
    both = Findings("2024", ranked(found, costs), [], station_costs=costs)
    assert both.yearly_cost == pytest.approx(6000)
    assert both.without(lambda key: key == "spill area:1").yearly_cost == pytest.approx(2000)


def test_accepting_keeps_the_place_and_the_forecast_and_outdates_nothing(
    decide, area, manager, listed
):
    job = work_out(manager)
    decide("accepted", given_to=manager.pk)
    decide("accepted")
    action = Action.objects.get()
    assert (action.saves, action.service_area, action.given_to) == ("water", area, manager)
    assert action.forecast_cost == 17_000
    assert listed() == [TITLE]
    assert not FindingsJob().is_out_of_date(job)


def test_a_dismissal_needs_a_reason_outlasts_new_wording_and_can_be_reopened(
    decide, area, manager, listed
):
    assert decide("dismissed", reason=" ").context["form"].has_error("reason")
    decide("dismissed", reason="It feeds the marsh")
    area.name = "Upper"
    area.save()
    work_out(manager)
    assert listed() == []
    text = issue(manager, 2024)[1]
    assert "It was dismissed: It feeds the marsh." in text
    assert "Decisions asked for None." in text
    decide("accepted")
    assert (listed(), Action.objects.count()) == (["Cut the spill from Upper"], 1)


def test_one_that_is_put_off_comes_back_on_the_day(decide, district, listed):
    assert decide("put-off").context["form"].has_error("put_off_until")
    decide("put-off", put_off_until=district.today() + DAY)
    assert listed() == []
    Action.objects.update(put_off_until=district.today())
    assert listed() == [TITLE]


def test_done_work_is_logged_once_and_its_forecast_is_fixed(decide, api, manager, listed):
    decide("done", done_on="2024-11-05", cost="1200")
    action, work = Action.objects.get(), WorkItem.objects.get()
    assert (action.work_item, work.done_on, work.cost) == (work, date(2024, 11, 5), 1200)
    assert listed() == []
    url = f"/api/v1/districts/mud-lake/actions/{action.pk}/"
    assert "fixed" in api.patch(url, {"forecast_cost": 16_999}, format="json").text
    assert api.patch(url, {"cost": 1300}, format="json").status_code == 200
    assert WorkItem.objects.get().cost == 1300
    assert "What the work saved" in issue(manager, 2024)[1]


def test_a_line_already_in_the_log_can_be_chosen(decide, district, elsewhere):
    theirs = WorkItem.objects.create(district=elsewhere, title="Theirs")
    assert decide("done", done_on="2024-11-05", work=theirs.pk).context["form"].has_error("work")
    work = WorkItem.objects.create(district=district, title="New gate", cost=Decimal(800))
    decide("done", done_on="2024-11-05", work=work.pk)
    assert WorkItem.objects.of(district).get().done_on == date(2024, 11, 5)
    assert Action.objects.get().cost == 800


def test_an_import_logs_its_work_and_undoing_it_takes_both_away(office, district):
    file = "Action,State,Done on,Cost\nNew bowls,Done,2024-03-14,5000"
    imported = make.Import(office, district, "action", file).confirm()
    assert Action.objects.get().work_item.cost == 5000
    imported.undo()
    assert (Action.objects.count(), WorkItem.objects.count()) == (0, 0)


def test_the_board_sees_the_state_and_no_buttons(decide, district):
    decide("accepted")
    board = Client()
    board.force_login(make.add_member(district, Role.BOARD).user)
    page = board.get(district.url("findings"), {"year": 2024}).text
    assert "It is accepted." in page
    assert district.url("finding-decide") not in page
