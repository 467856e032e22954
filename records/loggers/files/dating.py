"""Settling which days the dates mean, and leaving out times that cannot be true."""

import time
from contextlib import suppress
from datetime import date

import numpy as np
from numpy.typing import NDArray

from core.tables.reading.dates import decide_order, parse_date
from core.tables.reading.interview import Interview
from core.units import DAY_S
from records.calc.logs.series import Seconds
from records.loggers.files.notes import Notes
from records.loggers.files.times import TimeColumn

EPOCH = date(1970, 1, 1)
YEAR_S = 366 * DAY_S
# A clock that has lost its battery starts again from the first of January of one of these.
RESET_YEARS = (1970, 1980, 1990, 2000, 2001)

Mask = NDArray[np.bool_]


def decide_date_order(columns: list[TimeColumn], interview: Interview) -> str | None:
    days = {day for column in columns for day in column.days}
    order = decide_order(days, [], interview)
    for question in interview.parsed.questions:
        if question.key == "date_order" and question.is_guess:
            # A log's days follow one another, and under the wrong order they are months apart.
            order = min(question.options, key=lambda option: _days_spanned(days, option))
            interview.revise("date_order", order)
    return order


def _days_spanned(days: set[str], order: str) -> float:
    with suppress(ValueError):
        dates = [parse_date(day, order) for day in days]
        return (max(dates) - min(dates)).days
    return float("inf")


def wall_seconds(
    times: TimeColumn, order: str, rows: NDArray[np.int32], notes: Notes
) -> tuple[Seconds, Mask]:
    """Each time as seconds since 1970 on the file's clock, and whether its date could be read."""
    midnights = np.zeros(len(times.days), np.int64)
    faults = {}
    for day, index in times.days.items():
        try:
            midnights[index] = (parse_date(day, order) - EPOCH).days * DAY_S
        except ValueError as error:
            faults[index] = str(error)
    day_indexes = np.asarray(times.day_indexes)
    is_dated = ~np.isin(day_indexes, list(faults))
    for position in np.flatnonzero(~is_dated):
        notes.lose_row(faults[int(day_indexes[position])], int(rows[position]))
    wall = np.asarray(times.seconds)
    wall += midnights[day_indexes]
    return wall, is_dated


def sound_times(wall: Seconds, is_dated: Mask, rows: NDArray[np.int32], notes: Notes) -> Mask:
    is_sound = is_dated.copy()

    def leave_out(is_wrong: Mask, why: str) -> None:
        if is_wrong.any():
            place = notes.place(rows[is_wrong].tolist())
            notes.interview.warn(f"{why}, so these were left out: {place}.")
            is_sound[is_wrong] = False

    leave_out(is_sound & (wall > time.time() + YEAR_S), "Some times are over a year from now")
    for year in RESET_YEARS:
        why = f"The logger's clock seems to have been reset to {year}"
        leave_out(_after_reset(wall, is_sound, year), why)
    return is_sound


def _after_reset(wall: Seconds, is_sound: Mask, year: int) -> Mask:
    # In a zone west of Greenwich, the restart shows as the last evening of the year before.
    restart = (date(year, 1, 1) - EPOCH).days * DAY_S - DAY_S
    if year == EPOCH.year:
        return is_sound & (wall < restart + YEAR_S)
    is_in_year = is_sound & (wall >= restart) & (wall < restart + YEAR_S)
    if not is_in_year.any():
        return is_in_year
    # A true record of that year runs on into the next, or is all that the file has.
    later = wall[is_sound & (wall >= restart + YEAR_S)]
    is_cut_off = len(later) > 0 and later.min() - wall[is_in_year].max() > YEAR_S
    return is_in_year & is_cut_off
