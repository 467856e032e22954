"""Gathered tables to tracks: columns that share their times, which are still the file's own."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.tables.reading.grid import quoted
from core.tables.reading.interview import Interview
from core.tables.table import counted
from records.calc.logs.series import Seconds
from records.loggers.files import headings
from records.loggers.files.columns import RawColumn, measured_columns
from records.loggers.files.dating import sound_times, wall_seconds
from records.loggers.files.gathered_block import GatheredBlock
from records.loggers.files.gathering import GatheredTable
from records.loggers.files.header import Header
from records.loggers.files.notes import Notes
from records.loggers.files.times import NO_OFFSET

MOST_TAGS = 5000
MOST_WORDS_NAMED = 6

Label = tuple[str, tuple[str, ...]]  # a tag, and what its unit columns say
Rows = slice | NDArray[np.intp]


@dataclass
class Track:
    """In the order of the file."""

    header: Header
    notes: Notes
    time_heading: str
    says_utc: bool
    rows: NDArray[np.int32]
    wall: Seconds
    offsets: NDArray[np.int32]
    columns: list[RawColumn]


def tracks_of(tables: list[GatheredTable], order: str, interview: Interview) -> list[Track]:
    tracks: list[Track] = []
    no_values: Counter[str] = Counter()
    for table in tables:
        for gathered in table.blocks:
            if gathered.rows:
                columns = measured_columns(table, gathered, no_values)
                tracks += _tracks_of_block(table, gathered, columns, order)
    for notes in dict.fromkeys(table.notes for table in tables):
        notes.sum_up()
    if no_values:
        commonest = no_values.most_common(MOST_WORDS_NAMED)
        named = ", ".join(f"{word} ({count:,})" for word, count in commonest)
        interview.warn(f"The file marks {counted(no_values.total(), 'value')} as missing: {named}.")
    return [track for track in tracks if track.columns and len(track.wall)]


def _tracks_of_block(
    table: GatheredTable, gathered: GatheredBlock, columns: list[RawColumn], order: str
) -> Iterator[Track]:
    header, block = table.header, gathered.block
    rows = np.asarray(gathered.rows)
    wall, is_dated = wall_seconds(gathered.times, order, rows, table.notes)
    is_sound = sound_times(wall, is_dated, rows, table.notes)

    time_columns = [block.time] if block.clock is None else [block.time, block.clock]
    heading = " ".join(f"{header.names[at]} {header.units[at]}" for at in time_columns)
    about_zone = f"{heading} {header.zone_line}"
    offsets = np.asarray(gathered.times.offsets)
    offsets[offsets == NO_OFFSET] = headings.offset_in(about_zone)

    for (tag, unit_cells), chosen in _parts(header, gathered, is_sound):
        units: dict[int, str] = {}
        for described, unit in zip(block.units.values(), unit_cells, strict=True):
            units |= dict.fromkeys(described, unit)
        yield Track(
            header=header,
            notes=table.notes,
            time_heading=heading,
            says_utc=gathered.times.counts_from_epoch or headings.says_utc(about_zone),
            rows=rows[chosen],
            wall=wall[chosen],
            offsets=offsets[chosen],
            columns=[_tagged(column, tag, units, chosen) for column in columns],
        )


def _parts(
    header: Header, gathered: GatheredBlock, is_sound: NDArray[np.bool_]
) -> Iterator[tuple[Label, Rows]]:
    """Each tag, its unit, and which rows are its own."""
    if not gathered.key_columns:
        # A slice takes no copy, which matters for the widest files.
        yield ("", ()), slice(None) if is_sound.all() else np.flatnonzero(is_sound)
        return
    labels = _labels(header, gathered)
    distinct = {label: index for index, label in enumerate(dict.fromkeys(labels))}
    if len(distinct) > MOST_TAGS:
        heading = quoted(header.names[gathered.key_columns[0]])
        raise InputError(f"{heading} has over {MOST_TAGS:,} names; export fewer tags at a time")
    owners = np.array([distinct[label] for label in labels], np.int32)[gathered.key_indexes]
    owners[~is_sound] = len(distinct)
    by_owner = np.argsort(owners, kind="stable")
    ends = np.cumsum(np.bincount(owners, minlength=len(distinct) + 1))
    # The last share is of the rows that were left out.
    yield from zip(distinct, np.split(by_owner, ends[:-1])[:-1], strict=True)


def _labels(header: Header, gathered: GatheredBlock) -> list[Label]:
    """The name and unit of each distinct key. A site that never changes is no part of a name."""
    block = gathered.block
    keys = [[" ".join(cell.split()) for cell in key] for key in gathered.keys]
    telling = []
    for index, column in enumerate(block.keys):
        is_tag = headings.is_headed(headings.TAG, header.names[column])
        if is_tag or len({key[index] for key in keys}) > 1:
            telling.append((index, header.names[column]))
    tags = [" ".join(_named(key[at], kind) for at, kind in telling).strip() for key in keys]
    # A row with a bad value often leaves its unit blank too.
    own_units = [tuple(key[len(block.keys) :]) for key in keys]
    usual_units = {tag: units for tag, units in zip(tags, own_units, strict=True) if all(units)}
    labels = []
    for tag, units in zip(tags, own_units, strict=True):
        labels.append((tag, units if all(units) else usual_units.get(tag, units)))
    return labels


def _named(key: str, heading: str) -> str:
    """A bare "2" says less than "Pump 2"."""
    return f"{heading} {key}" if key.isdigit() and len(key) < 4 else key


def _tagged(column: RawColumn, tag: str, units: dict[int, str], chosen: Rows) -> RawColumn:
    name = column.name
    if tag:
        name = tag if column.is_plain_value else f"{tag} {name}"
    unit = units.get(column.index) or column.unit or headings.unit_in(tag)
    return RawColumn(column.index, name, unit, column.values[chosen])
