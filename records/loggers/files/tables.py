"""Going through a file or tab, which may hold several tables that were joined end to end."""

import re
from collections.abc import Iterator
from itertools import islice

from core.tables.reading.interview import Interview
from core.tables.reading.numbers import POINT, decide_mark
from records.loggers.files.gathering import GatheredTable
from records.loggers.files.header import Header
from records.loggers.files.layout import Block, find_blocks
from records.loggers.files.notes import Notes
from records.loggers.files.sources import Line, LineStream, Number, Source
from records.loggers.files.starts import find_header, starts_a_table

HEADER_SEARCH_ROWS = 400
SAMPLE_ROWS = 250
CHUNK_CELLS = 100_000
MOST_NUMBERS_WEIGHED = 20_000  # for the decimal mark
ROWS_TO_SHOW_A_FORMAT = 8

_HAS_MARK = re.compile(r"\d[.,]|[.,]\d")
_DECIMALS = re.compile(r"-?\d+[.,](\d+)")


def gather_tables(source: Source, interview: Interview) -> list[GatheredTable]:
    notes = Notes(interview, source.name)
    lines = source.lines()
    if source.ends_in_mid_line:
        lines = _without_cut_number(lines, notes)
    stream = LineStream(lines)
    tables: dict[Header, GatheredTable] = {}
    mark = None
    while header := _next_header(stream, notes):
        if header not in tables:
            sample = _sample(stream.peek(SAMPLE_ROWS), header)
            blocks = find_blocks(header, sample)
            if not blocks:
                break
            mark = mark or _decide_mark(source, header, blocks, interview)
            tables[header] = GatheredTable(header, blocks, sample, mark, notes)
        _gather(tables[header], stream)
    unread = stream.take(1)
    if tables and unread:
        interview.warn(f"No records were found from {notes.place([unread[0][0]])} on.")
    return list(tables.values())


def _next_header(stream: LineStream, notes: Notes) -> Header | None:
    """Leaves the stream at the first record."""
    lines = stream.take(HEADER_SEARCH_ROWS)
    found = find_header(lines)
    if found is None:
        stream.put_back(lines)
        return None
    header, start = found
    for number, cells in lines[:start]:
        if header.rows and number > header.rows[-1] and any(map(str.isalnum, "".join(cells))):
            notes.lose_row("there is no date and time that can be read", number)
    stream.put_back(lines[start:])
    return header


def _sample(lines: list[Line], header: Header) -> list[list[str]]:
    records = [lines[0][1]]
    for _, cells in lines[1:]:
        if starts_a_table(cells, header):
            break
        # Notes and footers say nothing of what the columns hold.
        if any(cell.lstrip(" -")[:1].isdigit() for cell in cells):
            records.append(cells)
    return records


def _gather(table: GatheredTable, stream: LineStream) -> None:
    # The first row is a record whatever it looks like, so each table moves the stream on.
    table.extend(stream.take(1))
    chunk_rows = max(1, CHUNK_CELLS // max(10, len(table.header.names)))
    while lines := stream.take(chunk_rows):
        if rest := table.extend(lines):
            stream.put_back(rest)
            return
    table.pass_over_held_rows()


def _decide_mark(source: Source, header: Header, blocks: list[Block], interview: Interview) -> str:
    columns = [column for block in blocks for column in block.values]
    numbers = islice(_numbers_with_marks(source, header, columns), MOST_NUMBERS_WEIGHED)
    # While the question is open the rest is still read, so that all can be asked at once.
    return decide_mark(numbers, source.separator, interview) or POINT


def _numbers_with_marks(source: Source, header: Header, columns: list[int]) -> Iterator[str]:
    """From as far down as need be, since idle pumps log nothing but zeros for months."""
    last_heading_row = max(header.rows, default=0)
    last_column = max(columns)
    for number, cells in source.lines():
        if number <= last_heading_row:
            continue
        present = columns if len(cells) > last_column else [c for c in columns if c < len(cells)]
        measured = [cells[column] for column in present]
        joined = "".join(measured)
        if "." in joined or "," in joined:
            texts = (cell for cell in measured if not isinstance(cell, Number))
            yield from (text.strip() for text in texts if _HAS_MARK.search(text))


def _without_cut_number(lines: Iterator[Line], notes: Notes) -> Iterator[Line]:
    """A copy made while the logger was writing may stop within the last number of its last row."""
    held: list[Line] = []
    while chunk := list(islice(lines, SAMPLE_ROWS)):
        held += chunk
        yield from held[: -ROWS_TO_SHOW_A_FORMAT - 1]
        held = held[-ROWS_TO_SHOW_A_FORMAT - 1 :]
    places = [_decimal_places(cells[-1]) if cells else 0 for _, cells in held]
    is_fixed = len(places) > ROWS_TO_SHOW_A_FORMAT and len(set(places[:-1])) == 1
    # Only trailing zeros show that the file always writes so many decimals.
    if is_fixed and places[-1] < places[0] and any(cells[-1][-1] == "0" for _, cells in held[:-1]):
        number, cells = held[-1]
        if cells and cells[-1][:1].isdigit():
            notes.lose_row("the file stops in the middle of its last number", number)
            held.pop()
    yield from held


def _decimal_places(cell: str) -> int:
    found = _DECIMALS.fullmatch(cell)
    return len(found[1]) if found else 0
