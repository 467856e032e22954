"""What scheduling is worth over a year. A job stores these, so a new field needs a default."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from analysis.calc.ranges import Range

LEAST_COST = 250  # a year, below which a change is not worth anyone's trouble


class Doubt(StrEnum):
    """Why a saving is not sure."""

    NONE = ""
    MOTORS = "motors"  # a tariff charges by horsepower, which is not known
    PEAKS = "peaks"  # a tariff charges for demand, which the bills do not give
    RULES = "rules"  # no schedule kept to the pools' limits and the switching rules
    HOURS = "hours"  # nothing shows when the pumps ran
    WATER = "water"  # the errors of the water alone could take it away


@dataclass(frozen=True)
class MonthCost:
    """The bills that end in one month, at today's prices."""

    first_day: date
    paid_cost: float
    scheduled_cost: float


@dataclass(frozen=True)
class Option:
    """Pumping by a schedule, on today's tariffs or with `meters` moved to another."""

    saved_cost: Range
    saved_cost_by_station: dict[int, float]
    unscheduled_cost: float  # what the tariff alone would save
    months: list[MonthCost]
    doubt: Doubt = Doubt.NONE
    tariff_id: int | None = None
    tariff: str = ""
    meters: tuple[str, ...] = ()

    @property
    def is_sure(self) -> bool:
        return self.saved_cost.low > 0 and not self.doubt


@dataclass(frozen=True)
class MoreStorage:
    """`saved_cost` is a year's, beyond the best that can be done with today's storage."""

    area_id: int
    area: str
    now_af: float
    added_af: float
    saved_cost: Range
    worth_cost: float  # the most that it could cost and still pay
    tariff: str = ""  # where it takes another tariff too
    is_suggested: bool = False


@dataclass(frozen=True)
class GroupWorth:
    """Linked stations. The ids are of those that have storage to pump into."""

    name: str
    station_ids: tuple[int, ...]
    meter_ids: tuple[int, ...]
    paid_cost: float
    already_saved_cost: float  # by the hours in which they pump now
    options: list[Option]  # today's tariffs first. It is empty without storage.
    storage: list[MoreStorage]

    @property
    def other_tariff(self) -> Option | None:
        """The best, if with a schedule it beats both today's tariffs and any tariff alone."""
        if not self.options:
            return None
        own, *others = self.options
        rival_cost = max(own.saved_cost.likely, *(one.unscheduled_cost for one in self.options))
        better = [one for one in others if one.saved_cost.likely >= rival_cost + LEAST_COST]
        return max(better, key=lambda one: (one.is_sure, one.saved_cost.likely), default=None)


@dataclass(frozen=True)
class LeftOut:
    station_id: int
    station: str
    reason: str


@dataclass(frozen=True)
class Worth:
    year: str
    groups: list[GroupWorth]
    left_out: list[LeftOut]
    unstudied: int = 0  # stations beyond the most that are studied at once
