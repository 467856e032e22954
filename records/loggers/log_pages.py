"""A station's or a gauge's log: its charts, and the values that were left out."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django import forms
from django.db.models import Max, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse

from core.periods import DAY, Span
from core.tables.table import Column, Table, format_value, with_unit
from core.units import AF_PER_CFS_HOUR, HOUR_S
from districts.access import RECORDS, DistrictRequest, allow
from districts.models import District
from pumps.models import Station
from records.calc.logs.days import QUARTER_HOURS, day_of
from records.calc.logs.measures import Measure
from records.calc.logs.places import PlaceLog, first_known
from records.calc.logs.screening import Fault
from records.calc.logs.segments import QUARTER_S
from records.loggers import charts
from records.loggers.cautions import cautions
from records.loggers.logs import Log, channels_at, mapped_channels, station_log
from records.loggers.models import Channel, LoggedBlock
from records.loggers.store import days_logged
from records.rounds.stops import Gauge

MOST_DAYS = 366  # in view at once
LEAST_QUARTERS = 4
TO_MINUTE = "%Y-%m-%dT%H:%M"
FAULTS = {
    Fault.GAP: "Nothing was logged",
    Fault.MISSING: "The logger had no value",
    Fault.OUT_OF_RANGE: "Out of range",
    Fault.SPIKE: "A spike",
    Fault.STUCK: "The sensor was stuck",
    Fault.DEAD: "The meter showed nothing while the pump ran",
    Fault.RESET: "The dial was set back",
    Fault.BEYOND_RATING: "Above the rating, so the flow is in doubt",
}

Reading = tuple[Log, PlaceLog, list[charts.Line]]


class MomentField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"})

    def to_python(self, value: Any) -> datetime | None:
        """By the wall clock. A zoom may well end in an hour that the clocks skip or repeat."""
        try:
            return datetime.fromisoformat(value).replace(tzinfo=None) if value else None
        except ValueError:
            raise forms.ValidationError("Give a date and a time.") from None


def window_form(data: Any) -> forms.Form:
    form = forms.Form(data, label_suffix="")
    form.fields["from"] = MomentField(required=False, label="From")
    form.fields["to"] = MomentField(required=False, label="To")
    return form


def _window(
    request: DistrictRequest, channels: QuerySet[Channel], logged: Span
) -> tuple[datetime, datetime]:
    """What was asked for, within what was logged. By default, the log's last water year."""
    form = window_form(request.GET)
    form.is_valid()
    last_s = LoggedBlock.objects.filter(channel__in=channels).aggregate(last=Max("last_s"))["last"]
    # A last value at midnight closes the day before it.
    last_day = day_of(last_s - 1, request.district.zone)
    earliest, latest = (_start_of(day) for day in (logged.first, max(last_day, logged.first) + DAY))
    end = form.cleaned_data.get("to") or latest
    end = min(max(end, earliest), latest)
    if len(request.GET.get("to", "")) == len("2026-07-15"):  # A day alone is meant whole.
        end = min(end + DAY, latest)
    # A log that is stamped at its intervals' ends closes a year with a value in the next.
    usual_year = request.district.year_of((end - 2 * DAY).date())
    in_that_year = days_logged(request.district, channels, since=usual_year.span.first) or logged
    start = form.cleaned_data.get("from") or _start_of(in_that_year.first)
    least = timedelta(seconds=LEAST_QUARTERS * QUARTER_S)
    start = min(max(start, earliest), latest - least)
    return start, min(max(end, start + least), start + (MOST_DAYS + 2) * DAY)


def _start_of(day: Any) -> datetime:
    return datetime.combine(day, datetime.min.time())


@allow(RECORDS)
def station_log_page(request: DistrictRequest, pk: int) -> HttpResponse:
    station = get_object_or_404(Station.objects.of(request.district), pk=pk)

    def read(span: Span) -> Reading:
        logged = station_log(station, span)
        return logged.log, logged.whole, charts.station_lines(logged)

    context = {"place": station, "station": station, "cautions": list(cautions(station))}
    return _log_page(request, channels_at(station), read, context)


