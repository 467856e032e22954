"""A change of tariff: the bills since, against the same load priced under the old one."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

from analysis.actions import moved
from analysis.actions.charts import month_labels, monthly_chart
from analysis.actions.groups import Group
from analysis.actions.outcome import Outcome, hopes_of, verdict_in_words
from analysis.calc.ranges import Range, summed
from analysis.calc.savings.verdicts import Verdict, weigh
from analysis.calc.savings.wording import range_in_words
from analysis.facts.margins import TARIFF_FITS
from analysis.findings.finding import Kind
from analysis.findings.tariffs import TARIFF_ERROR
from analysis.models.decisions import parts_of
from core.charts.chart import Chart, Colour, Series, Style
from core.errors import InputError
from core.periods import DAY, Span
from core.tables.table import Column, Table, format_value
from core.units import Units
from districts.models import District
from records.calc.tariffs.both_ways import price_both_ways
from records.energy.billing import MeterBills, bills_by_meter, with_loads
from records.models import Bill, Tariff

A_YEAR = 365 * DAY
LAST_BILL_WITHIN = 31 * DAY
MOST_OF_A_YEAR = 0.9  # of its energy. A tariff may win in summer and lose in winter.
FEWEST_TO_SHOW_NO_CHANGE = 2
SAME_COST_SHARE = 0.001
METHOD = [
    "Each bill of the first year since the change is priced again under the old tariff, at that "
    "tariff's prices on the bill's own days. The saving is that price less what was billed.",
    "Whatever the bills before the change usually added to the old tariff, such as a tax, is added "
    "to it here too. Where the hours of the load are not known, the range runs from its cheapest "
    "hours to its dearest.",
]


@dataclass(frozen=True)
class Repriced:
    bill: Bill
    old_cost: Range

    @property
    def saved_cost(self) -> Range:
        return self.old_cost - Range.exactly(float(self.bill.cost or 0))

    @property
    def is_as_before(self) -> bool:
        return abs(self.saved_cost.likely) <= SAME_COST_SHARE * abs(self.old_cost.likely)


def tariff_outcome(district: District, group: Group) -> Outcome:
    """Raises InputError, which says what the records lack."""
    actions, units = group.actions, district.units
    meters = [own for own in bills_by_meter(district, group.days) if own.meter.pk in group.places]
    year = Span(group.work.last, min(group.work.last + A_YEAR - DAY, group.days.last))
    bills = [bill for billed in meters for bill in _repriced(billed, group, year)]
    bills.sort(key=lambda own: own.bill.span)
    known_by = group.work.last + A_YEAR
    if not bills and group.until > known_by + LAST_BILL_WITHIN:
        raise InputError("Enter the bills since the change, with their costs.")
    if not bills:
        answer = verdict_in_words(
            actions, Verdict.TOO_EARLY, units, yearly_cost=None, known_by=known_by
        )
        return Outcome(actions, Verdict.TOO_EARLY, answer, known_by)

    moves_load = any(map(moved.moves_load, actions))
    is_as_before = all(own.is_as_before for own in bills)
    if len(bills) >= FEWEST_TO_SHOW_NO_CHANGE and is_as_before and not moves_load:
        raise InputError(
            "Every bill since the change is just what the old tariff would charge. Ask the "
            "utility whether it has made the change."
        )
    saved_cost = summed(own.saved_cost for own in bills)
    span = Span(bills[0].bill.span.first, max(own.bill.span.last for own in bills))
    is_whole = group.until > known_by + LAST_BILL_WITHIN or _covers_a_year(bills, meters, group)
    verdict = Verdict.TOO_EARLY
    if is_whole:
        verdict = weigh(saved_cost, hopes_of(actions, district)) or Verdict.UNMEASURED
    yearly_cost = saved_cost if is_whole else None
    opening = verdict_in_words(actions, verdict, units, yearly_cost=yearly_cost, known_by=known_by)
    if verdict is Verdict.UNMEASURED:
        ways = "The bills with and without it" if moves_load else "The two tariffs"
        opening = f"{ways} are too close to tell apart."
    old_label = "Without the schedule" if moves_load else "Under the old tariff"
    saved = range_in_words(saved_cost, "cost", units)
    return Outcome(
        actions,
        verdict,
        answer=f"{opening} From {format_value(span)} the saving on the bills was {saved}.",
        known_by=None if is_whole else known_by,
        measured_from=span.first,
        measured_through=span.last,
        saved_cost=saved_cost,
        yearly_cost=yearly_cost,
        method=moved.METHOD if moves_load else METHOD,
        table=_table(bills, old_label, units),
        chart=_chart(bills, old_label, units),
    )


def _repriced(billed: MeterBills, group: Group, year: Span) -> list[Repriced]:
    fix = next(fix for fix in group.fixes if billed.meter.pk in fix.places)
    old_tariff: Tariff | None = fix.action.old_tariff
    if parts_of(fix.action.finding_key)[0] == Kind.SCHEDULE:
        old_tariff = old_tariff or billed.meter.tariff  # Each meter keeps its own.
    if old_tariff is None or not (prices := old_tariff.for_pricing()):
        raise InputError("Say which tariff the meter left, and enter that tariff's prices.")
    ((_, loads),) = with_loads([billed])
    priced = [
        (bill, due)
        for bill, due in zip(billed.charged, price_both_ways(prices, loads), strict=True)
        if bill.cost is not None and due.even.total
    ]
    before = Span(max(fix.done_on - A_YEAR, group.days.first), fix.done_on - DAY)
    ratios = [
        float((bill.cost or 0) / min(max(bill.cost or 0, due.low), due.high))
        for bill, due in priced
        if bill.span.overlap(before) == bill.span and bill.kwh > 0 and due.low > 0
    ]
    offset = median(ratios) if ratios else 1
    if not TARIFF_FITS[0] <= offset <= TARIFF_FITS[1]:
        raise InputError(
            f"The bills of meter {billed.meter.number} before the change do not follow "
            f"{old_tariff}. Check that tariff's prices."
        )
    scale = Range.within(offset, TARIFF_ERROR * offset)
    old_costs = {
        bill: Range(float(due.low), float(due.even.total or 0), float(due.high))
        for bill, due in priced
    }
    if any(moved.moves_load(own.action) for own in group.fixes if billed.meter.pk in own.places):
        old_costs = moved.unscheduled_costs(billed, prices, fix.done_on, offset)
    return [
        Repriced(bill, old_costs[bill] * scale)
        for bill, _ in priced
        if bill in old_costs and bill.span.first in year and bill.span.last <= group.days.last
    ]


def _covers_a_year(bills: Sequence[Repriced], meters: Sequence[MeterBills], group: Group) -> bool:
    """Whether, by last year's bills, the days that are still unbilled use hardly any energy."""
    billed_through = max(own.bill.span.last for own in bills)
    year_before = Span(group.work.last - A_YEAR, group.work.last - DAY)
    earlier = [bill for own in meters for bill in own.charged if bill.span.last in year_before]
    matched_kwh = sum(bill.kwh for bill in earlier if bill.span.first + A_YEAR < billed_through)
    whole_kwh = sum(bill.kwh for bill in earlier)
    return whole_kwh > 0 and matched_kwh / whole_kwh >= MOST_OF_A_YEAR


