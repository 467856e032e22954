"""The demand on each pool: its turnouts, its canal's loss, and the stations that cannot move."""

import numpy as np

from analysis.scheduling.demand import TurnoutDemand
from analysis.scheduling.documents import Follower
from analysis.scheduling.layout import Layout
from core.arrays import Floats
from core.units import AF_PER_CFS_HOUR
from districts.models import District
from pumps.models import Station
from pumps.stations.network import Level
from records.orders.flows import LONGEST_TRAVEL


class Draws:
    """Stations that supply one area are taken to share it equally, unless they are scheduled."""

    def __init__(self, district: District, layout: Layout) -> None:
        self.layout, self.steps = layout, layout.steps
        self.ahead = layout.steps.longer_by(LONGEST_TRAVEL)
        self.turnouts = TurnoutDemand(district, layout.wholes, self.steps, self.ahead)
        self.demand_cfs: dict[int, Floats] = {}  # by the area of each scheduled pool
        self.notes: list[str] = []
        self.cautions: list[str] = []
        if self.turnouts.has_unplaced_orders():
            self.cautions.append(
                "Some orders are at turnouts that are in no service area, so they are left out."
            )
        self._pumped_cfs: dict[Station, Floats] = {}  # were each to meet demand as it comes
        for level in layout.levels.values():  # from the top
            is_drawing = any(layout.pools_below(station) for station in level.stations)
            if is_drawing or level.area.pk in layout.pools:
                self._add(level)

    def _add(self, level: Level) -> None:
        area_id = level.area.pk
        pool = self.layout.pools.get(area_id)
        pool_hours = pool.travel_hours if pool else 0
        wanted = self.turnouts.of(area_id, pool_hours)
        if wanted.note:
            self.notes.append(wanted.note)
        # An area that only passes water up has no turnouts to be unsure of.
        if wanted.note or not level.relifts or level.area.accounts.exists():
            self.cautions += wanted.cautions

        fixed_cfs, movable_cfs = wanted.flows_cfs, np.zeros(self.ahead.count)
        relift_hours = max(self.layout.wholes.travel_hours(area_id) - pool_hours, 0)
        for relift in level.relifts:
            if relift in self.layout.movable:
                movable_cfs = movable_cfs + self._pumped_cfs[relift]
            else:
                fixed_cfs = fixed_cfs + self.ahead.earlier(self._pumped_cfs[relift], relift_hours)
        leaving_cfs = (fixed_cfs + movable_cfs) / level.share_arriving
        each_cfs = leaving_cfs / len(level.stations)
        for station in level.stations:
            self._pumped_cfs[station] = self.ahead.earlier(each_cfs, pool_hours)
        if level.share_arriving < 1:
            lost = 1 - level.share_arriving
            self.notes.append(f"{level.area} loses {lost:.0%} of its water on the way.")
        if pool is None:
            return

        # When a scheduled station will draw is not yet known, so the loss on its water is steady.
        within = slice(self.steps.count)
        lost_cfs = movable_cfs[within].mean() * (1 / level.share_arriving - 1)
        following = sum(station not in self.layout.movable for station in level.stations)
        demand_cfs = fixed_cfs / level.share_arriving + lost_cfs - following * each_cfs
        self.demand_cfs[area_id] = demand_cfs[within]

    def followers(self) -> list[Follower]:
        """Those whose water leaves or enters a scheduled pool."""
        followers = []
        for station, flows_cfs in self._pumped_cfs.items():
            if station in self.layout.movable:
                continue
            within_cfs = flows_cfs[: self.steps.count]
            pools = dict.fromkeys(self.layout.pools_below(station))
            reason = f"{station.service_area} has no storage."
            follower = Follower(
                name=station.name,
                reason=self.layout.obstacles.get(station, reason),
                volume_af=float(within_cfs.sum()) * self.steps.minutes / 60 * AF_PER_CFS_HOUR,
                most_cfs=float(within_cfs.max()),
                pool=" and ".join(self.layout.pools[area_id].name for area_id in pools),
            )
            followers.append(follower)
        return followers
