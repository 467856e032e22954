"""The page that a director reads in two minutes."""

from collections.abc import Iterator
from typing import Any

from analysis.actions import presenting as savings
from analysis.balance import presenting as balance
from analysis.facts.cells import AMOUNTS, cell, total_cell
from analysis.facts.months import YearFigures
from analysis.findings.finding import Finding
from analysis.models.actions import State
from analysis.reports.cards import decision_card
from analysis.reports.lead_chart import lead_chart
from analysis.reports.request import Section
from analysis.reports.sources import Sources
from analysis.summary import months as summary
from core.pdf.blocks import Block, Bullets, Heading, KeyFigures, NewPage, Paragraph
from core.tables.table import Cell, Column, Table, with_unit

MOST_DECISIONS = 4
# The printed lines that the decisions and remarks can take and still leave room for the chart.
SPARE_LINES, CARD_LINES, LINE_LENGTH = 18, 4, 105


def first_page(sources: Sources) -> Iterator[Block]:
    """What does not fit on it comes next: long remarks, and the table of comparisons."""
    year, units = sources.figures, sources.units
    yield Paragraph(summary.answer(year, units), "lead")
    if not year.is_empty:
        yield KeyFigures(summary.key_figures(year, sources.before, units))
    yield from _standing(sources)
    if chart := lead_chart(sources):
        yield chart

    yield Heading("Decisions asked for")
    if written := _lines(sources.asked.decisions):
        yield Bullets(written)
        lines_taken = _printed_lines(written)
    else:
        proposals = _proposals(sources)
        yield from (decision_card(finding, units) for finding in proposals)
        if not proposals:
            yield Paragraph("None.")
        lines_taken = CARD_LINES * len(proposals)

    remarks = _lines(sources.asked.remarks)
    remarks_fit = lines_taken + _printed_lines(remarks) <= SPARE_LINES
    if remarks_fit:
        yield from _remarks(remarks)
    if chart:  # It has filled the page. Without one, the next section follows on.
        yield NewPage()
    if not remarks_fit:
        yield from _remarks(remarks)
    if not year.is_empty:
        table = comparison_table(sources)
        if len(table.rows) > 1:  # Alone, the year would only repeat the key figures.
            yield Heading("How it compares")
            yield table


def _standing(sources: Sources) -> Iterator[Paragraph]:
    """Against the plan, the water lost, and what past work has saved."""
    units = sources.units
    if sources.plan:
        yield Paragraph(sources.plan.sentence(sources.district))
    elif sources.budget and sources.budget.cost:
        budget = with_unit(sources.budget.cost, "cost", units, 0)
        yield Paragraph(f"The whole year's budget is {budget}.")
    if note := summary.totals_note(sources.figures):
        yield Paragraph(note)
    if sources.balance.has_water:
        notes = balance.notes(sources.balance, units)
        yield Paragraph(" ".join([balance.answer(sources.balance, units), *notes]))
    if Section.SAVINGS in sources.asked.sections and sources.savings.settled:
        yield Paragraph(savings.answer(sources.savings, units))


def _proposals(sources: Sources) -> list[Finding]:
    undecided = [own for own in sources.findings.findings if not _is_accepted(own, sources)]
    return [finding for finding in undecided if finding.still_pays][:MOST_DECISIONS]


def _remarks(remarks: list[str]) -> Iterator[Block]:
    if remarks:
        yield Heading("The manager's remarks")
        yield from map(Paragraph, remarks)


def _printed_lines(paragraphs: list[str]) -> float:
    """With half a line for the space after each."""
    return sum(len(text) // LINE_LENGTH + 1.5 for text in paragraphs)


def _is_accepted(finding: Finding, sources: Sources) -> bool:
    action = sources.decisions.on(finding.key)
    return action is not None and action.state == State.ACCEPTED


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def comparison_table(sources: Sources) -> Table:
    year, before = sources.figures, sources.before
    keys = [column.key for column in AMOUNTS]
    budget: dict[str, Any] = dict.fromkeys(keys)
    if sources.plan:
        budget = {key: sum(getattr(sources.plan.planned, key)[: len(year.months)]) for key in keys}
    if sources.budget and sources.budget.cost and not sources.through:
        budget["cost"] = float(sources.budget.cost)

    def row(name: str, figures: Any) -> dict[str, Any]:
        return {"name": name} | {key: cell(getattr(figures, key)) for key in keys}

    def year_row(name: str, figures: YearFigures) -> dict[str, Any]:
        return {"name": name} | {key: total_cell(figures, key) for key in keys}

    def over(name: str, others: dict[str, Any]) -> dict[str, Any]:
        return {"name": name} | {
            key: _difference(total_cell(year, key), others[key]) for key in keys
        }

    so_far = " to date" if sources.through else ""
    rows = [year_row(f"{year.year}{so_far}", year)]
    if sources.through and year.has_months:
        rows.insert(0, row(f"{sources.through:%B}", year.months[-1]))
    if any(budget.values()):
        rows += [{"name": f"Budget{so_far}"} | budget, over("Over the budget", budget)]
    if not before.is_empty:
        rows.append(year_row(f"{before.year}{so_far}", before))
    columns = [
        Column("name", "Period"),
        *(Column(each.key, each.label, 0) for each in reversed(AMOUNTS)),
    ]
    return Table("Against budget and last year", columns, rows, sources.units)


def _difference(actual: Cell, other: float | None) -> Cell:
    if actual.value is None or other is None:
        return Cell(None)
    return Cell(float(actual.value) - other, mark=actual.mark)
