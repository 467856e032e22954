"""The steps of a schedule, and flows as a mean for each."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from core.arrays import Floats
from core.periods import Span
from core.units import HOUR_S
from records.calc.orders import Flow


def next_step(moment: datetime, step_minutes: int, zone: ZoneInfo) -> datetime:
    """The first moment, from this one on, at which the district's clocks show a whole step."""
    local = moment.astimezone(zone)
    past_hour = timedelta(
        minutes=local.minute, seconds=local.second, microseconds=local.microsecond
    )
    wait = -past_hour % timedelta(minutes=step_minutes)
    return (moment.astimezone(UTC) + wait).astimezone(zone)


@dataclass(frozen=True)
class Steps:
    """`start` is in the district's zone."""

    start: datetime
    minutes: int
    count: int

    @property
    def end(self) -> datetime:
        length = timedelta(minutes=self.minutes * self.count)
        return (self.start.astimezone(UTC) + length).astimezone(self.start.tzinfo)

    @property
    def days(self) -> Span:
        return Span(self.start.date(), (self.end - timedelta(seconds=1)).date())

    @property
    def edges_s(self) -> Floats:
        return self.start.timestamp() + 60.0 * self.minutes * np.arange(self.count + 1)

    def longer_by(self, time: timedelta) -> "Steps":
        return Steps(self.start, self.minutes, self.count + time // timedelta(minutes=self.minutes))

    def means_cfs(self, flow: Flow) -> Floats:
        """A change within a step counts for its part of the step."""
        changes = flow.steps(self.start, self.end)
        moments_s = [moment.timestamp() for moment, _ in changes] + [self.end.timestamp()]
        flows_cfs = [flow_cfs for _, flow_cfs in changes]
        return self._means(np.array(moments_s), np.array(flows_cfs))

    def earlier(self, flows_cfs: Floats, hours: float) -> Floats:
        """What must set out that long before, for these flows to arrive."""
        if not hours:
            return flows_cfs
        return self._means(self.edges_s - hours * HOUR_S, flows_cfs)

    def _means(self, moments_s: Floats, flows_cfs: Floats) -> Floats:
        """Each flow holds from its moment to the next."""
        passed_ft3 = np.append(0, np.cumsum(flows_cfs * np.diff(moments_s)))
        by_step_ft3 = np.diff(np.interp(self.edges_s, moments_s, passed_ft3))
        return np.round(by_step_ft3 / (60 * self.minutes), 6)
