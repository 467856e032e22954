"""Pumping by a schedule: what each bill since would have cost, run as it was a year before."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from analysis.calc.ranges import Range
from analysis.facts.margins import TIMED_ERROR
from analysis.findings.finding import SCHEDULES
from analysis.models import Action
from analysis.models.decisions import parts_of
from core.errors import InputError
from core.periods import DAY
from records.calc.tariffs import DatedTariff, Load
from records.calc.tariffs.both_ways import price_both_ways
from records.calc.tariffs.moving import place_of
from records.energy.billing import MeterBills
from records.models import Bill
from records.tariffs.loads import loads_for

A_YEAR = 365 * DAY
METHOD = [
    "Each bill of the first year since the change is priced again as if its energy had been used "
    "in hours like those of the same bill a year before, at that bill's peak, and under the tariff "
    "that the meter then had. The saving is that price less what was billed.",
    "The earlier bill's cost shows its hours. The range allows for a year in which they would "
    "have differed, and for a peak that would have fallen with the energy.",
]


def moves_load(action: Action) -> bool:
    return parts_of(action.finding_key)[0] in SCHEDULES


def unscheduled_costs(
    billed: MeterBills, prices: Sequence[DatedTariff], done_on: date, offset: float
) -> dict[Bill, Range]:
    """For each bill since that day which has one from a year before, without the `offset`."""
    bills = billed.charged
    loads = loads_for(bills, billed.motors_hp)
    before = [place for place, bill in enumerate(bills) if bill.span.last < done_on and bill.cost]
    matches = {}
    for place, bill in enumerate(bills):
        middle = bill.span.first + bill.span.days // 2 * DAY
        for earlier in before if bill.span.first >= done_on else ():
            if middle - A_YEAR in bills[earlier].span:
                matches[place] = earlier
    if not matches and any(bill.span.first >= done_on and bill.kwh > 0 for bill in bills):
        raise InputError("Enter the bills of the year before the change, with their costs.")

    same_peaks, lower_peaks = list(loads), list(loads)
    for place, earlier in matches.items():
        same_peaks[place], lower_peaks[place] = _at_earlier_peak(loads[place], loads[earlier])
    dues, lower_dues = (price_both_ways(prices, own) for own in (same_peaks, lower_peaks))
    costs = {}
    for place, earlier in matches.items():
        paid = float(bills[earlier].cost or 0) / offset
        dearness = place_of(Decimal(paid), dues[earlier]) or 0
        shares = Range.within(dearness, TIMED_ERROR * dearness)
        due, lower = dues[place], lower_dues[place]
        cost = Range.exactly(float(due.low)) + shares * float(due.high - due.low)
        least = float(lower.low) + shares.low * float(lower.high - lower.low)
        costs[bills[place]] = replace(cost, low=min(cost.low, least))
    return costs


def _at_earlier_peak(load: Load, earlier: Load) -> tuple[Load, Load]:
    """With that bill's peak, and with one that has fallen as far as the energy has."""
    if not earlier.peak_kw or earlier.kwh <= 0 or load.kwh <= 0:
        return load, load
    least_kw = load.kwh / (24 * load.span.days)
    fallen_kw = earlier.peak_kw * min(load.kwh / earlier.kwh, Decimal(1))
    return (
        replace(load, peak_kw=max(earlier.peak_kw, least_kw)),
        replace(load, peak_kw=max(fallen_kw, least_kw)),
    )
