"""Prices by step, against the rise in the bills that the tariff engine prices."""

import random
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal as D
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from core.periods import DAY, Span
from records.calc.intervals import Interval
from records.calc.tariffs import BlockUnit, Charge, DatedTariff, Load, Tariff, price_bills
from records.calc.tariffs import ChargeKind as Kind
from records.calc.tariffs.steps import FALLING_BLOCKS, billing_periods, pieces_of, price_steps
from records.energy.files.clocks import with_offset
from records.tariffs.urdb import read_urdb

SAMPLES = Path(__file__).parents[4] / "shared" / "samples"
ZONE = ZoneInfo("America/Boise")
HOUR = timedelta(hours=1)
# Over both changes of the clocks, a change of season, holidays and a read date.
STARTS = [(2025, 3, 6), (2025, 5, 24), (2025, 6, 29), (2025, 8, 28), (2025, 10, 29), (2025, 7, 11)]


def bill(span, kw_at, power_factor=None):
    """With a reading for every hour."""
    moment = datetime.combine(span.first, datetime.min.time(), ZONE).astimezone(UTC)
    intervals = []
    while (clock := moment.astimezone(ZONE)).date() <= span.last:
        intervals.append(Interval("M", with_offset(clock), 3600, D(kw_at(moment)), None))
        moment += HOUR
    kwh = sum(interval.kwh for interval in intervals)
    return Load(span, kwh, None, D(500), power_factor, intervals)


def both_costs(tariffs, rng, start, usual_kw, most_kw, runs_on=False):
    """Of a week's random load, by step prices and by whole bills."""
    start = datetime(*start, rng.randrange(24), tzinfo=ZONE)
    pieces = pieces_of(start, 60, 168)
    added_kw = [rng.randint(0, most_kw) for _ in range(168)]
    added = {start.astimezone(UTC) + step * HOUR: kw for step, kw in enumerate(added_kw)}
    last = Span(date(2025, 1, 15), date(2025, 2, 14))
    periods = billing_periods([last], Span(pieces[0].day, pieces[-1].day))
    factor = rng.choice([None, D("0.8")])
    earlier = [bill(last, lambda moment: usual_kw + 4 * moment.hour, factor)]

    def before_kw(moment):
        is_busy = moment < start or (runs_on and moment not in added)
        return usual_kw + moment.hour if is_busy else 0

    before = [bill(span, before_kw, factor) for span in periods]
    after = [bill(span, lambda at: before_kw(at) + added.get(at, 0), factor) for span in periods]
    # One at a time, since what a ratchet adds to later bills is left out on purpose.
    rise = sum(
        price_bills(tariffs, [*earlier, new])[-1].total
        - price_bills(tariffs, [*earlier, old])[-1].total
        for old, new in zip(before, after, strict=True)
    )
    prices = price_steps(tariffs, pieces, before, earlier)
    cost = sum(kw * price for kw, price in zip(added_kw, prices.cost_per_kwh, strict=True))
    for charge in prices.demand_charges:
        peak_kw = max(added_kw[step] for step in charge.steps)
        cost += charge.cost_per_kw * max(peak_kw - charge.paid_kw, 0)
    return cost, float(rise)


def random_tariff(rng):
    def price(low, high):
        return D(f"{rng.uniform(low, high):.4f}")

    def times():
        first = rng.randrange(18)
        hours = tuple(range(first, first + rng.randint(2, 6)))
        months = rng.choice([tuple(range(1, 13)), (6, 7, 8), (3, 4, 5, 9, 10)])
        return {"months": months, "weekday_hours": hours, "weekend_hours": rng.choice([(), hours])}

    charges = [
        Charge("Energy", Kind.ENERGY, price(0.03, 0.1)),
        Charge("Peak", Kind.ENERGY, price(0.05, 0.3), **times()),
        Charge("Night credit", Kind.ENERGY, -price(0, 0.02), **times()),
        Charge("Peak demand", Kind.DEMAND, price(2, 20), **times()),
        Charge("Daily demand", Kind.DEMAND_DAILY, price(0, 0.5), **times()),
        Charge("First kW", Kind.DEMAND, price(0, 4), block_to=D(200)),
        Charge("Other kW", Kind.DEMAND, price(4, 9), block_from=D(200)),
        Charge("Service", Kind.FIXED, D(30)),
    ]
    return Tariff(
        "Random",
        tuple(charges),
        ratchet_pct=D(rng.choice([0, 0, 90])),
        power_factor_pct=rng.choice([None, D(90)]),
        tax_pct=D(6),
        holidays="Memorial Day, Jul 4, Labor Day",
    )


