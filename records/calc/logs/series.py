"""A channel's values, as they were logged."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.arrays import Flags, Floats

Seconds = NDArray[np.int64]  # since 1970, in UTC

# What loggers and PLCs write when they have no value.
MISSING_CODES = (-99999, -9999, -7999, -6999, -999, -32768, -9999.9, -999.9, -999.99, -99.9, -99.99)


@dataclass(frozen=True)
class Series:
    """`times` rise strictly. A value is NaN where the logger said that it had none."""

    times: Seconds
    values: Floats

    @classmethod
    def empty(cls) -> "Series":
        return cls(np.empty(0, np.int64), np.empty(0))

    def __len__(self) -> int:
        return len(self.times)

    def between(self, first: int, last: int) -> "Series":
        """Both ends are included."""
        start, stop = np.searchsorted(self.times, [first, last + 1])
        return Series(self.times[start:stop], self.values[start:stop])

    def where(self, is_kept: Flags) -> "Series":
        return Series(self.times[is_kept], self.values[is_kept])

    def pieces(self, length_s: int) -> Iterator["Series"]:
        """Cut at every multiple of that many seconds."""
        cuts = np.flatnonzero(np.diff(self.times // length_s)) + 1
        if len(self):
            yield from map(Series, np.split(self.times, cuts), np.split(self.values, cuts))


def overlaid(layers: Sequence[Series]) -> Series:
    """Where several have a value for one time, the last of them wins."""
    if not layers:
        return Series.empty()
    times = np.concatenate([layer.times for layer in layers])
    values = np.concatenate([layer.values for layer in layers])
    if (np.diff(times) > 0).all():
        return Series(times, values)
    order = np.argsort(times, kind="stable")
    times, values = times[order], values[order]
    is_last = np.append(np.diff(times) > 0, True)
    return Series(times[is_last], values[is_last])


@dataclass(frozen=True)
class News:
    """What some values add to those on record."""

    series: Series  # those that are new, or that differ
    differing: int
    repeated: int


def news(sent: Series, stored: Series) -> News:
    """A missing value never erases a stored one."""
    if not len(stored):
        return News(sent, differing=0, repeated=0)
    places = np.minimum(np.searchsorted(stored.times, sent.times), len(stored) - 1)
    is_on_record, before = stored.times[places] == sent.times, stored.values[places]
    is_repeat = is_on_record & ((before == sent.values) | np.isnan(sent.values))
    differs = is_on_record & ~is_repeat & ~np.isnan(before)
    return News(sent.where(~is_repeat), differing=int(differs.sum()), repeated=int(is_repeat.sum()))
