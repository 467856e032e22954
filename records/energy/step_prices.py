"""What a station's power costs in each step of a schedule. See docs/methods/tariffs.md."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np

from core.errors import InputError
from core.periods import DAY, Span
from core.tables.table import format_value
from core.units import HOUR_S
from pumps.models import Station
from records.calc.bill_fit import fit_bills
from records.calc.intervals import ZERO, Interval
from records.calc.logs.days import QUARTER_HOURS, midnight
from records.calc.logs.segments import QUARTER_S
from records.calc.tariffs import DatedTariff, Load
from records.calc.tariffs.steps import Piece, StepPrices, billing_periods, pieces_of, price_steps
from records.energy.files.clocks import with_offset
from records.energy.prices import recent_price
from records.loggers.intervals import stations_logging_power
from records.loggers.logs import station_log
from records.models import Bill, PowerMeter, Tariff
from records.tariffs.loads import loads_for, with_intervals

__all__ = ["StepPrices", "step_prices"]

YEAR = 365 * DAY
BILLS_BACK = 3 * YEAR  # as far as any ratchet looks
LEAST_COVER = 0.9  # of the period so far, without which its peak is not known


def step_prices(
    station: Station, start: datetime, step_minutes: int, steps: int, tariff: Tariff | None = None
) -> StepPrices:
    """By its meter's tariff, or by the one given. Raises InputError where there is no price."""
    start = start.astimezone(station.district.zone)
    pieces = pieces_of(start, step_minutes, steps)
    meters = [meter for meter in station.meters.all() if start.date() in meter.in_service]
    recent = Bill.objects.filter(meter__in=meters, end__gte=start.date() - BILLS_BACK)
    bills = [bill for bill in recent.select_related("meter").order_by("end") if not bill.is_credit]
    meter = max(meters, key=lambda meter: _weight(meter, bills), default=None)
    bills = [bill for bill in bills if bill.meter == meter]

    tariff = tariff or (meter.tariff if meter else None)
    versions = tariff.for_pricing() if tariff else []
    prices = _by_tariff(versions, meter, bills, start, pieces) if versions else None
    if prices is None or not (any(prices.cost_per_kwh) or prices.demand_charges):
        prices = _flat(station, bills, steps)
    if len(meters) > 1:
        note = (
            f"{station} has {len(meters)} meters. All of its power is priced as if it went "
            f"through meter {meter}, though each meter has a peak of its own."
        )
        prices = replace(prices, notes=(*prices.notes, note))
    return prices


def _weight(meter: PowerMeter, bills: Sequence[Bill]) -> tuple[Decimal, bool, bool]:
    """The meter that carries the most stands for the station."""
    kwh = sum((bill.kwh for bill in bills if bill.meter == meter), ZERO)
    return kwh, meter.tariff_id is not None, meter.pump_id is None


def _flat(station: Station, bills: Sequence[Bill], steps: int) -> StepPrices:
    mean = recent_price(station)
    if mean is None:
        raise InputError(
            f"There is no price for the power at {station}. Give its meter a tariff, or enter "
            "a bill with its cost."
        )
    cost_per_kwh = mean.cost_per_kwh
    source = "the district's bills" if mean.yearly_kwh is None else "its bills"
    fit = fit_bills([bill.usage for bill in bills if bill.end > bills[-1].end - YEAR])
    if fit and fit.error_per_kwh < min(fit.cost_per_kwh, cost_per_kwh) / 2:
        cost_per_kwh = min(fit.cost_per_kwh, cost_per_kwh)
    note = f"{station} has no tariff with prices, so every hour has one price, from {source}."
    return StepPrices((cost_per_kwh,) * steps, notes=(note,))


