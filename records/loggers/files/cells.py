"""The cells of a measured column: numbers, on and off, and the ways of saying "no value"."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from core.arrays import Floats
from core.tables.reading.numbers import COMMA, MARKS, parse_number, take_apart
from core.tables.reading.rdb import NO_FLOW, NO_VALUE
from core.tables.reading.texts import spreadsheet_error
from core.tables.reading.values import NOTHING
from records.calc.logs.series import MISSING_CODES
from records.loggers.files.sources import Number

# Stands for an empty cell until the series is built. A file's own INF is NaN by then.
BLANK = math.inf
LARGEST = 1e30  # PLCs write the largest float, 3.4e38, for no value
MOST_PLACES = 20

_ON = ("on", "run", "running", "true", "yes", "start", "started", "active", "open")
_OFF = ("off", "stop", "stopped", "false", "no", "idle", "inactive", "closed", "not running")
_STATES = dict.fromkeys(_ON, 1.0) | dict.fromkeys([*_OFF, *map(str.lower, NO_FLOW)], 0.0)
_NO_VALUE = {word.lower() for word in (*NOTHING, *NO_VALUE)}
_FAULT = re.compile(
    r"[-?*#–—.]+$|[-+]?(nan|inf)|\(?null|.*\b(bad|timeout|timed out|fail\w*|err(or)?|fault"
    r"|offline|invalid|missing|no data|no record|not connect\w*|shutdown|stale|range)\b"
)


def is_state(text: str) -> bool:
    return text.strip().lower() in _STATES


def says_no_value(text: str) -> bool:
    word = text.strip().lower()[:60]
    return word in _NO_VALUE or bool(_FAULT.match(word) or spreadsheet_error(text.strip()))


def is_value(text: str) -> bool:
    """Whether this is a number under either decimal mark, or on or off."""
    return bool(text.strip()) and any(_read_unusual(text, mark) is not None for mark in MARKS)


@lru_cache(maxsize=10_000)
def _read_unusual(text: str, mark: str) -> float | None:
    word = text.strip()
    if not word:
        return BLANK
    if word.lower() in _STATES:
        return _STATES[word.lower()]
    with suppress(ValueError):
        return float(parse_number(word, mark))
    return None


@lru_cache(maxsize=10_000)
def _unit_beside(text: str) -> str | None:
    written = take_apart(text.strip())
    return written.unit if written else None


class ValueColumn:
    """A column's values, and what was in the cells that gave none."""

    def __init__(self, mark: str) -> None:
        self.mark = mark
        self.stored = array("d")
        self.no_values: Counter[str] = Counter()  # by the word or code that says so
        self.units: set[str] = set()  # the codes of those typed beside the numbers
        self.unreadable_count = 0
        self.unreadable: list[tuple[int, str]] = []  # the first few, with their rows

    def values(self) -> Floats:
        return np.frombuffer(self.stored)

    def extend(self, cells: Sequence[str], rows: Sequence[int]) -> None:
        try:
            values = self._read_plain(cells)
        except ValueError:
            values = self._read_mixed(cells, rows)
        coded = np.isin(values, (*MISSING_CODES, -999_999))
        self.no_values.update(f"{code:.0f}" for code in values[coded])
        values[coded] = np.nan
        self.stored.frombytes(values.tobytes())

    def _read_plain(self, cells: Sequence[str]) -> Floats:
        """The quick way, for cells that are all numbers such as 12.5."""
        joined = "\0".join(cells)
        if "_" in joined or (self.mark == COMMA and "." in joined):
            raise ValueError("float() would misread these")
        if self.mark == COMMA:
            cells = joined.replace(",", ".").split("\0")
        values = np.array(list(map(float, cells)))
        if not (np.abs(values) < LARGEST).all():
            raise ValueError("some are NAN or INF")
        return values

    def _read_mixed(self, cells: Sequence[str], rows: Sequence[int]) -> Floats:
        values = []
        for cell, row in zip(cells, rows, strict=True):
            value = self._read_one(cell) if cell else BLANK
            if value is None:
                self._note(cell.strip(), row)
                value = math.nan
            values.append(value)
        return np.array(values)

    def _read_one(self, cell: str) -> float | None:
        text = cell
        if self.mark == COMMA and not isinstance(cell, Number):
            text = "" if "." in cell else cell.replace(",", ".")
        try:
            value = float(text)
        except ValueError:
            if unit := _unit_beside(cell):
                self.units.add(unit)
            return _read_unusual(cell, self.mark)
        return value if abs(value) < LARGEST and "_" not in cell else None

    def _note(self, text: str, row: int) -> None:
        if text in self.no_values or says_no_value(text) or _is_huge(text):
            self.no_values[text] += 1
            return
        self.unreadable_count += 1
        if len(self.unreadable) < MOST_PLACES:
            self.unreadable.append((row, text))

    def why_unreadable(self, text: str) -> str:
        try:
            parse_number(text, self.mark)
        except ValueError as error:
            return str(error)
        return "this is not a number"


def _is_huge(text: str) -> bool:
    with suppress(ValueError):
        return abs(float(text.replace(",", "."))) >= LARGEST
    return False