def _table(bills: Sequence[Repriced], old_label: str, units: Units) -> Table:
    rows: list[dict[str, Any]] = [
        {
            "start": own.bill.span.first,
            "end": own.bill.span.last,
            "meter": own.bill.meter.number,
            "kwh": float(own.bill.kwh),
            "old_cost": own.old_cost.likely,
            "billed_cost": float(own.bill.cost or 0),
            "saved_cost": own.saved_cost.likely,
        }
        for own in bills
    ]
    amounts = [
        Column("kwh", "Energy"),
        Column("old_cost", old_label, 0),
        Column("billed_cost", "Billed", 0),
        Column("saved_cost", "Saved", 0),
    ]
    total = {column.key: sum(row[column.key] for row in rows) for column in amounts}
    columns = [Column("start", "From"), Column("end", "Through"), Column("meter", "Meter")]
    return Table("Bill by bill", [*columns, *amounts], rows, units, {"start": "Together", **total})


def _chart(bills: Sequence[Repriced], old_label: str, units: Units) -> Chart:
    labels = month_labels([own.bill.span for own in bills])
    months: dict[str, dict[str, Any]] = {}
    for own in bills:
        month = labels[own.bill.span]
        row = months.setdefault(month, {"month": month, "billed_cost": 0, "old_cost": 0})
        row["billed_cost"] += float(own.bill.cost or 0)
        row["old_cost"] += own.old_cost.likely
    series = [
        Series("billed_cost", Colour.MONEY, legend="Billed"),
        Series("old_cost", Colour.INK, Style.POINTS, legend=old_label),
    ]
    return monthly_chart("Power cost", series, list(months.values()), units)