@allow(RECORDS)
def gauge_log_page(request: DistrictRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge.objects.of(request.district), pk=pk)
    channels = mapped_channels(request.district).filter(gauge=gauge)

    def read(span: Span) -> Reading:
        log = Log(request.district, channels, span)
        own = log.own(gauge)
        heights = [
            log.traces[channel.pk].means
            for channel in log.channels
            if channel.measure in (Measure.STAGE, Measure.LEVEL)
        ]
        return log, own, charts.gauge_lines(own, first_known([*heights, own.head_ft]))

    return _log_page(request, channels, read, {"place": gauge})


def _log_page(
    request: DistrictRequest,
    channels: QuerySet[Channel],
    read: Callable[[Span], Reading],
    context: dict[str, Any],
) -> HttpResponse:
    district = request.district
    if logged := days_logged(district, channels):
        start, end = _window(request, channels, logged)
        log, whole, lines = read(Span(start.date(), (end - timedelta(seconds=1)).date()))
        starts = log.quarters.edges[:-1]
        first_s, end_s = (int(at.replace(tzinfo=district.zone).timestamp()) for at in (start, end))
        shown = slice(*np.searchsorted(starts, [first_s - QUARTER_S + 1, end_s]).tolist())
        size = charts.quarters_to_a_point(len(starts[shown]))
        context |= {
            "form": window_form({"from": f"{start:{TO_MINUTE}}", "to": f"{end:{TO_MINUTE}}"}),
            "answer": _answer(whole, shown, (start, end), district),
            "chart": charts.log_chart(lines, log.quarters, shown, district.zone, district.units),
            "fineness": charts.FINENESS[size],
            "troubles": _troubles(log, first_s, end_s, district),
            "loggers": {channel.logger for channel in log.channels},
            "is_zoomed": "from" in request.GET or "to" in request.GET,
        }
    return TemplateResponse(request, "records/loggers/log.html", context)


def _answer(whole: PlaceLog, shown: slice, ends: Sequence[datetime], district: District) -> str:
    totals = []
    for rates, name, size in (
        (whole.counted_cfs, "af", AF_PER_CFS_HOUR),
        (whole.counted_kw, "kwh", 1),
    ):
        known = rates[shown][~np.isnan(rates[shown])]
        if len(known):
            total = with_unit(known.sum() * QUARTER_HOURS * size, name, district.units)
            share = len(known) / len(rates[shown])
            totals.append(
                total if share > 0.995 else f"{total} in the {share:.0%} of it that is known"
            )
    start, end = map(format_value, ends)
    if not totals:
        return f"This is the log from {start} to {end}."
    return f"From {start} to {end}, the log shows {' and '.join(totals)}."


def _troubles(log: Log, first_s: int, end_s: int, district: District) -> Table:
    """A fault that several channels share, as when the logger was off, is one row."""
    channels_by_trouble: dict[Any, list[str]] = {}
    for channel in log.channels:
        for trouble in log.traces[channel.pk].troubles:
            if trouble.start < end_s and trouble.end >= first_s:
                channels_by_trouble.setdefault(trouble, []).append(channel.name)
    rows = []
    for trouble, names in sorted(channels_by_trouble.items(), key=lambda pair: pair[0].start):
        is_all = len(names) == len(log.channels) > 1
        rows.append(
            {
                "start": datetime.fromtimestamp(trouble.start, district.zone),
                "hours": (trouble.end - trouble.start) / HOUR_S,
                "fault": FAULTS[trouble.fault],
                "channels": "All" if is_all else ", ".join(names),
            }
        )
    columns = [
        Column("start", "From"),
        Column("hours", "Hours", 2),
        Column("fault", "What was wrong"),
        Column("channels", "Channels"),
    ]
    return Table("Gaps and values left out", columns, rows, district.units)
