"""Finding where a table's records begin."""

from records.loggers.files.cells import is_value
from records.loggers.files.header import LABEL, Header, cell_at, is_campbell_line, read_header
from records.loggers.files.headings import is_only_time_heading, is_time_heading
from records.loggers.files.sources import Line
from records.loggers.files.times import is_counted_time, is_number, is_written_time

COLUMNS_SEARCHED = 12  # for the time


def starts_a_table(cells: list[str], earlier: Header) -> bool:
    """Whether a row in the midst of the records is the header of a file that was joined on."""
    if is_campbell_line(cells):
        return True
    earlier_heading = earlier.names[earlier.time_column]
    is_the_same = bool(earlier_heading) and cell_at(cells, earlier.time_column) == earlier_heading
    has_time_heading = is_the_same or any(map(is_only_time_heading, cells[:COLUMNS_SEARCHED]))
    return has_time_heading and _are_headings(cells)


def _is_row_of_time_headings(cells: list[str]) -> bool:
    return any(map(is_time_heading, cells[:COLUMNS_SEARCHED])) and _are_headings(cells)


def _are_headings(cells: list[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) < 2 or any(is_written_time(cell) for cell in filled):
        return False
    return not is_number(filled[0])


def find_header(lines: list[Line]) -> tuple[Header, int] | None:
    """The header, and the index in `lines` of the first record. None if there are no records."""
    for counted in (False, True):
        # Numbers pass for times only where no dates are written, as a totalizer looks the same.
        if start := _first_record(lines, counted):
            index, column = start
            above = [(number, [*map(str.strip, cells)]) for number, cells in lines[:index]]
            width = max(len(cells) for _, cells in lines[index : index + 5])
            header = read_header([line for line in above if any(line[1])], column, width)
            heading = header.names[column]
            if not counted or heading.lower() in ("", "t") or is_time_heading(heading):
                return header, index
    return None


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
    if cells[0].startswith("#") or (column and LABEL.fullmatch(cells[column - 1].strip())):
        return False
    following = [cells for _, cells in lines[index + 1 : index + 3] if any(cells)]
    has_value = any(is_value(cell) for at, cell in enumerate(cells) if at != column)
    has_clock = any(":" in cell for cell in cells)
    if not (has_value and has_clock) and any(map(_is_row_of_time_headings, following)):
        return False
    records_follow = any(len(row) > 1 and cell_at(row, column)[:1].isdigit() for row in following)
    return len(cells) > 1 or records_follow
