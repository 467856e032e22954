"""A finding, whether it is sure enough to be advice, and how several add up."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from hashlib import sha256
from math import prod
from typing import Any, TypeVar

from analysis.calc.ranges import Range, summed

LEAST_DOLLARS = 250  # below this, a finding is not worth a board's time


class Kind(StrEnum):
    SPILL = "spill"
    REACH = "reach"
    USERS = "users"
    REPAIR = "repair"
    BOWLS = "bowls"
    AVOID = "avoid"
    RULES = "rules"
    DRIVE = "drive"
    TARIFF = "tariff"
    BILL = "bill"
    SCHEDULE = "schedule"
    SCHEDULE_TARIFF = "schedule-tariff"  # a tariff that pays with a schedule, and that schedule
    STORAGE = "storage"


SCHEDULES = (Kind.SCHEDULE, Kind.SCHEDULE_TARIFF)


# A power bill is water × the energy to lift it × the price. Savings in one factor add up, but
# each leaves less for the other factors to save.
FACTORS = {
    **dict.fromkeys((Kind.SPILL, Kind.REACH, Kind.USERS), "water"),
    **dict.fromkeys((Kind.REPAIR, Kind.BOWLS, Kind.AVOID, Kind.RULES, Kind.DRIVE), "energy"),
    **dict.fromkeys((Kind.TARIFF, *SCHEDULES, Kind.STORAGE), "price"),
}


@dataclass(frozen=True)
class Finding:
    """`saved_cost` is a year's, were it done alone; `added_cost`, after those ranked above it.

    Both are the likely figure, before capital. Its words never name a water user. `accounts` does.
    """

    kind: Kind
    title: str
    saved_cost: float
    evidence: str
    working: str
    assumptions: str
    url: str
    saved_cost_by_station: dict[int, float] = field(default_factory=dict)
    capital_cost: float | None = None
    accounts: list[str] = field(default_factory=list)
    added_cost: float = 0
    low_cost: float | None = None
    high_cost: float | None = None
    yearly_capital_cost: float = 0  # over the work's life. With no price, that of a usual one.
    demand_cost: float = 0  # the part of the saving that comes from a lower peak
    about: list[str] = field(default_factory=list)  # its rows, such as "pump:12"
    to_measure: str = ""  # the cheapest measurement that would make it surer
    is_in_doubt: bool = False  # for a reason that its range does not show
    key: str = ""  # by which a decision on it is kept. See `with_keys`.

    @classmethod
    def of(cls, kind: Kind, title: str, saving: Range, **details: Any) -> "Finding":
        return cls(
            kind, title, saving.likely, low_cost=saving.low, high_cost=saving.high, **details
        )

    @property
    def saving(self) -> Range:
        if self.low_cost is None or self.high_cost is None:
            return Range.exactly(self.saved_cost)
        return Range(self.low_cost, self.saved_cost, self.high_cost)

    @property
    def added(self) -> Range:
        return self.saving * (self.added_cost / self.saved_cost if self.saved_cost else 0)

    @property
    def is_yearly(self) -> bool:
        return self.kind is not Kind.BILL

    @property
    def payback_years(self) -> float | None:
        return self.capital_cost and self.capital_cost / self.saved_cost

    @property
    def net_cost(self) -> float:
        return self.saved_cost - self.yearly_capital_cost

    @property
    def is_worth_a_look(self) -> bool:
        return self.saved_cost >= LEAST_DOLLARS and self.net_cost > 0

    @property
    def is_advice(self) -> bool:
        """The low figure is the worst case of every error at once, so work must pay half way."""
        low = self.saving.low
        pays = (low + self.saved_cost) / 2 > self.yearly_capital_cost
        return self.is_worth_a_look and low > 0 and pays and not self.is_in_doubt

    @property
    def still_pays(self) -> bool:
        """Once those above it are done."""
        return self.added_cost > self.yearly_capital_cost


@dataclass(frozen=True)
class Gap:
    """Something to measure. A lead also has the most that may be at stake, which no total holds."""

    text: str
    url: str
    at_stake_cost: float | None = None
    kind: Kind | None = None
    about: list[str] = field(default_factory=list)
    accounts: list[str] = field(default_factory=list)
    reasons: str = ""  # the end of `text`, after what there is to do
    key: str = ""  # a lead's, which it keeps if it becomes advice
    title: str = ""  # of the work that a lead points to

    @property
    def task(self) -> str:
        return self.text.removesuffix(self.reasons).strip()


@dataclass(frozen=True)
class Findings:
    """`findings` holds only advice. `part_year` says what the year's records lack, if anything."""

    year: str
    findings: list[Finding]
    gaps: list[Gap]
    part_year: str = ""
    station_costs: dict[int, float] = field(default_factory=dict)  # to rank them again

    def without(self, is_set_aside: Callable[[str], bool]) -> "Findings":
        """Less those with such keys. The rest are ranked again, since each may now add more."""
        kept = [finding for finding in self.findings if not is_set_aside(finding.key)]
        if len(kept) < len(self.findings):
            kept = ranked(kept, self.station_costs)
        gaps = [gap for gap in self.gaps if not (gap.key and is_set_aside(gap.key))]
        return replace(self, findings=kept, gaps=gaps)

    @property
    def yearly(self) -> Range:
        return summed(finding.added for finding in self.findings if finding.is_yearly)

    @property
    def once(self) -> Range:
        return summed(finding.added for finding in self.findings if not finding.is_yearly)

    @property
    def yearly_cost(self) -> float:
        return self.yearly.likely

    @property
    def once_cost(self) -> float:
        return self.once.likely

    @property
    def leads(self) -> list[Gap]:
        return [gap for gap in self.gaps if gap.at_stake_cost]


