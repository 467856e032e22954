"""Choosing which of many partial schedules go on."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Indices


def least_of_each(merit: Floats, kind: NDArray[np.int64]) -> Indices:
    """By a hash table, which is several times as quick as sorting. A rare collision loses one."""
    size = 4 * len(merit) + 257
    slots, least, winners = kind % size, np.full(size, np.inf), np.full(size, -1)
    np.minimum.at(least, slots, merit)
    is_least = np.flatnonzero(merit == least[slots])[::-1]
    winners[slots[is_least]] = is_least
    return winners[winners >= 0]


def spread_over(cell: NDArray[np.int64], merit: Floats, count: int) -> Indices:
    """Every cell's best, then every cell's second best, and so on."""
    order = np.lexsort((merit, cell))
    is_first = np.append(True, np.diff(cell[order]) != 0)
    places = np.arange(len(order))
    rank = places - np.maximum.accumulate(np.where(is_first, places, 0))
    return order[np.lexsort((merit[order], rank))[:count]]
