"""A saving in sentences and a table, for the command and the pages alike."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from analysis.calc.ranges import Range
from analysis.calc.savings.baseline import FEWEST_PERIODS, Term
from analysis.calc.savings.saving import LEAST_R_SQUARED, MOST_CV_RMSE, Refusal, Saving
from core.tables.table import Column, Table, counted, format_value, with_unit
from core.units import Units

FEWEST_DAYS_BEFORE = 300  # from the first period to the change, for every month to have been seen


@dataclass(frozen=True)
class Subject:
    """What was fitted to what."""

    ending: str  # of the names of its figures, which gives their unit
    used: str
    water: str


ENERGY = Subject("kwh", "energy", "water pumped")
ENERGY_FOR_DELIVERIES = Subject("kwh", "energy", "water delivered")
WATER = Subject("af", "water pumped", "water delivered")


def rounded_as_shown(figure: Range, name: str, units: Units) -> Range:
    """So that it is a round figure in megalitres too."""
    unit = units.of(name)
    size = unit.size if unit else 1
    return (figure * (1 / size)).rounded() * size


def range_in_words(figure: Range, name: str, units: Units, when: str = "") -> str:
    """Such as "about 5,800 kWh a year (4,700 kWh to 6,900 kWh)"."""
    shown = rounded_as_shown(figure, name, units)
    low, likely, high = (with_unit(end, name, units, 0) for end in vars(shown).values())
    return f"{likely}{when}" if low == high else f"about {likely}{when} ({low} to {high})"


def so_far(saving: Saving, subject: Subject, units: Units) -> str:
    saved, span = saving.saved, format_value(saving.span_after)
    if saved.likely >= 0:
        amount = range_in_words(saved, subject.ending, units)
        return f"From {span} it saved {amount}, or {saving.share.likely:.1%} of the {subject.used}."
    more = range_in_words(saved * -1, subject.ending, units)
    return f"From {span} the {subject.used} was over what was expected, by {more}."


def when_known(known_by: date | None) -> str:
    if known_by is None:
        return "With this much scatter, a small saving may never show."
    return f"It should be known once the records of {known_by:%B %Y} are in."


def refusal_in_words(saving: Saving, subject: Subject) -> str:
    if saving.refusal is Refusal.TOO_FEW_BEFORE:
        count = counted(len(saving.sides.before), "period")
        return (
            f"The records before {format_value(saving.work.first)} have {count} with both "
            f"{subject.used} and {subject.water}, and at least {FEWEST_PERIODS} are needed."
        )
    if saving.refusal is Refusal.NOTHING_AFTER:
        day = format_value(saving.work.last)
        return f"No whole period with both {subject.used} and {subject.water} follows {day} yet."
    baseline = saving.baseline
    return (
        f"Before the change, the {subject.used} did not follow the {subject.water} closely enough "
        f"to say what it would have been since. R² is {baseline.r_squared:.2f} and must be at "
        f"least {LEAST_R_SQUARED}; CV(RMSE) is {baseline.cv_rmse:.0%} and must be at most "
        f"{MOST_CV_RMSE:.0%}. Check the flow meter, and look for a wrong bill."
    )


def cautions(saving: Saving, subject: Subject) -> list[str]:
    sides, notes = saving.sides, []
    if sides.one_sided:
        first = format_value(sides.one_sided[0].span)
        notes.append(
            f"{counted(len(sides.one_sided), 'period is', 'periods are')} left out for having only "
            f"{subject.used} or only {subject.water}. The first is {first}."
        )
    if saving.refusal:
        return notes
    if outside := saving.outside_the_fit:
        notes.append(
            f"In {counted(len(outside), 'period')} since the change, the {subject.water} lies "
            "outside the range that was fitted, so the saving rests on extending the line."
        )
    if (saving.work.first - saving.span_before.first).days < FEWEST_DAYS_BEFORE:
        notes.append("The records before the change may not cover a whole season.")
    return notes


def method(saving: Saving, subject: Subject, units: Units) -> list[str]:
    """For a saving that has figures."""
    baseline, sides = saving.baseline, saving.sides
    fitted_to = subject.water
    if Term.DAYS in baseline.coefficients:
        fitted_to += " and the days"
    if Term.LIFT in baseline.coefficients:
        fitted_to += " and the lift"
    expected = with_unit(saving.expected, subject.ending, units, 0)
    actual = with_unit(saving.actual, subject.ending, units, 0)
    left_out = "Idle periods are left out"
    if sides.during:
        left_out += f", as well as {counted(len(sides.during), 'period')} during the work"
    by_caltrack = range_in_words(saving.by_caltrack, subject.ending, units)
    return [
        f"The {subject.used} was fitted to the {fitted_to} over "
        f"{counted(len(sides.before), 'period')}, {format_value(saving.span_before)}. "
        f"R² is {baseline.r_squared:.3f} and CV(RMSE) is {baseline.cv_rmse:.1%}.",
        f"For the {subject.water} in {counted(len(sides.after), 'period')} since, the fit expects "
        f"{expected}, and the records show {actual}. {left_out}.",
        "This is the whole-facility option of IPMVP. The range is at 90% confidence. By "
        f"CalTRACK's formula the saving is {by_caltrack}.",
    ]


def periods_table(saving: Saving, subject: Subject, units: Units) -> Table:
    """For a saving that has a baseline. Only the periods after the change have a saving."""
    expected_key, actual_key, saved_key = (
        f"{name}_{subject.ending}" for name in ("expected", "actual", "saved")
    )
    rows = []
    for side, periods in (("Before", saving.sides.before), ("After", saving.sides.after)):
        for period, expected in zip(periods, saving.baseline.expected(periods), strict=True):
            row: dict[str, Any] = {
                "start": period.span.first,
                "end": period.span.last,
                "side": side,
            }
            row |= {"volume_af": period.volume_af, actual_key: period.used}
            row[expected_key] = float(expected)
            if side == "After" and not saving.refusal:
                row[saved_key] = float(expected) - period.used
            rows.append(row)
    columns = [
        Column("start", "From"),
        Column("end", "Through"),
        Column("side", "Side"),
        Column("volume_af", subject.water.capitalize()),
        Column(expected_key, "Expected"),
        Column(actual_key, "Actual"),
        Column(saved_key, "Saved"),
    ]
    total = None
    if not saving.refusal:
        total = {
            "start": "Since the change",
            "volume_af": sum(period.volume_af for period in saving.sides.after),
            expected_key: saving.expected,
            actual_key: saving.actual,
            saved_key: saving.saved.likely,
        }
    return Table("Period by period", columns, rows, units, total)
