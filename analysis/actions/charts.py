"""Expected against actual."""

from collections.abc import Sequence
from typing import Any

from analysis.calc.savings.saving import Saving
from analysis.calc.savings.wording import WATER, Subject
from core.charts.chart import Chart, Colour, Panel, Series, Style
from core.periods import DAY, Span
from core.tables.table import Column, Table
from core.units import Units


def month_labels(spans: Sequence[Span]) -> dict[Span, str]:
    """By the month of each one's end, or of its middle where that keeps more of them apart."""
    by_end = {span: f"{span.last:%b ’%y}" for span in spans}
    by_middle = {span: f"{span.first + span.days // 2 * DAY:%b ’%y}" for span in spans}
    return max(by_end, by_middle, key=lambda labels: len(set(labels.values())))


def expected_and_actual(saving: Saving, subject: Subject, units: Units) -> Chart:
    """Periods that fall in the same month are added together."""
    before, after, expected = (f"{name}_{subject.ending}" for name in ("before", "after", "fit"))
    labels = month_labels([own.span for own in (*saving.sides.before, *saving.sides.after)])
    months: dict[str, dict[str, Any]] = {}
    for key, periods in ((before, saving.sides.before), (after, saving.sides.after)):
        for period, fitted in zip(periods, saving.baseline.expected(periods), strict=True):
            month = labels[period.span]
            row = months.setdefault(month, {"month": month, before: 0, after: 0, expected: 0})
            row[key] += period.used
            row[expected] += float(fitted)
    colour = Colour.WATER if subject is WATER else Colour.ENERGY
    series = [
        Series(before, Colour.GREY, legend="Actual, before"),
        Series(after, colour, legend="Actual, after"),
        Series(expected, Colour.INK, Style.POINTS, legend="Expected without the work"),
    ]
    return monthly_chart(subject.used.capitalize(), series, list(months.values()), units)


def monthly_chart(
    title: str, series: Sequence[Series], rows: Sequence[dict[str, Any]], units: Units
) -> Chart:
    columns = [Column("month", "Month"), *(Column(own.key, own.legend) for own in series)]
    return Chart(
        Table("Expected and actual", columns, rows, units),
        [Panel(title, series, stacked=True)],
        f"{title} in each month, against what was expected without the work.",
    )
