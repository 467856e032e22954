"""The cells of a time column. Which day a date means is left until all of them have been seen."""

import re
from array import array
from contextlib import suppress
from functools import lru_cache

from core.tables.reading.dates import ORDERS, parse_clock, parse_date, split_clock
from core.units import DAY_S

NO_OFFSET = 99_999  # in place of a time's seconds east of UTC
EPOCH_DAY = "1970-01-01"
SERIAL_OF_EPOCH = 25_569
SERIALS = (20_000, 80_000)  # a spreadsheet's days, from 1954 to 2119
EPOCH_SECONDS = (3e8, 5e9)  # from 1979 to 2128

_NUMBER = re.compile(r"\d+([.,]\d+)?", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d{6})[T _]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?", re.ASCII)
# "Tue Jun 25 13:00:00 MDT 2024", as Ignition writes it, and "13:00 25/06/2024".
_JAVA = re.compile(r"(?P<day>(\w{3} )?\w{3} +\d\d?) (?P<clock>\d\d:\d\d.*) (?P<year>\d{4})")
_CLOCK_FIRST = re.compile(r"(?P<clock>\d\d?:[\d:.]+( ?[AP]M)?),? (?P<day>\d+[-/.]\S+)(?P<year>)")
_WITH_SECONDS = re.compile(r"(\d\d?:\d\d):([0-5]\d)(?:[.,:](\d)\d*)?(\D.*)?", re.ASCII)
_NAMED_OFFSET = re.compile(r"\s*(?:utc|gmt)\s*([-+])(\d\d?)(?::?(\d\d))?$", re.IGNORECASE)
_DOTTED_CLOCK = re.compile(r"(?<=\s)(\d\d?)\.(\d\d)(?:\.(\d\d))?$")
_ALASKA_AND_HAWAII = {"AKST": "-09", "AKDT": "-08", "HST": "-10"}


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


@lru_cache(maxsize=20_000)
def is_date(text: str) -> bool:
    for order in ORDERS:
        with suppress(ValueError):
            parse_date(text, order)
            return True
    return False


@lru_cache(maxsize=10_000)
def read_clock(text: str) -> tuple[int, int] | None:
    """The seconds since midnight and the offset."""
    found = _WITH_SECONDS.fullmatch(text.strip())
    if found is None:
        return _read_minute(text)
    # Logs of changes have hardly two times alike, but a day has only 1,440 minutes to look up.
    minute, seconds, tenths, rest = found.groups("")
    if (clock := _read_minute(minute + rest)) is None:
        return None
    since_midnight, offset = clock
    return since_midnight + int(seconds) + (tenths >= "5"), offset


@lru_cache(maxsize=10_000)
def _read_minute(text: str) -> tuple[int, int] | None:
    if named := _NAMED_OFFSET.search(text):
        sign, hours, minutes = named.groups("00")
        text = f"{text[: named.start()]}{sign}{hours:0>2}:{minutes}"
    for name, offset in _ALASKA_AND_HAWAII.items():
        text = text.replace(name, offset)
    clock = parse_clock(text)
    # A bare "1" is what a cut line leaves of "13:45".
    if clock is None or text.strip().isdigit():
        return None
    since_midnight, zone = clock
    seconds = int(since_midnight.total_seconds())
    return seconds, int(zone.utcoffset(None).total_seconds()) if zone else NO_OFFSET


def is_clock(text: str) -> bool:
    return read_clock(text) is not None


def is_written_time(text: str) -> bool:
    """Whether this is a date, with or without a time of day, and not just a number."""
    if len(text) < 6 or len(text) > 60 or is_number(text.lstrip("-")):
        return False
    return TimeColumn().add(text)


def is_counted_time(text: str) -> bool:
    """Whether this number could be a spreadsheet's day, seconds since 1970, or 202406251430."""
    return is_number(text) and TimeColumn().add(text)


class TimeColumn:
    """Each time as the text of its date, the seconds since that midnight, and its offset."""

    def __init__(self) -> None:
        self.days: dict[str, int] = {}  # each distinct date, and its index
        self.day_indexes = array("i")
        self.seconds = array("q")
        self.offsets = array("i")
        self.counts_from_epoch = False
        self._last_text: str | None = None
        self._last_time: tuple[int, int, int] | None = None
        self._day_prefix = "\0"
        self._day_index = 0

    def add(self, text: str) -> bool:
        """False, and nothing is added, if the text is not a time."""
        if text != self._last_text:
            self._last_text, self._last_time = text, self._read(text.strip())
        if self._last_time is None:
            return False
        day_index, seconds, offset = self._last_time
        self.day_indexes.append(day_index)
        self.seconds.append(seconds)
        self.offsets.append(offset)
        return True

    def _read(self, text: str) -> tuple[int, int, int] | None:
        # Nearly every row is on the same day as the one before it.
        same_day = text.startswith(self._day_prefix)
        if same_day and (clock := read_clock(text[len(self._day_prefix) :])):
            return self._day_index, *clock
        if reordered := _JAVA.fullmatch(text) or _CLOCK_FIRST.fullmatch(text):
            text = reordered.expand(r"\g<day> \g<year> \g<clock>")
        elif compact := _COMPACT.fullmatch(text):
            day, hour, minute, second, zone = compact.groups("")
            text = f"{day} {hour}:{minute}:{second or '00'}{zone}"
        elif is_number(text) and not (len(text) == 8 and text.isdigit()):
            return self._read_count(float(text.replace(",", ".")))
        return self._read_written(text)

    def _read_written(self, text: str) -> tuple[int, int, int] | None:
        day, clock_text = split_clock(text)
        if not clock_text and (dotted := _DOTTED_CLOCK.search(text)):
            day, clock_text = text[: dotted.start()].strip(), ":".join(dotted.groups("00"))
        # Spreadsheets write midnight as the date alone.
        clock = read_clock(clock_text or "0:00")
        if clock is None or not is_date(day):
            return None
        self._day_index = self._index_of(day)
        self._day_prefix = text.removesuffix(clock_text) if clock_text else f"{text} "
        return self._day_index, *clock

    def _read_count(self, count: float) -> tuple[int, int, int] | None:
        if SERIALS[0] <= count < SERIALS[1]:
            return self._index_of(EPOCH_DAY), round((count - SERIAL_OF_EPOCH) * DAY_S), NO_OFFSET
        for per_second in (1, 1e3, 1e6, 1e9):
            if EPOCH_SECONDS[0] <= count / per_second < EPOCH_SECONDS[1]:
                self.counts_from_epoch = True
                return self._index_of(EPOCH_DAY), round(count / per_second), NO_OFFSET
        return None

    def _index_of(self, day: str) -> int:
        return self.days.setdefault(day, len(self.days))
