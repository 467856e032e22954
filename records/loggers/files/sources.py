"""A file as numbered rows of text. Delimited text is split as it is needed, never all at once."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

from core.errors import InputError
from core.tables.reading.archives import ZIP, unwrapped
from core.tables.reading.delimited import SEPARATORS
from core.tables.reading.encoding import MARKS, SAMPLE_BYTES, decode
from core.tables.reading.grid import Sheet, check_bytes, text_of
from core.tables.reading.interview import Interview
from core.tables.reading.sheets import NOT_TABLES, OLD_EXCEL, load_sheets

BLOCK_BYTES = 250_000
SAMPLE_LINES = 200
MOST_LINES_IN_A_HEADING = 4

Line = tuple[int, list[str]]  # a row's number and its cells

_MARKUP = re.compile(r"\s*<[?!a-z]", re.IGNORECASE)
_SEPARATOR_LINE = re.compile(r'"?sep=(?P<separator>[^\w\r\n"])"?[,;\t]*(\r\n|\r|\n|$)', re.I)
_LINE_END = re.compile(rb"\n|\r(?![\r\n])")
_RECORD_START = re.compile(r'"?\d+[-/.,;\t]\d')


@dataclass(frozen=True)
class Source:
    """A text file or one tab of a workbook. `lines` starts from the top at each call."""

    name: str  # of the tab, in a workbook of several
    lines: Callable[[], Iterator[Line]]
    separator: str | None = None  # None in a workbook
    ends_in_mid_line: bool = False


class LineStream:
    """Rows that may be looked at and then put back."""

    def __init__(self, lines: Iterator[Line]) -> None:
        self._lines = lines
        self._waiting: list[Line] = []

    def take(self, count: int) -> list[Line]:
        taken, self._waiting = self._waiting[:count], self._waiting[count:]
        taken += islice(self._lines, count - len(taken))
        return taken

    def put_back(self, lines: list[Line]) -> None:
        self._waiting = lines + self._waiting

    def peek(self, count: int) -> list[Line]:
        lines = self.take(count)
        self.put_back(lines)
        return lines


def sources_of(content: bytes, interview: Interview) -> list[Source]:
    check_bytes(content)
    content = unwrapped(content)
    if content.startswith((ZIP, OLD_EXCEL, *NOT_TABLES)):
        return _tabs(content, interview)
    if content.startswith(tuple(MARKS)) or content[:SAMPLE_BYTES].count(0) > 2:
        # UTF-16 cannot be cut at a newline's byte.
        content = decode(content, interview).encode()
    opening = next(_blocks(content, interview), "")
    if _MARKUP.match(opening):
        return _tabs(content, interview)
    declared = _SEPARATOR_LINE.match(opening)
    separator = declared["separator"] if declared else _likeliest_separator(opening)
    lines = partial(_text_lines, content, separator, interview)
    is_whole = content[-SAMPLE_BYTES:].rstrip(b"\0\x1a ").endswith((b"\n", b"\r"))
    return [Source("", lines, separator, ends_in_mid_line=not is_whole)]


def _tabs(content: bytes, interview: Interview) -> list[Source]:
    sheets = [sheet for sheet in load_sheets(content, [], interview) if any(map(any, sheet.rows))]
    if len(sheets) == 1:
        return [Source("", partial(_sheet_lines, sheets[0]), sheets[0].separator)]
    if wanted := interview.reply("sheet"):
        names = ", ".join(sheet.name for sheet in sheets)
        sheets = [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]
        if not sheets:
            raise InputError(f'there is no tab "{wanted}"; the tabs are {names}')
    return [Source(sheet.name, partial(_sheet_lines, sheet), sheet.separator) for sheet in sheets]


class Number(str):
    """A workbook's own number, whose point is a point whatever the text around it uses."""

    __slots__ = ()


def _sheet_lines(sheet: Sheet) -> Iterator[Line]:
    for number, row in enumerate(sheet.rows, 1):
        yield number, [cell if isinstance(cell, str) else Number(text_of(cell)) for cell in row]


def _blocks(content: bytes, interview: Interview) -> Iterator[str]:
    start = 0
    while start < len(content):
        line_end = _LINE_END.search(content, start + BLOCK_BYTES)
        stop = line_end.end() if line_end else len(content)
        # A power cut leaves NULs, Ctrl-Z ends DOS files, and joined files repeat their mark.
        block = content[start:stop].translate(None, b"\0\x1a")
        yield decode(block, interview).replace("\ufeff", "")
        start = stop


def _lines_of(block: str) -> list[str]:
    unix_text = block.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unix_text.removesuffix("\n").split("\n")


def _text_lines(content: bytes, separator: str, interview: Interview) -> Iterator[Line]:
    blocks = _blocks(content, interview)
    opening = next(blocks, "")
    if declared := _SEPARATOR_LINE.match(opening):
        # A spreadsheet hides this line, so it does not count as a row.
        opening = opening[declared.end() :]
    rows = (_split(_lines_of(block), separator) for block in chain([opening], blocks))
    return enumerate(chain.from_iterable(rows), 1)


def _split(lines: list[str], separator: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows = []
    if len(rows) == len(lines):
        return rows
    # A line that was cut inside its quotes must not swallow the lines after it.
    return [_split_one(line, separator) for line in _with_wrapped_cells_joined(lines)]


def _split_one(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line[:100]]


def _with_wrapped_cells_joined(lines: list[str]) -> Iterator[str]:
    """A heading or a note may run over several lines, inside its quotes."""
    index = 0
    while index < len(lines):
        stop = index + 1
        if lines[index].count('"') % 2:
            stop = _end_of_wrapped_row(lines, index)
        yield " ".join(lines[index:stop])
        index = stop


def _end_of_wrapped_row(lines: list[str], start: int) -> int:
    lines_in_cell = 1
    for index in range(start + 1, len(lines)):
        if _RECORD_START.match(lines[index]) or lines_in_cell > MOST_LINES_IN_A_HEADING:
            break
        quotes = lines[index].count('"')
        if quotes % 2:
            return index + 1
        lines_in_cell = 1 if quotes else lines_in_cell + 1
    return start + 1


def _likeliest_separator(opening: str) -> str:
    """The one that cuts the most rows evenly. Commas come last, as they may be decimal marks."""
    lines = [line for line in _lines_of(opening) if not line.startswith("#")][:SAMPLE_LINES]
    even_rows = {}
    for separator in sorted(SEPARATORS, key=lambda separator: separator == ","):
        widths = Counter(len(row) for row in _split(lines, separator) if len(row) > 1)
        even_rows[separator] = max(widths.values(), default=0)
    nearly_best = 0.8 * max(even_rows.values())
    return next(separator for separator, count in even_rows.items() if count >= nearly_best)
