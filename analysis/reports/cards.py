"""A finding as a board weighs it: what it costs, what it saves, and how soon it pays back."""

from dataclasses import replace

from analysis.findings.finding import Finding
from core.pdf.blocks import Card, KeyFigure
from core.tables.table import NOTHING, with_unit
from core.units import Units


def decision_card(finding: Finding, units: Units) -> Card:
    figures = [_cost(finding, units), _saving(finding, units), _payback(finding)]
    return Card(finding.title, figures)


def finding_card(finding: Finding, units: Units, standing: str) -> Card:
    """With its evidence, and what has been decided about it."""
    sentences = [finding.evidence, standing]
    if not finding.still_pays:
        sentences.append("It does not pay once those above it are done.")
    return replace(decision_card(finding, units), text=" ".join(filter(None, sentences)))


def _cost(finding: Finding, units: Units) -> KeyFigure:
    if finding.capital_cost:
        return KeyFigure("Costs", with_unit(finding.capital_cost, "cost", units, 0))
    if finding.yearly_capital_cost:
        return KeyFigure("Costs", "No price yet", "Get a price first")
    return KeyFigure("Costs", "No capital")


def _saving(finding: Finding, units: Units) -> KeyFigure:
    saving = finding.saving.rounded()
    low, likely, high = (
        with_unit(cost, "cost", units, 0) for cost in (saving.low, saving.likely, saving.high)
    )
    label = "Saves a year" if finding.is_yearly else "Refund, once"
    return KeyFigure(label, likely, "" if low == high else f"{low} to {high}")


def _payback(finding: Finding) -> KeyFigure:
    label, saving = "Pays back in", finding.saving
    if not finding.capital_cost:
        return KeyFigure(label, NOTHING)
    spread = ""
    if 0 < saving.low < saving.high:
        soonest, latest = finding.capital_cost / saving.high, finding.capital_cost / saving.low
        spread = f"{soonest:.1f} to {latest:.1f} years"
    return KeyFigure(label, f"{finding.payback_years:.1f} years", spread)
