"""The water at each gauge: its volumes on record, and its log on the days that they leave."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal

from core.periods import Span
from districts.models import District
from pumps.models import Station
from records.loggers.daily import DailyLogs
from records.models import Gauge, GaugedVolume, Site


@dataclass(frozen=True)
class Gauged:
    """A logged station that has no gauge is given one here, which is not saved."""

    gauge: Gauge
    recorded: list[tuple[Span, Decimal]]  # some reach outside the span asked for
    logged: list[tuple[Span, Decimal]]
    is_estimate: bool = False

    @property
    def volumes(self) -> list[tuple[Span, Decimal]]:
        return [*self.recorded, *self.logged]


def gauged_water(district: District, span: Span, logs: DailyLogs | None = None) -> list[Gauged]:
    if logs is None:
        logs = DailyLogs([district], span)
    on_record = GaugedVolume.objects.of(district).order_by()
    on_record = on_record.filter(end__gte=span.first, start__lte=span.last)
    recorded, estimated = defaultdict(list), set()
    columns = ("gauge", "start", "end", "volume_af", "is_estimate")
    for gauge_id, start, end, volume_af, is_estimate in on_record.values_list(*columns):
        recorded[gauge_id].append((Span(start, end), volume_af))
        if is_estimate:
            estimated.add(gauge_id)

    links = ("service_area", "station__service_area", "account__service_area")
    gauges = list(Gauge.objects.of(district).select_related(*links))
    at_stations = Counter(gauge.station_id for gauge in gauges if gauge.site == Site.STATION)
    found = []
    for gauge in gauges:
        own = recorded[gauge.pk]
        is_sole = gauge.site == Site.STATION and at_stations[gauge.station_id] == 1
        logged = logs.volumes(gauge, (days for days, _ in own), is_sole)
        found.append(Gauged(gauge, own, logged, gauge.pk in estimated))
    for station in Station.objects.of(district).exclude(pk__in=at_stations) if logs else ():
        stand_in = Gauge(
            district=district, name=f"{station} (logged)", site=Site.STATION, station=station
        )
        if logged := logs.volumes(stand_in, recorded=[], is_sole=True):
            found.append(Gauged(stand_in, [], logged))
    return found
