"""A table's records, taken a chunk at a time into arrays."""

import re

from core.tables.reading.grid import quoted
from records.loggers.files.gathered_block import GatheredBlock
from records.loggers.files.header import Header
from records.loggers.files.layout import Block
from records.loggers.files.notes import Notes
from records.loggers.files.sources import Line
from records.loggers.files.starts import starts_a_table
from records.loggers.files.times import is_written_time

MOST_HELD = 100

_SUMMARY = re.compile(r"\W*(grand |sub)?(total|sum|min|max|av[eg]|mean|count|std|end of)", re.I)


def _looks_like_a_record(cells: list[str], time_column: int) -> bool:
    """Even a damaged one."""
    time = cells[time_column].strip()
    return time[:1].isdigit() or cells[0].strip()[:1].isdigit() or is_written_time(time)


class GatheredTable:
    """The records under one header, however often that is repeated."""

    def __init__(
        self, header: Header, blocks: list[Block], sample: list[list[str]], mark: str, notes: Notes
    ) -> None:
        self.header = header
        self.notes = notes
        self.blocks = [GatheredBlock(header, block, mark) for block in blocks]
        # Where rows often leave off their empty last cells, a short row is no sign of damage.
        last_value = max(max(block.values) for block in blocks)
        widths = [len(cells) for cells in sample if not _SUMMARY.match(cells[0])] or [0]
        full_width = min(max(widths), last_value + 1)
        short_rows = sum(width < full_width for width in widths)
        are_even = header.is_campbell or short_rows <= max(1, len(widths) // 20)
        self._fewest_cells = full_width if are_even and len(blocks) == 1 else 0
        # Rows of words since the last record: strays, or else the top of the next header.
        self._held: list[Line] = []

    def extend(self, lines: list[Line]) -> list[Line]:
        """Take rows up to the next header. Returns that and the rows after it."""
        width = len(self.header.names)
        dated: list[list[Line]] = [[] for _ in self.blocks]
        pairs = list(zip(self.blocks, dated, strict=True))
        time_column = self.header.time_column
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
            if len(undated) == len(pairs) and not _looks_like_a_record(line[1], time_column):
                if starts_a_table(cells, self.header):
                    rest, self._held = self._held + lines[index:], []
                    break
                self._held.append((number, cells))
                if len(self._held) > MOST_HELD:
                    self.pass_over_held_rows()
                continue
            if self._held:
                self.pass_over_held_rows()
            if undated:
                self._pass_over(line, undated, fault)
        for gathered, own_lines in pairs:
            gathered.extend(own_lines)
        return rest

    def pass_over_held_rows(self) -> None:
        width = len(self.header.names)
        for number, cells in self._held:
            fault = self._fault_of_width(cells) if len(cells) > width else ""
            self._pass_over((number, cells + [""] * (width - len(cells))), self.blocks, fault)
        self._held = []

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
