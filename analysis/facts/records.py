"""A year's records, summed by month. Each part loads when first asked for, in a few queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from analysis.facts.months import Calendar, MeterMonths, YearFigures, figures_of
from core.periods import Span, mostly_totals
from districts.calc.years import WaterYear
from districts.land.acres import acres_by_area
from districts.land.wholes import Wholes
from districts.models import District
from pumps.models import Station
from pumps.stations.network import Level, levels_of
from records.calc.deliveries import water_by_month
from records.energy.usage import meter_records, meters_of
from records.loggers.daily import DailyLogs
from records.models import Gauge, Site
from records.water.gauged import gauged_water
from records.water.volumes import Delivered, MonthSum, months_by_area, summed, water_delivered

LONGEST_HOLE_DAYS = 2


@dataclass(frozen=True)
class GaugeMonths:
    gauge: Gauge
    volumes: list[tuple[Span, Decimal]]  # some reach outside the year
    monthly_af: dict[date, Decimal]
    is_estimate: bool
    # A log that starts or stops within a month lacks the rest of it, as a season's readings do not.
    logged_months: Span | None = None

    @cached_property
    def holes(self) -> list[Span]:
        """The runs of days, between its first record and its last, that none covers."""
        if self.gauge.site in (Site.WASTEWAY, Site.RESERVOIR) or not self.volumes:
            return []  # These are often written down only when something happens.
        spans = [span for span, _ in self.volumes]
        reach = [*spans, self.logged_months] if self.logged_months else spans
        whole = Span(min(reach).first, max(span.last for span in reach))
        return [hole for hole in whole.without(spans) if hole.days > LONGEST_HOLE_DAYS]

    @property
    def is_mostly_totals(self) -> bool:
        return mostly_totals(self.volumes)


class YearRecords:
    """Up to the end of the month that holds `through`."""

    def __init__(self, district: District, year: WaterYear, through: date | None = None) -> None:
        self.district = district
        self.span = Span(year.span.first, Span.month(through).last) if through else year.span
        self.calendar = Calendar(year, list(self.span.months()), district.season, district.today())

    @cached_property
    def wholes(self) -> Wholes:
        return Wholes(self.district)

    @cached_property
    def stations(self) -> list[Station]:
        return list(Station.objects.of(self.district).prefetch_related("pumps__tests"))

    @cached_property
    def levels(self) -> list[Level]:
        """From the top. Raises InputError where the lifts go round in a circle."""
        return levels_of(self.wholes, self.stations)

    @cached_property
    def acres(self) -> dict[int | None, float]:
        """By the service area of each account."""
        return acres_by_area(self.district, self.calendar.year)

    @cached_property
    def meters(self) -> list[MeterMonths]:
        records = meter_records(meters_of(self.district), self.span, self.calendar.today)
        return [MeterMonths.of(record, self.calendar.months) for record in records]

    def meters_at(self, station: Station | None) -> list[MeterMonths]:
        """With no station, the meters that have none."""
        return self._meters_by_station.get(station.pk if station else None, [])

    @cached_property
    def _meters_by_station(self) -> dict[int | None, list[MeterMonths]]:
        by_station = defaultdict(list)
        for meter in self.meters:
            by_station[meter.record.meter.station_id].append(meter)
        return by_station

    @cached_property
    def logs(self) -> DailyLogs:
        return DailyLogs([self.district], self.span)

    @cached_property
    def gauges(self) -> list[GaugeMonths]:
        gauges = []
        for gauged in gauged_water(self.district, self.span, self.logs):
            months = water_by_month(gauged.volumes)
            gauges.append(
                GaugeMonths(
                    gauge=gauged.gauge,
                    volumes=gauged.volumes,
                    monthly_af={first: af for first, af in months.items() if first in self.span},
                    is_estimate=gauged.is_estimate,
                    logged_months=self._months_around([days for days, _ in gauged.logged]),
                )
            )
        return gauges

    def _months_around(self, days: list[Span]) -> Span | None:
        if not days:
            return None
        last = min(Span.month(max(days).last).last, self.calendar.today)
        return Span(min(days).first.replace(day=1), last)

    def gauges_at(self, station: Station) -> list[GaugeMonths]:
        return [
            months
            for months in self.gauges
            if months.gauge.station_id == station.pk and months.gauge.site == Site.STATION
        ]

    @cached_property
    def delivered(self) -> Delivered:
        """In the whole district."""
        return water_delivered(self.district, self.span)

    def delivered_in(self, areas: Iterable[int]) -> Delivered:
        within = self.wholes.with_parts(areas)
        return summed(month for area in within for month in self._by_area.get(area, []))

    def delivered_outside(self, areas: Iterable[int]) -> Delivered:
        """All that `delivered_in` leaves out, including what is in no service area."""
        outside = self._by_area.keys() - self.wholes.with_parts(areas)
        return summed(month for area in outside for month in self._by_area[area])

    @cached_property
    def _by_area(self) -> dict[int | None, list[MonthSum]]:
        return months_by_area(self.district, self.span)

    def figures(self, meters: Sequence[MeterMonths], water: Delivered) -> YearFigures:
        return figures_of(self.calendar, meters, water)

    @cached_property
    def district_figures(self) -> YearFigures:
        """Even a whole season's total is spread over its days here."""
        return self.figures(self.meters, self.delivered)

    @cached_property
    def station_figures(self) -> dict[Station, YearFigures]:
        """The same for each station. Its water includes what is lifted again above it."""
        return {
            station: self.figures(self.meters_at(station), self.delivered_below(station))
            for station in self.stations
        }

    def delivered_below(self, station: Station) -> Delivered:
        return self.delivered_in(station.areas_served_among(self.stations, self.wholes))
