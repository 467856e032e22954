"""A station's performance, in sentences."""

from collections.abc import Iterable, Iterator

from django.utils.text import get_text_list

from analysis.calc.logged.choices import Choice
from analysis.calc.logged.parts import PartSource
from analysis.calc.logged.performance import PumpVerdict
from analysis.calc.ranges import roughly
from analysis.logged.against_rules import AgainstRules
from analysis.logged.condition import LoggedPump
from analysis.logged.performance import Performance
from core.tables.table import format_value, with_unit
from core.units import Units

SOURCES = {
    PartSource.ALONE: "The {what} of {pumps} is the station's, in the quarter-hours when no other "
    "pump ran. A pump that runs alone meets less head than it does beside others.",
    PartSource.FITTED: "The {what} of {pumps} is the station's, shared out by least squares from "
    "which pumps were on.",
    PartSource.AMPS: "The {what} of {pumps} is estimated from amps, at a usual power factor.",
    PartSource.NONE: "The log does not show the {what} of {pumps}.",
}


def listed(names: Iterable[str]) -> str:
    return str(get_text_list(list(names), "and"))


def pumps_called(names: Iterable[str]) -> str:
    names = list(names)
    return f"{'pump' if len(names) == 1 else 'pumps'} {listed(names)}"


def intensity_decimals(units: Units) -> int:
    """Enough for four digits on an ordinary lift, whatever the unit of water."""
    unit = units.of("kwh_per_af")
    return 1 if unit is None or unit.from_stored(100) >= 10 else 4


def answer(performance: Performance, units: Units) -> str:
    ranked = [pump for pump in performance.pumps if pump.totals.kwh_per_af]
    if not ranked:
        return (
            f"The log of {performance.year} does not show both the flow and the power of any pump."
        )
    ranked = [pump for pump in ranked if not pump.totals.is_brief] or ranked
    best, worst = ranked[0], ranked[-1]
    least, most = best.totals.kwh_per_af or 0, worst.totals.kwh_per_af or 0
    least_text, most_text = (
        with_unit(figure, "kwh_per_af", units, intensity_decimals(units))
        for figure in (least, most)
    )
    if len(ranked) == 1:
        text = f"In {performance.year}, pump {best.name} took {least_text}."
    else:
        text = (
            f"In {performance.year}, pump {best.name} took the least energy for its water, "
            f"{least_text}, and pump {worst.name} the most, {most_text}, which is "
            f"{most / least - 1:.0%} more."
        )
    is_sound = all(check.agrees for check in performance.checks)
    if not is_sound or any(pump.totals.is_impossible for pump in ranked):
        text += " But the log fails a check, so do not act on that yet."
    return text


def warnings(performance: Performance, units: Units) -> Iterator[str]:
    for pump in performance.pumps:
        if pump.totals.is_impossible:
            efficiency = with_unit(pump.totals.efficiency_pct, "pct", units, 0)
            yield (
                f"Pump {pump.name} cannot be {efficiency} efficient. Check the units of its flow, "
                "power and head, and that both ends of its lift are on one datum."
            )
    yield from (check.text for check in performance.checks if not check.agrees)


def notes(performance: Performance) -> Iterator[str]:
    if idle := [pump.name for pump in performance.pumps if pump.totals.hours == 0]:
        yield f"The log never shows {pumps_called(idle)} running."
    others = [pump for pump in performance.pumps if pump.totals.hours != 0]
    for source, text in SOURCES.items():
        flows = [pump.name for pump in others if pump.flow_source is source]
        powers = [pump.name for pump in others if pump.power_source is source]
        named = {"flow": flows, "power": powers}
        for what, names in named.items():
            if names:
                yield text.format(what=what, pumps=pumps_called(names))
    ranked = [pump.totals for pump in others if pump.totals.kwh_per_af]
    if len(ranked) > 1 and all(totals.head_ft is None for totals in ranked):
        yield "No head is logged, so a pump that ran at a low lift looks better than it is."
    if performance.head_is_lift_alone:
        yield (
            "The head is the lift between two water levels. Without a system curve its friction "
            "is not known, so the pumps are somewhat more efficient than is shown."
        )


