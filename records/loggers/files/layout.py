"""The role of each column. A long table is a wide one whose rows are parted by a tag or site."""

from dataclasses import dataclass, field

from core.tables.reading.dates import split_clock
from records.loggers.files import headings
from records.loggers.files.cells import is_state, is_value, says_no_value
from records.loggers.files.flags import is_quality_word
from records.loggers.files.header import Header
from records.loggers.files.headings import is_headed, is_time_heading, words_of
from records.loggers.files.times import (
    is_clock,
    is_counted_time,
    is_number,
    is_written_time,
    read_clock,
)


@dataclass
class Block:
    """A time column and the columns that it dates. Most tables are one block."""

    time: int
    clock: int | None = None  # the time of day, where it stands apart from the date
    clock_is_hours: bool = False  # 15 is 15:00, and not 00:15
    suffixes: list[int] = field(default_factory=list)  # AM or PM, and the zone
    keys: list[int] = field(default_factory=list)  # the site and the tag
    values: list[int] = field(default_factory=list)
    # Columns of quality flags and of units, and the values that each speaks of.
    flags: dict[int, list[int]] = field(default_factory=dict)
    units: dict[int, list[int]] = field(default_factory=dict)


def find_blocks(header: Header, records: list[list[str]]) -> list[Block]:
    samples = [_filled_cells(records, column) for column in range(len(header.names))]
    times_repeat = _times_repeat(header, records)
    blocks = [Block(header.time_column)]
    texts = []
    for column, (name, cells) in enumerate(zip(header.names, samples, strict=True)):
        block = blocks[-1]
        if column == block.time:
            continue
        if _holds_times(name, cells, samples[block.time]):
            if block.values and _starts_a_block(header, column):
                blocks.append(Block(column))
        elif block.clock is None and _holds_clocks(name, cells, samples[block.time]):
            block.clock = column
            block.clock_is_hours = all(len(cell) < 3 and cell.zfill(2) <= "24" for cell in cells)
        elif _holds_suffixes(name, cells):
            block.suffixes.append(column)
        elif is_headed(headings.UNIT, name) and any(map(headings.is_unit, cells)):
            block.units[column] = block.values[-1:]
        elif _holds_flags(header, column, cells):
            block.flags[column] = block.values[-1:]
        elif not header.is_campbell and _holds_keys(name, cells, times_repeat):
            block.keys.append(column)
        elif not _is_unmeasured(header, column, cells):
            block.values.append(column)
            if cells and not _mostly_values(cells):
                texts.append(column)
    has_one_value = any(is_headed(headings.VALUE, name) for name in header.names)
    if len(blocks) == 1 and not header.is_campbell and (times_repeat or has_one_value):
        _find_unnamed_key(blocks[0], texts, samples, times_repeat)
    for block in blocks:
        _widen_lone_flags(block, header)
        for column, described in block.units.items():
            block.units[column] = described or block.values[:1]
    return [block for block in blocks if block.values]


def _filled_cells(records: list[list[str]], column: int) -> list[str]:
    cells = (row[column].strip() for row in records if column < len(row))
    return [cell for cell in cells if cell]


def _most(answers: list[bool]) -> bool:
    return sum(answers) * 2 > len(answers)


def _mostly_values(cells: list[str]) -> bool:
    return _most([is_value(cell) or says_no_value(cell) for cell in cells[:15]])


def _times_repeat(header: Header, records: list[list[str]]) -> bool:
    times = set()
    for row in records:
        clocks = [cell for cell in row[:12] if ":" in cell and is_clock(cell)]
        times.add((*row[header.time_column : header.time_column + 1], *clocks))
    return len(times) <= 0.75 * len(records)


def _holds_times(name: str, cells: list[str], first_times: list[str]) -> bool:
    if _most([is_written_time(cell) for cell in cells[:5]]):
        return True
    # Under "Operating time", 45000 is hours and not a spreadsheet's day.
    are_counted = any(map(is_number, first_times[:1]))
    is_titled = headings.is_only_time_heading(name) or (are_counted and "stamp" in name.lower())
    return is_titled and _most([is_counted_time(cell) for cell in cells[:5]])


def _starts_a_block(header: Header, column: int) -> bool:
    name = header.names[column]
    if header.is_campbell or not (is_time_heading(name) or not name):
        return False
    return headings.EVENT_WORDS.isdisjoint(words_of(name))


def _has_time_of_day(cell: str) -> bool:
    """A spreadsheet may add midnight to every plain date."""
    clock = read_clock(split_clock(cell)[1])
    return clock is not None and clock[0] != 0


def _holds_clocks(name: str, cells: list[str], dates: list[str]) -> bool:
    if any(map(_has_time_of_day, dates)):
        return False
    if _most([is_clock(cell) for cell in cells[:5]]):
        return True
    is_titled = words_of(name) in (["time"], ["hour"], ["hora"], ["hhmm"])
    return is_titled and not any(":" in date for date in dates) and _mostly_values(cells)


def _holds_suffixes(name: str, cells: list[str]) -> bool:
    if is_headed(headings.ZONE, name):
        return _most([is_clock(f"0:00 {cell}") for cell in cells])
    return bool(cells) and all(cell.lower() in ("am", "pm") for cell in cells)


def _holds_flags(header: Header, column: int, cells: list[str]) -> bool:
    name = header.names[column]
    if header.is_campbell:
        return False
    if is_headed(headings.QUALITY, name) and not any("." in cell for cell in cells):
        return True
    if any(map(is_state, cells[:15])):
        return False
    if words_of(name) == ["status"] and any(is_headed(headings.VALUE, n) for n in header.names):
        return True
    return bool({"status", "flag"} & set(words_of(name))) and any(map(is_quality_word, cells))


def _holds_keys(name: str, cells: list[str], times_repeat: bool) -> bool:
    if not cells or not (is_headed(headings.TAG, name) or is_headed(headings.SITE, name)):
        return False
    # Under "Pump" or "Meter" may stand its name, or else its state or its reading.
    if not _mostly_values(cells):
        return True
    if any(map(is_state, cells)) or any("." in cell for cell in cells if not times_repeat):
        return False
    naming_words = {"id", "no", "number", "name", "index", "tag", "site", "station"}
    return times_repeat or not naming_words.isdisjoint(words_of(name)) or "#" in name


def _is_unmeasured(header: Header, column: int, cells: list[str]) -> bool:
    name = header.names[column]
    if name:
        return is_headed(headings.UNMEASURED, name)
    # With no heading, it is a row counter, the space between two blocks, or a headless file's.
    return not cells or column < header.time_column


def _find_unnamed_key(
    block: Block, texts: list[int], samples: list[list[str]], times_repeat: bool
) -> None:
    """Tags under a heading that is not known. They change from row to row where rows share
    their times, and stay the same for long where the file goes tag by tag."""
    if block.keys and (not times_repeat or any(len(set(samples[key])) > 1 for key in block.keys)):
        return
    for column in texts:
        changes = len(set(samples[column])) > 1
        if changes == times_repeat and len(samples[column]) * 2 > len(samples[block.time]):
            block.values.remove(column)
            block.keys.append(column)
            return


def _widen_lone_flags(block: Block, header: Header) -> None:
    """A flag judges the column before it, unless it is the row's only one and names no column."""
    for column, judged in block.flags.items():
        is_general = len(block.flags) == 1 and len(words_of(header.names[column])) == 1
        if not judged or is_general:
            block.flags[column] = block.values
