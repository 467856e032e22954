"""A schedule as the things that an operator has to do."""

from dataclasses import dataclass
from datetime import datetime

from pumps.calc.scheduling.schedule import Held, Schedule, Step
from pumps.calc.scheduling.week import Week


@dataclass(frozen=True)
class Switch:
    """Each lift's first is at the start, even if it is only to leave things as they are."""

    step: int
    time: datetime
    lift: str
    started: tuple[str, ...]
    stopped: tuple[str, ...]
    running: tuple[str, ...]
    flow_cfs: float
    held: tuple[Held, ...] = ()
    opened: tuple[str, ...] = ()  # that were slowed or throttled, and go on wide open

    @property
    def is_work(self) -> bool:
        return bool(self.started or self.stopped or self.held or self.opened)


def switchings(week: Week, schedule: Schedule) -> list[Switch]:
    """In order of time."""
    switches = []
    for lift, planned in zip(week.lifts, schedule.lifts, strict=True):
        before = Step(lift.switching.running_now, flow_cfs=0, power_kw=0)
        for number, step in enumerate(planned.steps):
            if number == 0 or _setting(step) != _setting(before):
                still_held = {own.pump for own in step.held}
                released = [own.pump for own in before.held if own.pump not in still_held]
                switch = Switch(
                    step=number,
                    time=week.time_of(number),
                    lift=lift.name,
                    started=tuple(name for name in step.pumps if name not in before.pumps),
                    stopped=tuple(name for name in before.pumps if name not in step.pumps),
                    running=step.pumps,
                    flow_cfs=step.flow_cfs,
                    held=step.held,
                    opened=tuple(name for name in released if name in step.pumps),
                )
                switches.append(switch)
            before = step
    return sorted(switches, key=lambda switch: switch.step)


def _setting(step: Step) -> tuple[tuple[str, ...], float | None]:
    """A held flow is one setting, although the speed that gives it follows the pool's level."""
    return step.pumps, round(step.flow_cfs, 6) if step.held else None
