"""What a pool holds, by its gauge."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from core.periods import Span
from core.tables.table import counted
from records.calc.devices import Gives
from records.loggers.logs import Log, mapped_channels
from records.models import Gauge, Pool
from records.rounds.models import current_readings

# A pond that is worth scheduling moves far in a few hours.
FRESH_FOR = timedelta(hours=6)
USABLE_FOR = timedelta(days=7)


@dataclass(frozen=True)
class GaugedLevel:
    volume_af: float
    gauge: str
    age: timedelta

    @property
    def is_fresh(self) -> bool:
        return self.age <= FRESH_FOR

    @property
    def age_in_words(self) -> str:
        hours = self.age / timedelta(hours=1)
        if hours < 1:
            return "less than an hour"
        if hours < 48:
            return counted(round(hours), "hour")
        return counted(round(hours / 24), "day")


def gauged_level(pool: Pool, moment: datetime) -> GaugedLevel | None:
    """The later of its last reading and its last logged level, in the week before that moment."""
    if pool.gauge is None:
        return None
    moment = moment.astimezone(UTC)
    known = [level for level in (_read(pool.gauge, moment), _logged(pool.gauge, moment)) if level]
    usable = [level for level in known if level.age <= USABLE_FOR]
    return min(usable, key=lambda level: level.age, default=None)


def _read(gauge: Gauge, moment: datetime) -> GaugedLevel | None:
    reading = current_readings(gauge).filter(taken_at__lte=moment, is_held=False).first()
    if reading is None:
        return None
    rating = reading.seen().rating
    if rating.gives is not Gives.STORAGE:  # The gauge was something else then.
        return None
    return GaugedLevel(rating.result(float(reading.value)), gauge.name, moment - reading.taken_at)


def _logged(gauge: Gauge, moment: datetime) -> GaugedLevel | None:
    district = gauge.district
    channels = list(mapped_channels(district).filter(gauge=gauge))
    if not channels:
        return None
    day = moment.astimezone(district.zone).date()
    log = Log(district, channels, Span(day - USABLE_FOR, day))
    stored_af, starts_s = log.own(gauge).stored_af, log.quarters.edges[:-1]
    known = np.flatnonzero(~np.isnan(stored_af) & (starts_s <= moment.timestamp()))
    if not len(known):
        return None
    logged_at = datetime.fromtimestamp(int(starts_s[known[-1]]), UTC)
    return GaugedLevel(float(stored_af[known[-1]]), gauge.name, moment - logged_at)
