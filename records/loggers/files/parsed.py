"""What reading a log gives back."""

from dataclasses import dataclass, field

from core.tables.layout import Parsed
from records.calc.logs.measures import Clock, Stamps
from records.calc.logs.series import Series


@dataclass(frozen=True)
class LoggedColumn:
    """One measured column, or one tag of a long table. Its name and unit are the file's."""

    name: str
    unit: str
    series: Series
    # The times of the first and last real values, in ISO form but on the file's own clock.
    first_written: str = ""
    last_written: str = ""


@dataclass
class ParsedLog(Parsed):
    """`rows` stays empty. Times are never moved to suit `stamps`, which only describes them."""

    columns: list[LoggedColumn] = field(default_factory=list)
    logger_name: str = ""
    clock: Clock = Clock.LOCAL
    stamps: Stamps = Stamps.START
