"""A bill that has not closed yet, and what one more kWh or kW would add to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

import numpy as np

from core.periods import Span
from records.calc.intervals import ZERO
from records.calc.tariffs.model import ALL_HOURS, Basis, Charge, DatedTariff, Load, Tariff
from records.calc.tariffs.pricing import parts_of, profile_of
from records.calc.tariffs.profile import Grid, Profile
from records.calc.tariffs.quantities import Billing, power_factor_ratio

Hours = tuple[tuple[int, ...], tuple[int, ...]]  # on weekdays, and at weekends
ANY_HOUR: Hours = (ALL_HOURS, ALL_HOURS)
LEAST_COST_PER_KW = 1e-4


@dataclass(frozen=True)
class PeakPrice:
    """What each kW above `above_kw` costs, in the `cells` of the bill's days and hours."""

    cost_per_kw: float
    above_kw: float
    cells: np.ndarray


@dataclass(frozen=True)
class _Term:
    """One charge's price for the kW between two measured peaks."""

    cost_per_kw: float
    from_kw: float
    to_kw: float


class OpenBill:
    """`expected` is the whole bill as it is likely to close, with the intervals read so far."""

    def __init__(
        self, tariffs: Sequence[DatedTariff], expected: Load, earlier: Sequence[Profile]
    ) -> None:
        # A bill with nothing on it has no blocks to share out, so it is given its first kWh.
        self.load = replace(expected, kwh=max(expected.kwh, Decimal(1)))
        self.tariffs, self.earlier = tariffs, earlier
        self.profile = profile_of(tariffs, self.load)
        self.billing = Billing(self.profile, earlier)
        self.parts = parts_of(tariffs, expected.span)
        self.with_tax = 1 + float(self.parts[-1].tariff.tax_pct or 0) / 100
        self.has_falling_blocks = False

    def cost_per_kwh(self) -> Grid:
        """By day and hour.

        Every hour takes its share of each block. So a kWh pays that share in its own hour, and
        also moves the shares of all the other hours toward the block that it falls in.
        """
        kwh, grid = self.load.kwh, np.zeros((self.load.span.days, 24))
        for span, tariff, charge in self._charges(Basis.KWH):
            bottom_kwh, top_kwh = self.billing.block_kwh(tariff, charge)
            block_share = float(self.billing.kwh_in_block(tariff, charge) / kwh)
            takes_the_next = bottom_kwh <= kwh and (top_kwh is None or kwh < top_kwh)
            hours_share = float(self.profile.kwh_within(charge, span) / kwh)
            in_part = np.array([day in span for day in self.load.span])[:, np.newaxis]
            grid += float(charge.price) * block_share * (self.profile.cells_of(charge) & in_part)
            grid += float(charge.price) * hours_share * (takes_the_next - block_share)
        return grid * self.with_tax

    def peak_prices(self) -> list[PeakPrice]:
        """Charges that cover the same hours are joined, since one peak sets them all."""
        terms: dict[Hours, list[_Term]] = defaultdict(list)
        for span, tariff, charge in self._charges(Basis.KW):
            hours = tuple(sorted(charge.weekday_hours)), tuple(sorted(charge.weekend_hours))
            terms[hours].append(self._demand_term(span, tariff, charge))
        terms[ANY_HOUR].append(self._blocks_per_kw())

        prices = []
        for hours, own_terms in terms.items():
            cells = self.profile.in_hours(*hours)
            for above_kw, cost_per_kw in self._rises(own_terms, self.profile.metered_kw(cells)):
                prices.append(PeakPrice(cost_per_kw * self.with_tax, above_kw, cells))
        return prices

    def _charges(self, basis: Basis) -> Iterator[tuple[Span, Tariff, Charge]]:
        for span, tariff in self.parts:
            for charge in tariff.charges:
                if charge.kind.basis is basis:
                    yield span, tariff, charge

    def _demand_term(self, span: Span, tariff: Tariff, charge: Charge) -> _Term:
        ratio, held_kw = 1.0, 0.0
        if charge.price > 0:  # A credit is on the measured peak.
            ratio = float(power_factor_ratio(self.load, tariff))
            held_kw = self._held_kw(tariff, charge)
        top_kw = np.inf if charge.block_to is None else float(charge.block_to)
        return _Term(
            cost_per_kw=float(charge.price * self.billing.terms(charge, span)) * ratio,
            from_kw=max(float(charge.block_from), held_kw) / ratio,
            to_kw=top_kw / ratio,
        )

    def _held_kw(self, tariff: Tariff, charge: Charge | None) -> float:
        """What the ratchet bills though nothing runs."""
        idle = Billing(Profile(Load(self.load.span, ZERO, ZERO)), self.earlier)
        return float(idle.billed_kw(tariff, charge))

    def _blocks_per_kw(self) -> _Term:
        """Where blocks are so many kWh for each kW, a higher peak keeps more in the dear ones."""
        tariff = self.parts[-1].tariff
        held_kw = self._held_kw(tariff, None) / float(power_factor_ratio(self.load, tariff))
        peak_kw = max(self.profile.peak_kw, Decimal(held_kw))
        rise = self._energy_cost(peak_kw + 1) - self._energy_cost(peak_kw)
        return _Term(rise, held_kw, np.inf)

    def _energy_cost(self, peak_kw: Decimal) -> float:
        profile = profile_of(self.tariffs, replace(self.load, peak_kw=peak_kw))
        billing = Billing(profile, self.earlier)
        costs = [
            billing.quantity(tariff, charge, span) * charge.price
            for span, tariff, charge in self._charges(Basis.KWH)
        ]
        return float(sum(costs))

    def _rises(self, terms: Sequence[_Term], reached_kw: float) -> Iterator[tuple[float, float]]:
        """Each peak at which the price of a kW rises, and by how much.

        A schedule cannot weigh a price that falls, so the one at the expected peak stands for it.
        """
        edges_kw = {edge for term in terms for edge in (term.from_kw, term.to_kw)}
        starts_kw = [reached_kw, *sorted(edge for edge in edges_kw if reached_kw < edge < np.inf)]
        true_prices = [
            sum(term.cost_per_kw for term in terms if term.from_kw <= start_kw < term.to_kw)
            for start_kw in starts_kw
        ]
        expected = max(int(np.searchsorted(starts_kw, float(self.profile.peak_kw), "right")) - 1, 0)
        below = np.minimum.accumulate(true_prices[expected::-1])[:0:-1]
        above = np.maximum.accumulate(true_prices[expected:])
        prices = np.maximum(np.concatenate([below, above]), 0).tolist()
        if not np.allclose(prices, true_prices, atol=LEAST_COST_PER_KW):
            self.has_falling_blocks = True
        for start_kw, (before, price) in zip(starts_kw, pairwise([0, *prices]), strict=True):
            if price - before > LEAST_COST_PER_KW:
                yield start_kw, price - before
