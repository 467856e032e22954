"""The demo's power meters, their bills, the operators' log and the year's budget."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import accumulate, pairwise

from core.periods import DAY, Span
from districts.models import District
from forebay.demo.simulation import World
from forebay.demo.tariffs import add_tariffs
from pumps.models import Station
from records.calc.tariffs import price_bills
from records.models import Bill, EnergyBudget, MeterRead, PowerMeter
from records.tariffs.loads import loads_of

HEATERS_KW = 1.5
DRAIN_KW_PER_AF_A_DAY = 0.12
LOGGED_METER = "4401"
POND_METER = "4401"  # It pays by time of use, yet its station pumps as demand comes.
MULTIPLIER = 400


def add_energy(district: District, world: World, stations: dict[str, Station], today: date) -> None:
    dates = [day for season in world.seasons for day in season.dates]
    standard, timed = add_tariffs(district, dates[0].year, with_cheaper=world.has_faults)
    loads_kw = {}
    for area in world.areas:
        meter = PowerMeter(
            number=area.meter, name=area.station.name, station=stations[area.name], duty=area.duty
        )
        loads_kw[area.meter] = (
            meter,
            [kw for season in world.seasons for kw in season.power_kw[area.name]],
        )
    drained_af = (af for season in world.seasons for af in season.delivered_af.sum(axis=0))
    drain = PowerMeter(number="4410", name="Slough drain", duty="drainage")
    loads_kw[drain.number] = drain, [DRAIN_KW_PER_AF_A_DAY * af for af in drained_af]

    for read_day, (meter, pumps_kw) in enumerate(loads_kw.values(), 12):
        meter.district, meter.tariff = district, standard
        if world.has_faults and meter.number == POND_METER:
            meter.tariff = timed
        meter.save()
        daily_kw = dict(zip(dates, pumps_kw, strict=True))
        bills = list(_bills(meter, daily_kw, read_day, today))
        faulty = {
            (meter.number, today.year - each.end.year, each.end.month): each for each in bills
        }
        Bill.objects.bulk_create(_priced(meter, bills, faulty if world.has_faults else {}))
        if meter.number == LOGGED_METER:
            MeterRead.objects.bulk_create(_weekly_log(meter, daily_kw, today))
    EnergyBudget.objects.create(district=district, year=today.year, cost=525_000, kwh=7_600_000)


def _load_kw(daily_kw: dict[date, float], span: Span) -> list[float]:
    return [HEATERS_KW + daily_kw.get(span.first + day * DAY, 0) for day in range(span.days)]


def _bills(
    meter: PowerMeter, daily_kw: dict[date, float], read_day: int, today: date
) -> Iterator[Bill]:
    years = range(min(daily_kw).year, today.year + 1)
    reads = [
        date(years[0] - 1, 12, 31),
        *(date(year, month, read_day) for year in years for month in range(1, 13)),
    ]
    for start, end in pairwise(read for read in reads if read <= today):
        bill = Bill(district=meter.district, meter=meter, start=start, end=end)
        load_kw = _load_kw(daily_kw, bill.span)
        bill.kwh = Decimal(round(24 * sum(load_kw)))
        bill.peak_kw = Decimal(round(max(load_kw) + 0.5))
        yield bill


def _priced(
    meter: PowerMeter, bills: list[Bill], by_read: dict[tuple[str, int, int], Bill]
) -> list[Bill]:
    """Faults are placed in `by_read`, by meter, years ago and month."""
    assert meter.tariff is not None
    bills = [bill for bill in bills if bill is not by_read.get(("4404", 3, 8))]  # lost in the post
    if doubled := by_read.get(("4403", 1, 8)):
        doubled.kwh *= 2
    if tested_in_winter := by_read.get(("4402", 1, 2)):
        tested_in_winter.peak_kw = Decimal(410)
    priced_bills = price_bills(meter.tariff.for_pricing(), loads_of(meter, bills))
    for bill, priced in zip(bills, priced_bills, strict=True):
        bill.cost = priced.total
    if (overpriced := by_read.get(("4404", 1, 6))) and overpriced.cost:
        overpriced.cost += round(overpriced.kwh * Decimal("0.012"), 2)
    return bills


def _weekly_log(meter: PowerMeter, daily_kw: dict[date, float], today: date) -> Iterator[MeterRead]:
    year = Span(date(today.year, 1, 1), today)
    for day, kwh in list(enumerate(accumulate(24 * kw for kw in _load_kw(daily_kw, year))))[::7]:
        dial = Decimal(20_000 + round(kwh / MULTIPLIER))
        yield MeterRead(
            district=meter.district,
            meter=meter,
            read_on=year.first + day * DAY,
            dial=dial,
            multiplier=MULTIPLIER,
        )
