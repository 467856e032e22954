"""The fit and its range, against hand calculation, statsmodels and simulated stations."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analysis.calc.ranges import Range
from analysis.calc.savings import margins
from analysis.calc.savings.baseline import Term
from analysis.calc.savings.periods import Period
from analysis.calc.savings.saving import Refusal, Saving
from analysis.calc.savings.student import t_value
from analysis.calc.savings.verdicts import Hopes, Verdict, judge, weigh
from benchmarks.savings import MIXED, SHAPES, simulate, trial
from core.periods import Span

NEW_YEAR = Span(date(2024, 1, 1), date(2024, 1, 1))
SEASON_AF = {4: 100, 5: 200, 6: 300, 7: 400, 8: 350, 9: 250, 10: 120}


def month(year, number, kwh, volume_af):
    return Period(Span.month(date(year, number, 1)), kwh, volume_af)


def season(year, kwh_per_af, scatter=0.0):
    return [
        month(year, number, af * kwh_per_af * (1 + scatter * (-1) ** (number + year)), af)
        for number, af in SEASON_AF.items()
    ]


def simulated(shape, seed):
    station = simulate(shape, np.random.default_rng(seed))
    return Saving.of(station.periods, Span(station.changed_on, station.changed_on))


def test_t_is_that_of_the_tables():
    assert [round(t_value(0.9, n), 3) for n in (1, 2, 5, 30, 120)] == [
        6.314,
        2.92,
        2.015,
        1.697,
        1.658,
    ]


def test_t_is_scipys():
    stats = pytest.importorskip("scipy.stats")
    for degrees in (*range(1, 40), 364, 1095):
        assert t_value(0.9, degrees) == pytest.approx(stats.t.ppf(0.95, degrees), rel=1e-8)


def test_a_case_worked_by_hand():
    # 100 kWh + 10 kWh/AF, with residuals of +10, −10, −10, +10, which no line can take up.
    rows = [(210, 10), (290, 20), (390, 30), (510, 40)]
    before = [month(2023, number, *row) for number, row in enumerate(rows, 5)]
    saving = Saving.of([*before, month(2024, 6, 300, 25), month(2024, 7, 380, 35)], NEW_YEAR)
    assert saving.baseline.coefficients == pytest.approx({Term.PERIOD: 100, Term.WATER: 10})
    assert saving.saved.likely == pytest.approx(350 + 450 - 680)
    assert saving.baseline.r_squared == pytest.approx(1 - 400 / 50_400)
    # t = 2.920, M = 2.004, CV = √200 / 350, and ρ is negative, so P′ = P = 4.
    by_hand = 2.920 * 1.00591 * 0.040406 * (1.5 / 2) ** 0.5 * 800
    assert saving.by_caltrack.high - 120 == pytest.approx(by_hand, rel=1e-3)


@pytest.mark.parametrize("name", ["mixed", "a well that draws down", "daily rows"])
@pytest.mark.parametrize("seed", range(3))
def test_the_fit_and_its_plain_range_are_statsmodels(name, seed, monkeypatch):
    api = pytest.importorskip("statsmodels.api")
    saving = simulated(SHAPES[name], seed)
    columns = {
        Term.PERIOD: lambda period: 1,
        Term.DAYS: lambda period: period.span.days,
        Term.WATER: lambda period: period.volume_af,
        Term.LIFT: lambda period: period.volume_af * period.lift_ft,
    }
    before, after = (
        np.array([[columns[term](own) for term in saving.baseline.coefficients] for own in side])
        for side in (saving.sides.before, saving.sides.after)
    )
    used = np.array([period.used for period in saving.sides.before])
    peer = api.OLS(used, before).fit()
    assert list(saving.baseline.coefficients.values()) == pytest.approx(peer.params, rel=1e-6)
    assert saving.baseline.r_squared == pytest.approx(1 - peer.ssr / peer.centered_tss)
    assert saving.baseline.cv_rmse == pytest.approx(peer.scale**0.5 / used.mean())

    # With even, independent noise alone, the range is the textbook's for a sum of predictions.
    for kinds in ("CARRY_OVERS", "DAILY_CARRY_OVERS", "GROWTHS"):
        monkeypatch.setattr(margins, kinds, (0,))
    total = peer.t_test(after.sum(axis=0))
    low, high = total.conf_int(alpha=0.1)[0]
    widening = (1 + len(after) * peer.scale / total.sd.item() ** 2) ** 0.5
    assert saving.expected == pytest.approx(total.effect.item())
    assert saving.saved.high - saving.saved.likely == pytest.approx((high - low) / 2 * widening)


def test_the_range_holds_the_truth_nine_times_in_ten():
    assert 425 <= trial(MIXED, stations=500, seed=18).held <= 475


def test_idle_months_and_the_month_of_the_work_are_on_neither_side():
    winter = [month(2023, 12, 40, 0), month(2024, 1, 40, 0)]
    periods = [*season(2023, 100), *winter, *season(2024, 90)]
    saving = Saving.of(reversed(periods), Span(date(2024, 4, 10), date(2024, 4, 10)))
    assert (len(saving.sides.before), len(saving.sides.during)) == (7, 1)
    assert saving.saved.likely == pytest.approx(10 * (1720 - 100))


def test_a_bill_of_nothing_for_water_that_was_pumped_is_no_saving():
    saving = Saving.of([*season(2023, 100), *season(2024, 100), month(2025, 6, 0, 300)], NEW_YEAR)
    assert saving.saved.likely == pytest.approx(0, abs=1e-6)
    assert judge(saving).verdict is Verdict.DID_NOT_PAY


def test_lift_is_added_only_where_it_helps():
    lifts_ft = [100, 130, 110, 150, 120, 160, 105]
    flat = [replace(own, lift_ft=ft) for own, ft in zip(season(2023, 100), lifts_ft, strict=True)]
    assert Term.LIFT not in Saving.of(flat, NEW_YEAR).baseline.coefficients
    rising = [replace(own, used=1.5 * own.volume_af * own.lift_ft) for own in flat]
    assert Saving.of(rising, NEW_YEAR).baseline.coefficients[Term.LIFT] == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("periods", "refusal"),
    [
        (season(2023, 100)[:3] + season(2024, 90), Refusal.TOO_FEW_BEFORE),
        (season(2023, 100, scatter=0.4) + season(2024, 90), Refusal.POOR_FIT),
        ([month(2023, n, 900 + n % 2, 50) for n in range(1, 13)], Refusal.POOR_FIT),
        (season(2023, 100), Refusal.NOTHING_AFTER),
    ],
)
def test_nothing_is_claimed(periods, refusal):
    assert Saving.of(periods, NEW_YEAR).refusal is refusal


def test_water_outside_the_fit_is_noticed():
    wet = month(2024, 7, 50_000, 600)
    assert Saving.of(
        [*season(2023, 100), *season(2024, 90)[:3], wet], NEW_YEAR
    ).outside_the_fit == [wet]


def test_a_winter_fix_is_known_in_summer_and_a_smaller_one_later():
    saving = Saving.of([*season(2022, 100, 0.04), *season(2023, 100, 0.04)], NEW_YEAR)
    large, small = (judge(saving, Hopes(promised=share)) for share in (0.2, 0.04))
    # April to June are the first months to hold a third of the year's 1,720 AF.
    assert (large.verdict, large.known_by) == (Verdict.TOO_EARLY, date(2024, 6, 30))
    assert small.known_by > large.known_by
    assert small.known_by.month in SEASON_AF


@pytest.mark.parametrize(
    ("saved", "verdict"),
    [
        (Range(700, 900, 1100), Verdict.PROVEN),
        (Range(300, 500, 700), Verdict.FELL_SHORT),
        (Range(50, 100, 150), Verdict.DID_NOT_PAY),
        (Range(-300, 100, 500), Verdict.DID_NOT_PAY),
        (Range(-300, 400, 1100), None),
    ],
)
def test_verdicts(saved, verdict):
    assert weigh(saved, Hopes(promised=1000, least_promised=800, to_pay=200)) is verdict
