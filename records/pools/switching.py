"""A station's switching rule, as the steps of one schedule."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from pumps.calc.scheduling.week import Switching
from pumps.models import Station
from records.pools.rules import SwitchingRule

# Dollars that a change must save. It keeps the sheet short enough for a person to follow.
COST_PER_CHANGE = 1.0


def rule_of(station: Station) -> SwitchingRule:
    """Its own, or else an unsaved one with the limits that are assumed."""
    own = station.switching_rules.first()
    return own or SwitchingRule(district=station.district, station=station)


def switching_of(
    station: Station,
    start: datetime,
    step_minutes: int,
    steps: int,
    running_now: Iterable[str] = (),
) -> Switching:
    """`start` has a zone. A step that touches the hours of load control is stopped whole."""
    rule, zone = rule_of(station), station.district.zone
    length = timedelta(minutes=step_minutes)
    unattended, stopped = [], []
    for step in range(steps):
        begins = start.astimezone(UTC) + step * length
        first_moment = begins.astimezone(zone)
        last_moment = (begins + length - timedelta(seconds=1)).astimezone(zone)
        if rule.is_unattended(first_moment):
            unattended.append(step)
        if rule.is_controlled(first_moment) or rule.is_controlled(last_moment):
            stopped.append(step)
    return Switching(
        least_run_minutes=rule.least_run_minutes,
        least_rest_minutes=rule.least_rest_minutes,
        most_starts_a_day=rule.most_starts_a_day,
        unattended_steps=tuple(unattended),
        stopped_steps=tuple(stopped),
        running_now=tuple(running_now),
        cost_per_change=COST_PER_CHANGE,
    )
