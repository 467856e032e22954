"""Choosing which of many partial schedules go on."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Indices


def least_of_each(merit: Floats, kind: NDArray[np.int64]) -> Indices:
    """By a hash table, which is several times as quick as sorting."""
    kept, waiting = [], np.arange(len(merit))
    while len(waiting):
        size = 2 * len(waiting) + 257
        slots, least, winners = kind[waiting] % size, np.full(size, np.inf), np.full(size, -1)
        np.minimum.at(least, slots, merit[waiting])
        is_least = np.flatnonzero(merit[waiting] == least[slots])[::-1]
        winners[slots[is_least]] = waiting[is_least]
        kept.append(winners[winners >= 0])
        # Those that lost their slot to another kind go round again.
        waiting = waiting[kind[waiting] != kind[winners[slots]]]
    return np.concatenate(kept)


def spread_over(cell: NDArray[np.int64], merit: Floats, count: int) -> Indices:
    """Every cell's best, then every cell's second best, and so on."""
    order = np.lexsort((merit, cell))
    is_first = np.append(True, np.diff(cell[order]) != 0)
    places = np.arange(len(order))
    rank = places - np.maximum.accumulate(np.where(is_first, places, 0))
    return order[np.lexsort((merit[order], rank))[:count]]
