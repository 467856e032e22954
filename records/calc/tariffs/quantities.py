"""How many kWh, kW, horsepower or days of one bill each charge applies to."""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache

from core.periods import DAY, Span
from records.calc.intervals import ZERO
from records.calc.tariffs.assumptions import Assumption
from records.calc.tariffs.model import Basis, BlockUnit, Charge, Load, Tariff, Term, trimmed
from records.calc.tariffs.profile import KW_PER_HP, Profile

ONE = Decimal(1)
DAYS_PER_MONTH = 365.25 / 12
USUAL_BILL_DAYS = range(20, 46)


@dataclass
class Billing:
    """One bill being measured, with the bills before it and what has had to be assumed."""

    profile: Profile
    earlier: Sequence[Profile]
    assumed: set[Assumption] = field(default_factory=set)
    uses_demand: bool = False

    @property
    def load(self) -> Load:
        return self.profile.load

    def quantity(self, tariff: Tariff, charge: Charge, span: Span) -> Decimal:
        """What the charge's price is multiplied by, for the days of the bill in `span`."""
        months = [month for month in _months_of(span) if month.first.month in charge.months]
        if not months:
            return ZERO
        if sum(month.days for month in months) < span.days:
            self.assumed.add(Assumption.PRORATED)
        if charge.kind.basis is Basis.KWH:
            return trimmed(self._energy(tariff, charge, span), 3)
        terms = self.terms(charge, span)
        return trimmed(_in_block(self.size(tariff, charge), charge) * terms, 6)

    def terms(self, charge: Charge, span: Span) -> Decimal:
        """How many of the charge's days, bills or years fall in `span`."""
        months = [month for month in _months_of(span) if month.first.month in charge.months]
        return sum((self._terms(charge, month) for month in months), ZERO)

    def size(self, tariff: Tariff, charge: Charge) -> Decimal:
        """The kW or horsepower that a charge is reckoned on, or 1 for a charge per meter."""
        if charge.kind.basis is Basis.KW:
            return self._demand(tariff, charge)
        if charge.kind.basis is not Basis.HP:
            return ONE
        if self.load.connected_hp is None:
            self.assumed.add(Assumption.NO_HORSEPOWER)
        return self.load.connected_hp or ZERO

    def billed_kw(self, tariff: Tariff, charge: Charge | None = None) -> Decimal:
        """The peak in the charge's hours, or in any hour, after power factor and ratchet."""
        peak_kw = _corrected_peak(self.profile, tariff, charge)
        for earlier in self._ratcheting(tariff):
            held_kw = _corrected_peak(earlier, tariff, charge) * tariff.ratchet_pct / 100
            if held_kw > peak_kw:
                peak_kw = held_kw
                self._assume(earlier.peak_assumption)
        return trimmed(peak_kw, 3)

    def _ratcheting(self, tariff: Tariff) -> Iterator[Profile]:
        """The earlier bills whose peaks the ratchet still holds."""
        if not tariff.ratchet_pct:
            return
        for earlier in reversed(self.earlier):
            if self._months_since(earlier) > tariff.ratchet_months:
                return
            if _middle(earlier).month in tariff.ratchet_season:
                yield earlier

    def _demand(self, tariff: Tariff, charge: Charge | None) -> Decimal:
        self.uses_demand = True
        self._assume(self.profile.peak_assumption)
        if charge and charge.is_timed and self.profile.peak_kw and not self.profile.is_metered:
            self.assumed.add(Assumption.PEAK_IN_EVERY_PERIOD)
        if charge and charge.price < 0:
            # A penalty must not earn a larger credit.
            return trimmed(self.profile.peak_within(charge), 3)
        if tariff.power_factor_pct and self.profile.peak_kw and not self.load.power_factor:
            self.assumed.add(Assumption.NO_POWER_FACTOR)
        history = self._months_since(self.earlier[0]) if self.earlier else 0
        if tariff.ratchet_pct and history < tariff.ratchet_months:
            self.assumed.add(Assumption.SHORT_HISTORY)
        return self.billed_kw(tariff, charge)

    def _energy(self, tariff: Tariff, charge: Charge, span: Span) -> Decimal:
        """Blocks fill with the whole bill's energy, and every hour takes its share of each."""
        if not self.load.kwh:
            return ZERO
        if charge.is_timed:
            self._assume(self.profile.energy_assumption)
        kwh = self.profile.kwh_within(charge, span)
        if not charge.is_block and not charge.is_nested:
            return kwh
        if self.load.kwh < 0:
            return ZERO if charge.block_from or charge.within_from else kwh
        return kwh * self.kwh_in_block(tariff, charge) / self.load.kwh

    def kwh_in_block(self, tariff: Tariff, charge: Charge) -> Decimal:
        bottom_kwh, top_kwh = self.block_kwh(tariff, charge)
        filled_kwh = self.load.kwh if top_kwh is None else min(top_kwh, self.load.kwh)
        return max(ZERO, filled_kwh - bottom_kwh)

    def block_kwh(self, tariff: Tariff, charge: Charge) -> tuple[Decimal, Decimal | None]:
        """Where an energy block starts and ends on this bill."""
        ranges = [(charge.block_from, charge.block_to, charge.block_unit)]
        if charge.is_nested:
            ranges.append((charge.within_from, charge.within_to, charge.within_unit))
        bottom_kwh, tops_kwh = ZERO, []
        for start, end, unit in ranges:
            scale = self._kwh_per(unit, tariff)
            bottom_kwh = max(bottom_kwh, start * scale)
            if end is not None:
                tops_kwh.append(end * scale)
        return bottom_kwh, min(tops_kwh, default=None)

    def _kwh_per(self, unit: BlockUnit, tariff: Tariff) -> Decimal:
        if unit is BlockUnit.KWH_PER_DAY:
            return Decimal(self.load.span.days)
        if unit is BlockUnit.KWH_PER_KW:
            return self._demand(tariff, None)
        if unit is BlockUnit.KWH:
            self._note_length()
            return ONE
        if self.load.connected_hp is not None:
            return self.load.connected_hp
        # Leaving the block out would leave its energy unpriced.
        self._assume(Assumption.HORSEPOWER_FROM_PEAK, self.profile.peak_assumption)
        return self.profile.peak_kw / KW_PER_HP

    def _terms(self, charge: Charge, month: Span) -> Decimal:
        """Days within one calendar month, counted in the charge's days, bills or years."""
        days = Decimal(month.days)
        if charge.kind.term is Term.DAY:
            return days
        if charge.kind.term is Term.BILL:
            self._note_length()
            return days / self.load.span.days
        year = month.first.year
        return days / sum(calendar.monthrange(year, each)[1] for each in set(charge.months))

    def _months_since(self, earlier: Profile) -> int:
        return round((_middle(self.profile) - _middle(earlier)).days / DAYS_PER_MONTH)

    def _note_length(self) -> None:
        if self.load.span.days not in USUAL_BILL_DAYS:
            self.assumed.add(Assumption.ODD_LENGTH)

    def _assume(self, *assumptions: Assumption | None) -> None:
        self.assumed.update(filter(None, assumptions))


@lru_cache(maxsize=4096)  # Every charge of every bill asks.
def _months_of(span: Span) -> tuple[Span, ...]:
    return tuple(span.months())


def _in_block(amount: Decimal, charge: Charge) -> Decimal:
    top = amount if charge.block_to is None else min(amount, charge.block_to)
    return max(ZERO, top - charge.block_from)


def _corrected_peak(profile: Profile, tariff: Tariff, charge: Charge | None) -> Decimal:
    return profile.peak_within(charge) * power_factor_ratio(profile.load, tariff)


def power_factor_ratio(load: Load, tariff: Tariff) -> Decimal:
    """The kW that are billed for each one that is measured."""
    factor = load.power_factor
    if not (factor and tariff.power_factor_pct):
        return ONE
    actual_pct = factor if factor > 1 else 100 * factor
    return max(ONE, tariff.power_factor_pct / actual_pct)


def _middle(profile: Profile) -> date:
    span = profile.load.span
    return span.first + span.days // 2 * DAY
