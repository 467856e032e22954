"""What the logs give the other records, day by day. They fill only days that have no record."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any

from core.periods import DAY, Span
from pumps.models import Pump
from records.energy.models import PowerMeter
from records.loggers.models import LoggedMonth
from records.rounds.stops import Gauge, Site

LONGEST_FILLED_DAYS = 2  # A hole in the water this short is taken to be like the days beside it.

Daily = dict[date, float]
Volume = tuple[Span, Decimal]


class DailyLogs:
    """One query where nothing is logged. `districts` holds the one district, or its id."""

    def __init__(self, districts: Any, span: Span) -> None:
        self.districts, self.span = districts, span
        self._figures: dict[tuple[str, int, str], Daily] = defaultdict(dict)
        # With a day to spare, for a reservoir's level at the start.
        months = LoggedMonth.objects.filter(
            district__in=districts, last_day__gte=span.first - DAY, first_day__lte=span.last
        )
        for row in months.values("station", "pump", "gauge", "first_day", "days"):
            kind = next(kind for kind in ("pump", "gauge", "station") if row[kind])
            for name, figures in row["days"].items():
                daily = self._figures[kind, row[kind], name]
                for offset, figure in enumerate(figures):
                    if figure is not None:
                        daily[row["first_day"] + offset * DAY] = figure

    def __bool__(self) -> bool:
        return bool(self._figures)

    def _own(self, kind: str, pk: int | None, name: str) -> Daily:
        daily = self._figures.get((kind, pk or 0, name), {})
        return {day: figure for day, figure in daily.items() if day in self.span}

    @cached_property
    def _pumps(self) -> dict[int, list[int]]:
        """By station, the ids of the pumps that are in service or have a log."""
        logged = {pk for kind, pk, _ in self._figures if kind == "pump"}
        by_station = defaultdict(list)
        pumps = Pump.objects.filter(district__in=self.districts).order_by()
        for pk, station_id, is_available in pumps.values_list("pk", "station", "available"):
            if is_available or pk in logged:
                by_station[station_id].append(pk)
        return by_station

    def _of_pumps(self, pump_ids: Sequence[int], name: str) -> Daily:
        """On the days for which every one of them has a figure."""
        logs = [self._own("pump", pk, name) for pk in pump_ids]
        days = [day for day in (logs[0] if logs else ()) if all(day in log for log in logs)]
        return {day: sum(log[day] for log in logs) for day in days}

    def of_station(self, station_id: int, name: str) -> Daily:
        """Its "volume_af" or "kwh": by its own channel, and else by all its pumps'."""
        if not self:
            return {}
        by_pumps = self._of_pumps(self._pumps[station_id], name)
        return by_pumps | self._own("station", station_id, name)

    def of_pump(self, pump_id: int, station_id: int, name: str) -> Daily:
        if self and self._pumps[station_id] == [pump_id]:
            return self._own("station", station_id, name) | self._own("pump", pump_id, name)
        return self._own("pump", pump_id, name)

    def head_ft(self, station_id: int, days: Span) -> float | None:
        """The mean while it ran, in which a busy day counts for more."""
        if not self:
            return None
        places = [("station", station_id)]
        if not self._own("station", station_id, "head_ft"):
            places = [("pump", pk) for pk in self._pumps[station_id]]
        pumped_af = self.of_station(station_id, "volume_af")
        weighed = [
            (head_ft, pumped_af.get(day, 0) if pumped_af else 1)
            for kind, pk in places
            for day, head_ft in self._own(kind, pk, "head_ft").items()
            if day in days and head_ft > 0
        ]
        whole = sum(weight for _, weight in weighed)
        return sum(head_ft * weight for head_ft, weight in weighed) / whole if whole else None

    @cached_property
    def _meters(self) -> dict[int | None, list[PowerMeter]]:
        by_station = defaultdict(list)
        for meter in PowerMeter.objects.filter(district__in=self.districts):
            by_station[meter.station_id].append(meter)
        return by_station

    def kwh(self, meter: PowerMeter) -> Daily:
        """Nothing on a day when another meter may have fed the same pumps."""
        if not self or meter.station_id is None:
            return {}
        at_station = self._meters[meter.station_id]
        if meter.pump_id:
            daily = self.of_pump(meter.pump_id, meter.station_id, "kwh")
        elif apart := {other.pump_id for other in at_station} - {None}:
            sharing = [pk for pk in self._pumps[meter.station_id] if pk not in apart]
            daily = self._of_pumps(sharing, "kwh")
        else:
            daily = self.of_station(meter.station_id, "kwh")
        rivals = [other for other in at_station if other.pump_id == meter.pump_id]
        return {
            day: kwh
            for day, kwh in daily.items()
            if [rival for rival in rivals if day in rival.in_service] == [meter]
        }

    def volumes(self, gauge: Gauge, recorded: Iterable[Span], is_sole: bool) -> list[Volume]:
        """For the days that `recorded` leaves open.

        `is_sole` says that it is its station's only gauge, so that the station's log is its own.
        """
        if gauge.site == Site.RESERVOIR:
            daily = self._gains_af(gauge)
        else:
            daily = self._own("gauge", gauge.pk, "volume_af")
            if is_sole and gauge.station_id:
                daily = self.of_station(gauge.station_id, "volume_af") | daily
            daily = _with_short_holes_filled(daily)
        if not daily:
            return []
        open_days = (day for run in self.span.without(recorded) for day in run)
        return [(Span(day, day), _decimal(daily[day])) for day in open_days if day in daily]

    def _gains_af(self, reservoir: Gauge) -> Daily:
        stored_af = sorted(self._figures.get(("gauge", reservoir.pk, "stored_af"), {}).items())
        gains: Daily = {}
        for (earlier, before_af), (later, after_af) in pairwise(stored_af):
            days = Span(earlier + DAY, later)
            gains |= dict.fromkeys(days, (after_af - before_af) / days.days)
        return gains


def _with_short_holes_filled(daily: Daily) -> Daily:
    filled = dict(daily)
    for earlier, later in pairwise(sorted(daily)):
        if 1 < (later - earlier).days <= LONGEST_FILLED_DAYS + 1:
            hole = Span(earlier + DAY, later - DAY)
            filled |= dict.fromkeys(hole, (daily[earlier] + daily[later]) / 2)
    return filled


def _decimal(figure: float) -> Decimal:
    return Decimal(f"{figure:.6f}")
