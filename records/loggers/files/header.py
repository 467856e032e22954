"""Finding where a table's records begin, and the names and units that stand over them."""

import re
from collections import Counter
from dataclasses import dataclass, field

from records.loggers.files import headings
from records.loggers.files.cells import is_value
from records.loggers.files.headings import is_headed, is_time_heading, is_unit
from records.loggers.files.sources import Line
from records.loggers.files.times import is_counted_time, is_number, is_written_time

CAMPBELL = ("TOA5", "TOACI1")
MOST_HEADING_ROWS = 6
COLUMNS_SEARCHED = 12  # for the time

_LABEL = re.compile(r".*:|(start|end|from|to|report|export|creat|generat|print|period)\D*", re.I)
_SITE_LINE = re.compile(
    r"[#\s]*(?:(?:site|station|location|logger|plot)(?: ?name| title)?\s*[:=\t]\s*"
    r"|USGS \d{8,15} )(?P<name>[^\t]+)",
    re.IGNORECASE,
)
_ZONE_LINE = re.compile(r"[#\s]*(time ?zone|(all )?times (are )?in)\b", re.IGNORECASE)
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


def starts_a_table(cells: list[str]) -> bool:
    """Whether a row in the midst of the records is the header of a file that was joined on."""
    if is_campbell_line(cells):
        return True
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) < 2 or any(is_number(cell) or is_written_time(cell) for cell in filled):
        return False
    return any(map(is_time_heading, filled[:COLUMNS_SEARCHED]))


def find_header(lines: list[Line]) -> tuple[Header, int] | None:
    """The header, and the index in `lines` of the first record. None if there are no records."""
    for counted in (False, True):
        # Numbers pass for times only where no dates are written, as a totalizer looks the same.
        if start := _first_record(lines, counted):
            index, column = start
            above = [(number, [*map(str.strip, cells)]) for number, cells in lines[:index]]
            width = max(len(cells) for _, cells in lines[index : index + 5])
            return _read_header([line for line in above if any(line[1])], column, width), index
    return None


def _cell(cells: list[str], column: int) -> str:
    return cells[column].strip() if column < len(cells) else ""


def _first_record(lines: list[Line], counted: bool) -> tuple[int, int] | None:
    is_time = is_counted_time if counted else is_written_time
    headed = {0}
    for index, (_, cells) in enumerate(lines):
        for column, cell in enumerate(cells[:COLUMNS_SEARCHED]):
            if not is_time(cell.strip()):
                if counted and is_time_heading(cell):
                    headed.add(column)
            elif (column in headed or not counted) and _is_record(lines, index, column):
                return index, column
    return None


def _is_record(lines: list[Line], index: int, column: int) -> bool:
    """As against a line of the preamble, such as "Exported on, 2024-06-25, by, 17"."""
    cells = lines[index][1]
    if cells[0].startswith("#") or (column and _LABEL.fullmatch(cells[column - 1].strip())):
        return False
    following = [cells for _, cells in lines[index + 1 : index + 3] if any(cells)]
    has_value = any(is_value(cell) for at, cell in enumerate(cells) if at != column)
    if not has_value and any(map(starts_a_table, following)):
        return False
    records_follow = any(len(row) > 1 and _cell(row, column)[:1].isdigit() for row in following)
    return len(cells) > 1 or records_follow


def _read_header(above: list[Line], column: int, width: int) -> Header:
    for index, (_, cells) in reversed([*enumerate(above[:-1])]):
        if is_campbell_line(cells):
            return _campbell_header(above[index:], column)
    rows = _heading_rows(above, column)
    width = max([len(cells) for _, cells in rows] or [width])
    name_rows, units = [], [""] * width
    for _, cells in rows:
        cells = cells + [""] * (width - len(cells))
        if name_rows and _are_units(cells, column):
            units = [cell.strip("()[] ") for cell in cells]
        elif not (name_rows and all(map(_NOT_NAMES.fullmatch, filter(None, cells)))):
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
    about, names = list(filter(None, lines[0][1])), lines[1][1]
    has_units = about[0] == "TOA5" and len(lines) > 2
    units = lines[2][1] if has_units else []
    return Header(
        names=tuple(names),
        units=tuple(_cell(units, index) for index in range(len(names))),
        time_column=column,
        is_campbell=True,
        logger_name=_cell(lines[0][1], 1),
        table_name=about[-1],
        rows=tuple(number for number, _ in lines[: 4 if has_units else 2]),
    )


def _heading_rows(above: list[Line], column: int) -> list[Line]:
    near = [line for line in above[-MOST_HEADING_ROWS:] if _could_be_headings(line[1], column)]
    titled = [line for line in near if is_time_heading(_cell(line[1], column))]
    if not near:
        return []
    # The fullest row is the main one. A unit row may be as full, but comes after it.
    main = max(titled or near, key=lambda line: sum(map(bool, line[1])))
    rows = [line for line in near if line[0] >= main[0]]
    names = [name for name in main[1] if name]
    needs_more = len(set(names)) < len(names) or _are_units(main[1], column)
    needs_more = needs_more or any(is_headed(headings.VALUE, name) for name in names)
    for number, cells in reversed(near[: near.index(main)]):
        spans_columns = not _cell(cells, column) and sum(map(bool, cells)) > 1
        is_label = _LABEL.fullmatch(cells[0]) or _SITE_LINE.match("\t".join(cells))
        if number != rows[0][0] - 1 or is_label or not (spans_columns or needs_more):
            break
        rows.insert(0, (number, cells))
    return rows


def _could_be_headings(cells: list[str], column: int) -> bool:
    others = [cell for index, cell in enumerate(cells) if cell and index != column]
    if not others or cells[0].startswith("# "):
        return False
    if is_time_heading(_cell(cells, column)):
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
