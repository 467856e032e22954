"""The names and units that stand over a table's records, and what its preamble says."""

import re
from collections import Counter
from dataclasses import dataclass, field

from records.loggers.files import headings
from records.loggers.files.headings import is_headed, is_time_heading, is_unit
from records.loggers.files.sources import Line
from records.loggers.files.times import is_number, is_written_time

CAMPBELL = ("TOA5", "TOACI1")
ROWS_SEARCHED = 20  # for headings, upward from the first record

LABEL = re.compile(r".*:|(start|end|from|to|report|export|creat|generat|print|period)\D*", re.I)
_SITE_LINE = re.compile(
    r"[#\s]*(?:(?:site|station|location|logger|plot)(?: ?name| title)?\s*[:=\t]\s*"
    r"|USGS \d{8,15} )(?P<name>[^\t]+)",
    re.IGNORECASE,
)
_ZONE_LINE = re.compile(r"[#\s]*(time ?zone|(all )?times (are )?in)\b", re.IGNORECASE)
_DAMAGED_TIME = re.compile(r"\d+[-/.:]\d")
_NOT_NAMES = re.compile(r"\d+[sdn]|smp|avg|tot|min|max|std|wvc|-+|=+", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    units: tuple[str, ...]
    time_column: int
    is_campbell: bool = False
    logger_name: str = ""
    table_name: str = ""  # Campbell's
    zone_line: str = ""
    rows: tuple[int, ...] = field(default=(), compare=False)  # the numbers of its rows


def is_campbell_line(cells: list[str]) -> bool:
    return bool(cells) and cells[0].strip() in CAMPBELL


def cell_at(cells: list[str], column: int) -> str:
    return cells[column].strip() if column < len(cells) else ""


def read_header(above: list[Line], column: int, width: int) -> Header:
    """From the filled rows above the first record, whose time is in `column`."""
    for index, (_, cells) in reversed([*enumerate(above[:-1])]):
        if is_campbell_line(cells):
            return _campbell_header(above[index:], column)
    rows = _heading_rows(above, column)
    if rows:
        width = max(column + 1, *(len(cells) for _, cells in rows))
    name_rows: list[list[str]] = []
    units = [""] * width
    for _, cells in rows:
        cells = cells + [""] * (width - len(cells))
        if name_rows and _are_units(cells, column):
            units = [cell.strip("()[] ") for cell in cells]
        elif not (name_rows and (_are_not_names(cells) or cells[0].lower() == "description")):
            name_rows.append(cells)
    numbers = tuple(number for number, _ in rows)
    preamble = ["\t".join(filter(None, cells)) for number, cells in above if number not in numbers]
    sites = filter(None, map(_SITE_LINE.match, preamble))
    return Header(
        names=_joined_names(name_rows, width),
        units=tuple(units),
        time_column=column,
        logger_name=next((site["name"].strip(' "') for site in sites), ""),
        zone_line=next(filter(_ZONE_LINE.match, preamble), ""),
        rows=numbers,
    )


def _campbell_header(lines: list[Line], column: int) -> Header:
    about = list(filter(None, lines[0][1]))
    names = lines[1][1] + [""] * (column + 1 - len(lines[1][1]))
    has_units = about[0] == "TOA5" and len(lines) > 2
    units = lines[2][1] if has_units else []
    return Header(
        names=tuple(names),
        units=tuple(cell_at(units, index) for index in range(len(names))),
        time_column=column,
        is_campbell=True,
        logger_name=cell_at(lines[0][1], 1),
        table_name=about[-1],
        rows=tuple(number for number, _ in lines[: 4 if has_units else 2]),
    )


def _heading_rows(above: list[Line], column: int) -> list[Line]:
    near = [line for line in above[-ROWS_SEARCHED:] if _could_be_headings(line[1], column)]
    if not near:
        return []
    main = _main_row(near, column)
    rows = [line for line in near if line[0] >= main[0]]
    names = [name for name in main[1] if name]
    needs_more = len(set(names)) < len(names) or _are_units(main[1], column)
    needs_more = needs_more or any(is_headed(headings.VALUE, name) for name in names)
    for number, cells in reversed(near[: near.index(main)]):
        spans_columns = not cell_at(cells, column) and sum(map(bool, cells)) > 1
        is_label = LABEL.fullmatch(cells[0]) or _SITE_LINE.match("\t".join(cells))
        if number != rows[0][0] - 1 or is_label or not (spans_columns or needs_more):
            break
        rows.insert(0, (number, cells))
    return rows


def _main_row(near: list[Line], column: int) -> Line:
    """The nearest of the fullest rows. A row of units may be as full, but lies just under it."""
    titled = [line for line in near if is_time_heading(cell_at(line[1], column))]
    counts = {number: sum(map(bool, cells)) for number, cells in titled or near}
    fullest = [number for number, count in counts.items() if count == max(counts.values())]
    main = near[[number for number, _ in near].index(fullest[-1])]
    for line in reversed(near):
        is_just_above = line[0] == main[0] - 1 and line[0] in fullest
        if is_just_above and (_are_units(main[1], column) or _are_not_names(main[1])):
            main = line
    return main


def _are_not_names(cells: list[str]) -> bool:
    """Such as a ruled line, or the row of widths in the Geological Survey's files."""
    return all(map(_NOT_NAMES.fullmatch, filter(None, cells)))


def _could_be_headings(cells: list[str], column: int) -> bool:
    others = [cell for index, cell in enumerate(cells) if cell and index != column]
    if not others or cells[0].startswith("# ") or _DAMAGED_TIME.match(cell_at(cells, column)):
        return False
    if is_time_heading(cell_at(cells, column)):
        return not any(map(is_written_time, others))
    return not any(is_number(cell.lstrip("-")) or is_written_time(cell) for cell in others)


def _are_units(cells: list[str], column: int) -> bool:
    if is_headed(headings.UNIT, cells[0]):
        return True
    filled = [cell for cell in cells[column + 1 :] if cell and not is_time_heading(cell)]
    known = [cell for cell in filled if is_unit(cell) or cell[0] in "(["]
    return bool(known) and len(known) * 2 >= len(filled)


def _joined_names(rows: list[list[str]], width: int) -> tuple[str, ...]:
    """An upper row's heading, such as "Pump 1", also covers the blank cells to its right."""
    parts: list[list[str]] = [[] for _ in range(width)]
    repeated = Counter(rows[-1] if rows else [])
    for cells in rows:
        spanning = ""
        for index, cell in enumerate(cells):
            below = rows[-1][index]
            if cell or is_time_heading(spanning):
                spanning = cell
            is_covered = cells is not rows[-1] and below and (cell or repeated[below] > 1)
            text = spanning if is_covered else cell
            if text and not (parts[index] and is_headed(headings.VALUE, text)):
                parts[index].append(" ".join(text.split()))
    return tuple(" ".join(words) for words in parts)
