"""Wall-clock times as instants, a whole array at once."""

from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.units import DAY_S
from records.calc.logs.measures import Clock
from records.calc.logs.series import Seconds

WALL_EPOCH = datetime.fromisoformat("1970-01-01")
QUARTER_HOUR_S = 900


class Change(NamedTuple):
    """The wall-clock times from `start` up to `stop` are skipped in spring, or come twice."""

    start: int
    stop: int
    shift: int  # negative when clocks go back


def instants(wall_seconds: Seconds, zone: tzinfo, clock: Clock) -> Seconds:
    """UTC seconds for times that count from 1970 on `clock`, in the order given.

    That order tells the two 01:00 hours of the autumn change apart. It may be newest first.
    """
    wall = np.asarray(wall_seconds, dtype=np.int64)
    if clock is Clock.UTC or not len(wall):
        return wall.copy()
    days, day_of = np.unique(wall // DAY_S, return_inverse=True)
    offsets = np.array([_offset_of_day(zone, day, clock) for day in days.tolist()], np.int64)
    utc = wall - offsets[day_of]
    if clock is Clock.LOCAL:
        for change in _changes_on(days, zone):
            is_later = (wall >= change.stop) & (wall // DAY_S == change.start // DAY_S)
            utc[is_later] -= change.shift
            if change.shift < 0:
                utc[second_hour(wall, change)] -= change.shift
    return utc


def changes_during(wall: Seconds, zone: tzinfo) -> list[Change]:
    return list(_changes_on(np.unique(wall // DAY_S), zone))


def second_hour(wall: Seconds, change: Change) -> NDArray[np.intp]:
    """The positions of the times that belong to the second pass through a repeated hour."""
    positions = np.flatnonzero((wall >= change.start) & (wall < change.stop))
    if _is_newest_first(wall):
        positions = positions[::-1]
    second: list[int] = []
    # Overlapping downloads go through the night more than once.
    for run in np.split(positions, np.flatnonzero(np.abs(np.diff(positions)) > 1) + 1):
        steps = np.diff(wall[run])
        if (steps < 0).any():
            second += run[np.argmax(steps < 0) + 1 :].tolist()
        else:
            # Hourly values, or rows that were sorted by their wall-clock times.
            second += run[1:][steps == 0].tolist()
    return np.array(second, np.intp)


def _is_newest_first(wall: Seconds) -> bool:
    steps = np.diff(wall)
    return bool((steps < 0).sum() > (steps > 0).sum())


def _moment(seconds: int) -> datetime:
    return WALL_EPOCH + timedelta(seconds=seconds)


def _offset(zone: tzinfo, seconds: int, fold: int = 0) -> int:
    offset = zone.utcoffset(_moment(seconds).replace(fold=fold)) or timedelta()
    return int(offset.total_seconds())


@lru_cache(maxsize=20_000)
def _offset_of_day(zone: tzinfo, day: int, clock: Clock) -> int:
    """As the day begins."""
    if clock is Clock.LOCAL:
        return _offset(zone, day * DAY_S)
    if clock is Clock.STANDARD:
        saving = zone.dst(_moment(day * DAY_S)) or timedelta()
        return _offset(zone, day * DAY_S) - int(saving.total_seconds())
    year = _moment(day * DAY_S).year
    midseasons = [WALL_EPOCH.replace(year=year, month=month, day=15) for month in (1, 7)]
    return max(_offset(zone, int((each - WALL_EPOCH).total_seconds())) for each in midseasons)


def _changes_on(days: Seconds, zone: tzinfo) -> Iterator[Change]:
    for day in days.tolist():
        if change := _change_on(zone, day):
            yield change


@lru_cache(maxsize=20_000)
def _change_on(zone: tzinfo, day: int) -> Change | None:
    midnight = day * DAY_S
    shift = _offset(zone, midnight + DAY_S - 1, fold=1) - _offset(zone, midnight)
    if shift == 0:
        return None
    for start in range(midnight, midnight + DAY_S, QUARTER_HOUR_S):
        if _offset(zone, start) != _offset(zone, start, fold=1):
            return Change(start, start + abs(shift), shift)
    return None
