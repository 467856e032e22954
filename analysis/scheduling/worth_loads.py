"""A station's load for each hour of a year: as the demand comes, or moved by a schedule."""

from dataclasses import dataclass

import numpy as np

from analysis.scheduling.worth_sites import Site
from core.arrays import Floats
from pumps.calc.cycling import worth_running
from pumps.calc.scheduling.network import Network
from pumps.calc.scheduling.peaks import PeakSearch
from pumps.calc.scheduling.relaxation import Relaxation

DAY_SWING = 0.25  # how far demand may be above its mean by day, and below it by night
DAYTIME = np.isin(np.arange(24), range(8, 20))
HIDDEN_SWING, SWING_DAYS = 0.15, 10  # between days, where the gauge is not read daily
FEWEST_DAILY_FIGURES = 60
SOLVES_FOR_A_CHARGE = 4


@dataclass(frozen=True)
class Case:
    """One way that the demand may have been. Each figure is -1, 0 or 1 times its error."""

    more_water: int = 0
    more_by_day: int = 0
    is_uneven: bool = False


LIKELY = Case()
HARD = Case(more_water=1, more_by_day=1, is_uneven=True)
EASY = Case(more_water=-1, more_by_day=-1)


@dataclass(frozen=True)
class Hourly:
    """By day and clock hour. A station that cycles draws more at its peak than on average."""

    mean_kw: Floats
    peak_kw: Floats


def wanted_cfs(site: Site, case: Case) -> Floats:
    """By day and clock hour. A day's water is kept, as far as the pumps can lift it."""
    most_cfs = site.points[0][-1]
    daily_cfs = site.daily_cfs * (1 + case.more_water * site.error)
    if case.is_uneven and len(np.unique(daily_cfs.round(6))) < FEWEST_DAILY_FIGURES:
        wave = np.sin(2 * np.pi * np.arange(len(daily_cfs)) / SWING_DAYS)
        daily_cfs = daily_cfs * (1 + HIDDEN_SWING * wave)
    daily_cfs = np.minimum(daily_cfs, most_cfs * (1 - site.is_stopped.mean(axis=1)))
    swing_cfs = case.more_by_day * np.minimum(DAY_SWING * daily_cfs, most_cfs - daily_cfs)
    return daily_cfs[:, np.newaxis] + np.outer(swing_cfs, np.where(DAYTIME, 1, -1))


def as_it_comes(site: Site, case: Case) -> Hourly:
    """Water that load control holds back is pumped in the other hours of the day."""
    flows_cfs, powers_kw = site.points
    demand_cfs = wanted_cfs(site, case)
    held_cfs = (demand_cfs * site.is_stopped).sum(axis=1, keepdims=True)
    free_hours = np.maximum((~site.is_stopped).sum(axis=1, keepdims=True), 1)
    flow_cfs = np.where(site.is_stopped, 0, demand_cfs + held_cfs / free_hours)
    hull = worth_running(flows_cfs.tolist(), powers_kw.tolist())
    larger = np.searchsorted(flows_cfs, flow_cfs - 1e-9)
    return Hourly(
        mean_kw=np.interp(flow_cfs, flows_cfs[hull], powers_kw[hull]),
        peak_kw=np.take(powers_kw, larger, mode="clip"),
    )


@dataclass(frozen=True)
class Moved:
    """The load of each lift, by step, and what it costs at the week's prices."""

    cost: float
    loads: list[Hourly]


def moved(network: Network, sites: list[Site]) -> Moved | None:
    """By the scheduler's linear program, with whole lineups for its peaks.

    It takes hundredths of a second for a month. None where the demand cannot be met.
    """
    relaxation = Relaxation(network, [site.points for site in sites])
    solves = SOLVES_FOR_A_CHARGE * len(network.charges)
    peaks = PeakSearch(relaxation, range(len(sites))).choose(solves)
    if peaks.broken_af:
        return None
    relaxation.limit_peaks(peaks.caps_kw[0], peaks.caps_kw[0])
    cost = relaxation.solve().cost
    values = np.array(relaxation.highs.getSolution().col_value)
    loads = []
    for site, columns, edges in zip(sites, relaxation.times, relaxation.edges, strict=True):
        hours_run, lengths, powers_kw = values[columns], np.diff(edges), site.points[1][1:]
        mean_kw = hours_run @ powers_kw / lengths
        peak_kw = np.where(hours_run > 1e-6, powers_kw, 0).max(axis=1)
        loads.append(Hourly(np.repeat(mean_kw, lengths), np.repeat(peak_kw, lengths)))
    return Moved(cost, loads)
