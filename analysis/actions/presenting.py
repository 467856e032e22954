"""The savings record as sentences and a table, and an outcome's key figures."""

from collections import Counter
from typing import Any

from django.utils.text import get_text_list

from analysis.actions.outcome import Outcome
from analysis.actions.record import SavingsRecord
from analysis.calc.ranges import Range
from analysis.calc.savings.verdicts import Verdict
from analysis.calc.savings.wording import range_in_words, rounded_as_shown
from analysis.models.actions import Action, Saves
from core.pdf.blocks import KeyFigure
from core.tables.table import Cell, Column, Table, counted, with_unit
from core.units import Units
from districts.models import District

METHOD = (
    "Each saving is what the records before the work would have led one to expect, less what was "
    "used, and is put on the basis of a usual year. Work of one kind at one place within a year is "
    "measured together, and counted once. The totals hold all the work that has a verdict, with "
    "the misses, and nothing that is too early to tell or cannot be measured."
)
TALLIES = {
    Verdict.PROVEN: ("is proven", "are proven"),
    Verdict.FELL_SHORT: ("fell short", "fell short"),
    Verdict.DID_NOT_PAY: ("did not pay", "did not pay"),
    Verdict.TOO_EARLY: ("is too early to tell", "are too early to tell"),
    Verdict.UNMEASURED: ("cannot be measured", "cannot be measured"),
}
COLUMNS = [
    Column("title", "Work"),
    Column("verdict", "Verdict"),
    Column("done_on", "Done"),
    Column("cost", "Cost", 0),
    Column("promised_cost", "Promised a year", 0),
    Column("yearly_cost", "Measured a year", 0),
    Column("low_cost", "At least", 0),
    Column("high_cost", "At most", 0),
]


def answer(record: SavingsRecord, units: Units) -> str:
    counts = Counter(outcome.verdict for outcome in record.outcomes)
    tallies = [
        counted(counts[verdict], *TALLIES[verdict]) for verdict in Verdict if counts[verdict]
    ]
    tally = f"Of the work that is done, {get_text_list(list(tallies), 'and')}."
    if not record.settled:
        return tally
    text = f"The measured saving is {range_in_words(record.yearly_cost, 'cost', units, ' a year')}"
    if record.promised_cost:
        text += f", where {with_unit(record.promised_cost, 'cost', units, 0)} was promised"
        unpromised = [outcome for outcome in record.settled if not outcome.promised_cost]
        if unpromised:
            text += " and some of the work had no forecast"
    return f"{text}. {tally}"


def record_table(record: SavingsRecord, district: District, linked: bool = True) -> Table:
    rows = []
    for outcome in record.outcomes:
        first, promise = outcome.actions[0], outcome.promised_cost
        row: dict[str, Any] = {
            "title": Cell(outcome.title, district.url("action-detail", first.pk) if linked else ""),
            "verdict": outcome.verdict.capitalize(),
            "done_on": outcome.done_on,
            "cost": outcome.cost,
        }
        if promise:
            row["promised_cost"] = Cell(promise.likely, mark=_once(first))
        if outcome.verdict.is_settled and outcome.yearly_cost:
            row |= _yearly_cells(outcome.yearly_cost)
        rows.append(row)
    total = None
    if record.settled:
        total = {
            "title": "Work with a verdict",
            "verdict": "",
            "done_on": "",
            "cost": sum(outcome.cost or 0 for outcome in record.settled),
            "promised_cost": record.promised_cost,
            **_yearly_cells(record.yearly_cost),
        }
    return Table("Promised and proven", COLUMNS, rows, district.units, total)


def _once(action: Action) -> str:
    return "once" if action.saves == Saves.REFUND else ""


def _yearly_cells(cost: Range) -> dict[str, float]:
    shown = cost.rounded()
    return {"yearly_cost": shown.likely, "low_cost": shown.low, "high_cost": shown.high}


def key_figures(outcome: Outcome, units: Units) -> list[KeyFigure]:
    measured = [
        ("Water saved so far", outcome.saved_af, "af"),
        ("Energy saved so far", outcome.saved_kwh, "kwh"),
        ("Money saved so far", outcome.saved_cost, "cost"),
    ]
    if outcome.verdict.is_settled:
        if not outcome.saved_af:
            measured.append(("Energy saved a year", outcome.yearly_kwh, "kwh"))
        measured.append(("Money saved a year", outcome.yearly_cost, "cost"))
    figures = []
    for label, figure, name in measured:
        if figure:
            shown = rounded_as_shown(figure, name, units)
            low, likely, high = (with_unit(end, name, units, 0) for end in vars(shown).values())
            figures.append(KeyFigure(label, likely, f"{low} to {high}"))
    return figures


def particulars(action: Action, units: Units) -> list[tuple[str, str]]:
    """Those that are known, each with its label."""
    capital_cost, forecast = action.forecast_capital_cost, action.forecast
    when = "" if action.saves == Saves.REFUND else " a year"
    known = {
        "Kind of saving": action.get_saves_display(),
        "Station": action.station,
        "Pump": action.pump and action.pump.name,
        "Service area": action.service_area,
        "Meter": action.meter,
        "Old tariff": action.old_tariff,
        "Given to": action.given_to,
        "Forecast saving": forecast and range_in_words(forecast, "cost", units, when),
        "Forecast cost": capital_cost and with_unit(capital_cost, "cost", units, 0),
        "Cost": action.cost and with_unit(action.cost, "cost", units, 0),
    }
    return [(label, str(value)) for label, value in known.items() if value]
