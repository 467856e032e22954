"""How long pumps have run: by their hour meters, and on other days by their loggers."""

from collections import defaultdict
from itertools import groupby

from django.db.models import QuerySet

from core.periods import DAY, Span
from pumps.models import Pump
from records.energy.metering import advances
from records.loggers.daily import DailyLogs
from records.models import HourRead

LEAST_COVER = 0.9  # of the season's days, without which a logger's hours are not the year's


def hours_run(pumps: QuerySet[Pump], span: Span) -> dict[Pump, float]:
    """Within `span`, for each pump whose log covers any of it."""
    reads = HourRead.objects.filter(pump__in=pumps).select_related("pump__station")
    hours: dict[Pump, float] = {}
    covered = defaultdict(list)
    for pump, log in groupby(reads.order_by("pump", "read_on"), lambda read: read.pump):
        for days, run in advances(list(log)):
            if inside := days.overlap(span):
                hours[pump] = hours.get(pump, 0) + run * inside.days / days.days
                covered[pump].append(inside)

    logs = DailyLogs(pumps.values("district"), span)
    for pump in pumps.select_related("station", "district") if logs else ():
        logged = logs.of_pump(pump.pk, pump.station_id, "hours")
        unread = [day for run in span.without(covered[pump]) for day in run]
        season, today = pump.district.season, pump.district.today()
        due = [day for day in span if day in season and day < today]
        unknown = set(due).intersection(unread) - logged.keys()
        if logged and (pump in hours or len(unknown) <= (1 - LEAST_COVER) * len(due)):
            hours[pump] = hours.get(pump, 0) + sum(logged.get(day, 0) for day in unread)
    return hours


def update_hours_run(pumps: QuerySet[Pump]) -> None:
    """Each pump's total: its hour meter's last reading, and what has been logged since."""
    for pump in pumps:
        reads = list(pump.hour_reads.order_by("read_on"))
        if not reads:
            continue
        hours = reads[0].hours + sum(run for _, run in advances(reads))
        since = Span(reads[-1].read_on + DAY, pump.district.today() + DAY)
        logged = DailyLogs([pump.district], since).of_pump(pump.pk, pump.station_id, "hours")
        hours += round(sum(logged.values()), 1)
        if hours != pump.hours_run:
            pump.hours_run = hours
            pump.save(update_fields=["hours_run", "updated_at"])
