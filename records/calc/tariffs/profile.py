"""When a bill's energy was used and its peaks fell, from intervals as far as they go."""

from calendar import SATURDAY
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from core.periods import Span
from core.units import DAY_S, HOUR_S
from records.calc.intervals import ZERO, Interval
from records.calc.tariffs.assumptions import Assumption
from records.calc.tariffs.holidays import holidays_in
from records.calc.tariffs.model import Charge, Load, trimmed

KW_PER_HP = Decimal("0.746")  # as tariffs round it
QUARTER_S = 900

Grid = NDArray[np.float64]  # a row for each day of the bill, a column for each clock hour


@dataclass(frozen=True)
class _Metered:
    kwh: Grid
    peak_kw: Grid
    unmetered: Grid  # the fraction of each hour that no interval covers
    longest_s: int


class Profile:
    """One bill's load by day and clock hour.

    `energy_assumption` and `peak_assumption` say what stands in for missing figures. With
    `order`, the energy that no interval places runs at the peak in the hours lowest in it.
    A model's load is given as `hourly`, its kWh and its peak kW, in place of intervals.
    """

    def __init__(
        self,
        load: Load,
        holidays: str = "",
        order: Grid | None = None,
        hourly: tuple[Grid, Grid] | None = None,
    ) -> None:
        self.load = load
        self._months, self._weekends = _calendar(load.span, holidays)
        if hourly:
            metered = _Metered(*hourly, unmetered=np.zeros_like(hourly[0]), longest_s=QUARTER_S)
        else:
            metered = _meter(load) if load.intervals else _unmetered(load.span.days)
        self._metered = metered
        is_hourly = 0 < metered.longest_s <= HOUR_S and metered.peak_kw.any()
        self.is_metered = bool(is_hourly and not metered.unmetered.any())
        self.energy_assumption: Assumption | None = None
        if not self.is_metered:
            self.energy_assumption = Assumption.EVEN_GAPS if is_hourly else Assumption.EVEN_LOAD
        self.peak_kw, self.peak_assumption = self._peak(bool(is_hourly))
        self._order = None if self.is_metered or load.kwh <= 0 else order

    @cached_property
    def _weights(self) -> Grid:
        if self._order is None:
            return _weights(float(self.load.kwh), self._metered)
        return _placed(float(self.load.kwh), self._most_kw(), self._metered, self._order)

    def _most_kw(self) -> float:
        if self.peak_assumption in (None, Assumption.PEAK_FROM_MOTORS):
            return float(self.peak_kw)
        return float(self.load.kwh)  # Nothing bounds it.

    def cells_of(self, charge: Charge) -> NDArray[np.bool_]:
        """By day and hour, whether the charge applies."""
        return self._hours(charge) & _among(charge.months)[self._months, np.newaxis]

    def kwh_within(self, charge: Charge, span: Span) -> Decimal:
        """The energy used in the charge's months and hours, on the days of `span`."""
        is_every_month = set(charge.months).issuperset(self._months.tolist())
        if span == self.load.span and is_every_month and not charge.is_timed:
            return self.load.kwh
        cells = self.cells_of(charge)
        start = (span.first - self.load.span.first).days
        days = slice(start, start + span.days)
        share = self._weights[days][cells[days]].sum() / self._weights.sum()
        return self.load.kwh * Decimal(share)

    def peak_within(self, charge: Charge | None) -> Decimal:
        """The bill's highest demand in the charge's hours, or in any hour."""
        if charge is None or not charge.is_timed:
            return self.peak_kw
        peaks = self._metered.peak_kw[self._hours(charge)]
        if not peaks.size:
            return ZERO
        if self._order is not None and not self._weights[self._hours(charge)].any():
            return ZERO
        if not self.is_metered:
            return self.peak_kw
        # The billed peak is the authority, so the intervals give only the proportion.
        return self.peak_kw * Decimal(peaks.max() / self._metered.peak_kw.max())

    def metered_kw(self, cells: NDArray[np.bool_]) -> float:
        """The highest that the intervals show in those days and hours."""
        return float(self._metered.peak_kw[cells].max(initial=0))

    def in_hours(self, weekday: Sequence[int], weekend: Sequence[int]) -> NDArray[np.bool_]:
        return np.where(self._weekends[:, np.newaxis], _among(weekend), _among(weekday))

    def _hours(self, charge: Charge) -> NDArray[np.bool_]:
        return self.in_hours(charge.weekday_hours, charge.weekend_hours)

    def _peak(self, is_hourly: bool) -> tuple[Decimal, Assumption | None]:
        load = self.load
        if load.peak_kw is not None:
            return load.peak_kw, None
        if load.kwh <= 0:
            return ZERO, None
        metered_kw = trimmed(Decimal(self._metered.peak_kw.max()), 6)
        if self.is_metered:
            is_coarse = self._metered.longest_s > QUARTER_S
            return metered_kw, Assumption.PEAK_FROM_LONG_INTERVALS if is_coarse else None
        least_kw = max(metered_kw, load.kwh / (24 * load.span.days))
        if is_hourly:
            return least_kw, Assumption.PEAK_FROM_SOME_INTERVALS
        if load.connected_hp:
            return max(least_kw, load.connected_hp * KW_PER_HP), Assumption.PEAK_FROM_MOTORS
        return least_kw, Assumption.PEAK_FROM_AVERAGE


