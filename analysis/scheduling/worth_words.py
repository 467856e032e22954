"""What scheduling is worth, in sentences for its page and for the findings."""

from django.utils.text import get_text_list

from analysis.calc.ranges import Range, roughly, summed
from analysis.calc.savings.wording import range_in_words
from analysis.scheduling.worth_results import (
    LEAST_COST,
    Doubt,
    GroupWorth,
    MoreStorage,
    Option,
    Worth,
)
from core.tables.table import with_unit
from core.units import Units

TO_MEASURE = {
    Doubt.NONE: "",
    Doubt.MOTORS: "Enter the motors at {}: a tariff charges by horsepower.",
    Doubt.PEAKS: "Enter the peak demand on the bills of {}: a tariff charges for it.",
    Doubt.RULES: "Try a week's schedule at {}: the pools may be too small for the switching rules.",
    Doubt.HOURS: "Ask the utility for the interval readings of {}, to see when the pumps run.",
    Doubt.WATER: "Log the flow and the pools' levels at {}, to see how the demand comes.",
}


def to_measure(doubt: Doubt, name: str) -> str:
    return TO_MEASURE[doubt].format(name)


def with_tariff(option: Option) -> str:
    meters = "meter" if len(option.meters) == 1 else "meters"
    return f"with {meters} {get_text_list(list(option.meters), 'and')} on {option.tariff}"


def best_option(group: GroupWorth) -> Option | None:
    """A sure saving goes before a larger one that is not. None where there is little to gain."""
    options = [*filter(None, [group.other_tariff]), *group.options[:1]]
    paying = [option for option in options if option.saved_cost.likely >= LEAST_COST]
    return max(paying, key=lambda option: option.is_sure, default=None)


def answer(worth: Worth, units: Units) -> str:
    best = list(filter(None, map(best_option, worth.groups)))
    sure = summed(option.saved_cost for option in best if option.is_sure)
    unsure = summed(option.saved_cost for option in best if not option.is_sure)
    sentences = []
    if sure.likely:
        sentences.append(f"Pumping by a schedule would save {_yearly(sure, units)}.")
    if unsure.likely:
        more = " more" if sentences else ""
        most = _dollars(unsure.high, units)
        sentences.append(f"A schedule may save up to {most} a year{more}, but that is not sure.")
    if sentences:
        return " ".join(sentences)
    if not worth.groups:
        return f"The records of {worth.year} cannot say what a schedule would save."
    if any(group.options for group in worth.groups):
        return f"A schedule would have saved next to nothing in {worth.year}."
    return "No station has storage to pump into, so a schedule has nothing to gain."


def group_sentences(group: GroupWorth, units: Units) -> list[str]:
    sentences = []
    option = best_option(group)
    if not group.options:
        sentences.append("Without storage at both ends, the pumps must follow the demand.")
    elif option is None:
        sentences.append("With today's storage, a schedule has next to nothing to gain.")
    else:
        how = f"A schedule, {with_tariff(option)}," if option.tariff else "A schedule"
        verb = "would" if option.is_sure else "may"
        saved, paid = _yearly(option.saved_cost, units), _dollars(group.paid_cost, units)
        sentences.append(f"{how} {verb} save {saved}, of bills that come to {paid}.")
        sentences.append(to_measure(option.doubt, group.name))
    if group.already_saved_cost >= max(LEAST_COST, 0.01 * group.paid_cost):
        already = _dollars(group.already_saved_cost, units)
        sentences.append(f"The hours in which the pumps run now already save {already} a year.")
    if not group.storage:
        sentences.append("More storage would add little to what can be saved on power.")
    return list(filter(None, sentences))


def storage_sentence(size: MoreStorage, units: Units) -> str:
    added = with_unit(size.added_af, "af", units, 0 if size.added_af >= 10 else 1)
    room = f"Another {added} of storage" if size.now_af else f"A pond of {added}"
    tariff = f" and the tariff {size.tariff}" if size.tariff else ""
    return (
        f"{room} in {size.area}, with a schedule{tariff}, would save about "
        f"{_dollars(size.saved_cost.likely, units)} a year. It would pay if it cost under "
        f"{_dollars(size.worth_cost, units)}."
    )


def _yearly(cost: Range, units: Units) -> str:
    return range_in_words(cost, "cost", units, " a year")


def _dollars(cost: float, units: Units) -> str:
    return with_unit(roughly(cost), "cost", units, 0)
