"""A table's records, taken a chunk at a time into arrays."""

import re
from array import array
from collections import Counter
from operator import itemgetter

from core.tables.reading.dates import split_clock
from core.tables.reading.grid import quoted
from core.units import DAY_S
from records.loggers.files.cells import ValueColumn
from records.loggers.files.flags import FlagColumn
from records.loggers.files.header import Header, starts_a_table
from records.loggers.files.layout import Block
from records.loggers.files.notes import Notes
from records.loggers.files.sources import Line
from records.loggers.files.times import TimeColumn, is_number

_SUMMARY = re.compile(r"\W*(grand |sub)?(total|sum|min|max|av[eg]|mean|count|std|end of)", re.I)


class GatheredBlock:
    """Each array has one entry for each row whose time could be read."""

    def __init__(self, header: Header, block: Block, mark: str) -> None:
        self.block = block
        self.rows = array("i")
        self.times = TimeColumn()
        self.values = {column: ValueColumn(mark) for column in block.values}
        is_factorytalk = "millitm" in map(str.lower, header.names)
        self.flags = {at: FlagColumn(header.names[at], is_factorytalk) for at in block.flags}
        # Each distinct site, tag and unit, and its index.
        self.keys: dict[tuple[str, ...], int] = {}
        self.key_indexes = array("i")
        self.key_columns = block.keys + ([] if block.unit is None else [block.unit])
        self._last_date = ""

    def time_text(self, cells: list[str]) -> str:
        block = self.block
        text = cells[block.time]
        if block.clock is not None:
            text = self._date_and_clock(text.strip(), cells[block.clock].strip())
        if block.zone is not None and ":" in text:
            text = f"{text} {cells[block.zone]}"
        return text

    def _date_and_clock(self, date: str, clock: str) -> str:
        if not clock:
            return f"{date} (no time)" if date else ""
        # A report may give the date on each day's first row alone.
        self._last_date = date or self._last_date
        day = self._last_date
        if ":" in day:
            day = split_clock(day)[0]
        return f"{day} {_as_clock(clock)}"

    def extend(self, lines: list[Line]) -> None:
        """Store the cells of rows whose times have just been added."""
        if not lines:
            return
        numbers = list(map(itemgetter(0), lines))
        records = list(map(itemgetter(1), lines))
        self.rows.extend(numbers)
        for column, values in self.values.items():
            values.extend(list(map(itemgetter(column), records)), numbers)
        for column, flags in self.flags.items():
            flags.extend(list(map(itemgetter(column), records)))
        if self.key_columns:
            columns = [map(itemgetter(column), records) for column in self.key_columns]
            keys = list(zip(*columns, strict=True))
            for key in dict.fromkeys(keys):
                self.keys.setdefault(key, len(self.keys))
            self.key_indexes.extend(map(self.keys.__getitem__, keys))


def _as_clock(text: str) -> str:
    """A time of day that is written as a fraction of the day, an hour, or 1430."""
    if not is_number(text):
        return text
    if text.isdigit():
        return f"{text}:00" if len(text) <= 2 else f"{text[:-2]}:{text[-2:]}"
    fraction = float(text.replace(",", "."))
    if fraction > 1:
        return text
    minutes, seconds = divmod(round(fraction * DAY_S), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


class GatheredTable:
    """The records under one header, however often that is repeated."""

    def __init__(
        self, header: Header, blocks: list[Block], sample: list[list[str]], mark: str, notes: Notes
    ) -> None:
        self.header = header
        self.notes = notes
        self.blocks = [GatheredBlock(header, block, mark) for block in blocks]
        # Where rows often leave off their empty last cells, a short row is no sign of damage.
        widths = Counter(map(len, sample))
        usual_count = max(widths.values())
        are_even = header.is_campbell or len(sample) - usual_count <= max(1, len(sample) // 20)
        needed = max(max(block.values) for block in blocks) + 1
        self._fewest_cells = min(max(widths), needed) if are_even else 0

    def extend(self, lines: list[Line]) -> list[Line]:
        """Take rows up to the next header. Returns that and the rows after it."""
        width = len(self.header.names)
        dated: list[list[Line]] = [[] for _ in self.blocks]
        pairs = list(zip(self.blocks, dated, strict=True))
        rest: list[Line] = []
        for index, line in enumerate(lines):
            number, cells = line
            fault = ""
            if len(cells) != width:
                fault = self._fault_of_width(cells)
                line = number, cells + [""] * (width - len(cells))
            undated = []
            for gathered, own_lines in pairs:
                if not fault and gathered.times.add(gathered.time_text(line[1])):
                    own_lines.append(line)
                else:
                    undated.append(gathered)
            if len(undated) == len(pairs) and starts_a_table(cells):
                rest = lines[index:]
                break
            if undated:
                self._pass_over(line, undated, fault)
        for gathered, own_lines in pairs:
            gathered.extend(own_lines)
        return rest

    def _fault_of_width(self, cells: list[str]) -> str:
        width = len(self.header.names)
        if len(cells) < self._fewest_cells:
            return f"it is cut short, with {len(cells)} of {width} cells"
        if any(cell.strip() for cell in cells[width:]):
            return f"it has {len(cells)} cells under {width} headings"
        return ""

    def _pass_over(self, line: Line, undated: list[GatheredBlock], fault: str) -> None:
        number, cells = line
        first_text = next((cell.strip() for cell in cells if cell.strip()), "")
        if not first_text or first_text.startswith("#") or not first_text.strip("-=_"):
            return
        if _SUMMARY.match(first_text):
            self.notes.skip(f"a summary ({quoted(first_text)}), not a record", number)
        elif fault:
            self.notes.lose_row(fault, number)
        else:
            for gathered in undated:
                self._report_time(gathered, line)

    def _report_time(self, gathered: GatheredBlock, line: Line) -> None:
        number, cells = line
        heading = self.header.names[gathered.block.time] or None
        if text := gathered.time_text(cells).strip():
            self.notes.lose_row(f"{quoted(text)} is not a date and time", number, heading)
        elif any(cells[column].strip() for column in gathered.values):
            self.notes.lose_row("there is no time", number, heading)
