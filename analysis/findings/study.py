"""What every kind of finding starts from."""

from functools import cached_property
from urllib.parse import urlencode

from analysis.balance.figures import AreaYear, YearBalance, balance_of
from analysis.calc.balance import Way
from analysis.calc.ranges import capital_recovery_factor
from analysis.facts.year import YearFacts, year_facts
from analysis.findings.sources import Saved, Sources
from analysis.fleet.hours import StationHours
from analysis.fleet.ranking import RankedPump, by_station, in_order
from analysis.scheduling.worth import has_storage, worth_of
from analysis.scheduling.worth_results import Worth
from core.periods import Span
from core.tables.table import with_unit
from districts.calc.years import WaterYear
from districts.models import District
from pumps.models import Pump
from records.calc.audit import Query
from records.energy.audit import audit_bills
from records.energy.billing import MeterBills, bills_by_meter

YEARS_OF_BILLS = 3  # in which a query may still bring a refund
MOST_SCHEDULED = 12  # stations, since each takes a second or more


class Study:
    def __init__(self, district: District, year: WaterYear, facts: YearFacts | None = None) -> None:
        self.district, self.year = district, year
        self.facts = facts or year_facts(district, year)

    @cached_property
    def balance(self) -> YearBalance:
        return balance_of(self.facts)

    @cached_property
    def pumps(self) -> list[RankedPump]:
        return in_order(pump for _, pumps in self.tested for pump in pumps.values())

    @cached_property
    def tested(self) -> list[tuple[StationHours, dict[Pump, RankedPump]]]:
        return list(by_station(self.facts))

    @cached_property
    def sources(self) -> Sources:
        return Sources(self.facts)

    @cached_property
    def bills(self) -> list[MeterBills]:
        return bills_by_meter(self.district, self._audited_span)

    @cached_property
    def queries(self) -> list[Query]:
        return audit_bills(self.district, self.bills, self._audited_span)

    @cached_property
    def worth(self) -> Worth | None:
        """Of scheduling. A district with no storage pays nothing for it."""
        if not has_storage(self.facts):
            return None
        return worth_of(self.facts, most_stations=MOST_SCHEDULED, only_with_storage=True)

    @property
    def _audited_span(self) -> Span:
        return Span(self.year.earlier(YEARS_OF_BILLS - 1).span.first, self.year.span.last)

    def station_costs(self) -> dict[int, float]:
        lifts = (each for each in self.balance.passages if each.way is Way.PUMPED)
        return {
            each.id: float(each.volume_af) * (self.balance.own_cost_per_af[each.id] or 0)
            for each in lifts
        }

    def costs_of(self, area: AreaYear, volume_af: float) -> dict[int, float]:
        """What each station spent to bring that much water into the area."""
        prices = self.balance.own_cost_per_af
        return {
            station: volume_af * share * (prices[station] or 0)
            for station, share in area.shares.items()
        }

    def yearly_cost_of(self, capital_cost: float, life_years: int) -> float:
        return capital_cost * capital_recovery_factor(self.district.interest_pct, life_years)

    def working(self, saved: Saved) -> str:
        price = saved.cost.likely / saved.volume_af if saved.volume_af else 0
        return f"{self.say(saved.volume_af, 'af')} × {self.say(price, 'cost_per_af')}"

    def say(self, value: float | None, name: str, decimals: int | None = None) -> str:
        whole = 0 if name in ("af", "cost", "ft") else None
        return with_unit(value, name, self.district.units, whole if decimals is None else decimals)

    def url(self, name: str, *args: int, **query: object) -> str:
        return f"{self.district.url(name, *args)}?{urlencode({'year': self.year.number} | query)}"
