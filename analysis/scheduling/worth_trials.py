"""A group of linked stations, run through its year again with other storage or other tariffs."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, time
from functools import cache

import numpy as np

from analysis.scheduling.worth_bills import Priced, moved_shapes, priced, unmoved_shapes
from analysis.scheduling.worth_loads import LIKELY, Case, Hourly, as_it_comes, moved, wanted_cfs
from analysis.scheduling.worth_sites import Site
from analysis.scheduling.worth_slip import slip_in
from core.periods import DAY, Span
from pumps.calc.scheduling.network import Network
from pumps.calc.scheduling.week import Lift, Pool, Switching, Week
from records.calc.tariffs.steps import StepPrices, pieces_of, price_steps
from records.models import Tariff

MARGIN_PCT = 10


@dataclass(frozen=True)
class Plan:
    """The room in each area's pool, by the area's id, and the sites that change their tariff."""

    storage_af: Mapping[int, float]
    tariffs: Mapping[Site, Tariff] = field(default_factory=dict)

    @property
    def key(self) -> Hashable:
        return frozenset(self.storage_af.items()), frozenset(self.tariffs.items())

    def tariff_of(self, site: Site) -> Tariff:
        return self.tariffs.get(site, site.tariff)


@dataclass(frozen=True)
class Trial:
    """`moved_cost` is the part of the bills that the schedules had to weigh."""

    bills: dict[Site, Priced]
    moved_cost: float

    @property
    def cost(self) -> float:
        return sum(float(own.costs.sum()) * site.offset for site, own in self.bills.items())


class Trials:
    """`supplied_ids` are the areas that any station supplies. The rest are as good as a river."""

    def __init__(self, sites: list[Site], supplied_ids: set[int], tick: Callable[[], None]) -> None:
        self.sites, self.supplied_ids, self.tick = sites, supplied_ids, tick
        self._usual, self._wanted = cache(as_it_comes), cache(wanted_cfs)
        self._prices = cache(_step_prices)
        self._trials: dict[Hashable, Trial] = {}
        self._slips: dict[Hashable, float | None] = {}

    def movable(self, plan: Plan) -> list[Site]:
        """Those with storage at both ends.

        Only a pool's largest supplier moves, since it may have no right to another's water.
        """
        largest = {own.target_id: own for own in sorted(self.sites, key=lambda own: own.volume_af)}
        return [
            site
            for site in largest.values()
            if site.target_id in plan.storage_af
            and (site.source_id in plan.storage_af or site.source_id not in self.supplied_ids)
        ]

    def unmoved(self, plan: Plan) -> Trial:
        return Trial({site: self._unmoved(site, plan, LIKELY) for site in self.sites}, 0)

    def run(self, plan: Plan, case: Case = LIKELY) -> Trial:
        key = plan.key, case
        if key not in self._trials:
            self._trials[key] = self._run(plan, case)
        return self._trials[key]

    def _run(self, plan: Plan, case: Case) -> Trial:
        """Bill by bill. One whose demand no schedule can meet is left as it came."""
        sites, moved_cost = self.movable(plan), 0.0
        usual = [self._usual(site, case) for site in sites]
        loads = [Hourly(own.mean_kw.copy(), own.peak_kw.copy()) for own in usual]
        for span in self._periods(sites):
            self.tick()
            network = Network(self._week(plan, case, span), 1, [site.lineups for site in sites])
            if (found := moved(network, sites)) is None:
                continue
            moved_cost += found.cost
            for site, load, new in zip(sites, loads, found.loads, strict=True):
                load.mean_kw[site.rows(span)] = new.mean_kw.reshape(-1, 24)
                load.peak_kw[site.rows(span)] = new.peak_kw.reshape(-1, 24)
        bills = {site: self._unmoved(site, plan, case) for site in self.sites if site not in sites}
        for site, before, after in zip(sites, usual, loads, strict=True):
            prices = site.prices_of(plan.tariff_of(site))
            bills[site] = priced(prices, moved_shapes(site, before, after))
        return Trial(bills, moved_cost)

    def slip(self, plan: Plan) -> float | None:
        """By how much a real schedule costs more, in a bill that is busier than most."""
        if plan.key not in self._slips:
            sites = self.movable(plan)
            periods = [span for span in self._periods(sites) if span.days >= 14]
            if not periods:
                return None
            periods.sort(key=lambda span: sum(own.daily_cfs[own.rows(span)].sum() for own in sites))
            period = self._week(plan, LIKELY, periods[2 * len(periods) // 3])
            self._slips[plan.key] = slip_in(period, sites, self.tick)
        return self._slips[plan.key]

    def _unmoved(self, site: Site, plan: Plan, case: Case) -> Priced:
        shapes = unmoved_shapes(site, self._usual(site, case))
        return priced(site.prices_of(plan.tariff_of(site)), shapes)

    def _periods(self, sites: list[Site]) -> Iterator[Span]:
        """The bills with any pumping, of the station that lifts the most."""
        if sites:
            for load in max(sites, key=lambda site: site.volume_af).loads:
                if any(site.daily_cfs[site.rows(load.span)].any() for site in sites):
                    yield load.span

    def _week(self, plan: Plan, case: Case, span: Span) -> Week:
        """A pool's demand is what its lifts brought in, less what its lifts took out."""
        demand_cfs: dict[int, np.ndarray] = {}
        lifts = []
        for site in self.movable(plan):
            flow_cfs = self._wanted(site, case)[site.rows(span)].ravel()
            demand_cfs[site.target_id] = demand_cfs.get(site.target_id, 0) + flow_cfs
            source = None
            if site.source_id and site.source_id in plan.storage_af:
                demand_cfs[site.source_id] = demand_cfs.get(site.source_id, 0) - flow_cfs
                source = str(site.source_id)
            prices = self._prices(site, plan.tariff_of(site), span)
            stopped = np.flatnonzero(site.is_stopped[site.rows(span)]).tolist()
            lift = Lift(
                station=site.lineups.station,
                source=source,
                target=str(site.target_id),
                cost_per_kwh=prices.cost_per_kwh,
                demand_charges=prices.demand_charges,
                switching=Switching(stopped_steps=tuple(stopped)),
            )
            lifts.append(lift)
        pools = []
        for area_id, flow_cfs in demand_cfs.items():
            room_af = plan.storage_af[area_id]
            pool = Pool(
                name=str(area_id),
                min_af=0,
                max_af=room_af,
                start_af=room_af / 2,
                end_af=room_af / 2,
                demand_cfs=tuple(flow_cfs),
            )
            pools.append(pool)
        start = datetime.combine(span.first, time.min)
        return Week(start, 60, 24 * span.days, tuple(pools), tuple(lifts), margin_pct=MARGIN_PCT)


def _step_prices(site: Site, tariff: Tariff, span: Span) -> StepPrices:
    """By clock hour, so that every day has 24."""
    middle = span.first + span.days // 2 * DAY
    like = min(site.loads, key=lambda load: (middle not in load.span, abs(load.span.last - middle)))
    pieces = pieces_of(datetime.combine(span.first, time.min, UTC), 60, 24 * span.days)
    return price_steps(site.prices_of(tariff), pieces, [replace(like, span=span, intervals=())])
