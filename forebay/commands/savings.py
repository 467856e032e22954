"""`forebay savings`: what a change at a station saved, by its energy and water."""

from datetime import datetime
from pathlib import Path
from typing import Any

import click

from analysis.actions.files import periods_of, read_periods
from analysis.calc.savings import wording
from analysis.calc.savings.saving import Saving
from analysis.calc.savings.verdicts import Judgement, Verdict, judge
from core.periods import Span
from core.tables.table import Column, Table
from core.units import UNITS, Quantity, Units
from forebay.commands import questions
from forebay.commands.output import (
    UNIT_SYSTEMS,
    emit,
    file_argument,
    format_option,
    refusing_bad_input,
    units_option,
)

COLUMNS = [
    Column("saved_kwh", "Saved"),
    Column("low_kwh", "At least"),
    Column("high_kwh", "At most"),
    Column("saved_pct", "Share"),
    Column("expected_kwh", "Expected"),
    Column("actual_kwh", "Actual"),
    Column("verdict", "Verdict"),
]
FIGURES = [column.key for column in COLUMNS[:-1]] + ["caltrack_low_kwh", "caltrack_high_kwh"]


@click.command()
@file_argument
@click.option(
    "--changed-on",
    required=True,
    type=click.DateTime(["%Y-%m-%d"]),
    help="The first day with the change in place, such as 2024-01-15.",
)
@questions.answer_option(
    "unit:volume_af", "The unit of the volumes. [default: af]", UNITS[Quantity.VOLUME]
)
@questions.answer_option("unit:kwh", "The unit of energy. [default: kwh]", UNITS[Quantity.ENERGY])
@units_option("The units of the table. JSON is in US units. [default: us]")
@questions.table_options
@format_option
def savings(
    file: Path, changed_on: datetime, system: str | None, output_format: str, **flags: Any
) -> None:
    """The energy that a change saved, with its 90% range, from periods of kWh and water pumped."""
    if not 1900 <= changed_on.year <= 2199:
        raise click.BadParameter("give a year from 1900 to 2199", param_hint="--changed-on")
    answers = questions.answers_from(flags)
    with refusing_bad_input(file):
        parsed = read_periods(file.read_bytes(), answers)
        warnings = questions.accept(parsed, answers)
        periods = periods_of(questions.without_repeats(parsed, warnings))

    saving = Saving.of(periods, Span(changed_on.date(), changed_on.date()))
    judgement = judge(saving)
    units = UNIT_SYSTEMS[system or "us"]
    document = _figures(saving) | _verdict(saving, judgement) | _fit(saving)
    warnings += wording.cautions(saving, wording.ENERGY)
    if document["reason"]:
        warnings.append(document["reason"])
    emit(output_format, _tables(saving, document, units), document, warnings)


def _figures(saving: Saving) -> dict[str, Any]:
    if saving.refusal:
        return dict.fromkeys(FIGURES)
    figures = {
        "saved_kwh": saving.saved.likely,
        "low_kwh": saving.saved.low,
        "high_kwh": saving.saved.high,
        "saved_pct": 100 * saving.share.likely,
        "expected_kwh": saving.expected,
        "actual_kwh": saving.actual,
        "caltrack_low_kwh": saving.by_caltrack.low,
        "caltrack_high_kwh": saving.by_caltrack.high,
    }
    return {name: round(figure, 3) for name, figure in figures.items()}


def _verdict(saving: Saving, judgement: Judgement) -> dict[str, Any]:
    reasons = []
    if saving.refusal:
        reasons.append(wording.refusal_in_words(saving, wording.ENERGY))
    if judgement.verdict is Verdict.TOO_EARLY:
        reasons.append(f"It is too early to tell. {wording.when_known(judgement.known_by)}")
    elif judgement.verdict is Verdict.UNMEASURED and not saving.refusal:
        reasons.append("The saving, if any, is too small to tell from the scatter.")
    return {
        "verdict": judgement.verdict.value,
        "reason": " ".join(reasons) or None,
        "known_by": judgement.known_by and judgement.known_by.isoformat(),
    }


def _fit(saving: Saving) -> dict[str, Any]:
    sides = saving.sides
    counts = {"periods_before": len(sides.before), "periods_after": len(sides.after)}
    if not saving.has_baseline:
        return {**counts, "fit": None}
    baseline = saving.baseline
    fit = {
        "coefficients": baseline.coefficients,
        "r_squared": baseline.r_squared,
        "cv_rmse": baseline.cv_rmse,
        "autocorrelation": baseline.autocorrelation,
    }
    return {**counts, "fit": fit}


def _tables(saving: Saving, document: dict[str, Any], units: Units) -> list[Table]:
    tables = [Table("Saving, with its 90% range", COLUMNS, [document], units)]
    if saving.has_baseline:
        tables.append(wording.periods_table(saving, wording.ENERGY, units))
    return tables
