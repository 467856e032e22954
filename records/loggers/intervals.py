"""A station's logged power as a meter's intervals, which say when a bill's energy was used."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import numpy as np

from core.arrays import Floats
from core.periods import DAY, Span
from records.calc.intervals import Interval
from records.calc.logs.days import QUARTER_HOURS, midnight
from records.calc.logs.places import POWERS, summed
from records.calc.logs.segments import QUARTER_S
from records.calc.tariffs import Load
from records.energy.files.clocks import with_offset
from records.energy.models import PowerMeter
from records.loggers.logs import StationLog, station_log
from records.loggers.models import Channel

AGREES_WITHIN = 0.1  # of the billed kWh, beyond which the log is not of that meter's load
LEAST_COVER = 0.95


def with_logged_intervals(meter: PowerMeter, loads: Sequence[Load]) -> list[Load]:
    """For the bills that have none of the utility's own, and whose energy the log bears out."""
    lacking = [load.span for load in loads if not load.intervals]
    if not (lacking and meter.station):
        return list(loads)
    log = station_log(meter.station, Span(min(lacking).first, max(span.last for span in lacking)))
    power_kw = _power_kw(meter, log)
    return [load if load.intervals else _filled(load, meter, log, power_kw) for load in loads]


def _power_kw(meter: PowerMeter, log: StationLog) -> Floats:
    apart = set(log.station.meters.values_list("pump", flat=True)) - {None}
    if not apart:
        return log.whole.power_kw
    fed = [
        own.power_kw
        for pump, own in log.pumps.items()
        if pump.pk == meter.pump_id or (meter.pump_id is None and pump.pk not in apart)
    ]
    return summed(fed, len(log.quarters))


def _filled(load: Load, meter: PowerMeter, log: StationLog, power_kw: Floats) -> Load:
    zone, starts = log.station.district.zone, log.quarters.edges[:-1]
    first_s = midnight(load.span.first, zone)
    end_s = midnight(load.span.last + DAY, zone)
    is_billed = (starts >= first_s) & (starts < end_s)
    is_known = is_billed & ~np.isnan(power_kw)
    kwh = power_kw[is_known] * QUARTER_HOURS
    if is_known.sum() < LEAST_COVER * is_billed.sum() or kwh.sum() <= 0:
        return load
    if abs(kwh.sum() - float(load.kwh)) > AGREES_WITHIN * float(load.kwh):
        return load
    intervals = [
        Interval(
            meter=meter.number,
            start=with_offset(datetime.fromtimestamp(start, zone)),
            seconds=QUARTER_S,
            kwh=Decimal(f"{used:.3f}"),
            cost=None,
        )
        for start, used in zip(starts[is_known].tolist(), kwh.tolist(), strict=True)
    ]
    return replace(load, intervals=intervals)


def stations_logging_power(meters: Sequence[PowerMeter]) -> set[int | None]:
    """Their ids, in one query."""
    channels = Channel.objects.filter(
        district__in={meter.district_id for meter in meters}, measure__in=POWERS
    )
    pairs = channels.order_by().values_list("station", "pump__station")
    return {station or pumps_station for station, pumps_station in pairs} - {None}
