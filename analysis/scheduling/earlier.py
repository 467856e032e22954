"""What a finished schedule expects at some moment, and which schedule is in force."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
from django.db.models import QuerySet

from analysis.scheduling.documents import PumpScheduleInputs
from districts.models import Job
from pumps.calc.scheduling.schedule import Schedule, Step

LOOKED_THROUGH = 30  # of the latest schedules, for one that is in force
ABOUT_TO_START = timedelta(hours=1)


@dataclass(frozen=True)
class Expected:
    """Levels and targets are by area, and steps by station. Outside its days, only targets."""

    levels_af: dict[int, float] = field(default_factory=dict)
    targets_af: dict[int, float] = field(default_factory=dict)
    steps: dict[int, tuple[Step, ...]] = field(default_factory=dict)  # that it has been through


def expected_at(inputs: PumpScheduleInputs, schedule: Schedule, moment: datetime) -> Expected:
    week = inputs.week
    pools = list(zip(inputs.area_ids, week.pools, schedule.pools, strict=True))
    targets_af = {area_id: pool.end_af for area_id, pool, _ in pools}
    elapsed = (moment.timestamp() - week.start.timestamp()) / (60 * week.step_minutes)
    if not 0 <= elapsed <= week.steps:
        return Expected(targets_af=targets_af)

    levels_af = {}
    for area_id, pool, planned in pools:
        stored_af = [pool.start_af, *planned.stored_af]
        levels_af[area_id] = max(float(np.interp(elapsed, range(len(stored_af)), stored_af)), 0)
    steps = {}
    for station_id, lift, own in zip(inputs.station_ids, week.lifts, schedule.lifts, strict=True):
        before = Step(lift.switching.running_now, lift.on_the_way_cfs, power_kw=0)
        steps[station_id] = (before, *own.steps[: int(np.ceil(elapsed))])
    return Expected(levels_af, targets_af, steps)


def in_force(jobs: QuerySet[Job], now: datetime) -> Job | None:
    """The latest that covers now, so that a trial of other days does not displace it."""
    done = jobs.filter(state=Job.State.DONE)
    times = done.values_list("pk", "inputs__week__start", "inputs__ends_at")
    for pk, start, end in times[:LOOKED_THROUGH]:
        if datetime.fromisoformat(start) - ABOUT_TO_START <= now < datetime.fromisoformat(end):
            return done.get(pk=pk)
    return done.first()