@pytest.mark.parametrize("seed", range(24))
def test_step_prices_give_the_rise_in_the_bills(seed):
    rng, start = random.Random(seed), STARTS[seed % len(STARTS)]
    tariffs = [DatedTariff(None, random_tariff(rng))]
    if seed % 4 == 0:
        tariffs.append(DatedTariff(date(*start) + 3 * DAY, random_tariff(rng)))
    cost, rise = both_costs(tariffs, rng, start, rng.choice([0, 100, 250]), 300)
    assert cost == pytest.approx(rise, rel=0.001)


@pytest.mark.parametrize("unit", BlockUnit)
def test_a_small_load_pays_the_block_that_it_falls_in(unit):
    size = {"kwh": 900_000, "kwh-per-day": 30_000, "kwh-per-kw": 200, "kwh-per-hp": 1500}[unit]
    first = {"block_to": D(size), "block_unit": unit}
    charges = (
        Charge("First", Kind.ENERGY, D("0.09"), **first),
        Charge("Rest", Kind.ENERGY, D("0.05"), block_from=D(size), block_unit=unit),
        Charge("Peak", Kind.ENERGY, D("0.1"), weekday_hours=(16, 17, 18), **first),
    )
    tariffs = [DatedTariff(None, Tariff("Blocks", charges))]
    cost, rise = both_costs(tariffs, random.Random(1), (2025, 7, 20), 4000, 40, runs_on=True)
    assert cost == pytest.approx(rise, rel=0.001)


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("name", ["sce_tou8_option_d.json", "reopt_multi_tier.json"])
def test_the_urdb_samples(name, start):
    if not (SAMPLES / name).exists():
        pytest.skip("the sample files are not here")
    tariffs = [DatedTariff(None, read_urdb((SAMPLES / name).read_bytes())[0].tariff)]
    cost, rise = both_costs(tariffs, random.Random(2), start, 600, 900, runs_on=True)
    assert cost == pytest.approx(rise, rel=0.001)


def prices_of(charges, start, step_minutes, steps, peak_kw=None):
    expected = Load(Span.month(start.date()), D(1000), peak_kw)
    tariffs = [DatedTariff(None, Tariff("Tariff", charges))]
    return price_steps(tariffs, pieces_of(start, step_minutes, steps), [expected])


def test_a_step_across_the_start_of_the_peak_pays_its_share():
    peak = Charge("Peak", Kind.ENERGY, D("0.3"), weekday_hours=(16,))
    prices = prices_of((peak,), datetime(2025, 7, 8, 15, 30, tzinfo=ZONE), 45, 3)
    assert prices.cost_per_kwh == pytest.approx((0.1, 0.3, 0))


def test_a_price_that_falls_with_the_peak_is_taken_at_the_usual_peak():
    charges = (
        Charge("First", Kind.DEMAND, D(12), block_to=D(150)),
        Charge("Rest", Kind.DEMAND, D(8), block_from=D(150)),
    )
    prices = prices_of(charges, datetime(2025, 7, 8, tzinfo=ZONE), 60, 2, peak_kw=D(400))
    assert [(charge.cost_per_kw, charge.paid_kw) for charge in prices.demand_charges] == [(8, 0)]
    assert prices.notes == (FALLING_BLOCKS,)


def test_periods_follow_the_last_read_date():
    billed = [Span(date(2024, 12, 1), date(2024, 12, 30))]
    assert billing_periods(billed, Span(date(2025, 2, 25), date(2025, 3, 3))) == [
        Span(date(2025, 1, 31), date(2025, 2, 27)),
        Span(date(2025, 2, 28), date(2025, 3, 30)),
    ]
