"""A station's log, made ready for the calculations on each of its pumps."""

from collections.abc import Collection
from datetime import date
from functools import cached_property

import numpy as np

from analysis.calc.logged.parts import PumpQuarters, flow_parts, power_parts
from core.arrays import Floats
from core.periods import Span
from districts.models import District
from pumps.models import Pump, Station
from records.calc.logs.measures import Measure
from records.calc.logs.places import first_known, summed
from records.loggers.logs import channels_at, station_log
from records.loggers.models import Channel
from records.loggers.store import days_logged
from records.models import Gauge

WITH_FRICTION = (Measure.HEAD, Measure.PRESSURE)  # Two water levels give only the lift.
HIGHEST_AT_50_HZ = 52


def days_logged_at(station: Station, since: date | None = None) -> Span | None:
    """Up to today, since a logger's clock may be set years ahead."""
    district = station.district
    days = days_logged(district, channels_at(station), since)
    return days and days.overlap(Span.open_ended(None, district.today()))


class LoggedStation:
    def __init__(self, station: Station, span: Span, keep_zeros: bool = False) -> None:
        self.station, self.span = station, span
        self.log = station_log(station, span, keep_zeros)
        self.quarters, self.whole = self.log.quarters, self.log.whole

    @cached_property
    def pumps(self) -> dict[Pump, PumpQuarters]:
        logs = list(self.log.pumps.values())
        flows, powers = flow_parts(self.whole, logs), power_parts(self.whole, logs)
        return {
            pump: PumpQuarters(flow, power, self._head_ft(pump), own.speed, own.running)
            for (pump, own), flow, power in zip(self.log.pumps.items(), flows, powers, strict=True)
        }

    @cached_property
    def header_ft(self) -> Floats:
        """The head that the running pumps worked against, less each one's own loss."""
        heads_ft = [np.full(len(self.quarters), np.nan)]
        for pump, own in self.pumps.items():
            heads_ft.append(np.where(own.running > 0, own.head_ft - pump.loss_ft, np.nan))
        return first_known(heads_ft)

    @cached_property
    def flows_both_ways(self) -> tuple[Floats, Floats]:
        """The sum of the pumps' own meters, and the station's or its gauges'."""
        log, length = self.log.log, len(self.quarters)
        pumps_cfs = summed([log.own(pump).counted_cfs for pump in self.log.pumps], length)
        gauges = [log.own(place) for place in log.places if isinstance(place, Gauge)]
        gauges_cfs = summed([gauge.counted_cfs for gauge in gauges], length)
        return pumps_cfs, first_known([log.own(self.station).counted_cfs, gauges_cfs])

    @property
    def lacks_friction(self) -> bool:
        """Whether some pump's head is the lift alone, with no system curve to add the rest."""
        if self.station.system_curve:
            return False
        with_heads = [pump for pump, own in self.pumps.items() if (own.head_ft > 0).any()]
        return any(not self._channel(WITH_FRICTION, pump, self.station) for pump in with_heads)

    def speed_share(self, pump: Pump) -> Floats:
        """Of full speed. NaN for rpm, since no record says what a motor's full speed is."""
        speed = self.pumps[pump].speed
        channel = self._channel([Measure.SPEED], pump)
        if channel is None or channel.unit == "rpm":
            return np.full(len(speed), np.nan)
        if channel.unit == "pct":
            return speed / 100
        is_metric = self.station.district.unit_system == District.UnitSystem.METRIC
        is_50_hz = is_metric and not (speed > HIGHEST_AT_50_HZ).any()
        return speed / (50 if is_50_hz else 60)

    def _head_ft(self, pump: Pump) -> Floats:
        """At the pump, where its curve has it."""
        logged_ft = self.log.pumps[pump].head_ft
        if self._channel(WITH_FRICTION, pump):
            return logged_ft
        if self._channel(WITH_FRICTION, self.station):
            return logged_ft + pump.loss_ft
        return logged_ft + self._friction_ft + pump.loss_ft

    @cached_property
    def _friction_ft(self) -> Floats | float:
        if not self.station.system_curve:
            return self.station.station_loss_ft
        flows_cfs, heads_ft = np.array(self.station.system_curve, dtype=float).T
        main_ft = np.interp(self.whole.flow_cfs, flows_cfs, heads_ft) - heads_ft[0]
        friction_ft: Floats = main_ft + self.station.station_loss_ft
        return friction_ft

    def _channel(self, measures: Collection[Measure], *places: Pump | Station) -> Channel | None:
        for channel in self.log.log.channels:
            if channel.measure in measures and channel.place in places:
                return channel
        return None
