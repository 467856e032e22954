"""One real week, to see how far the linear program flatters a schedule."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

from analysis.scheduling.worth_loads import moved
from analysis.scheduling.worth_sites import Site
from core.errors import InputError
from pumps.calc.scheduling.network import Network
from pumps.calc.scheduling.schedule import schedule
from pumps.calc.scheduling.week import DemandCharge, Week
from records.pools.switching import switching_of

WEEK_HOURS = 168
WEDNESDAY, NOON = 2, 12  # when someone is there to start the pumps
EFFORT = 0.03  # The first sound schedule for lifts in series can be 6% dear.


def slip_in(period: Week, sites: list[Site], tick: Callable[[], None]) -> float | None:
    """The share by which whole steps under the switching rules cost more.

    The period has at least 14 days. None if no schedule meets its week.
    """
    week = _one_week(period, sites)
    best = moved(Network(week, 1, [site.lineups for site in sites]), sites)
    try:
        real = schedule(week, lambda _: tick(), effort=EFFORT)
    except InputError:  # as with a price that is too large to be right
        return None
    if best is None or real.shortfalls:
        return None
    return max(real.cost / best.cost - 1, 0) if best.cost > 0 else 0


def _one_week(period: Week, sites: list[Site]) -> Week:
    """With the stations' switching rules, and a week's share of the demand charges."""
    first = 24 * ((WEDNESDAY - period.start.weekday()) % 7) + NOON
    hours, start = slice(first, first + WEEK_HOURS), period.start + timedelta(hours=first)
    lifts = []
    for site, lift in zip(sites, period.lifts, strict=True):
        charges = [
            DemandCharge(
                charge.cost_per_kw * WEEK_HOURS / period.steps,
                tuple(step - first for step in charge.steps if first <= step < hours.stop),
                charge.paid_kw,
            )
            for charge in lift.demand_charges
        ]
        local = start.replace(tzinfo=site.station.district.zone)
        lifts.append(
            replace(
                lift,
                cost_per_kwh=lift.cost_per_kwh[hours],
                demand_charges=tuple(charges),
                switching=switching_of(site.station, local, 60, WEEK_HOURS),
            )
        )
    pools = [replace(pool, demand_cfs=pool.demand_cfs[hours]) for pool in period.pools]
    return replace(period, start=start, steps=WEEK_HOURS, pools=tuple(pools), lifts=tuple(lifts))
