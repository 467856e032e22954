"""Pumps 2 and 3 together take 260 kW for 18 cfs, where pump 1 gives 20 cfs for 220 kW."""

import pytest

from analysis.findings.finding import Kind
from analysis.findings.pumping import rules
from analysis.findings.study import Study
from analysis.logged.performance import station_performance
from districts.models import ServiceArea
from pumps.models import Pump
from tests.analysis.logged import stations as lift
from tests.support import factories as make

WASTEFUL = [("1", 344), ("23", 400)]
WASTEFUL_KWH = 344 * 220 + 400 * 260
HOURS = 399.5  # less a quarter of an hour at each end


@pytest.fixture
def station(district):
    area = ServiceArea.objects.create(district=district, name="Bench")
    return lift.add_lift(district, service_area=area)


def against_rules(station):
    return station_performance(station, station.district.year(2024)).rules


def findings(district):
    return list(rules(Study(district, district.year(2024))))


def test_a_wasteful_choice_is_named_priced_and_advised(district, station):
    lift.add_log(station, WASTEFUL)
    lift.add_july_bill(station, WASTEFUL_KWH)
    [choice] = against_rules(station).choices
    assert (choice.ran, choice.rules_ran, choice.hours) == (("2", "3"), ("1",), HOURS)
    error_kw = (260 + 220) * 4 / 70
    assert vars(choice.kwh) == pytest.approx(
        {"low": (40 - error_kw) * HOURS, "likely": 40 * HOURS, "high": (40 + error_kw) * HOURS}
    )
    [finding] = findings(district)
    assert (finding.kind, finding.about) == (Kind.RULES, [f"station:{station.pk}"])
    assert finding.is_advice
    assert finding.saved_cost == pytest.approx(1600, rel=0.01)
    assert "pumps 2 and 3 ran where 1 alone would do, for 400 hours and $1,600" in finding.evidence


def test_on_off_and_a_flow_are_enough_where_bills_agree(station):
    lift.add_station_log(station, WASTEFUL, measures=["flow"])
    assert against_rules(station).cost_per_kwh is None
    lift.add_july_bill(station, round(1.05 * WASTEFUL_KWH))
    found = against_rules(station)
    assert found.cost_per_kwh.likely == pytest.approx(0.1)
    assert found.excess_kwh.likely == pytest.approx(1.05 * 40 * HOURS, rel=0.002)


def test_a_pump_never_seen_running_is_not_called_on(station):
    lift.add_log(station, [("23", 744)])
    found = against_rules(station)
    assert (found.choices, found.unseen) == ([], ["1"])


def test_a_pump_out_of_service_is_not_called_on(station):
    lift.add_log(station, WASTEFUL)
    Pump.objects.filter(name="1").update(available=False)
    assert against_rules(station).choices == []


def test_a_pump_idle_all_month_may_have_been_broken(station):
    lift.add_log(station, [("1", 744), ("23", 400)])
    excess_kwh = against_rules(station).excess_kwh
    assert (excess_kwh.low, excess_kwh.likely) == (0, pytest.approx(40 * HOURS))


def test_wear_that_only_the_log_shows_is_not_laid_to_the_operators(station):
    lift.add_log(station, WASTEFUL, duties={"1": (16, 200)})
    found = against_rules(station)
    assert found.hours > 700
    assert found.choices == []


def test_the_logged_lift_is_used_and_not_the_usual_one(station):
    # At 70 ft, pump 1 gives 25 cfs for 230 kW, and the others 11.5 cfs for 135 kW.
    duties = {"1": (25, 230), "2": (11.5, 135), "3": (11.5, 135)}
    lift.add_log(station, WASTEFUL, duties, head_ft=70)
    found = against_rules(station)
    assert found.ran_kwh == pytest.approx(343.5 * 230 + HOURS * 270)
    assert found.check.text.count("186,870 kWh") == 2


@pytest.mark.parametrize(("cycles", "excess_kw"), [(False, 0), (True, 130 - 9 * 220 / 20)])
def test_with_storage_the_best_pump_can_run_for_less_of_the_day(station, cycles, excess_kw):
    station.cycles = cycles
    station.save()
    lift.add_log(station, [("1", 344), ("2", 400)])
    assert against_rules(station).excess_kwh.likely == pytest.approx(excess_kw * HOURS, rel=0.01)


def test_a_few_days_do_not_stand_for_the_year(district, station):
    lift.add_log(station, [("1", 24), ("23", 72)])
    lift.add_july_bill(station, WASTEFUL_KWH)
    [finding] = findings(district)
    assert not finding.is_advice
    assert finding.saving.low < 0.1 * 40 * 72
    assert finding.to_measure == "Log more of the season at Lift."


def test_operators_who_followed_the_rules_are_no_longer_suspects(district, station):
    district.season_first_month = district.season_last_month = 7
    district.save()
    lift.add_july_bill(station, 744 * 275)
    make.add_gauged(district, "Main", 1220, site="station", station=station)
    [before] = findings(district)
    assert "the choice of pumps" in before.evidence
    lift.add_log(station, [("1", 744)], duties={"1": (20, 275)})
    [after] = findings(district)
    assert "the rules were followed" in after.evidence
    assert "choice of pumps" not in after.evidence
    assert "log what runs" not in after.to_measure
    assert (after.about, after.is_advice) == (before.about, False)
