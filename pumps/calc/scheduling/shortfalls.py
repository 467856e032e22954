"""Where a schedule falls short: which pool, when, and by how much."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from core.arrays import Floats
from pumps.calc.scheduling.network import Network, Outcome, beyond

APART_HOURS = 6  # Shortfalls that are nearer together than this are told as one.


class Kind(StrEnum):
    UNSERVED = "unserved"  # demand that must be cut to hold the pool at its lowest
    LOW = "low"  # the most by which it is below its lowest, even so
    OVERFLOW = "overflow"
    END = "end"  # how far it ends below its target


@dataclass(frozen=True)
class Shortfall:
    kind: Kind
    pool: str
    first_step: int
    last_step: int
    volume_af: float


def shortfalls_of(network: Network, outcome: Outcome) -> tuple[Shortfall, ...]:
    found, last = [], network.steps - 1
    apart = APART_HOURS / network.week.step_hours
    for place, pool in enumerate(network.week.pools):
        by_kind = {
            Kind.UNSERVED: outcome.unserved_af[place],
            Kind.LOW: outcome.overdrawn_af[place],
            Kind.OVERFLOW: outcome.overflow_af[place],
        }
        for kind, volumes_af in by_kind.items():
            for first, final in _runs(volumes_af, apart):
                run_af = volumes_af[first : final + 1]
                volume_af = run_af.max() if kind is Kind.LOW else run_af.sum()
                found.append(Shortfall(kind, pool.name, first, final, float(volume_af)))
        if short_af := float(outcome.end_short_af[place]):
            found.append(Shortfall(Kind.END, pool.name, last, last, short_af))
    return tuple(sorted(found, key=lambda shortfall: shortfall.first_step))


def _runs(volumes_af: Floats, apart: float) -> Iterator[tuple[int, int]]:
    steps = np.flatnonzero(volumes_af)
    for run in np.split(steps, np.flatnonzero(np.diff(steps) > apart) + 1):
        if len(run):
            yield int(run[0]), int(run[-1])


def first_step_outside(excess_af: Floats) -> int | None:
    steps = np.flatnonzero(beyond(excess_af))
    return int(steps[0]) if len(steps) else None
