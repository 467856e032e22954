"""What one search is asked, and what it finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from core.arrays import Floats, Indices


@dataclass(frozen=True)
class Quest:
    """`flow_cfs` holds the other lifts' flows, and for these lifts the flows to stay near.

    A loose pool's limits are not enforced, since a lift that fills or draws it is still to be
    chosen. Its water is paid for at `cost_per_af`, and leaving its limits costs `stiffness`.
    """

    lifts: Sequence[int]
    flow_cfs: Floats
    cost_per_af: Floats
    sunk_kw: Floats  # by charge: the peak that costs nothing more
    caps_kw: Floats
    cells: int = 64  # across the smaller of a lift's pools. With none, nothing is merged.
    width: int = 4000  # the most partial schedules that go on
    stiffness: Mapping[int, float] = field(default_factory=dict)  # by loose pool, $ for each AF²
    forgiven_af: float = 0  # how far behind the least broken a partial schedule may fall
    pull: float = 0  # toward `flow_cfs`, in $ for each AF². It only ranks.


@dataclass(frozen=True)
class Found:
    lineups: Indices  # a row for each of the quest's lifts
    flow_cfs: Floats
    broken_af: float
    is_exact: bool  # whether every schedule was tried