Keyed = TypeVar("Keyed", Finding, Gap)


def with_keys(found: Iterable[Keyed]) -> list[Keyed]:
    """A key is a kind and its rows, such as "repair pump:12", so it outlasts wording and years.

    An area that spills to two places has two findings. They come in a fixed order, and the second
    is of the kind "spill-2".
    """
    keyed = []
    seen: Counter[tuple[Kind, str]] = Counter()
    for finding in found:
        if finding.kind and not finding.key:
            rows = " ".join(sorted(finding.about))
            seen[finding.kind, rows] += 1
            count = seen[finding.kind, rows]
            kind = finding.kind.value if count == 1 else f"{finding.kind}-{count}"
            finding = replace(finding, key=f"{kind} {rows}")
        keyed.append(finding)
    return keyed


def short_key(key: str) -> str:
    """For a link, since a key may name hundreds of accounts."""
    return sha256(key.encode()).hexdigest()[:16]


def ranked(findings: Iterable[Finding], station_costs: Mapping[int, float]) -> list[Finding]:
    """By the yearly saving less the capital's yearly cost, each with what it adds."""
    saved: dict[tuple[int, str], float] = defaultdict(float)  # shares of each station's bill
    result: list[Finding] = []
    for finding in _in_order([found for found in findings if found.saved_cost >= LEAST_DOLLARS]):
        avoided_cost = sum(other.saved_cost for other in result if _avoids(other, finding))
        avoided_cost += sum(_shared_cost(other, finding) for other in result)
        share_left = max(1 - avoided_cost / finding.saved_cost, 0)
        added_cost = share_left * finding.saved_cost
        for station, whole_cost in finding.saved_cost_by_station.items():
            if (whole := station_costs.get(station, 0)) <= 0:
                continue
            factor, cost = FACTORS[finding.kind], share_left * whole_cost
            share = min(cost / whole, 1 - saved[station, factor])
            left = prod(1 - saved[station, other] for other in set(FACTORS.values()) - {factor})
            added_cost += share * whole * left - cost
            saved[station, factor] += share
        result.append(replace(finding, added_cost=added_cost))
    return result


def _in_order(findings: list[Finding]) -> list[Finding]:
    """Resting a worn pump is free, so it goes ahead of that pump's repair."""

    def rank(finding: Finding) -> tuple[float, bool]:
        rivals = [other for other in findings if _avoids(finding, other)]
        net_cost = max(found.net_cost for found in (finding, *rivals))
        return -net_cost, finding.kind is not Kind.AVOID

    return sorted(findings, key=rank)


def _shared_cost(finding: Finding, other: Finding) -> float:
    """A schedule is weighed with its own tariff, so a station saves by it or by a move alone."""
    kinds = {finding.kind, other.kind}
    if Kind.TARIFF not in kinds or kinds.isdisjoint(SCHEDULES):
        return 0
    return sum(
        min(cost, other.saved_cost_by_station.get(station, 0))
        for station, cost in finding.saved_cost_by_station.items()
    )


def _avoids(finding: Finding, other: Finding) -> bool:
    is_pair = finding.kind is Kind.AVOID and other.kind in (Kind.REPAIR, Kind.BOWLS)
    return is_pair and not set(finding.about).isdisjoint(other.about)
