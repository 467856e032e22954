"""What is to be scheduled. It is called a week, though it may be a day or a fortnight."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from core.units import AF_PER_CFS_HOUR
from pumps.calc.station import Station


@dataclass(frozen=True)
class Pool:
    """Its limits hold after every step, and `end_af` is the least that it holds after the last.

    `added_head_ft` has rows of (AF, feet). They add to the head of the lifts into it, by what it
    holds at the start of a step. A negative demand is an inflow.
    """

    name: str
    min_af: float
    max_af: float
    start_af: float
    end_af: float
    demand_cfs: tuple[float, ...]
    added_head_ft: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class DemandCharge:
    """It is billed on the highest power in its steps, less what has been paid for already."""

    cost_per_kw: float
    steps: tuple[int, ...]
    paid_kw: float = 0


@dataclass(frozen=True)
class Switching:
    """What limits the starting and stopping of a lift's pumps. The first three are each pump's."""

    least_run_minutes: int = 0
    least_rest_minutes: int = 0
    most_starts_a_day: int | None = None
    unattended_steps: tuple[int, ...] = ()  # at whose start nothing can be changed
    stopped_steps: tuple[int, ...] = ()  # in which nothing may run, as under load control
    running_now: tuple[str, ...] = ()  # They are taken to be free to stop.
    # What a change must save to be worth an operator's trouble. It is in no reported cost.
    cost_per_change: float = 0

    @property
    def has_timers(self) -> bool:
        timed = self.least_run_minutes or self.least_rest_minutes
        return bool(timed) or self.most_starts_a_day is not None

    @property
    def has_memory(self) -> bool:
        """Whether what may be done in a step depends on what ran in the one before."""
        return self.has_timers or bool(self.unattended_steps or self.cost_per_change)


@dataclass(frozen=True)
class Lift:
    """`source` and `target` are pools' names. With no source it draws on a river or a well.

    Its water arrives `lag_steps` later, and until then `on_the_way_cfs` does.
    """

    station: Station
    source: str | None
    target: str
    cost_per_kwh: tuple[float, ...]
    demand_charges: tuple[DemandCharge, ...] = ()
    lag_steps: int = 0
    on_the_way_cfs: float = 0
    switching: Switching = Switching()
    spare_pumps: bool = False  # whether to leave out every setting that strains a pump

    @property
    def name(self) -> str:
        return self.station.name


@dataclass(frozen=True)
class Week:
    """With `margin_pct`, each pool keeps room for its demand being that far off.

    `margin_hours` is for how long: until someone looks at the levels and plans again.
    """

    start: datetime
    step_minutes: int
    steps: int
    pools: tuple[Pool, ...]
    lifts: tuple[Lift, ...]
    name: str = ""
    margin_pct: float = 0
    margin_hours: float = 24

    @property
    def step_hours(self) -> float:
        return self.step_minutes / 60

    @property
    def af_per_cfs(self) -> float:
        """In one step."""
        return self.step_hours * AF_PER_CFS_HOUR

    def time_of(self, step: int) -> datetime:
        """When it starts. With a zone, steps keep their length through a change of the clocks."""
        elapsed = timedelta(minutes=step * self.step_minutes)
        if self.start.tzinfo is None:
            return self.start + elapsed
        return (self.start.astimezone(UTC) + elapsed).astimezone(self.start.tzinfo)
