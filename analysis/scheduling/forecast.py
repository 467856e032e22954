"""What an area's turnouts are likely to take on the days that no orders cover."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from statistics import median_low

from django.db.models import Max, Min, QuerySet

from analysis.models import AdoptedPlan
from analysis.season.documents import PlannedYear
from core.documents import from_json
from core.periods import DAY, Span
from core.tables.table import format_value
from core.units import AF_PER_CFS_DAY
from districts.land.wholes import Wholes
from districts.models import District
from records.models import Delivery
from records.water.volumes import daily_af, deliveries_in

RECENT_DAYS = 14  # over which recent use is averaged
RECENT_FOR = timedelta(days=21)  # after which it is no longer recent
A_YEAR = timedelta(weeks=52)


@dataclass(frozen=True)
class Likely:
    flow_cfs: float
    source: str


def adopted_years(district: District, days: Span) -> dict[int, PlannedYear]:
    numbers = {district.year_of(day).number for day in (days.first, days.last)}
    plans = AdoptedPlan.objects.of(district).filter(year__in=numbers)
    return {
        plan.year: from_json(PlannedYear, plan.planned)
        for plan in plans
        if plan.first_day == district.year(plan.year).span.first  # or its months have moved
    }


class Forecast:
    """By the adopted season plan, else by recent use, else by the same weeks of last year."""

    def __init__(
        self, wholes: Wholes, area_id: int, days: Span, plans: dict[int, PlannedYear]
    ) -> None:
        self.district = wholes.rows[area_id].district
        self.area_id, self.days, self.plans = area_id, days, plans
        self.area_ids = wholes.with_parts([area_id])
        self._last_year: dict[int, Likely | None] = {}

    def on(self, day: date) -> Likely | None:
        return self._planned(day) or self._recently(day) or self._a_year_before(day)

    def _planned(self, day: date) -> Likely | None:
        year = self.district.year_of(day)
        if year.number not in self.plans:
            return None
        areas = [own for own in self.plans[year.number].outcome.areas if own.id in self.area_ids]
        if not any(any(area.delivered_af) for area in areas):
            return None
        month = (day.month - year.span.first.month) % 12
        volume_af = sum(area.delivered_af[month] for area in areas)
        flow_cfs = volume_af / Span.month(day).days / AF_PER_CFS_DAY
        return Likely(flow_cfs, "the adopted season plan")

    def _recently(self, day: date) -> Likely | None:
        if self._recent_days is None:
            return None
        season = self.district.season
        if self._recent_days.last in season and day not in season:
            return None  # The last weeks of a season say nothing of the winter.
        return self._recent_use

    @cached_property
    def _recent_days(self) -> Span | None:
        """They end where the usual account's record does, since turnouts are read in turn."""
        first = self.days.first
        lately = self._deliveries.filter(end__gte=first - RECENT_FOR, end__lte=first)
        last_days = lately.values_list("account").annotate(last=Max("end"))
        if not last_days:
            return None
        last = median_low(day for _, day in last_days)
        earliest = last - (RECENT_DAYS - 1) * DAY
        begun = self._deliveries.filter(end__gte=earliest - RECENT_FOR).aggregate(on=Min("start"))
        return Span(max(earliest, begun["on"]), last)

    @cached_property
    def _recent_use(self) -> Likely:
        assert self._recent_days is not None
        source = f"recent use ({format_value(self._recent_days)})"
        return Likely(self._mean_cfs(self._recent_days), source)

    def _a_year_before(self, day: date) -> Likely | None:
        week = (day - self.days.first).days // 7
        if week not in self._last_year:
            first = self.days.first + timedelta(weeks=week) - A_YEAR
            then = Span(first, first + 6 * DAY)
            self._last_year[week] = None
            if self._deliveries.filter(start__lte=then.last, end__gte=then.first).exists():
                self._last_year[week] = Likely(self._mean_cfs(then), "the same weeks of last year")
        return self._last_year[week]

    def _mean_cfs(self, days: Span) -> float:
        return max(float(daily_af(self._deliveries, days).mean()), 0) / AF_PER_CFS_DAY

    @cached_property
    def _deliveries(self) -> QuerySet[Delivery]:
        return deliveries_in(self.district, {self.area_id}).order_by()
