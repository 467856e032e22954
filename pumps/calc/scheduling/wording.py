"""A schedule's switches and shortfalls in words."""

from collections.abc import Sequence
from datetime import datetime

from core.tables.table import with_unit
from core.units import Units
from pumps.calc.scheduling.schedule import Held
from pumps.calc.scheduling.sheet import Switch
from pumps.calc.scheduling.shortfalls import Kind, Shortfall
from pumps.calc.scheduling.week import Week


def listed(names: Sequence[str]) -> str:
    """Such as "1, 2 and 3"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def time_in_words(time: datetime) -> str:
    """With its date, since a fortnight has two Tuesdays."""
    return f"{time:%a %b} {time.day} {time:%H:%M}"


def switch_in_words(switch: Switch, units: Units) -> str:
    """Stops come first, so that no moment with both sets running makes a peak."""
    parts = []
    if switch.stopped:
        parts.append(f"stop {listed(switch.stopped)}")
    if switch.started:
        parts.append(f"start {listed(switch.started)}")
    parts += [_held_in_words(held, units) for held in switch.held]
    if switch.opened:
        parts.append(f"run {listed(switch.opened)} at full flow")
    if parts:
        return ", ".join(parts)
    return f"keep {listed(switch.running)} running" if switch.running else "leave all pumps off"


def _held_in_words(held: Held, units: Units) -> str:
    flow = with_unit(held.flow_cfs, "cfs", units)
    if held.speed:
        return f"run {held.pump} at {held.speed:.1%} speed ({flow})"
    return f"throttle {held.pump} to {flow}"


def shortfall_in_words(week: Week, shortfall: Shortfall, units: Units) -> str:
    volume = with_unit(shortfall.volume_af, "af", units, 2 if shortfall.volume_af >= 0.1 else 4)
    start = time_in_words(week.time_of(shortfall.first_step))
    end = time_in_words(week.time_of(shortfall.last_step + 1))
    match shortfall.kind:
        case Kind.UNSERVED:
            return f"{shortfall.pool} runs short by {volume} between {start} and {end}."
        case Kind.LOW:
            return f"{shortfall.pool} is up to {volume} below its lowest between {start} and {end}."
        case Kind.OVERFLOW:
            return f"{shortfall.pool} overflows by {volume} between {start} and {end}."
        case Kind.END:
            return f"{shortfall.pool} ends {volume} below its target, at {end}."


def visit_in_words(lift_name: str) -> str:
    return (
        f"The pumps that are running at {lift_name} cannot go on within their limits. Someone "
        "must go there at the start, although it is unattended then."
    )
