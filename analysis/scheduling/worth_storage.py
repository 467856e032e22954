"""What more room in an area's pool would save, beyond the best that today's allows."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from analysis.calc.ranges import Range, capital_recovery_factor, roughly
from analysis.scheduling.worth_loads import EASY, HARD, LIKELY, Case
from analysis.scheduling.worth_options import Options
from analysis.scheduling.worth_results import LEAST_COST, MoreStorage
from analysis.scheduling.worth_trials import Plan
from core.units import AF_PER_CFS_DAY
from districts.models import ServiceArea

SIZES_DAYS = (0.25, 0.5, 1)  # of the water of the area's busiest bill
LEAST_SHARE = 0.02  # of what is scheduled already. Less is within the model's error.
ENOUGH = 0.8  # of the largest size's saving, which makes a smaller one the better buy


class StorageStudy:
    def __init__(self, options: Options) -> None:
        self.trials, self.now = options.trials, options.now
        self.offers = [{}, *options.offers[:1]]

    def sizes_for(self, area: ServiceArea) -> Iterator[MoreStorage]:
        """Nothing where even the largest size would save little."""
        sizes_af = self._sizes_af(area)
        largest = [
            self._with(area, sizes_af[-1], replace(self.now, tariffs=own)) for own in self.offers
        ]
        if not sizes_af[0] or not any(
            area.pk in (site.source_id, site.target_id) for site in self.trials.movable(largest[0])
        ):
            return
        gains = [self._gain(plan, LIKELY) for plan in largest]
        moved_cost = self.trials.run(self.now).moved_cost
        if max(gains) < max(LEAST_COST, LEAST_SHARE * moved_cost):
            return
        plan = replace(self.now, tariffs=largest[gains.index(max(gains))].tariffs)
        saved_costs = {size: self._real_gain(self._with(area, size, plan)) for size in sizes_af}
        most_cost = max(saved_costs.values())
        if most_cost < LEAST_COST:
            return
        suggested_af = min(size for size in sizes_af if saved_costs[size] >= ENOUGH * most_cost)

        district = area.district
        yearly_share = capital_recovery_factor(district.interest_pct, district.lining_life_years)
        for size_af, saved_cost in saved_costs.items():
            ends = [saved_cost]
            if size_af == suggested_af:
                ends += [self._gain(self._with(area, size_af, plan), case) for case in (HARD, EASY)]
            yield MoreStorage(
                area_id=area.pk,
                area=area.name,
                now_af=self.now.storage_af.get(area.pk, 0),
                added_af=size_af,
                saved_cost=Range(min(ends), saved_cost, max(ends)),
                worth_cost=saved_cost / yearly_share,
                tariff=next((tariff.name for tariff in plan.tariffs.values()), ""),
                is_suggested=size_af == suggested_af,
            )

    def _sizes_af(self, area: ServiceArea) -> list[float]:
        flows_cfs = [
            float(site.daily_cfs[site.rows(load.span)].mean())
            for site in self.trials.sites
            if area.pk in (site.source_id, site.target_id)
            for load in site.loads
        ]
        day_af = max(flows_cfs, default=0) * AF_PER_CFS_DAY
        return [roughly(days * day_af * 100) / 100 for days in SIZES_DAYS]

    def _with(self, area: ServiceArea, added_af: float, plan: Plan) -> Plan:
        room_af = self.now.storage_af.get(area.pk, 0) + added_af
        return replace(plan, storage_af={**self.now.storage_af, area.pk: room_af})

    def _real_gain(self, plan: Plan) -> float:
        """Less what whole steps and the switching rules lose, beyond what they lose already."""
        slip = self.trials.slip(plan)
        if slip is None:
            return 0
        now = replace(self.now, tariffs=plan.tariffs)
        slip_now_cost = (self.trials.slip(now) or 0) * self.trials.run(now).moved_cost
        slip_cost = max(slip * self.trials.run(plan).moved_cost - slip_now_cost, 0)
        return max(self._gain(plan, LIKELY) - slip_cost, 0)

    def _gain(self, plan: Plan, case: Case) -> float:
        gain = self._least_cost_now(case) - self.trials.run(plan, case).cost
        return 0 if isnan(gain) else max(gain, 0)

    def _least_cost_now(self, case: Case) -> float:
        """Storage gets no credit for what a tariff or a schedule could save without it."""
        plans = [replace(self.now, tariffs=offer) for offer in self.offers]
        return min(self.trials.run(plan, case).cost for plan in plans)
