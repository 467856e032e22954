"""A logger's page, on which its channels are mapped."""

from datetime import datetime
from typing import Any

import numpy as np
from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Max, Min, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse

from core.tables.table import format_value
from districts.access import RECORDS, DistrictRequest, allow
from districts.models import District
from pumps.models import Station
from records.calc.logs.screening import missing
from records.loggers.cautions import cautions
from records.loggers.logs import station_id_of
from records.loggers.mapping import MappingForm
from records.loggers.models import Channel, Logger
from records.loggers.proposals import Places
from records.loggers.store import BLOCK_S, values_between

CHANNELS_ON_A_PAGE = 40


class StationForm(forms.Form):
    station = forms.CharField(
        label="Their station",
        label_suffix="",
        max_length=120,
        widget=forms.TextInput({"list": "stations"}),
    )


@allow(RECORDS)
def logger_page(request: DistrictRequest, pk: int) -> HttpResponse:
    district = request.district
    logger = get_object_or_404(Logger.objects.of(district), pk=pk)
    channels = logger.channels.select_related("logger", "station", "pump__station", "gauge")
    counted = channels.annotate(
        value_count=Sum("blocks__count"),
        first_s=Min("blocks__first_s"),
        last_s=Max("blocks__last_s"),
    )
    page = Paginator(counted.order_by("pk"), CHANNELS_ON_A_PAGE).get_page(request.GET.get("page"))
    places = Places(district)
    station_names = [station.name for station in places.stations]
    station_form = StationForm(request.GET)
    if not station_form.is_valid():
        station_form = StationForm({"station": places.usual_station(logger)})
    data = request.POST if request.method == "POST" else None
    form = MappingForm(data, list(page), places, station_form.data["station"].strip())
    if form.is_valid():
        form.save()
        messages.success(request, "Saved what the channels measure.")
        return redirect(f"{request.path}?page={page.number}")

    mapped = [channel for channel in channels if channel.is_mapped]
    stations = Station.objects.of(district).filter(pk__in={station_id_of(own) for own in mapped})
    context = {
        "logger": logger,
        "page": page,
        "form": form,
        "station_form": station_form,
        "station_names": station_names,
        "rows": [
            (channel, _in_words(channel, district), *form.fields_of(channel))
            for channel in form.channels
        ],
        "mapped_count": len(mapped),
        "stations": stations,
        "gauges": {own.gauge for own in mapped if own.gauge and not station_id_of(own)},
        "cautions": [caution for station in stations for caution in cautions(station)],
    }
    return TemplateResponse(request, "records/loggers/logger.html", context)


def _in_words(channel: Any, district: District) -> str:
    """Enough to tell what it is: its size is often the best clue to its unit."""
    if channel.last_s is None:
        return "No values yet."
    first, last = (
        format_value(datetime.fromtimestamp(moment, district.zone).date())
        for moment in (channel.first_s, channel.last_s)
    )
    return f"{channel.value_count:,} values, {first} to {last}. {_lately(channel, channel.last_s)}"


def _lately(channel: Channel, last_s: int) -> str:
    values = values_between([channel], last_s - BLOCK_S, last_s)[channel.pk].values
    values = values[~missing(values)]
    if not len(values):
        return ""
    low, high = (format_value(float(f"{end:.4g}")) for end in (np.min(values), np.max(values)))
    return f"Lately always {low}." if low == high else f"Lately from {low} to {high}."
