"""The arrays that hold one time column and the columns that it dates."""

from array import array
from operator import itemgetter

from core.tables.reading.dates import split_clock
from core.units import DAY_S
from records.loggers.files.cells import ValueColumn
from records.loggers.files.flags import FlagColumn
from records.loggers.files.header import Header
from records.loggers.files.layout import Block
from records.loggers.files.sources import Line
from records.loggers.files.times import TimeColumn, is_number


class GatheredBlock:
    """Each array has one entry for each row whose time could be read."""

    def __init__(self, header: Header, block: Block, mark: str) -> None:
        self.block = block
        self.rows = array("i")
        self.times = TimeColumn()
        self.values = {column: ValueColumn(mark) for column in block.values}
        is_factorytalk = not {"millitm", "marker"}.isdisjoint(map(str.lower, header.names))
        self.flags = {at: FlagColumn(header.names[at], is_factorytalk) for at in block.flags}
        # Each distinct site, tag and unit, and its index.
        self.keys: dict[tuple[str, ...], int] = {}
        self.key_indexes = array("i")
        self.key_columns = [*block.keys, *block.units]
        self._last_date = ""

    def time_text(self, cells: list[str]) -> str:
        block = self.block
        text = cells[block.time]
        if block.clock is not None:
            text = self._date_and_clock(text.strip(), cells[block.clock].strip())
        for column in block.suffixes:
            if ":" in text:
                text = f"{text} {cells[column]}"
        return text

    def _date_and_clock(self, date: str, clock: str) -> str:
        if not clock:
            return f"{date} (no time)" if date else ""
        # A report may give the date on each day's first row alone.
        self._last_date = date or self._last_date
        day = self._last_date
        if ":" in day:
            day = split_clock(day)[0]
        return f"{day} {_as_clock(clock, self.block.clock_is_hours)}"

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


def _as_clock(text: str, is_hours: bool) -> str:
    """A time of day that is written as a fraction of the day, an hour, or 1430."""
    if not is_number(text):
        return text
    if text.isdigit():
        return f"{text}:00" if is_hours else f"{text[:-2] or 0}:{text[-2:]:0>2}"
    fraction = float(text.replace(",", "."))
    if fraction > 1:
        return text
    minutes, seconds = divmod(round(fraction * DAY_S), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
