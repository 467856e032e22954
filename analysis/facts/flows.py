"""The water that entered and left each area: measured where it can be, and else estimated."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from analysis.calc.balance import Passage, Way
from analysis.calc.estimates import MISSING, UNTRACKED, Basis, Figure, added, estimate
from analysis.calc.unit_costs import Amount
from analysis.facts.intensity import stated_kwh_per_af, tested_kwh_per_af
from analysis.facts.records import GaugeMonths, YearRecords
from core.errors import InputError
from core.periods import Span
from pumps.models import Station
from pumps.stations.network import Level
from records.models import Site

WAYS = {Site.CANAL_HEAD.value: Way.GRAVITY, Site.RECOVERY.value: Way.RECOVERED}
# The limits that estimates stay within. Those of gauges are among the district's settings.
FROM_ENERGY_ERROR_PCT = 15  # The head and the efficiency both move through a season.
CONVEYANCE_ERROR_PCT = 10
# Out of season, up to this share of the busiest month's energy is heaters and lights.
STANDING_SHARE = 0.02


@dataclass(frozen=True)
class Stream:
    """A station or a gauge, with its water in each period. See Passage."""

    way: Way
    id: int
    name: str
    source: int | None
    target: int | None
    volumes_af: list[Figure]

    def passage(self, periods: slice) -> Passage:
        volume_af = added(self.volumes_af[periods])
        return Passage(self.way, self.id, self.name, self.source, self.target, volume_af)


class Flows:
    """Lists have one figure for each period: each month that has begun, or else the whole year."""

    def __init__(self, records: YearRecords) -> None:
        self.records = records
        calendar = records.calendar
        supplying = [station for station in records.stations if station.service_area_id]
        at_stations = [months for months in records.gauges if months.gauge.site == Site.STATION]
        self.has_only_totals = (
            records.delivered.is_mostly_totals
            or any(records.station_figures[station].only_totals for station in supplying)
            or any(months.is_mostly_totals for months in at_stations)
        )
        if self.has_only_totals:
            self.periods = [calendar.span]
            self.finished = slice(None)
        else:
            self.periods = [month for month in calendar.months if month.first <= calendar.today]
            self.finished = slice(sum(month.last < calendar.today for month in self.periods))
        self._is_due = list(map(self.is_due, self.periods))

    def is_due(self, period: Span) -> bool:
        return any(month.first in self.records.calendar.season for month in period.months())

    def amounts(self, station: Station, name: str) -> list[Amount]:
        """Its "kwh" or its "cost"."""
        figures = self.records.station_figures[station]
        periods = [figures.total] if self.has_only_totals else figures.months[: len(self.periods)]
        return [getattr(period, name) for period in periods]

    @cached_property
    def delivered(self) -> dict[int, list[Figure]]:
        """By whole area."""
        return {
            area.pk: self._in_periods(self.records.delivered_in([area.pk]).monthly_af)
            for area in self.records.wholes.areas()
        }

    @cached_property
    def stored(self) -> dict[int, list[Figure]]:
        """By whole area: what its reservoirs gained."""
        wholes, reservoirs = self.records.wholes, defaultdict(list)
        for months in self.records.gauges:
            if months.gauge.site == Site.RESERVOIR:
                reservoirs[wholes.of(months.gauge.area_id)].append(months)
        return {area.pk: self._gauged(reservoirs[area.pk]) for area in wholes.areas()}

    @cached_property
    def pumped(self) -> dict[Station, list[Figure]]:
        """By its gauge; else from its energy; else worked back from the deliveries."""
        return self._pumped(assume_no_loss=False)

    @cached_property
    def pumped_at_least(self) -> dict[Station, list[Figure]]:
        """The same, but a canal whose efficiency is not known is taken to lose nothing."""
        return self._pumped(assume_no_loss=True)

    def lift(self, station: Station, volumes_af: list[Figure]) -> Stream:
        source = self.records.wholes.of(station.draws_from_id)
        return Stream(
            Way.PUMPED, station.pk, station.name, source, station.service_area_id, volumes_af
        )

    @cached_property
    def gauged_streams(self) -> list[Stream]:
        """All that is not pumped: gravity, recovered water and spills."""
        wholes, streams = self.records.wholes, []
        for months in self.records.gauges:
            gauge = months.gauge
            area, caught_by = wholes.of(gauge.area_id), wholes.of(gauge.spills_to_id)
            source: int | None
            target: int | None
            if area and gauge.site in WAYS:
                way, source, target = WAYS[gauge.site], None, area
            elif area and gauge.site == Site.WASTEWAY and caught_by != area:
                way, source, target = Way.SPILLED, area, caught_by
            else:
                continue
            volumes_af = self._gauged([months])
            streams.append(Stream(way, gauge.pk, gauge.name, source, target, volumes_af))
        return streams

    def _in_periods(
        self,
        months: Mapping[date, Decimal],
        basis: Basis = Basis.MEASURED,
        is_station_meter: bool = False,
    ) -> list[Figure]:
        """A period with nothing on record is missing in the season, and idle outside it."""
        district = self.records.district
        error_pct = district.station_error_pct if is_station_meter else district.gauge_error_pct
        figures = []
        for period, is_due in zip(self.periods, self._is_due, strict=True):
            found = [af for first, af in months.items() if period.first <= first <= period.last]
            if found:
                figures.append(Figure(float(sum(found)), basis).within(error_pct))
            else:
                figures.append(MISSING if is_due else UNTRACKED)
        return figures

    def _gauged(self, gauges: Sequence[GaugeMonths]) -> list[Figure]:
        """Gauges that have nothing for the whole year were not there yet."""
        together = [UNTRACKED] * len(self.periods)
        for months in (months for months in gauges if months.monthly_af):
            basis = Basis.ESTIMATED if months.is_estimate else Basis.MEASURED
            is_meter = months.gauge.site == Site.STATION and not months.is_estimate
            for index, figure in enumerate(self._in_periods(months.monthly_af, basis, is_meter)):
                parts = [together[index], figure]
                if figure.value and any(map(self.periods[index].overlap, months.holes)):
                    parts.append(MISSING)
                together[index] = added(parts)
        return together

    @cached_property
    def _own_figures(self) -> dict[Station, list[Figure]]:
        own = {}
        for station in self.records.stations:
            gauged = self._gauged(self.records.gauges_at(station))
            from_energy = self._from_energy(station)
            if all(figure == UNTRACKED for figure in gauged):
                own[station] = from_energy
                continue
            own[station] = [
                estimated if measured.has_gaps and estimated.value is not None else measured
                for measured, estimated in zip(gauged, from_energy, strict=True)
            ]
        return own

    def _from_energy(self, station: Station) -> list[Figure]:
        usual_kwh_per_af = stated_kwh_per_af(station) or tested_kwh_per_af(station)
        amounts, figures = self.amounts(station, "kwh"), []
        standing_kwh = STANDING_SHARE * max((float(kwh.value or 0) for kwh in amounts), default=0)
        for period, kwh, is_due in zip(self.periods, amounts, self._is_due, strict=True):
            kwh_per_af = usual_kwh_per_af
            if station.efficiency_pct:  # Without it, a logged head says nothing of the water.
                logged_head_ft = self.records.logs.head_ft(station.pk, period)
                kwh_per_af = stated_kwh_per_af(station, logged_head_ft) or usual_kwh_per_af
            if kwh_per_af and not is_due and kwh.value is not None and kwh.value <= standing_kwh:
                figures.append(UNTRACKED)
            elif kwh_per_af and kwh.value is not None and not kwh.has_gaps:
                volume_af = estimate(max(float(kwh.value), 0) / kwh_per_af)
                figures.append(volume_af.within(FROM_ENERGY_ERROR_PCT))
            else:
                figures.append(MISSING)
        return figures

    def _pumped(self, assume_no_loss: bool) -> dict[Station, list[Figure]]:
        pumped = {station: list(figures) for station, figures in self._own_figures.items()}
        try:
            levels = self.records.levels
        except InputError:  # Nothing can be worked back round a circle. The balance names it.
            levels = []
        for level in levels:
            for index in range(len(self.periods)):
                unknown = [
                    station for station in level.stations if pumped[station][index] == MISSING
                ]
                if unknown:
                    rest = self._worked_back(level, index, pumped, assume_no_loss)
                    for station in unknown:
                        pumped[station][index] = rest.times(1 / len(unknown))
        for station in self.records.stations:
            if station.service_area_id is None:  # It has no deliveries to show an idle month.
                for index, is_due in enumerate(self._is_due):
                    if pumped[station][index] == MISSING and not is_due:
                        pumped[station][index] = UNTRACKED
        return pumped

    def _worked_back(
        self, level: Level, index: int, pumped: Mapping[Station, list[Figure]], assume_no_loss: bool
    ) -> Figure:
        """What an area needed, less all that is known to have come in."""
        area_id = level.area.pk
        relifted = [pumped[station][index] for station in level.relifts]
        leaving = added([self.delivered[area_id][index], *relifted])
        if leaving == UNTRACKED:
            return UNTRACKED
        streams = self.gauged_streams
        arriving = added(each.volumes_af[index] for each in streams if each.target == area_id)
        is_known = level.area.conveyance_pct and not (leaving.has_gaps or arriving.has_gaps)
        if leaving.value is None or not (is_known or assume_no_loss):
            return MISSING

        passed = [
            stream.volumes_af[index]
            for stream in streams
            if stream.source == area_id and stream.target
        ]
        conveyed = leaving.times(1 / level.share_arriving)
        needed = added([conveyed, self.stored[area_id][index], *passed])
        came_in = added([arriving, *(pumped[station][index] for station in level.stations)])
        error = (needed.error or 0) + (came_in.error or 0)
        error += float(conveyed) * CONVEYANCE_ERROR_PCT / 100
        return Figure(max(float(needed) - float(came_in), 0), Basis.ESTIMATED, error)