@lru_cache(maxsize=4096)  # A district's meters are read on a few dozen days.
def _calendar(span: Span, holidays: str) -> tuple[NDArray[np.int_], NDArray[np.bool_]]:
    """Each day's month, and whether it has the weekend's hours."""
    days = list(span)
    is_off = [day.weekday() >= SATURDAY or day in holidays_in(day.year, holidays) for day in days]
    return np.array([day.month for day in days]), np.array(is_off)


@lru_cache(maxsize=64)
def _unmetered(days: int) -> _Metered:
    return _Metered(np.zeros((days, 24)), np.zeros((days, 24)), np.ones((days, 24)), longest_s=0)


def _weights(kwh: float, metered: _Metered) -> Grid:
    """Each hour's claim on the billed energy. Unmetered hours share what the meter leaves."""
    if kwh <= 0:
        return np.ones_like(metered.kwh)
    weights = metered.kwh
    if metered.unmetered.any():
        left = max(0.0, kwh - metered.kwh.sum())
        weights = weights + left * metered.unmetered / metered.unmetered.sum()
    return weights if weights.any() else np.ones_like(weights)


def _placed(kwh: float, most_kw: float, metered: _Metered, order: Grid) -> Grid:
    """What the meter leaves fills the unmetered hours, at `most_kw`, from the lowest in `order`."""
    left_kwh = max(0.0, kwh - metered.kwh.sum())
    # A bill with more energy than its peak allows must still put all of it somewhere.
    most_kw = max(most_kw, left_kwh / max(metered.unmetered.sum(), 1))
    weights = metered.kwh.copy()
    for level in np.unique(order):
        room_kwh = most_kw * metered.unmetered * (order == level)
        if left_kwh > 0 and room_kwh.any():
            weights += room_kwh * min(1, left_kwh / room_kwh.sum())
            left_kwh -= room_kwh.sum()
    return weights if weights.any() else np.ones_like(weights)


def _meter(load: Load) -> _Metered:
    """The intervals by quarter of an hour. Where they overlap, the shortest wins.

    Quarters are told apart in UTC, so both 01:00 hours of the autumn clock change count.
    """
    hours = 24 * load.span.days
    midnight_s = load.span.first.toordinal() * DAY_S
    kwh, peak_kw, covered_s = [0.0] * hours, [0.0] * hours, [0] * hours
    quarters: dict[int, tuple[int, float]] = {}
    offsets, longest_s = set(), 0
    for interval in sorted(load.intervals, key=attrgetter("seconds")):
        offset = interval.start.utcoffset()
        offset_s = int(offset.total_seconds()) if offset else 0
        for clock_s, seconds in _quarters(interval, midnight_s, hours * HOUR_S):
            quarter, hour = (clock_s - offset_s) // QUARTER_S, clock_s // HOUR_S
            quarter_s, quarter_kwh = quarters.get(quarter, (0, 0.0))
            if not (fresh_s := min(seconds, QUARTER_S - quarter_s)):
                continue
            used = max(0.0, float(interval.kwh)) * fresh_s / interval.seconds
            quarters[quarter] = quarter_s + fresh_s, quarter_kwh + used
            kwh[hour] += used
            covered_s[hour] += fresh_s
            peak_kw[hour] = max(peak_kw[hour], (quarter_kwh + used) * HOUR_S / QUARTER_S)
            offsets.add(offset_s)
            longest_s = interval.seconds
    unmetered = np.clip(1 - np.array(covered_s) / HOUR_S, 0, 1)
    if len(offsets) > 1 and unmetered.sum() <= 1:
        unmetered[:] = 0  # the hour that the spring clock change skips
    by_day = (load.span.days, 24)
    return _Metered(
        np.reshape(kwh, by_day), np.reshape(peak_kw, by_day), unmetered.reshape(by_day), longest_s
    )


def _quarters(interval: Interval, midnight_s: int, bill_s: int) -> Iterator[tuple[int, int]]:
    """The interval's time within the bill, cut at each quarter: (clock seconds, length)."""
    start = interval.start
    clock_s = start.toordinal() * DAY_S + start.hour * HOUR_S + start.minute * 60 - midnight_s
    end_s = min(clock_s + interval.seconds, bill_s)
    clock_s = max(clock_s, 0)
    while clock_s < end_s:
        seconds = min(QUARTER_S - clock_s % QUARTER_S, end_s - clock_s)
        yield clock_s, seconds
        clock_s += seconds


def _among(numbers: Sequence[int]) -> NDArray[np.bool_]:
    return _chosen(tuple(numbers))


@lru_cache(maxsize=256)
def _chosen(numbers: tuple[int, ...]) -> NDArray[np.bool_]:
    """For each clock hour, or each month's number, whether it is one of these."""
    chosen = np.zeros(24, dtype=bool)
    chosen[list(numbers)] = True
    return chosen
