"""A table of one station's energy and water, by bill, by month or by day."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.calc.savings.periods import Period
from core.errors import InputError, Problem
from core.periods import DAY
from core.tables.layout import Answers, Field, Kind, Parsed, Row
from core.tables.reading.columns import match_columns
from core.tables.reading.header import find_header
from core.tables.reading.interview import NO_ANSWERS, Interview, name_rows
from core.tables.reading.months import MONTH, YEAR, month_rows
from core.tables.reading.periods import DATE, END, START, settle_period
from core.tables.reading.rows import read_rows
from core.tables.reading.sheets import load_sheets
from records.calc.bills import BillDates, bill_problems, propose_bill_dates
from records.energy.files.fields import KWH

# A blank in either leaves its period out, since missing is not zero.
ENERGY = replace(KWH, required=False)
VOLUME = Field(
    "volume_af",
    "Volume",
    Kind.NUMBER,
    aliases=("water pumped", "volume pumped", "pumped", "pumpage", "water", "acre feet"),
)
LIFT = Field("lift_ft", "Lift", Kind.NUMBER, aliases=("head", "total head", "pumping lift"))
FIELDS = (START, END, replace(DATE, aliases=("day",)), MONTH, YEAR, ENERGY, VOLUME, LIFT)


def read_periods(content: bytes, answers: Answers = NO_ANSWERS) -> Parsed:
    """Rows with a `start`, an `end`, `kwh`, `volume_af`, and perhaps `lift_ft`."""
    parsed = Parsed()
    with Interview(parsed, answers) as interview:
        header = find_header(load_sheets(content, FIELDS, interview), FIELDS, interview)
        table = match_columns(header, FIELDS, interview)
        dated_by = settle_period(table, interview)
        absent = [field.name for field in (ENERGY, VOLUME) if field.name not in table.matched]
        rows = read_rows(table, [*dated_by, *absent], interview)
        if dated_by == ["month"]:
            rows = list(month_rows(rows, interview))
        elif dated_by == ["date"]:
            _date_by_day(rows, interview)
        parsed.rows = _usable(rows, interview)
    return parsed


def _date_by_day(rows: Sequence[Row], interview: Interview) -> None:
    days = {row.values["date"] for row in rows}
    if 2 * sum(day + DAY in days for day in days) < len(days) - 1:
        interview.refuse("these rows are not daily, so give each a start and an end")
    for row in rows:
        row.values["start"] = row.values["end"] = row.values.pop("date")


def _usable(rows: Sequence[Row], interview: Interview) -> list[Row]:
    usable, blank = [], []
    for row in rows:
        values = row.values
        problems = list(bill_problems(values["start"], values["end"], None))
        for name in ("kwh", "volume_af", "lift_ft"):
            if (values.get(name) or 0) < 0:
                problems.append(Problem("this cannot be negative", column=name))
        if interview.refuse_row(row.number, problems):
            continue
        if values["kwh"] is None or values["volume_af"] is None:
            blank.append(row.number)
        else:
            usable.append(row)
    if blank:
        interview.warn(f"Periods with no energy or no volume were left out: {name_rows(blank)}.")
    return usable


def periods_of(rows: Sequence[Row]) -> list[Period]:
    """In order of date. Raises InputError where two of them overlap."""
    rows = sorted(rows, key=lambda row: (row.values["start"], row.values["end"]))
    dates = [(row.values["start"], row.values["end"]) for row in rows]
    starts = {start for start, _ in dates}
    are_read_dates = propose_bill_dates(dates) is not BillDates.SERVICE_DAYS

    periods: list[Period] = []
    overlaps = []
    for index, row in enumerate(rows):
        start, end = dates[index]
        # A day on which one period ends and the next starts goes to the later, so that a change
        # on that day cuts neither.
        meaning = BillDates.SERVICE_DAYS
        if are_read_dates or end in starts:
            meaning = BillDates.READ_OPENS
        span = meaning.span(start, end)
        if periods and span.overlap(periods[-1].span):
            cause = f"this period overlaps that of row {rows[index - 1].number}"
            overlaps.append(Problem(f"{cause}; give one row for each period", row.number))
        lift_ft = row.values.get("lift_ft")
        periods.append(
            Period(
                span,
                used=float(row.values["kwh"]),
                volume_af=float(row.values["volume_af"]),
                lift_ft=None if lift_ft is None else float(lift_ft),
            )
        )
    if overlaps:
        raise InputError(*overlaps)
    return periods
