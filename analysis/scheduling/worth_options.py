"""What a group of linked stations would save by a schedule, on each tariff that it could take."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from analysis.calc.ranges import Range
from analysis.scheduling.worth_bills import paid_by
from analysis.scheduling.worth_loads import EASY, HARD
from analysis.scheduling.worth_results import LEAST_COST, Doubt, MonthCost, Option
from analysis.scheduling.worth_sites import Site
from analysis.scheduling.worth_trials import Plan, Trial, Trials
from records.calc.tariffs import Assumption
from records.calc.tariffs.both_ways import price_both_ways
from records.calc.tariffs.model import Basis
from records.models import Tariff

MOST_TARIFFS = 3  # beside the meters' own
LEAST_SLIP = 0.01  # One week cannot show that a schedule does better than this.
UNTRIED_SLIP = 0.03
NO_MOTORS = {Assumption.NO_HORSEPOWER, Assumption.HORSEPOWER_FROM_PEAK}


class Options:
    def __init__(self, trials: Trials, now: Plan, tariffs: Sequence[Tariff]) -> None:
        self.trials, self.now, self.tariffs = trials, now, tariffs
        self.sites = trials.movable(now)
        self.paid = {site: paid_by(site) for site in self.sites}

    @cached_property
    def own(self) -> Trial:
        return self.trials.run(self.now)

    @cached_property
    def offers(self) -> list[dict[Site, Tariff]]:
        """The tariffs that could cost the least, each for the sites that may take it."""
        offers = []
        for tariff in self.tariffs:
            sites = [site for site in self.trials.sites if _is_offered(tariff, site)]
            gains = {site: _at_best(site, site.tariff) - _at_best(site, tariff) for site in sites}
            if gaining := [site for site in sites if gains[site] > 0]:
                offers.append(
                    (sum(gains[site] for site in gaining), dict.fromkeys(gaining, tariff))
                )
        offers.sort(key=lambda offer: -offer[0])
        return [changes for _, changes in offers[:MOST_TARIFFS]]

    def all(self) -> Iterator[Option]:
        if not self.sites:
            return
        yield self._option(self.now, self.own)
        for offer in self.offers:
            changes = {site: tariff for site, tariff in offer.items() if site in self.sites}
            if not changes:
                continue
            trial = self.trials.run(replace(self.now, tariffs=changes))
            # Each meter has its own choice, so one that would lose stays where it is.
            winning = {
                site: tariff
                for site, tariff in changes.items()
                if trial.bills[site].costs.sum() < self.own.bills[site].costs.sum()
            }
            plan = replace(self.now, tariffs=winning or changes)
            if plan.tariffs != changes:
                trial = self.trials.run(plan)
            if not np.isnan(trial.cost):
                yield self._option(plan, trial)

    def paid_cost(self, end: str = "likely") -> float:
        """`end` names one of the figures of `Paid`."""
        return sum(float(getattr(own, end).sum()) * site.offset for site, own in self.paid.items())

    def _cost(self, trial: Trial) -> float:
        return sum(float(trial.bills[site].costs.sum()) * site.offset for site in self.sites)

    def _option(self, plan: Plan, trial: Trial) -> Option:
        paid = Range(self.paid_cost("low"), self.paid_cost(), self.paid_cost("high"))
        best_cost, slip = self._cost(trial), 0.0
        cost, doubt = Range.exactly(best_cost), self._missing(plan, trial)
        if paid.likely - best_cost >= LEAST_COST:
            tried = self.trials.slip(plan)
            slip = UNTRIED_SLIP if tried is None else tried
            doubt = doubt or (Doubt.RULES if tried is None else Doubt.NONE)
            ends = [best_cost, *(self._cost(self.trials.run(plan, case)) for case in (HARD, EASY))]
            slips = Range(0, slip, 2 * max(slip, LEAST_SLIP))
            cost = Range(min(ends), best_cost, max(ends)) + slips * trial.moved_cost
            # Would it be sure, but for what the real week lost?
            if slip > LEAST_SLIP and cost.high >= paid.low > max(ends):
                doubt = doubt or Doubt.RULES
        saved = paid - cost
        if not plan.tariffs:  # The pumps can always go on as they are.
            saved = saved.not_below_zero()
        if saved.low <= 0 and not doubt:
            knows_hours = all(own.knows_hours for own in self.paid.values())
            doubt = Doubt.WATER if knows_hours else Doubt.HOURS

        with_slip = cost.likely / best_cost if best_cost else 1
        by_station = {
            site.station.pk: site.offset
            * float(paid.likely.sum() - trial.bills[site].costs.sum() * with_slip)
            for site, paid in self.paid.items()
        }
        alone = self._cost(self.trials.unmoved(self.now)) - self._cost(self.trials.unmoved(plan))
        tariff = next(iter(plan.tariffs.values()), None)
        return Option(
            saved_cost=saved,
            saved_cost_by_station=by_station,
            unscheduled_cost=alone,
            months=self._months(trial, with_slip),
            doubt=doubt,
            tariff_id=tariff.pk if tariff else None,
            tariff=tariff.name if tariff else "",
            meters=tuple(site.billed.meter.number for site in plan.tariffs),
        )

    def _missing(self, plan: Plan, trial: Trial) -> Doubt:
        for site in self.sites:
            if site in plan.tariffs and trial.bills[site].assumptions & NO_MOTORS:
                return Doubt.MOTORS
            prices = [*site.prices_of(site.tariff), *site.prices_of(plan.tariff_of(site))]
            bases = {charge.kind.basis for dated in prices for charge in dated.tariff.charges}
            busy = [load for load in site.loads if site.daily_cfs[site.rows(load.span)].any()]
            if Basis.KW in bases and not all(load.peak_kw or load.intervals for load in busy):
                return Doubt.PEAKS
        return Doubt.NONE

    def _months(self, trial: Trial, with_slip: float) -> list[MonthCost]:
        paid: dict[date, float] = defaultdict(float)
        scheduled: dict[date, float] = defaultdict(float)
        for site in self.sites:
            for place, load in enumerate(site.loads):
                month = load.span.last.replace(day=1)
                paid[month] += float(self.paid[site].likely[place]) * site.offset
                scheduled[month] += float(trial.bills[site].costs[place]) * site.offset * with_slip
        return [MonthCost(month, paid[month], scheduled[month]) for month in sorted(paid)]


def _is_offered(tariff: Tariff, site: Site) -> bool:
    """Another utility's tariff is not, and one that is only partly read would look cheap."""
    versions = tariff.for_pricing()
    if tariff == site.tariff or tariff.utility != site.tariff.utility or not versions:
        return False
    return site.billed.meter.in_service_until is None and not versions[-1].tariff.not_understood


def _at_best(site: Site, tariff: Tariff) -> float:
    """The year's bills with the load in its cheapest hours, as a first sifting of tariffs."""
    loads = [replace(load, intervals=()) for load in site.loads]
    bills = price_both_ways(site.prices_of(tariff), loads)
    if any(bill.even.total is None for bill in bills):
        return np.inf
    return float(sum(bill.low for bill in bills))
