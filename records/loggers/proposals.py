"""What each new channel probably measures, and where, from its name and its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from core.tables.reading.unit_names import words
from districts.imports.recognising import name_words
from districts.models import District
from pumps.models import Pump, Station
from records.calc.logs.measures import UNITS_BY_MEASURE, Measure
from records.loggers.files import guess_meaning
from records.loggers.logs import station_id_of
from records.loggers.models import AT_GAUGES, Channel, Logger
from records.rounds.stops import Gauge, Site

Place = Station | Pump | Gauge
NamedRowT = TypeVar("NamedRowT", Station, Gauge)
AMOUNT_AND_TOTAL = ((Measure.VOLUME, Measure.TOTALIZER), (Measure.ENERGY, Measure.ENERGY_TOTAL))
FEWEST_MOVES = 20
ONLY_AT_GAUGES = (Measure.STAGE, Measure.LEVEL)


@dataclass(frozen=True)
class Proposal:
    """Its place may be a station or a pump that is not on record yet."""

    measure: Measure | None = None
    unit: str = ""
    place: Place | None = None


class Places:
    """A district's stations, pumps and gauges, with any that are proposed."""

    def __init__(self, district: District) -> None:
        self.district = district
        self.stations = list(Station.objects.of(district))
        self.pumps = list(Pump.objects.of(district).select_related("station"))
        self.gauges = list(Gauge.objects.of(district))

    def station_called(self, name: str) -> Station:
        for station in self.stations:
            if name_words(station.name) == name_words(name):
                return station
        self.stations.append(Station(district=self.district, name=name))
        return self.stations[-1]

    def pump_called(self, label: str, station: Station) -> Pump:
        for pump in self.pumps:
            is_there = pump.station.key() == station.key()
            if is_there and _pump_words(pump.name) == _pump_words(label):
                return pump
        self.pumps.append(Pump(district=self.district, station=station, name=label[:60]))
        return self.pumps[-1]

    def usual_station(self, logger: Logger) -> str:
        """Where its other channels are; or else the station that it is named for."""
        ids = {station_id_of(channel) for channel in logger.channels.all()}
        used = [station for station in self.stations if station.pk in ids]
        named = _named_in(logger.name, self.stations)
        return used[0].name if used else named.name if named else logger.name

    def propose(self, channel: Channel, usual_station: Station) -> Proposal:
        meaning = guess_meaning(channel.name, channel.unit_in_file)
        measure = meaning.measure
        if measure is None:
            return Proposal()
        measure = _by_its_values(channel, measure)
        unit = meaning.unit if meaning.unit in UNITS_BY_MEASURE[measure] else ""
        if UNITS_BY_MEASURE[measure] and not unit:
            return Proposal()  # A guess at the unit could be wrong by a factor of 449.
        gauge = self._gauge_for(channel, measure) if not meaning.pump else None
        if gauge:
            return Proposal(measure, unit, gauge)
        if meaning.is_inflow or measure in ONLY_AT_GAUGES:
            return Proposal()
        station = _named_in(channel.name, self.stations) or usual_station
        place = self.pump_called(meaning.pump, station) if meaning.pump else station
        return Proposal(measure, unit, place)

    def _gauge_for(self, channel: Channel, measure: Measure) -> Gauge | None:
        """A station's name stands for the station, although its gauge may have the same."""
        if measure not in AT_GAUGES:
            return None
        fitting = [
            gauge
            for gauge in self.gauges
            if gauge.site != Site.STATION
            and (gauge.site == Site.RESERVOIR) == (measure is Measure.LEVEL)
        ]
        return _named_in(channel.name, fitting) or _named_in(channel.logger.name, fitting)


def _by_its_values(channel: Channel, measure: Measure) -> Measure:
    """A name seldom says whether an amount is each interval's or a running total. Its values do."""
    kinds = next((pair for pair in AMOUNT_AND_TOTAL if measure in pair), None)
    latest = channel.blocks.order_by("-count").first() if kinds else None
    if not (kinds and latest):
        return measure
    steps = np.diff(latest.series.values)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    if rises + falls < FEWEST_MOVES:
        return measure
    amount, total = kinds
    return total if rises > 4 * falls else amount if rises < 2 * falls else measure


def _named_in(text: str, rows: Sequence[NamedRowT]) -> NamedRowT | None:
    """The one whose whole name is there. Of several, the longest."""
    there = set(words(text))
    named = [row for row in rows if name_words(row.name) and name_words(row.name) <= there]
    return max(named, key=lambda row: len(row.name), default=None)


def _pump_words(name: str) -> list[str]:
    """Equal for "3", "P03" and "Pump 3". The order is kept, since 1.2 is not 2.1."""
    parts = re.findall(r"\d+|[^\W\d_]+", name.casefold())
    return [part.lstrip("0") for part in parts if part not in ("p", "pump", "pmp", "no", "unit")]
