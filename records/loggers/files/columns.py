"""Which of a table's columns turned out to hold measurements, and what they are called."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import InputError, Problem
from core.tables.reading.grid import quoted
from core.tables.table import counted
from records.calc.logs.measures import Measure
from records.loggers.files import headings
from records.loggers.files.cells import ValueColumn
from records.loggers.files.gathered_block import GatheredBlock
from records.loggers.files.gathering import GatheredTable
from records.loggers.files.meaning import guess_meaning
from records.loggers.files.notes import Notes

CAMPBELL_TRUE = -1


@dataclass
class RawColumn:
    """A value for each row, which is BLANK where the cell was."""

    index: int  # among the table's columns
    name: str
    unit: str
    values: Floats
    is_plain_value: bool = False  # headed "Value" or the like, so that a tag is its whole name


def measured_columns(
    table: GatheredTable, gathered: GatheredBlock, no_values: Counter[str]
) -> list[RawColumn]:
    """Adds to `no_values` the words and codes that stood for missing values."""
    header, notes = table.header, table.notes
    _apply_flags(gathered, notes, no_values)
    columns = []
    for index, cells in gathered.values.items():
        name = header.names[index] or f"Column {index + 1}"
        values = cells.values()
        if not np.isfinite(values).any() and cells.unreadable_count >= cells.no_values.total():
            notes.interview.say_found(f"{quoted(name)} holds no numbers, and was left out.")
            continue
        _report_unreadable(name, cells, notes)
        no_values.update({quoted(word): count for word, count in cells.no_values.items()})
        unit_of_cells = _unit_of_cells(name, cells, notes)
        unit = header.units[index] or headings.unit_in(name) or unit_of_cells
        column = RawColumn(index, name, unit, values, headings.is_headed(headings.VALUE, name))
        if header.is_campbell:
            _turn_true_to_one(column)
        columns.append(column)
    if len(columns) == 1 and not header.names[next(iter(gathered.values))]:
        columns[0].is_plain_value = True
    _number_repeated_names(columns)
    return columns


def _apply_flags(gathered: GatheredBlock, notes: Notes, no_values: Counter[str]) -> None:
    for index, flags in gathered.flags.items():
        if codes := flags.unknown_codes():
            notes.interview.warn(
                f"The codes under {quoted(flags.name)} ({', '.join(codes[:5])}) are not known, "
                "so every value was kept. Leave the bad ones out of the export."
            )
        is_bad = flags.bad_rows()
        for judged in gathered.block.flags[index]:
            values = gathered.values[judged].values()
            if count := int((is_bad & np.isfinite(values)).sum()):
                no_values["bad quality"] += count
            values[is_bad] = np.nan


def _report_unreadable(name: str, cells: ValueColumn, notes: Notes) -> None:
    for row, text in cells.unreadable:
        notes.skip(cells.why_unreadable(text), row, name)
    if cells.unreadable:
        row, text = cells.unreadable[0]
        notes.interview.warn(
            f"In {quoted(name)}, {counted(cells.unreadable_count, 'cell')} could not be read and "
            f"counted as missing, starting with {quoted(text)} in {notes.place([row])}."
        )


def _unit_of_cells(name: str, cells: ValueColumn, notes: Notes) -> str:
    if len(cells.units) > 1:
        units = " and ".join(sorted(cells.units))
        raise InputError(Problem(f"it mixes {units}; give it one unit", None, name, notes.sheet))
    return next(iter(cells.units), "")


def _turn_true_to_one(column: RawColumn) -> None:
    values = column.values
    if not np.isin(values[np.isfinite(values)], (0, CAMPBELL_TRUE)).all():
        return
    is_state = guess_meaning(column.name, column.unit).measure is Measure.RUNNING
    # A flow that reads 0 or -1 gpm is a flow.
    if is_state or not headings.is_unit(column.unit) or column.unit.lower().startswith("bool"):
        values[values == CAMPBELL_TRUE] = 1


def _number_repeated_names(columns: list[RawColumn]) -> None:
    taken: set[str] = set()
    for column in columns:
        column.name = unique_name(column.name, taken)


def unique_name(name: str, taken: set[str]) -> str:
    """The name, or "Flow (2)" for a second "Flow". It is added to `taken`."""
    unique, copies = name, 1
    while unique in taken:
        copies += 1
        unique = f"{name} ({copies})"
    taken.add(unique)
    return unique
