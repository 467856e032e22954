"""One meter's bills under a tariff: charges, then minimums, then credits, then tax."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.periods import DAY, Span
from records.calc.intervals import ZERO
from records.calc.tariffs.assumptions import Assumption
from records.calc.tariffs.model import (
    Charge,
    ChargeKind,
    DatedTariff,
    Line,
    Load,
    PricedBill,
    Tariff,
    Term,
    cents,
)
from records.calc.tariffs.profile import Grid, Profile
from records.calc.tariffs.quantities import ONE, Billing

NO_TARIFF = "There is no tariff to price this bill with."
BEFORE_TARIFF = "The bill starts before the first version of the tariff took effect."
NO_PRICE = "The tariff has no price that is understood for this bill's energy."
TAXED = "$"  # the unit of the line for tax
WHOLE_YEAR_DAYS = 350  # twelve bills, allowing for read dates that wander


class _Part(NamedTuple):
    """The days of a bill that fall under one version."""

    span: Span
    tariff: Tariff


class _Floor(NamedTuple):
    amount: Decimal
    charge: Charge


def price_bills(
    tariffs: Sequence[DatedTariff],
    loads: Sequence[Load],
    ending_in: Span | None = None,
    hours_first: Callable[[Span], Grid] | None = None,
) -> list[PricedBill]:
    """Price one meter's bills, which come back in the order given.

    Ratchets and yearly minimums see only these loads, so pass the earlier bills too. With
    `ending_in`, other bills are priced only where a yearly minimum needs them. Energy whose hours
    are not known is taken as even, or to fill the hours that are lowest in `hours_first`.
    """
    if ending_in and any(_minimums(dated.tariff, Term.YEAR) for dated in tariffs):
        ending_in = Span(ending_in.first.replace(month=1, day=1), ending_in.last)
    order = sorted(range(len(loads)), key=lambda index: loads[index].span)
    profiles = []
    has_ratchet = any(dated.tariff.ratchet_pct for dated in tariffs)
    for load in (loads[index] for index in order):
        is_needed = has_ratchet or not ending_in or load.span.last in ending_in
        profiles.append(profile_of(tariffs, load, hours_first) if is_needed else Profile(load))
    by_index = dict(zip(order, price_profiles(tariffs, profiles, ending_in), strict=True))
    return [by_index[index] for index in range(len(loads))]


def price_profiles(
    tariffs: Sequence[DatedTariff], profiles: Sequence[Profile], ending_in: Span | None = None
) -> list[PricedBill]:
    """The same for loads that are in order of date, and whose hours have been worked out."""
    bills: list[PricedBill] = []
    for place, profile in enumerate(profiles):
        span = profile.load.span
        if ending_in and span.last not in ending_in:
            bills.append(PricedBill(span, None))
            continue
        parts = parts_of(tariffs, span)
        if not parts or parts[0].span.first > span.first:
            bills.append(PricedBill(span, None, reason=BEFORE_TARIFF if tariffs else NO_TARIFF))
            continue
        following = profiles[place + 1].load.span if place + 1 < len(profiles) else None
        bills.append(_price(Billing(profile, profiles[:place]), parts, bills, following))
    return bills


def profile_of(
    tariffs: Sequence[DatedTariff], load: Load, hours_first: Callable[[Span], Grid] | None = None
) -> Profile:
    holidays = ""
    if any(dated.tariff.holidays for dated in tariffs) and (parts := parts_of(tariffs, load.span)):
        holidays = parts[-1].tariff.holidays
    return Profile(load, holidays, hours_first(load.span) if hours_first else None)


def parts_of(tariffs: Sequence[DatedTariff], span: Span) -> list[_Part]:
    versions = {dated.effective_from or date.min: dated.tariff for dated in tariffs}
    parts, last = [], span.last
    for start in sorted(versions, reverse=True):
        if start > last:
            continue
        parts.append(_Part(Span(max(start, span.first), last), versions[start]))
        if start <= span.first:
            break
        last = start - DAY
    return parts[::-1]


def _price(
    billing: Billing, parts: Sequence[_Part], earlier: Sequence[PricedBill], following: Span | None
) -> PricedBill:
    metered = [line for part in parts for line in _lines(billing, part)]
    lines = [line for line in metered if line.cost >= 0]
    lines += _top_up(_bill_minimum(billing, parts), lines)
    tariff = parts[-1].tariff
    lines += _yearly_top_up(billing, tariff, lines, earlier, following)
    lines += [line for line in metered if line.cost < 0]
    lines += _tax(tariff, lines)

    is_incomplete = any(part.tariff.not_understood or not part.tariff.charges for part in parts)
    if is_incomplete and billing.load.kwh > 0 and not any(line.cost for line in lines):
        # $0 would pass for the cheapest tariff of all.
        return PricedBill(billing.load.span, None, reason=NO_PRICE)
    if len(parts) > 1:
        billing.assumed.add(Assumption.PRORATED)
    if any(part.tariff.not_understood for part in parts):
        billing.assumed.add(Assumption.NOT_UNDERSTOOD)
    has_demand = billing.uses_demand or billing.load.peak_kw is not None
    return PricedBill(
        span=billing.load.span,
        total=cents(sum((line.cost for line in lines), ZERO)),
        lines=tuple(lines),
        billed_kw=billing.billed_kw(tariff) if has_demand else None,
        assumptions=tuple(each.value for each in Assumption if each in billing.assumed),
    )


def _lines(billing: Billing, part: _Part) -> Iterator[Line]:
    for charge in part.tariff.charges:
        if charge.kind.is_minimum:
            continue
        if quantity := billing.quantity(part.tariff, charge, part.span):
            cost = cents(quantity * charge.price)
            yield Line(charge.label, charge.kind, quantity, charge.kind.unit, charge.price, cost)


def _tax(tariff: Tariff, lines: Sequence[Line]) -> list[Line]:
    if not tariff.tax_pct:
        return []
    taxed, rate = sum((line.cost for line in lines), ZERO), tariff.tax_pct / 100
    return [Line("Taxes and fees", ChargeKind.FIXED, taxed, TAXED, rate, cents(taxed * rate))]


def _minimums(tariff: Tariff, *terms: Term) -> list[Charge]:
    return [each for each in tariff.charges if each.kind.is_minimum and each.kind.term in terms]


def _bill_minimum(billing: Billing, parts: Sequence[_Part]) -> _Floor | None:
    """The greatest minimum holds on each day, so those of different seasons add up."""
    floors = []
    for span, tariff in parts:
        for month in span.months():
            rivals = [
                _Floor(billing.quantity(tariff, charge, month) * charge.price, charge)
                for charge in _minimums(tariff, Term.BILL, Term.DAY)
            ]
            if rivals:
                floors.append(_greatest(rivals))
    if not floors:
        return None
    return _Floor(sum((floor.amount for floor in floors), ZERO), _greatest(floors).charge)


def _yearly_top_up(
    billing: Billing,
    tariff: Tariff,
    lines: Sequence[Line],
    earlier: Sequence[PricedBill],
    following: Span | None,
) -> list[Line]:
    """A year's shortfall, which falls on the last bill that ends in that calendar year."""
    span, charges = billing.load.span, _minimums(tariff, Term.YEAR)
    if not charges or (following and following.last.year == span.last.year):
        return []
    floor = _greatest(_Floor(billing.size(tariff, each) * each.price, each) for each in charges)
    year = [bill for bill in earlier if bill.span.last.year == span.last.year]
    paid = [*lines, *(line for bill in year for line in bill.lines if line.unit != TAXED)]
    if not (top_up := _top_up(floor, paid)):
        return []
    season_is_over = following is not None or span.last.month >= max(floor.charge.months)
    if not season_is_over or any(bill.total is None for bill in year):
        billing.assumed.add(Assumption.YEAR_NOT_OVER)
        return []
    if span.days + sum(bill.span.days for bill in year) < WHOLE_YEAR_DAYS:
        billing.assumed.add(Assumption.PART_YEAR)
    return top_up


def _greatest(floors: Iterable[_Floor]) -> _Floor:
    return max(floors, key=lambda floor: floor.amount)


def _top_up(floor: _Floor | None, lines: Sequence[Line]) -> list[Line]:
    """A line for what the charges, without credits, fall short of a minimum."""
    if floor is None:
        return []
    short = cents(floor.amount) - sum(line.cost for line in lines if line.cost > 0)
    if short <= 0:
        return []
    return [Line(floor.charge.label, floor.charge.kind, ONE, "shortfall", short, short)]
