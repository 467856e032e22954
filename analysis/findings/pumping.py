"""Findings at the stations: pumps to repair, to refit or to rest, and energy above the rules."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from django.utils.text import get_text_list

from analysis.calc.estimates import Basis
from analysis.calc.ranges import NOTHING, Range
from analysis.findings.finding import Finding, Kind
from analysis.findings.operators import follow_the_rules, logged_choices
from analysis.findings.study import Study
from analysis.fleet.condition import Fix
from analysis.fleet.hours import POWER_ERROR, StationHours
from analysis.fleet.ranking import RankedPump
from analysis.logged.against_rules import AgainstRules
from analysis.operating.baseline import baseline_of
from core.tables.table import format_value
from core.units import KW_PER_HP
from pumps.models import Pump, Station

# Forebay's own round figure. It only keeps small savings off the list where there is no price.
USUAL_REPAIR_COST_PER_HP = 75
HOW_HOURS_ARE_KNOWN = {
    "own": "from the energy on its own meter",
    "metered": "from its hour meter",
    "shared": "shared out from its station's energy",
}


def repairs(study: Study) -> Iterator[Finding]:
    for hours, tested in study.tested:
        poor = {pump: ranked for pump, ranked in tested.items() if ranked.fix and ranked.cost}
        # Which of several worn pumps ran may not be known, while that one of them did is sure.
        worn = {
            pump: ranked
            for pump, ranked in poor.items()
            if pump in hours.unknown and ranked.fix is Fix.REPAIR and not _doubt(ranked)
        }
        if len(worn) > 1 and (all_of_them := _repair_together(study, hours, worn)).is_advice:
            yield all_of_them
            poor = {pump: ranked for pump, ranked in poor.items() if pump not in worn}
        for pump, ranked in poor.items():
            yield _fix(study, hours, pump, ranked)


def _doubt(ranked: RankedPump) -> str:
    if ranked.needs_retest:
        return f"Test pump {ranked.name} at {ranked.station} again: its last test is old."
    if not (ranked.condition and ranked.condition.is_sure and ranked.condition.saved_share.low):
        return f"Test pump {ranked.name} at {ranked.station} again, at full speed and with care."
    return ""


def _fix(study: Study, hours: StationHours, pump: Pump, ranked: RankedPump) -> Finding:
    assert ranked.saving is not None
    assert ranked.cost is not None
    say, saving, name = study.say, ranked.saving, f"pump {pump.name} at {ranked.station}"
    present_pct = ranked.result.efficiency_pct or ranked.result.nebraska_pct
    of_what = "" if ranked.result.efficiency_pct else " of the Nebraska criteria"
    evidence = (
        f"It tested at {say(present_pct, 'pct', 0)}{of_what} on {format_value(ranked.tested_on)}, "
        f"and could reach {say(saving.target_pct, 'pct', 0)}."
    )
    if ranked.fix is Fix.BOWLS:
        head = say(ranked.result.head_ft, "ft")
        evidence += f" It is not worn: its curve does not suit a head of {head}."
    how = "own" if ranked.has_own_meter else "shared" if ranked.hours_are_estimated else "metered"
    to_measure = f"Get a price for the work on {name}."
    if how == "shared" and len(hours.unknown) > 1:
        to_measure = f"Fit an hour meter to {name}."
    demand = _demand_saved(study, hours, pump, ranked)
    cost = ranked.cost + demand
    return Finding.of(
        Kind.BOWLS if ranked.fix is Fix.BOWLS else Kind.REPAIR,
        f"Fit other bowls to {name}" if ranked.fix is Fix.BOWLS else f"Repair {name}",
        cost,
        evidence=evidence,
        working=f"{say(saving.saved_pct, 'pct', 0)} of the energy of {ranked.hours:,.0f} hours",
        assumptions=f"It then lifts the same water. Its hours are {HOW_HOURS_ARE_KNOWN[how]}.",
        url=study.url("fleet"),
        saved_cost_by_station={pump.station_id: cost.likely} if saving.saved_kwh else {},
        demand_cost=demand.likely,
        about=[f"pump:{pump.pk}"],
        to_measure=_doubt(ranked) or to_measure,
        is_in_doubt=bool(_doubt(ranked)),
        **_capital(study, {pump: ranked}),
    )


def _demand_saved(study: Study, hours: StationHours, pump: Pump, ranked: RankedPump) -> Range:
    """The peak must fall only for a pump alone on its meter, which draws less when it is new."""
    as_new_kw, tested_kw = ranked.condition and ranked.condition.as_new_kw, ranked.result.power_kw
    is_alone = ranked.has_own_meter or len(hours.pumps) == 1
    if not (is_alone and as_new_kw and tested_kw and as_new_kw < (1 - POWER_ERROR) * tested_kw):
        return NOTHING
    fall_kw = tested_kw - as_new_kw
    cost = sum(meter.demand_cost(fall_kw) for meter in study.facts.margins_at(hours.station, pump))
    return Range.within(cost, cost * POWER_ERROR * tested_kw / fall_kw)


def _repair_together(study: Study, hours: StationHours, worn: Mapping[Pump, RankedPump]) -> Finding:
    say, station = study.say, hours.station
    shares = {
        pump: ranked.condition.saved_share for pump, ranked in worn.items() if ranked.condition
    }
    kwh = hours.kwh_saved(shares)
    least_share = min(share.likely for share in shares.values())
    price = study.facts.marginal_price(station, share=least_share) or NOTHING
    tests = [
        f"{pump.name} at {say(own.result.efficiency_pct, 'pct', 0)}" for pump, own in worn.items()
    ]
    return Finding.of(
        Kind.REPAIR,
        f"Repair pumps {get_text_list([pump.name for pump in worn], 'and')} at {station}",
        kwh * price,
        evidence=f"They tested poorly: {', '.join(tests)}.",
        working=f"{say(kwh.likely, 'kwh')} × {say(price.likely, 'cost_per_kwh')}",
        assumptions="They lift the same water afterwards. Which of them runs most is not known, so "
        "log their hours before choosing which to do first.",
        url=study.url("fleet"),
        saved_cost_by_station={station.pk: kwh.likely * price.likely},
        about=[f"pump:{pump.pk}" for pump in worn],
        **_capital(study, worn),
    )


def _capital(study: Study, pumps: Mapping[Pump, RankedPump]) -> dict[str, float | None]:
    cost = 0.0
    for pump, ranked in pumps.items():
        motor_hp = pump.motor_hp or (ranked.result.power_kw or 0) / KW_PER_HP
        cost += float(pump.repair_cost or USUAL_REPAIR_COST_PER_HP * motor_hp)
    return {
        "capital_cost": cost if all(pump.repair_cost for pump in pumps) else None,
        "yearly_capital_cost": study.yearly_cost_of(cost, study.district.repair_life_years),
    }


def rules(study: Study) -> Iterator[Finding]:
    """At most one for a station. Only a log of what ran can name the operators."""
    logs = logged_choices(study)
    for station in study.facts.records.stations:
        if _was_rebuilt_since(study, station.pumps.all()):
            continue
        logged = logs.get(station.pk)
        lead = _above_the_rules(study, station, logged)
        by_log = follow_the_rules(study, station, logged) if logged else None
        if by_log and by_log.is_advice:
            if lead and lead.saving.low > by_log.saving.high:
                rest = "The station also uses more than that explains: check its meter and lift."
                by_log = replace(by_log, evidence=f"{by_log.evidence} {rest}")
            yield by_log
        elif lead and by_log:
            yield replace(lead, evidence=f"{lead.evidence} {by_log.evidence}")
        elif finding := lead or by_log:
            yield finding


def _above_the_rules(study: Study, station: Station, logged: AgainstRules | None) -> Finding | None:
    """Always a lead, since bills and gauges cannot tell one cause from another."""
    say, facts = study.say, study.facts
    if facts.stations[station.pk].pumped_af.basis is not Basis.MEASURED:
        return None
    baseline, price = baseline_of(facts, station), facts.marginal_price(station)
    if not (baseline and price):
        return None
    needed_kwh = Range.read_as(baseline.model_kwh, study.district.station_error_pct / 100)
    wear_kwh = sum(
        own.saving.saved_kwh or 0
        for own in study.pumps
        if own.station == station.name and own.fix and own.saving
    )
    excess_kwh = Range.exactly(baseline.billed_kwh - wear_kwh) - needed_kwh
    if excess_kwh.low <= 0:
        return None
    causes = "The cause may be its flow meter, a greater lift, wear or the choice of pumps."
    to_measure = f"Measure the lift at {station}, test its pumps, and log what runs."
    url = study.district.url("station-detail", station.pk)
    if logged and logged.hours:
        to_measure = f"Check the flow meter and the lift at {station}, and test its pumps."
        url = study.url("station-performance", station.pk)
    if logged and logged.were_followed:
        causes = (
            "Its log shows that the rules were followed, so the cause may be its flow meter, a "
            "greater lift or wear."
        )
    return Finding.of(
        Kind.RULES,
        f"Find why {station} uses more than its rules need",
        excess_kwh * price,
        evidence=f"It used {say(baseline.billed_kwh, 'kwh')}, where its best rules need "
        f"{say(baseline.model_kwh, 'kwh')} for the water gauged. {causes}",
        working=f"{say(excess_kwh.likely, 'kwh')} × {say(price.likely, 'cost_per_kwh')}",
        assumptions="",
        url=url,
        about=[f"station:{station.pk}"],
        to_measure=to_measure,
        is_in_doubt=True,
    )


def _was_rebuilt_since(study: Study, pumps: Iterable[Pump]) -> bool:
    """The year's energy then says little of the station as it is now."""
    return any(pump.rebuilt_on and pump.rebuilt_on >= study.year.span.first for pump in pumps)
