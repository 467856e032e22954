"""The one exit for tables, so that users' text stays text in every format."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any

import xlsxwriter

from core.tables.table import Cell, Column, Table, format_value, is_number

# A spreadsheet runs a CSV cell that starts with one of these. A leading apostrophe stops it, and
# is itself guarded so that a reader can take exactly one off again.
GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
LONGEST_SHEET_NAME = 31


def to_csv(table: Table, with_headings: bool = True) -> str:
    text = io.StringIO()
    rows = islice(_grid(table), 0 if with_headings else 1, None)
    csv.writer(text).writerows(map(csv_cell, row) for row in rows)
    return text.getvalue()


@dataclass(frozen=True)
class Sheet:
    """A table's plain values, under a row of headings."""

    title: str
    rows: list[list[str | int | float | date | None]]

    @classmethod
    def of(cls, table: Table) -> "Sheet":
        """With its total."""
        whole = replace(table, rows=table.rows_and_total)
        return cls(
            table.title,
            [
                [float(each) if isinstance(each, Decimal) else each for each in row]
                for row in _grid(whole)
            ],
        )


def to_xlsx(table: Table) -> bytes:
    return workbook([Sheet("", list(_grid(table)))])


def workbook(sheets: Iterable[Sheet]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        for each in sheets:
            sheet = book.add_worksheet(each.title[:LONGEST_SHEET_NAME])
            for row, values in enumerate(each.rows):
                for column, value in enumerate(values):
                    if isinstance(value, str):
                        sheet.write_string(row, column, value, bold if row == 0 else None)
                    elif isinstance(value, date):
                        sheet.write_datetime(row, column, value, day)
                    elif value is not None:
                        sheet.write_number(row, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return content.getvalue()


def to_text(table: Table) -> str:
    """The table in aligned columns, for a terminal."""
    rows = table.rows_and_total
    columns = []
    for column in table.columns:
        cells = [table.heading(column), *(table.marked_text(row, column) for row in rows)]
        cells = ["".join(c if c.isprintable() else " " for c in cell) for cell in cells]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        align = str.rjust if table.holds_numbers(column) else str.ljust
        columns.append([align(cell, width) for cell in cells])
    lines = ("  ".join(line).rstrip() for line in zip(*columns, strict=True))
    return "\n".join([table.title, *lines])


def _grid(table: Table) -> Iterator[list[Any]]:
    """Headings, then rows. Marks get a column of their own, so that numbers stay numbers."""
    notes = [_marks(table, row) for row in table.rows]
    has_notes = any(notes)
    yield [table.heading(column) for column in table.columns] + ["Notes"] * has_notes
    for row, note in zip(table.rows, notes, strict=True):
        yield [_plain(table, row, column) for column in table.columns] + [note] * has_notes


def _marks(table: Table, row: Mapping[str, Any]) -> str:
    cells = ((column, row.get(column.key)) for column in table.columns)
    return "; ".join(
        f"{table.heading(column)}: {cell.mark}"
        for column, cell in cells
        if isinstance(cell, Cell) and cell.mark
    )


def _plain(table: Table, row: Mapping[str, Any], column: Column) -> Any:
    value = Cell.of(row.get(column.key)).value
    if isinstance(value, datetime):
        # As text, because a spreadsheet's times cannot carry their offset from UTC.
        return value.isoformat(sep=" ", timespec="seconds")
    if value is None or isinstance(value, date):
        return value
    if not is_number(value):
        return format_value(value)
    unit = table.units.of(column.key)
    converted = unit.as_typed(value) if unit else value
    return Decimal(f"{float(converted):.14g}")


def csv_cell(value: Any) -> Any:
    if isinstance(value, str) and value.startswith(GUARDED_STARTS):
        return f"'{value}"
    return f"{value:f}" if isinstance(value, Decimal) else value
