"""A channel's values, as they were logged."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats

Seconds = NDArray[np.int64]  # since 1970, in UTC

# What loggers and PLCs write when they have no value.
MISSING_CODES = (-99999, -9999, -7999, -6999, -999, -32768)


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
