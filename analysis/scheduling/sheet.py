"""The operator's sheet: a schedule's switches by day."""

from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby

from core.tables.table import with_unit
from core.units import Units
from pumps.calc.scheduling.schedule import Schedule
from pumps.calc.scheduling.sheet import Switch, switchings
from pumps.calc.scheduling.week import Week
from pumps.calc.scheduling.wording import listed, switch_in_words


@dataclass(frozen=True)
class Line:
    time: datetime
    station: str
    action: str  # "start 2 and 3"
    running: str  # what then runs, against which the operator can check
    is_past: bool
    is_next: bool


@dataclass(frozen=True)
class Day:
    day: date
    lines: list[Line]

    @property
    def is_past(self) -> bool:
        return all(line.is_past for line in self.lines)


@dataclass(frozen=True)
class Sheet:
    lines: list[Line]
    is_over: bool

    @property
    def days(self) -> list[Day]:
        by_day = groupby(self.lines, key=lambda line: line.time.date())
        return [Day(day, list(lines)) for day, lines in by_day]

    @property
    def next_lines(self) -> list[Line]:
        return [line for line in self.lines if line.is_next]

    @property
    def standing_lines(self) -> list[Line]:
        """Each station's last switch so far."""
        return list({line.station: line for line in self.lines if line.is_past}.values())


def sheet_of(week: Week, schedule: Schedule, units: Units, now: datetime) -> Sheet:
    """Once the schedule is over no line is marked, since all would be."""
    is_over = now >= week.time_of(week.steps)
    switches = switchings(week, schedule)
    next_step = next(
        (switch.step for switch in switches if switch.time >= now and switch.is_work), None
    )
    lines = [
        Line(
            time=switch.time,
            station=switch.lift,
            action=switch_in_words(switch, units),
            running=_running_in_words(switch, units),
            is_past=switch.time < now and not is_over,
            is_next=switch.step == next_step and switch.is_work,
        )
        for switch in switches
    ]
    return Sheet(lines, is_over)


def _running_in_words(switch: Switch, units: Units) -> str:
    if not switch.running:
        return "all pumps off"
    noun = "pump" if len(switch.running) == 1 else "pumps"  # A bare "5 running" reads as a count.
    return f"{noun} {listed(switch.running)} on, for {with_unit(switch.flow_cfs, 'cfs', units)}"