def _by_tariff(
    versions: Sequence[DatedTariff],
    meter: PowerMeter | None,
    bills: Sequence[Bill],
    start: datetime,
    pieces: Sequence[Piece],
) -> StepPrices:
    days = Span(pieces[0].day, pieces[-1].day)
    periods = billing_periods([bill.span for bill in bills], days)
    motors_hp = meter.motors_hp() if meter else None
    loads = loads_for(bills, motors_hp)
    earlier = [load for load in loads if load.span.last < periods[0].first]
    if meter and any(dated.tariff.ratchet_pct for dated in versions):
        earlier = with_intervals(meter.pk, earlier)

    so_far = _intervals_before(meter, periods[0], start) if meter else []
    expected = [_expected(period, loads, motors_hp) for period in periods]
    expected[0] = _with_readings(expected[0], so_far)
    prices = price_steps(versions, pieces, expected, earlier)
    if not prices.demand_charges:
        return prices
    doubts = _doubts(bills, periods[0], so_far, start)
    return replace(prices, notes=(*doubts, *prices.notes))


def _expected(period: Span, loads: Sequence[Load], motors_hp: float | None) -> Load:
    """Like that period's own bill, or the one of a year before, or else the latest."""
    hp = Decimal(str(motors_hp)) if motors_hp else None
    if not loads:
        return Load(period, ZERO, connected_hp=hp)
    middle = period.first + period.days // 2 * DAY
    alike = [load for day in (middle, middle - YEAR) for load in loads if day in load.span]
    like = alike[0] if alike else loads[-1]
    factors = [load.power_factor for load in (*loads, like) if load.power_factor]
    kwh = like.kwh * period.days / like.span.days
    return Load(period, kwh, like.peak_kw, hp, factors[-1] if factors else None)


def _with_readings(expected: Load, so_far: Sequence[Interval]) -> Load:
    """The hours that have been read count as they were, and the rest as expected."""
    unread_share = 1 - sum(read.seconds for read in so_far) / (expected.span.days * 24 * HOUR_S)
    kwh = sum(read.kwh for read in so_far) + expected.kwh * Decimal(max(unread_share, 0))
    peaks_kw = [read.kwh * HOUR_S / max(read.seconds, QUARTER_S) for read in so_far]
    peak_kw = max([expected.peak_kw or ZERO, *peaks_kw]) or None
    return replace(expected, kwh=kwh, peak_kw=peak_kw, intervals=so_far)


def _intervals_before(meter: PowerMeter, period: Span, start: datetime) -> list[Interval]:
    """The utility's readings, and after the last of those the station's log."""
    days = meter.metered_days.filter(day__range=(period.first, start.date())).order_by("day")
    read = [
        interval
        for day in days
        for interval in day.intervals
        if interval.start + timedelta(seconds=interval.seconds) <= start
    ]
    if meter.station is None or meter.station_id not in stations_logging_power([meter]):
        return read
    log = station_log(meter.station, Span(period.first, start.date()))
    power_kw, starts_s = log.whole.power_kw, log.quarters.edges[:-1]
    ends_s = [own.start.timestamp() + own.seconds for own in read if own.seconds <= HOUR_S]
    is_new = (starts_s >= max(ends_s, default=0)) & (starts_s < start.timestamp())
    for quarter in np.flatnonzero(is_new & ~np.isnan(power_kw)):
        moment = with_offset(datetime.fromtimestamp(starts_s[quarter], start.tzinfo))
        kwh = Decimal(f"{power_kw[quarter] * QUARTER_HOURS:.3f}")
        read.append(Interval(meter.number, moment, QUARTER_S, kwh, None))
    return read


def _doubts(
    bills: Sequence[Bill], period: Span, so_far: Sequence[Interval], start: datetime
) -> Iterator[str]:
    if not bills:
        yield "No bills give the read dates, so each bill is taken to be for a calendar month."
    assert start.tzinfo is not None
    passed_s = start.timestamp() - midnight(period.first, start.tzinfo)
    read_s = sum(read.seconds for read in so_far if read.seconds <= HOUR_S)
    if read_s >= LEAST_COVER * passed_s:
        return
    assumed = "the highest reading on record" if so_far else "nothing"
    yield (
        f"The peak since {format_value(period.first)} is not known, and is taken as {assumed}. "
        "If the pumps have drawn more, the saving in demand charges is smaller."
    )
