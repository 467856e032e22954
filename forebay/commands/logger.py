"""`forebay logger`: what a data logger's or SCADA system's file holds."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from core.tables.reading.dates import ORDERS
from core.tables.reading.encoding import CODE_PAGES
from core.tables.reading.numbers import MARKS
from core.tables.table import Column, Table
from core.units import Units
from forebay.commands import questions
from forebay.commands.output import emit, file_argument, format_option, refusing_bad_input
from records.loggers.files import LoggedColumn, read_log
from records.loggers.files.clocks import CLOCKS, STAMPS

COLUMNS = [
    Column("name", "Name"),
    Column("unit", "Unit"),
    Column("count", "Count", 0),
    Column("missing", "Missing", 0),
    Column("first", "First"),
    Column("last", "Last"),
    Column("mean", "Mean", 3),
    Column("min", "Min", 3),
    Column("max", "Max", 3),
]


@click.command()
@file_argument
@questions.answer_option("time_zone", "The logger's time zone, such as America/Boise.")
@questions.answer_option("clock", "The clock that the logger keeps.", CLOCKS)
@questions.answer_option("stamps", "Which end of its interval a time marks.", STAMPS)
@questions.answer_option("sheet", "The one tab to read. [default: all]")
@questions.answer_option("date_order", "What comes first in a date such as 05/06/2024.", ORDERS)
@questions.answer_option("decimal", "The decimal mark, where 1,234 could be either.", MARKS)
@questions.answer_option("encoding", "The code page of a file that is not UTF-8.", CODE_PAGES)
@format_option
def logger(file: Path, output_format: str, **flags: Any) -> None:
    """Each series in a data logger's file or a SCADA export."""
    # A log's columns are all read, so there is no --column, and every question has its own flag.
    answers = questions.answers_from({**flags, "column": (), "answer": ()}, file.name)
    with refusing_bad_input(file):
        parsed = read_log(file.read_bytes(), answers)
        warnings = questions.accept(parsed, answers)
    series = [_summary(column) for column in parsed.columns]
    table = Table(parsed.logger_name or "Logged series", COLUMNS, series, Units())
    document = {
        "series": series,
        "logger": parsed.logger_name,
        "clock": parsed.clock,
        "stamps": parsed.stamps,
    }
    emit(output_format, [table], document, [*warnings, *parsed.found])


def _summary(column: LoggedColumn) -> dict[str, Any]:
    values = column.series.values
    real = values[~np.isnan(values)]
    summary = {
        "name": column.name,
        "unit": column.unit,
        "count": len(real),
        "missing": len(values) - len(real),
        "first": column.first_written or None,
        "last": column.last_written or None,
    }
    if not len(real):
        return summary | {"mean": None, "min": None, "max": None}
    return summary | {"mean": real.mean(), "min": real.min(), "max": real.max()}
