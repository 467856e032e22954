"""A tariff as a price for each step of a schedule, and the demand charges over those steps."""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from statistics import median
from typing import NamedTuple

import numpy as np

from core.periods import DAY, Span
from pumps.calc.scheduling.checks import MOST_CHARGES
from pumps.calc.scheduling.week import DemandCharge
from records.calc.tariffs.model import DatedTariff, Load
from records.calc.tariffs.open_bills import OpenBill
from records.calc.tariffs.pricing import price_bills, profile_of
from records.calc.tariffs.quantities import DAYS_PER_MONTH

LONGEST_BILL_MONTHS = 3  # A longer one is a season's total, and says nothing of the read dates.
FALLING_BLOCKS = (
    "The price of a kW falls as the peak rises, so the price at the usual peak is used for all."
)
RATCHET = "A new peak also raises later bills through the ratchet, and that is not counted here."
MINIMUM = "The bill may come to less than the tariff's minimum, and then nothing would be saved."
NOT_UNDERSTOOD = "Parts of the tariff were not understood, and are left out."
TOO_MANY = "The tariff has many demand charges, and the smallest are left out."


@dataclass(frozen=True)
class StepPrices:
    """`is_timed` says whether the hours of pumping can change the bill, by price or by peak."""

    cost_per_kwh: tuple[float, ...]
    demand_charges: tuple[DemandCharge, ...] = ()
    is_timed: bool = False
    notes: tuple[str, ...] = ()


class Piece(NamedTuple):
    """The share of a step that lies within one clock hour."""

    step: int
    day: date
    hour: int
    share: float


def pieces_of(start: datetime, step_minutes: int, steps: int) -> list[Piece]:
    """Steps keep their length through a change of the clocks in the zone of `start`."""
    pieces = []
    moment = start.astimezone(UTC)
    for step in range(steps):
        minutes_left = step_minutes
        while minutes_left:
            clock = moment.astimezone(start.tzinfo)
            minutes = min(minutes_left, 60 - clock.minute)
            pieces.append(Piece(step, clock.date(), clock.hour, minutes / step_minutes))
            moment += timedelta(minutes=minutes)
            minutes_left -= minutes
    return pieces


def price_steps(
    tariffs: Sequence[DatedTariff],
    pieces: Sequence[Piece],
    expected: Sequence[Load],
    earlier: Sequence[Load] = (),
) -> StepPrices:
    """`expected` has each bill that the steps touch, as `OpenBill` takes it.

    `earlier` are the closed bills, in order, for a ratchet. The first version of the tariff also
    stands for any days before it.
    """
    first, *later = sorted(tariffs, key=lambda dated: dated.effective_from or date.min)
    tariffs = [replace(first, effective_from=None), *later]
    has_ratchet = any(dated.tariff.ratchet_pct for dated in tariffs)
    profiles = [profile_of(tariffs, load) for load in earlier] if has_ratchet else []
    cost_per_kwh = np.zeros(pieces[-1].step + 1)
    charges: list[DemandCharge] = []
    notes: list[str] = []
    for load in expected:
        bill = OpenBill(tariffs, load, profiles)
        own = [piece for piece in pieces if piece.day in load.span]
        steps = np.array([piece.step for piece in own], int)
        cells = [(piece.day - load.span.first).days for piece in own], [piece.hour for piece in own]
        np.add.at(cost_per_kwh, steps, bill.cost_per_kwh()[cells] * [piece.share for piece in own])
        for price in bill.peak_prices():
            if charged := np.unique(steps[price.cells[cells]]).tolist():
                charges.append(DemandCharge(price.cost_per_kw, tuple(charged), price.above_kw))
        notes += _notes(bill)
    if len(charges) > MOST_CHARGES:
        charges = sorted(charges, key=lambda charge: -charge.cost_per_kw)[:MOST_CHARGES]
        notes.append(TOO_MANY)
    has_hours = any(charge.is_timed for dated in tariffs for charge in dated.tariff.charges)
    return StepPrices(
        cost_per_kwh=tuple(cost_per_kwh.round(9).tolist()),
        demand_charges=tuple(charges),
        is_timed=bool(charges) or (has_hours and float(np.ptp(cost_per_kwh)) > 1e-9),
        notes=tuple(dict.fromkeys(notes)),
    )


def _notes(bill: OpenBill) -> Iterator[str]:
    tariff = bill.parts[-1].tariff
    if bill.has_falling_blocks:
        yield FALLING_BLOCKS
    if tariff.ratchet_pct:
        yield RATCHET
    if tariff.not_understood:
        yield NOT_UNDERSTOOD
    if any(charge.kind.is_minimum for charge in tariff.charges):
        (priced,) = price_bills(bill.tariffs, [bill.load])
        if any(line.kind.is_minimum for line in priced.lines):
            yield MINIMUM


def billing_periods(billed: Sequence[Span], days: Span) -> list[Span]:
    """The periods that cover those days. Beyond the bills, the meter is read on the same date."""
    usual = sorted(span for span in billed if span.days <= (LONGEST_BILL_MONTHS + 0.5) * 31)
    periods: list[Span] = []
    day = days.first
    while day <= days.last:
        period = next((span for span in usual if day in span), None) or _period_between(usual, day)
        if periods:  # Bills may overlap, but no day is priced twice.
            period = Span(day, period.last)
        periods.append(period)
        day = period.last + DAY
    return periods


def _period_between(billed: Sequence[Span], day: date) -> Span:
    if not billed:
        return Span.month(day)
    months = max(round(median(span.days for span in billed[-6:]) / DAYS_PER_MONTH), 1)
    opened = [span.last + DAY for span in billed if span.last < day]
    anchor = max(opened, default=billed[0].first)
    count = ((day.year - anchor.year) * 12 + day.month - anchor.month) // months * months
    if _months_after(anchor, count) > day:
        count -= months
    closes = [span.first for span in billed if span.first > day]
    following = min([_months_after(anchor, count + months), *closes])
    return Span(_months_after(anchor, count), following - DAY)


def _months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
