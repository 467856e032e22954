"""Keeping each place's daily figures up with its channels, so that no other page reads a log."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from django.db.models import QuerySet

from core.arrays import Floats
from core.periods import DAY, Span
from core.units import DAY_S
from districts.models import District
from pumps.models import Pump, Station
from records.calc.logs.days import daily_figures, day_of
from records.calc.logs.places import PlaceLog, first_known
from records.calc.logs.traces import CONTEXT_S
from records.energy.hours import update_hours_run
from records.loggers.logs import Log, channels_at, is_at, mapped_channels, station_id_of
from records.loggers.models import Channel, LoggedBlock, LoggedMonth
from records.loggers.store import days_logged
from records.rounds.stops import Stop

ALL_DAYS = Span.open_ended(None, None)
MONTHS_AT_ONCE = 14  # It bounds the memory that a station with years of values takes.
PLACES = 6  # of decimals


def values_changed(district: District, blocks: Iterable[LoggedBlock]) -> None:
    """A value bears on how those near it are screened, so their months are redone too."""
    blocks = list(blocks)
    channels = mapped_channels(district).filter(pk__in={block.channel_id for block in blocks})
    first = day_of(min(block.first_s for block in blocks), district.zone)
    last = day_of(max(block.last_s for block in blocks), district.zone)
    around = CONTEXT_S // DAY_S * DAY
    channels_changed(district, channels, Span(first - around, last + around))


def channels_changed(
    district: District, channels: Iterable[Channel], days: Span = ALL_DAYS
) -> None:
    """The channels may be as they were before a change, or as they are now."""
    station_ids, gauge_ids = set(), set()
    for channel in channels:
        if station_id := station_id_of(channel):
            station_ids.add(station_id)
        elif channel.gauge_id:
            gauge_ids.add(channel.gauge_id)
    months = LoggedMonth.objects.of(district)
    for station in Station.objects.of(district).filter(pk__in=station_ids):
        _redo(district, channels_at(station), months.filter(is_at(station)), days)
        update_hours_run(station.pumps.all())
    for gauge_id in gauge_ids:
        own = mapped_channels(district).filter(gauge=gauge_id)
        _redo(district, own, months.filter(gauge=gauge_id), days)


def _redo(
    district: District, channels: QuerySet[Channel], stored: QuerySet[Any], days: Span
) -> None:
    stored.filter(last_day__gte=days.first, first_day__lte=days.last).delete()
    logged = days_logged(district, channels)
    if logged is None:
        return
    # A value at midnight may stand for the quarter on either side of it.
    all_months = Span(logged.first - DAY, logged.last + DAY).months()
    months = [whole for part in all_months if (whole := Span.month(part.first)).overlap(days)]
    for first in range(0, len(months), MONTHS_AT_ONCE):
        some = months[first : first + MONTHS_AT_ONCE]
        log = Log(district, channels, Span(some[0].first, some[-1].last))
        LoggedMonth.objects.bulk_create(_months_of(district, log))


def _months_of(district: District, log: Log) -> list[LoggedMonth]:
    own_logs = {place: log.own(place) for place in log.places}
    pumps = [own for place, own in own_logs.items() if isinstance(place, Pump)]
    rows = []
    for place, own in own_logs.items():
        figures = daily_figures(own, log.quarters, _work(own, pumps))
        for month in log.span.months():
            start = (month.first - log.span.first).days
            days = {name: daily[start : start + month.days] for name, daily in figures.items()}
            known = {name: _listed(own) for name, own in days.items() if not np.isnan(own).all()}
            if known:
                row = LoggedMonth(
                    district=district, first_day=month.first, last_day=month.last, days=known
                )
                setattr(row, _link_to(place), place)
                rows.append(row)
    return rows


def _work(own: PlaceLog, pumps: list[PlaceLog]) -> Floats:
    """A head counts only while something runs: an idle pipe's pressure is no lift."""
    by_pumps = np.nansum([pump.running for pump in pumps], axis=0) if pumps else own.running
    is_running = first_known([own.running, by_pumps]) > 0
    return np.where(is_running, first_known([own.flow_cfs, np.ones_like(own.running)]), 0)


def _link_to(place: Pump | Stop | Station) -> str:
    if isinstance(place, Stop):
        return "gauge"
    return "pump" if isinstance(place, Pump) else "station"


def _listed(figures: Floats) -> list[float | None]:
    return [None if np.isnan(figure) else round(figure, PLACES) for figure in figures.tolist()]
