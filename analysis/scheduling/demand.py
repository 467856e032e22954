"""What each area's turnouts want, as flows that must set out from its stations."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby

import numpy as np

from analysis.scheduling.forecast import Forecast, Likely, adopted_years
from analysis.scheduling.steps import Steps
from core.arrays import Floats
from core.periods import DAY, Span
from core.tables.table import format_value, with_unit
from districts.land.wholes import Wholes
from districts.models import District
from records.calc.orders import Flow
from records.models import Turnout
from records.orders.flows import ordered_flows

# An area with no order running, and none changed for this long, is not going by orders.
ORDERING_WITHIN = timedelta(days=14)
LONGEST_LULL = timedelta(days=3)
LOW_ORDERS_SHARE = 0.5  # of the forecast, under which the orders are questioned


@dataclass(frozen=True)
class Wanted:
    """`flows_cfs` are before any loss in the canal."""

    flows_cfs: Floats
    note: str
    cautions: list[str]


class TurnoutDemand:
    """`ahead` runs on past `steps`, since water sets out before it is wanted."""

    def __init__(self, district: District, wholes: Wholes, steps: Steps, ahead: Steps) -> None:
        self.district, self.wholes, self.steps, self.ahead = district, wholes, steps, ahead
        self.plans = adopted_years(district, ahead.days)
        turnouts = Turnout.objects.of(district)
        ordered = ordered_flows(turnouts, ahead.start, ahead.end)
        self.orders: dict[int | None, list[tuple[Turnout, Flow]]] = defaultdict(list)
        for turnout in turnouts.select_related("service_area", "account__service_area"):
            if turnout.pk in ordered:
                self.orders[wholes.of(turnout.area_id)].append((turnout, ordered[turnout.pk]))

    def of(self, area_id: int, pool_hours: float = 0) -> Wanted:
        """With `pool_hours`, as it leaves a pool which is that far on from the stations."""
        forecast = Forecast(self.wholes, area_id, self.ahead.days, self.plans)
        likely = {day: forecast.on(day) for day in self.ahead.days}
        last_ordered = self._last_ordered_day(area_id)
        unordered = {day: own for day, own in likely.items() if own and day > last_ordered}
        usual_hours = max(self.wholes.travel_hours(area_id) - pool_hours, 0)
        likely_cfs = self.ahead.means_cfs(self._as_flow(unordered).upstream(usual_hours))
        ordered_cfs = self.ahead.means_cfs(self._ordered(area_id, pool_hours))

        # Before the orders end there is no forecast. After, those left running are still owed.
        flows_cfs = np.maximum(ordered_cfs, likely_cfs)
        sources = {
            day: self._source(area_id, day, last_ordered, likely[day]) for day in self.steps.days
        }
        return Wanted(
            flows_cfs=flows_cfs,
            note=self._note(area_id, sources),
            cautions=[
                *self._unknown_days(area_id, sources),
                *self._low_orders(area_id, last_ordered, likely),
            ],
        )

    def has_unplaced_orders(self) -> bool:
        return self._at_turnouts(None).volume_af(self.steps.start, self.steps.end) > 0

    def _ordered(self, area_id: int, pool_hours: float) -> Flow:
        flows = []
        for turnout, flow in self.orders[area_id]:
            hours = turnout.travel_hours
            if hours is None:
                hours = self.wholes.travel_hours(turnout.area_id or area_id)
            flows.append(flow.upstream(max(hours - pool_hours, 0)))
        return Flow.total(flows)

    def _at_turnouts(self, area_id: int | None) -> Flow:
        return Flow.total(flow for _, flow in self.orders[area_id])

    def _last_ordered_day(self, area_id: int) -> date:
        """That of the last change, or if later, the last for which it is too late to order."""
        flow, start = self._at_turnouts(area_id), self.steps.start
        last_change = _last_without_a_lull([moment for moment, _ in flow.changes], start)
        if last_change is None:
            return date.min
        if last_change < start - ORDERING_WITHIN and not flow.volume_af(start, self.steps.end):
            return date.min
        notice = timedelta(hours=self.district.order_notice_hours)
        known_until = min(max(last_change, start + notice), self.ahead.end)
        return (known_until - timedelta(seconds=1)).astimezone(self.district.zone).date()

    def _as_flow(self, likely: dict[date, Likely]) -> Flow:
        midnight = self.district.midnight
        days: list[tuple[datetime, datetime | None, float]] = [
            (midnight(day), midnight(day + DAY), own.flow_cfs) for day, own in likely.items()
        ]
        return Flow.ordered(days)

    def _mean_ordered_cfs(self, area_id: int, days: Span) -> float:
        start = max(self.district.midnight(days.first), self.steps.start)
        minutes = (self.district.midnight(days.last + DAY) - start) // timedelta(minutes=1)
        return float(Steps(start, minutes, 1).means_cfs(self._at_turnouts(area_id))[0])

    def _source(self, area_id: int, day: date, last_ordered: date, likely: Likely | None) -> str:
        """Blank where nothing is known."""
        if day <= last_ordered:
            return "the orders"
        standing_cfs = self._mean_ordered_cfs(area_id, Span(day, day))
        if standing_cfs > (likely.flow_cfs if likely else 0):
            return "the orders that are left running"
        return likely.source if likely else ""

    def _note(self, area_id: int, sources: dict[date, str]) -> str:
        parts = [f"{source} for {format_value(days)}" for source, days in _runs(sources) if source]
        if not parts:
            return ""
        return f"Demand in {self.wholes.rows[area_id]} is from {', then '.join(parts)}."

    def _unknown_days(self, area_id: int, sources: dict[date, str]) -> list[str]:
        return [
            f"No order, season plan or past delivery says what the turnouts of "
            f"{self.wholes.rows[area_id]} take for {format_value(days)}, so nothing is pumped for "
            "them then. If they do take water, enter their orders and plan again."
            for source, days in _runs(sources)
            if not source
        ]

    def _low_orders(
        self, area_id: int, last_ordered: date, likely: dict[date, Likely | None]
    ) -> list[str]:
        days = self.steps.days.overlap(Span(date.min, last_ordered))
        known = [own for day, own in likely.items() if own and days and day in days]
        if not (days and known):
            return []
        ordered_cfs = self._mean_ordered_cfs(area_id, days)
        likely_cfs = sum(own.flow_cfs for own in known) / len(known)
        if ordered_cfs >= LOW_ORDERS_SHARE * likely_cfs:
            return []
        units = self.district.units
        return [
            f"The orders in {self.wholes.rows[area_id]} for {format_value(days)} average "
            f"{with_unit(ordered_cfs, 'cfs', units)}, against "
            f"{with_unit(likely_cfs, 'cfs', units)} from {known[0].source}. "
            "If some are missing, enter them and plan again."
        ]


def _last_without_a_lull(changes: list[datetime], start: datetime) -> datetime | None:
    """One grower who books weeks ahead does not mean that all the days until then are ordered."""
    last = None
    for moment in sorted(changes):
        if moment > max(last or start, start) + LONGEST_LULL:
            break
        last = moment
    return last


def _runs(sources: dict[date, str]) -> list[tuple[str, Span]]:
    runs = []
    for source, group in groupby(sources, key=sources.__getitem__):
        days = list(group)
        runs.append((source, Span(days[0], days[-1])))
    return runs
