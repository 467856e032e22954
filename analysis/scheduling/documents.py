"""What a pump schedule is asked for, and what it works from."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from pumps.calc.scheduling.checks import MOST_DAYS
from pumps.calc.scheduling.week import Week

MOST_ASKED = 1000  # levels, or running pumps
MOST_MARGIN_PCT = 50
LONGEST_NOTE = 200
Volume = Annotated[float, Field(ge=0, le=5e6)]


@dataclass(frozen=True)
class AskedLevel:
    """For the pool of a service area. What is given wins over its gauge and its own target."""

    area: int
    level_af: Volume | None = None
    target_af: Volume | None = None


@dataclass(frozen=True)
class PumpScheduleRequest:
    """`start` is moved on to a whole step, and is by default the next. `running` has pumps' ids.

    `after` is the id of an earlier schedule. It says what is running, and gives each level that
    is neither typed nor fresh from a gauge.
    """

    start: datetime | None = None
    days: Annotated[int, Field(ge=1, le=MOST_DAYS)] = 7
    step_minutes: Literal[15, 30, 60] = 60
    levels: Annotated[tuple[AskedLevel, ...], Field(max_length=MOST_ASKED)] = ()
    running: Annotated[tuple[int, ...], Field(max_length=MOST_ASKED)] = ()
    margin_pct: Annotated[float, Field(ge=0, le=MOST_MARGIN_PCT)] = 10
    after: int | None = None
    note: Annotated[str, Field(max_length=LONGEST_NOTE, pattern="^[^\\x00]*$")] = ""


@dataclass(frozen=True)
class Follower:
    """A station that is not scheduled, and so pumps its demand as it comes."""

    name: str
    reason: str
    volume_af: float
    most_cfs: float
    pool: str = ""  # that it draws on, directly or through other such stations


@dataclass(frozen=True)
class PumpScheduleInputs:
    """`area_ids` go with the week's pools, and `station_ids` with its lifts."""

    week: Week
    ends_at: datetime
    time_zone: str
    area_ids: list[int]
    station_ids: list[int]
    can_gain: bool  # whether any price changes with the hour, or any peak is charged for
    followers: list[Follower] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    note: str = ""

    @property
    def local_week(self) -> Week:
        """JSON keeps only an offset, which would be wrong after a change of the clocks."""
        return replace(self.week, start=self.week.start.astimezone(ZoneInfo(self.time_zone)))
