"""Tracks to series: in order of time, each time once, and a column's pieces joined."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.tables.reading.grid import quoted
from core.tables.reading.interview import Interview
from core.tables.table import counted
from records.calc.logs.series import Seconds, Series
from records.energy.files.clocks import fixed_zone
from records.loggers.files.cells import BLANK
from records.loggers.files.columns import RawColumn, unique_name
from records.loggers.files.instants import WALL_EPOCH
from records.loggers.files.meaning import guess_meaning
from records.loggers.files.parsed import LoggedColumn
from records.loggers.files.times import NO_OFFSET
from records.loggers.files.tracks import Track

MOST_CONFLICTS_NAMED = 5

Positions = NDArray[np.intp]  # among a column's pieces, laid end to end


@dataclass(frozen=True)
class Piece:
    """What one table has of a column."""

    track: Track
    times: Seconds
    column: RawColumn

    @property
    def origin(self) -> tuple[str, str, str]:
        header = self.track.header
        return self.track.notes.sheet, header.logger_name, header.table_name


def join_columns(
    tracks: list[Track], times: list[Seconds], interview: Interview
) -> list[LoggedColumn]:
    by_name: dict[tuple[str, str], list[Piece]] = defaultdict(list)
    for track, own_times in zip(tracks, times, strict=True):
        for column in track.columns:
            by_name[column.name, column.unit].append(Piece(track, own_times, column))
    joiner = _Joiner()
    columns = []
    for (name, unit), pieces in by_name.items():
        for prefix, own_pieces in _by_instrument(pieces).items():
            columns.append(joiner.join(f"{prefix} {name}".strip(), unit, own_pieces))
    joiner.report(interview)
    return [column for column in columns if len(column.series)]


def _by_instrument(pieces: list[Piece]) -> dict[str, list[Piece]]:
    """Tabs for June and July hold one "Flow". Tabs for two pumps, or two loggers, hold two."""
    origins = [piece.origin for piece in pieces]
    sheets, loggers, tables = (set(parts) for parts in zip(*origins, strict=True))
    name_pumps = len({guess_meaning(sheet, "").pump for sheet in sheets}) > 1
    tabs_differ = len(sheets) > 1 and (name_pumps or _run_side_by_side(pieces))
    telling = (tabs_differ, len(loggers - {""}) > 1, len(tables - {""}) > 1)
    grouped = defaultdict(list)
    for piece in pieces:
        parts = [part for part, tells in zip(piece.origin, telling, strict=True) if tells]
        grouped[" ".join(dict.fromkeys(parts))].append(piece)
    return grouped


def _run_side_by_side(pieces: list[Piece]) -> bool:
    spans = [(piece.times.min(), piece.times.max()) for piece in pieces]
    for (first, last), (other_first, other_last) in combinations(spans, 2):
        shared = min(last, other_last) - max(first, other_first)
        if shared * 2 >= min(last - first, other_last - other_first):
            return True
    return False


class _Joiner:
    def __init__(self) -> None:
        self._names: set[str] = set()
        self._shared_times: dict[tuple[int, int], Seconds] = {}
        self._conflicts: list[str] = []
        self._most_repeats = 0

    def join(self, name: str, unit: str, pieces: list[Piece]) -> LoggedColumn:
        name = unique_name(name, self._names)
        times, values = pieces[0].times, pieces[0].column.values
        if len(pieces) > 1:
            times = np.concatenate([piece.times for piece in pieces])
            values = np.concatenate([piece.column.values for piece in pieces])
        kept = np.flatnonzero(values != BLANK)
        if not (np.diff(times[kept]) > 0).all():
            kept = kept[np.argsort(times[kept], kind="stable")]
            is_repeated = times[kept[:-1]] == times[kept[1:]]
            self._note_repeats(name, pieces, values, kept[:-1][is_repeated], kept[1:][is_repeated])
            kept = kept[np.append(~is_repeated, True)]
        real = kept[~np.isnan(values[kept])]
        first = last = ""
        if len(real):
            first, last = _written(pieces, real[0]), _written(pieces, real[-1])
        # Into the array that they came in, so that a wide file's values are never held twice.
        values[: len(kept)] = values[kept]
        series = Series(self._shared(times[kept]), values[: len(kept)])
        return LoggedColumn(name, unit, series, first, last)

    def _shared(self, times: Seconds) -> Seconds:
        earlier = self._shared_times.setdefault((len(times), int(times.sum())), times)
        return earlier if np.array_equal(earlier, times) else times

    def _note_repeats(
        self, name: str, pieces: list[Piece], values: Floats, earlier: Positions, later: Positions
    ) -> None:
        both_missing = np.isnan(values[earlier]) & np.isnan(values[later])
        differing = np.flatnonzero((values[earlier] != values[later]) & ~both_missing)
        self._most_repeats = max(self._most_repeats, len(earlier) - len(differing))
        if len(differing):
            first, second = earlier[differing[0]], later[differing[0]]
            self._conflicts.append(
                f"{quoted(name)} has two different values for {counted(len(differing), 'time')}, "
                f"starting with {_written(pieces, first)} in {_place(pieces, first)} and "
                f"{_place(pieces, second)}. The one further down the file was kept."
            )

    def report(self, interview: Interview) -> None:
        for conflict in self._conflicts[:MOST_CONFLICTS_NAMED]:
            interview.warn(conflict)
        if (more := len(self._conflicts) - MOST_CONFLICTS_NAMED) > 0:
            interview.warn(f"The same is true of {counted(more, 'other column')}.")
        if self._most_repeats:
            repeats = counted(self._most_repeats, "record")
            interview.warn(f"The file repeats {repeats}. Each was counted once.")


def _locate(pieces: list[Piece], position: int) -> tuple[Track, int]:
    for piece in pieces:
        if position < len(piece.times):
            break
        position -= len(piece.times)
    return piece.track, position


def _place(pieces: list[Piece], position: int) -> str:
    track, index = _locate(pieces, position)
    return track.notes.place([int(track.rows[index])])


def _written(pieces: list[Piece], position: int) -> str:
    track, index = _locate(pieces, position)
    moment = WALL_EPOCH + timedelta(seconds=int(track.wall[index]))
    if (offset := int(track.offsets[index])) != NO_OFFSET:
        moment = moment.replace(tzinfo=fixed_zone(timedelta(seconds=offset)))
    return moment.isoformat()
