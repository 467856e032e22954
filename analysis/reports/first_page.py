"""The page that a director reads in two minutes."""

from collections.abc import Iterator
from typing import Any

from analysis.balance import presenting as balance
from analysis.facts.cells import AMOUNTS, cell, total_cell
from analysis.facts.months import YearFigures
from analysis.findings.finding import Finding
from analysis.findings.presenting import capital_in_words, saving_in_words
from analysis.models.actions import State
from analysis.reports.sources import Sources
from analysis.summary import months as summary
from core.pdf.blocks import Block, Bullets, Heading, KeyFigures, Paragraph
from core.tables.table import Cell, Column, Table, with_unit
from core.units import Units

MOST_DECISIONS = 4


def first_page(sources: Sources) -> Iterator[Block]:
    year, units, asked = sources.figures, sources.units, sources.asked
    yield Paragraph(summary.answer(year, units), "lead")
    if not year.is_empty:
        yield KeyFigures(summary.key_figures(year, sources.before, units))
        table = comparison_table(sources)
        if len(table.rows) > 1:  # Alone, the year would only repeat the figures above.
            yield Heading("How it compares")
            yield table
    if sources.plan:
        yield Paragraph(sources.plan.sentence(sources.district))
    elif sources.budget and sources.budget.cost and sources.through:
        yield Paragraph(
            f"The whole year's budget is {with_unit(sources.budget.cost, 'cost', units, 0)}."
        )
    if note := summary.totals_note(year):
        yield Paragraph(note)
    if sources.balance.has_water:
        yield Paragraph(
            " ".join(
                [balance.answer(sources.balance, units), *balance.notes(sources.balance, units)]
            )
        )
    decisions = _lines(asked.decisions)
    if not decisions:
        undecided = [own for own in sources.findings.findings if not _is_accepted(own, sources)]
        paying = [finding for finding in undecided if finding.still_pays]
        decisions = [_proposal(finding, units) for finding in paying[:MOST_DECISIONS]]
    yield Heading("Decisions asked for")
    yield Bullets(decisions) if decisions else Paragraph("None.")
    if remarks := _lines(asked.remarks):
        yield Heading("The manager's remarks")
        yield from map(Paragraph, remarks)


def _is_accepted(finding: Finding, sources: Sources) -> bool:
    action = sources.decisions.on(finding.key)
    return action is not None and action.state == State.ACCEPTED


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def _proposal(finding: Finding, units: Units) -> str:
    aim = "to save" if finding.is_yearly else "for a refund of"
    text = f"{finding.title}, {aim} {saving_in_words(finding, units)}."
    return f"{text} {capital_in_words(finding, units)}".strip()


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