def diagnosis(pump: LoggedPump) -> str:
    """Empty where there is nothing to judge by."""
    if pump.verdict is None or pump.lately is None:
        return ""
    name, curve = f"Pump {pump.name}", "its tested curve" if pump.by_test else "its curve"
    if pump.verdict is PumpVerdict.ON_CURVE:
        return f"{name} has lately run on {curve}."
    flow_pct, power_pct = pump.lately.flow_pct, pump.lately.power_pct
    if flow_pct is None:
        return (
            f"{name} has lately drawn {power_pct:.0f}% of the power that {curve} gives for its "
            "flow. The log cannot tell whether the pump or its flow meter is the cause: test it."
        )
    figures = (
        f"{name} has lately shown {flow_pct:.0f}% of the flow and {power_pct:.0f}% of the power "
        f"that {curve} gives at its head."
    )
    if pump.verdict is PumpVerdict.METER:
        return (
            f"{figures} Head and power agree with the curve, and only the flow does not, so "
            "check its flow meter before pulling the pump."
        )
    if pump.verdict is PumpVerdict.WORN:
        return (
            f"{figures} Its flow meter alone does not explain that, so it is likely worn: test it."
        )
    return f"{figures} Wear does not look like that. Check its curve and its channels' units."


def choice_made(choice: Choice) -> str:
    """Such as "2 and 3 ran where 1 alone would do"."""
    alone = " alone" if len(choice.rules_ran) == 1 else ""
    return f"{pumps_called(choice.ran)} ran where {listed(choice.rules_ran)}{alone} would do"


def choice_with_cost(choice: Choice, rules: AgainstRules, units: Units) -> str:
    text = f"{choice_made(choice)}, for {choice.hours:,.0f} hours"
    if rules.cost_per_kwh is None:
        return text
    cost = roughly(choice.kwh.likely * rules.cost_per_kwh.likely)
    return f"{text} and {with_unit(cost, 'cost', units, 0)}"


def rules_answer(rules: AgainstRules, units: Units) -> str:
    if not rules.hours:
        return rules.doubt
    hours = f"In the {format_value(rules.hours, decimals=0)} hours that could be compared"
    if rules.is_close:
        text = f"{hours}, the pumps that ran took within 2% of the energy of those in the rules."
        return f"{text} {rules.doubt}".strip()
    kwh = with_unit(rules.excess_kwh.rounded().likely, "kwh", units)
    share = rules.excess_kwh.likely / rules.ran_kwh
    text = f"{hours}, the rules would have saved about {kwh}, or {share:.0%} of the energy."
    if rules.cost_per_kwh is None:
        return f"{text} {rules.doubt or 'There is no priced bill to turn that into dollars.'}"
    cost = (rules.excess_kwh * rules.cost_per_kwh).rounded()
    low, likely, high = (with_unit(end, "cost", units, 0) for end in vars(cost).values())
    return f"{text} That is about {likely}, and between {low} and {high}."


def rules_notes(rules: AgainstRules, units: Units) -> Iterator[str]:
    if not rules.hours:
        return
    text = f"Those hours hold {rules.seen_pct:.0f}% of the station's energy on record for the year."
    if not rules.stands_for_the_year and not rules.doubt:
        text += " That is too little to stand for the year."
    elif rules.cost_per_kwh and not rules.is_close and round(rules.seen_pct) < 100:
        cost = (rules.yearly_kwh * rules.cost_per_kwh).rounded().likely
        text += f" If the rest were run alike, it comes to {with_unit(cost, 'cost', units, 0)}."
    yield text
    if rules.unseen:
        unseen = pumps_called(rules.unseen)
        yield f"The rules were not given {unseen}, which the log never shows running."
