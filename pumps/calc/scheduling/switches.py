"""Which lineups each partial schedule may go on to, under a lift's limits on switching."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.typing import NDArray

from core.arrays import Flags, Indices
from pumps.calc.scheduling.lineups import OFF
from pumps.calc.scheduling.network import Network

Counts = NDArray[np.int16]  # a row for each partial schedule and a column for each pump
NOT_LISTED = -1  # What is running now may be no lineup at all.


@dataclass(frozen=True)
class Memory:
    """What the limits need to know of each partial schedule's past."""

    lineup: Indices
    bits: NDArray[np.int64]
    wait_steps: Counts  # until the pump may be switched again
    starts: Counts  # today

    def __getitem__(self, kept: Indices) -> "Memory":
        return Memory(self.lineup[kept], self.bits[kept], self.wait_steps[kept], self.starts[kept])


class Switches:
    def __init__(self, network: Network, lift: int) -> None:
        week = network.week
        self.rules = rules = week.lifts[lift].switching
        self.lineups = network.lineups[lift]
        self.places = 1 << np.arange(self.lineups.running.shape[1], dtype=np.int64)
        self.run_steps = ceil(rules.least_run_minutes / week.step_minutes)
        self.rest_steps = ceil(rules.least_rest_minutes / week.step_minutes)
        self.stopped = network.stopped[lift]
        self.unattended = network.flags(rules.unattended_steps)
        days = [week.time_of(step).date() for step in range(week.steps)]
        self.ends_day = np.append(np.diff(np.array(days, "datetime64[D]")).astype(bool), False)
        # A pump must not start where it would be stopped before it has run long enough.
        self.is_too_late = np.array(
            [self.stopped[step : step + self.run_steps].any() for step in range(week.steps)]
        )

    def at_start(self) -> Memory:
        now = np.array([pump.name in self.rules.running_now for pump in self.lineups.station.pumps])
        bits = np.array([now @ self.places], np.int64)
        same = np.flatnonzero(self.lineups.bits == bits[0])
        none = np.zeros((1, len(self.places)), np.int16)
        return Memory(same[:1] if len(same) else np.array([NOT_LISTED]), bits, none, none)

    def allowed(self, memory: Memory, step: int, choices: Indices) -> Flags:
        """A row for each partial schedule and a column for each of `choices`."""
        bits, before = self.lineups.bits[choices], memory.bits[:, None]
        if self.stopped[step]:
            return np.broadcast_to(choices == OFF, (len(before), len(choices)))
        if self.unattended[step]:
            if step == 0:  # The setting of a drive is not known, and the set may be no lineup.
                return (bits == before) | (memory.lineup[:, None] == NOT_LISTED)
            return choices == memory.lineup[:, None]
        if not self.rules.has_timers:
            return np.ones((len(before), len(choices)), bool)
        locked = (memory.wait_steps > 0) @ self.places
        barred = np.full(len(before), -1 if self.is_too_late[step] else 0, np.int64)
        if self.rules.most_starts_a_day is not None:
            barred |= (memory.starts >= self.rules.most_starts_a_day) @ self.places
        frozen = locked | (barred & ~memory.bits)
        return (bits ^ before) & frozen[:, None] == 0

    def after(self, memory: Memory, step: int, lineup: Indices) -> Memory:
        bits = self.lineups.bits[lineup]
        if not self.rules.has_timers:
            return Memory(lineup, bits, memory.wait_steps, memory.starts)
        switched = ((bits ^ memory.bits)[:, None] & self.places).astype(bool)
        running = self.lineups.running[lineup]
        wait_steps = np.where(
            switched, np.where(running, self.run_steps, self.rest_steps), memory.wait_steps
        )
        starts = (memory.starts + (switched & running)) * (not self.ends_day[step])
        return Memory(
            lineup, bits, np.maximum(wait_steps - 1, 0).astype(np.int16), starts.astype(np.int16)
        )

    def strain(self, memory: Memory) -> Indices:
        """How much freedom each has used up, for telling otherwise equal ones apart."""
        used = memory.wait_steps.sum(axis=1)
        if self.rules.most_starts_a_day is not None:
            used = used + 64 * memory.starts.sum(axis=1)
        return used
