"""What was logged at a station or a gauge over some days, by quarter of an hour."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from django.db.models import Q, QuerySet

from core.arrays import Floats
from core.periods import Span
from districts.models import District
from pumps.models import Pump, Station
from records.calc.logs.days import Quarters, midnight
from records.calc.logs.dead_meters import without_dead_spells
from records.calc.logs.measures import HEIGHTS, Measure
from records.calc.logs.places import (
    FLOWS,
    POWERS,
    PlaceLog,
    Witness,
    first_known,
    idle_as_zero,
    place_log,
    summed,
)
from records.calc.logs.segments import QUARTER_S
from records.calc.logs.series import Series
from records.calc.logs.traces import CONTEXT_S, Trace, trace_of
from records.loggers.models import Channel
from records.loggers.store import values_between
from records.rounds.stops import Gauge, Site, Stop


def mapped_channels(district: District) -> QuerySet[Channel]:
    channels = Channel.objects.of(district).exclude(measure="")
    channels = channels.exclude(station=None, pump=None, gauge=None)
    return channels.select_related("logger", "station", "pump__station", "gauge")


def is_at(station: Station) -> Q:
    """For channels and for their months: its own, its pumps' and its gauges'."""
    at_its_gauges = Q(gauge__station=station, gauge__site=Site.STATION)
    return Q(station=station) | Q(pump__station=station) | at_its_gauges


def channels_at(station: Station) -> QuerySet[Channel]:
    return mapped_channels(station.district).filter(is_at(station))


def station_id_of(channel: Channel) -> int | None:
    if channel.pump:
        return channel.pump.station_id
    if channel.gauge:
        return channel.gauge.station_id if channel.gauge.site == Site.STATION else None
    return channel.station_id


def logged_stations(district: District) -> QuerySet[Station]:
    ids = {station_id_of(channel) for channel in mapped_channels(district)}
    return Station.objects.of(district).filter(pk__in=ids - {None})


def _vouches(other: Channel, meter: Channel) -> bool:
    """Whether one channel shows when another, a meter of water or energy, should be counting."""
    if other == meter or meter.measure not in (*FLOWS, *POWERS) or other.measure in HEIGHTS:
        return False
    if meter.measure in POWERS and other.measure in FLOWS:  # Water may pass by gravity.
        return False
    is_its_pump = bool(other.pump and meter.station) and station_id_of(other) == meter.station_id
    return other.place == meter.place or is_its_pump


class Log:
    """Some mapped channels over some days. With `keep_zeros`, no meter is taken to be dead."""

    def __init__(
        self, district: District, channels: Iterable[Channel], span: Span, keep_zeros: bool = False
    ) -> None:
        self.channels, self.span = list(channels), span
        self.quarters = Quarters.of(span, district.zone)
        # A whole month at a time, so that a value is judged alike whatever days are asked for.
        months = [Span.month(part.first) for part in span.months()]
        month_edges = [Quarters.of(month, district.zone).edges for month in months]
        first_s, last_s = int(month_edges[0][0]), int(month_edges[-1][-1])
        values = values_between(self.channels, first_s - CONTEXT_S, last_s + CONTEXT_S)
        skipped = int(np.searchsorted(month_edges[0], midnight(span.first, district.zone)))
        self.values: dict[int, Series] = values  # by channel id, as logged, with some to spare
        alone = {
            channel: Trace.joined(
                [trace_of(values[channel.pk], channel.sensor, own) for own in month_edges]
            )
            for channel in self.channels
        }
        edges = np.arange(first_s, last_s + 1, QUARTER_S)
        self.traces: dict[int, Trace] = {}
        for channel, trace in alone.items():
            others = [alone[other].means for other in alone if _vouches(other, channel)]
            if others and not keep_zeros:
                trace = without_dead_spells(trace, others, edges)
            self.traces[channel.pk] = self._within(trace, skipped)

    def _within(self, trace: Trace, skipped: int) -> Trace:
        days, edges = slice(skipped, skipped + len(self.quarters)), self.quarters.edges
        troubles = [own for own in trace.troubles if own.start < edges[-1] and own.end > edges[0]]
        return Trace(trace.means[days], trace.running[days], trace.rated[days], troubles)

    @cached_property
    def _witnesses(self) -> dict[Pump | Stop | Station | None, list[Witness]]:
        witnesses: dict[Pump | Stop | Station | None, list[Witness]] = defaultdict(list)
        for channel in self.channels:
            trace = self.traces[channel.pk]
            witness = Witness(Measure(channel.measure), trace, channel.other_end_ft, channel.volts)
            witnesses[channel.place].append(witness)
        return witnesses

    def own(self, place: Pump | Stop | Station) -> PlaceLog:
        """By its own channels. A pump also takes its station's levels and pressures."""
        witnesses, length = self._witnesses.get(place, []), len(self.quarters)
        if not isinstance(place, Pump):
            return place_log(witnesses, length)
        return idle_as_zero(place_log(witnesses, length, self._witnesses.get(place.station, [])))

    @property
    def places(self) -> list[Pump | Stop | Station]:
        return list(filter(None, self._witnesses))


@dataclass(frozen=True)
class StationLog:
    """`whole` goes by the station's own channels, and else by the sum of all its parts."""

    station: Station
    log: Log
    whole: PlaceLog
    pumps: dict[Pump, PlaceLog]  # those in service, and any other that has a channel

    @property
    def quarters(self) -> Quarters:
        return self.log.quarters


def station_log(station: Station, span: Span, keep_zeros: bool = False) -> StationLog:
    log = Log(station.district, channels_at(station), span, keep_zeros)
    working = [pump for pump in station.pumps.all() if pump.available or pump in log.places]
    pumps = {pump: log.own(pump) for pump in working}
    gauges = [log.own(gauge) for gauge in Gauge.objects.filter(station=station, site=Site.STATION)]
    own = log.own(station)

    def total(name: str, *others: Sequence[PlaceLog]) -> Floats:
        sums = [
            summed([getattr(part, name) for part in parts], len(log.quarters))
            for parts in (*others, list(pumps.values()))
        ]
        return first_known([getattr(own, name), *sums])

    whole = replace(
        own,
        flow_cfs=total("flow_cfs", gauges),
        counted_cfs=total("counted_cfs", gauges),
        power_kw=total("power_kw"),
        counted_kw=total("counted_kw"),
        amps_kw=total("amps_kw"),
        head_ft=first_known([own.head_ft, _highest_running_head(pumps.values(), own.head_ft)]),
    )
    if len(pumps) == 1:  # Whatever the station did, its only pump did.
        pumps = {pump: _filled(logged, whole) for pump, logged in pumps.items()}
    return StationLog(station, log, whole, pumps)


def _highest_running_head(pumps: Iterable[PlaceLog], like: Floats) -> Floats:
    head_ft = np.full_like(like, np.nan)
    for pump in pumps:
        head_ft = np.fmax(head_ft, np.where(pump.running > 0, pump.head_ft, np.nan))
    return head_ft


def _filled(log: PlaceLog, other: PlaceLog) -> PlaceLog:
    return PlaceLog(
        **{name: first_known([own, getattr(other, name)]) for name, own in vars(log).items()}
    )
