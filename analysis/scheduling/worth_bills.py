"""A station's year of bills, as they were and with its load moved, by the tariff engine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from analysis.scheduling.worth_loads import HARD, LIKELY, Hourly, as_it_comes
from analysis.scheduling.worth_sites import Site
from core.arrays import Floats
from core.periods import DAY, Span
from records.calc.tariffs import Assumption, DatedTariff, Load
from records.calc.tariffs.both_ways import is_timed, price_both_ways
from records.calc.tariffs.pricing import price_profiles
from records.calc.tariffs.profile import Profile

WHOLE_WEEKS = 364 * DAY  # a year, with each day of the week in its place
HIDDEN_TAX = 0.05  # of a bill. One that is not entered would pass for pumping in dear hours.
MISSED_WATER = 1.5  # a bill's energy over what its water takes

Shape = tuple[Load, tuple[Floats, Floats] | None]  # with its kWh and peak kW by hour, if modelled


@dataclass(frozen=True)
class Priced:
    """A cost for each of a site's bills. A bill that cannot be priced has NaN."""

    costs: Floats
    assumptions: frozenset[Assumption] = frozenset()


@dataclass(frozen=True)
class Paid:
    """What each bill comes to at today's prices, with the pumps run as they were."""

    low: Floats
    likely: Floats
    high: Floats
    as_it_comes: Floats  # had the pumps only followed the demand
    knows_hours: bool


def priced(tariffs: Sequence[DatedTariff], shapes: Sequence[Shape]) -> Priced:
    """A ratchet looks back, so the year before is taken to have been the same."""
    tariff = tariffs[-1].tariff
    profiles = [Profile(load, tariff.holidays, hourly=hourly) for load, hourly in shapes]
    earlier = []
    if tariff.ratchet_pct:
        for load, hourly in shapes:
            span = Span(load.span.first - WHOLE_WEEKS, load.span.last - WHOLE_WEEKS)
            intervals = [own._replace(start=own.start - WHOLE_WEEKS) for own in load.intervals]
            before = replace(load, span=span, intervals=intervals)
            earlier.append(Profile(before, tariff.holidays, hourly=hourly))
    bills = price_profiles(tariffs, earlier + profiles)[len(earlier) :]
    return Priced(
        np.array([np.nan if bill.total is None else float(bill.total) for bill in bills]),
        frozenset(Assumption(text) for bill in bills for text in bill.assumptions),
    )


def unmoved_shapes(site: Site, usual: Hourly, by_readings: bool = True) -> list[Shape]:
    """The billed energy and peak, in the hours of its readings, or else in the model's."""
    shapes: list[Shape] = []
    for load in site.loads:
        rows = site.rows(load.span)
        if (by_readings and _is_read(load)) or not usual.mean_kw[rows].any():
            shapes.append((load, None))
            continue
        peak_kw = load.peak_kw or Decimal(usual.peak_kw[rows].max() * site.scale)
        modelled = replace(load, peak_kw=peak_kw, intervals=())
        shapes.append((modelled, (usual.mean_kw[rows], usual.peak_kw[rows])))
    return shapes


def moved_shapes(site: Site, usual: Hourly, moved: Hourly) -> list[Shape]:
    """A bill's energy may rise, but never falls: that saving belongs to the operating rules."""
    shapes = unmoved_shapes(site, usual)
    year = [site.rows(load.span) for load in site.loads]
    usual_kwh, moved_kwh = (sum(own.mean_kw[rows].sum() for rows in year) for own in (usual, moved))
    billed_kwh = float(sum(load.kwh for load in site.loads))
    more_energy = Decimal(max(moved_kwh / max(usual_kwh, 1e-9), 1))
    for place, (load, rows) in enumerate(zip(site.loads, year, strict=True)):
        expected_kwh = usual.mean_kw[rows].sum() * billed_kwh / max(usual_kwh, 1e-9)
        # Where the gauge has missed water, the pumps had less time to spare than it seems.
        if float(load.kwh) >= MISSED_WATER * expected_kwh or not moved.mean_kw[rows].any():
            continue
        # A billed peak above the model's shows busy days that the model lacks, and they stay.
        billed_kw = float(load.peak_kw or 0)
        factor = max(site.scale, billed_kw / usual.peak_kw[rows].max())
        most_kw = max(billed_kw, site.points[1][-1] * site.scale)
        peak_kw = Decimal(min(moved.peak_kw[rows].max() * factor, most_kw))
        new = replace(load, kwh=load.kwh * more_energy, peak_kw=peak_kw, intervals=())
        shapes[place] = new, (moved.mean_kw[rows], moved.peak_kw[rows])
    return shapes


def paid_by(site: Site) -> Paid:
    """A bill that is lower than the model's shows that the load has been moved already."""
    today, usual = site.prices_of(site.tariff), as_it_comes(site, LIKELY)
    shapes = unmoved_shapes(site, usual)
    modelled = priced(today, shapes).costs
    is_known = np.array([hourly is None for _, hourly in shapes]) | (not is_timed(today))
    following = priced(today, unmoved_shapes(site, usual, by_readings=False)).costs
    if is_known.all():
        return Paid(modelled, modelled, modelled, following, knows_hours=True)

    # NaN where a bill has no cost. Prices may have changed since, so it is taken as a share.
    then = priced(site.billed.prices, shapes).costs
    shown = np.array(site.paid_costs, float) * modelled / np.where(then > 0, then, np.nan)
    hidden = HIDDEN_TAX if today[-1].tariff.tax_pct is None else 0
    cheapest = np.array([float(bill.low) for bill in price_both_ways(today, site.loads)])
    likely = np.fmin(shown, modelled)
    low = np.minimum(np.fmax(shown * (1 - hidden), cheapest), likely)
    by_day = priced(today, unmoved_shapes(site, as_it_comes(site, HARD))).costs
    high = np.fmin(shown, np.maximum(by_day, modelled))
    low, likely, high = (np.where(is_known, modelled, costs) for costs in (low, likely, high))
    return Paid(low, likely, high, following, knows_hours=False)


def _is_read(load: Load) -> bool:
    """Whether hourly or finer readings cover nearly all of the bill."""
    read_hours = sum(own.seconds for own in load.intervals if own.seconds <= 3600) / 3600
    return read_hours >= 0.9 * 24 * load.span.days
