"""Importing a GIS file: choose it, see what would be placed, and then save."""

from datetime import timedelta
from math import dist
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.utils import timezone
from django.views.decorators.http import require_POST

from core.errors import InputError
from core.tables.table import Column, Table
from core.web.forms import sentence
from districts.access import OFFICE, DistrictRequest, allow
from districts.forms import DistrictForm
from districts.history.recording import entry_for
from districts.models import District, HistoryEntry
from districts.writer import with_district_lock
from records.models import MapFile
from records.places.drawing import (
    AMBER,
    WATER,
    Drawn,
    already_placed,
    page_with_map,
    position_text,
)
from records.places.files.reading import check_size, read_layer
from records.places.files.shapes import from_geojson
from records.places.files.systems import in_degrees
from records.places.kinds import KINDS
from records.places.matching import Match, Matcher, save_match

PREVIEWS_KEPT_FOR = timedelta(days=1)
FAR_DEGREES = 2  # some 200 km, which is more than any district spans
PREVIEW = "records/places/preview.html"


class FileForm(DistrictForm):
    file = forms.FileField(label="Map file")

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        try:
            check_size(file.size)
            self.content = file.read()
            read_layer(self.content)
        except InputError as error:
            raise forms.ValidationError(sentence(str(error))) from None
        return file


class SystemForm(DistrictForm):
    code = forms.IntegerField(
        label="EPSG code of its coordinates",
        required=False,
        min_value=1024,
        max_value=999_999,
        help_text="Leave it blank to go by the file. Latitude and longitude are 4326.",
    )
    swapped = forms.BooleanField(label="The file gives latitude first", required=False)


@allow(OFFICE)
def import_page(request: DistrictRequest) -> HttpResponse:
    district = request.district
    files = MapFile.objects.of(district).defer("content")
    form = FileForm(district=district)
    if request.method == "POST":
        form = FileForm(request.POST, request.FILES, district=district)
    if form.is_valid():
        files.filter(outcome="", updated_at__lt=timezone.now() - PREVIEWS_KEPT_FOR).delete()
        name = form.cleaned_data["file"].name
        file = MapFile.objects.create(district=district, file_name=name, content=form.content)
        return redirect(district.url("mapfile-preview", file.pk))
    with_shapes = files.filter(shapes__isnull=False).distinct().order_by("-pk")
    context = {"title": "Import a map file", "form": form, "backgrounds": with_shapes}
    return TemplateResponse(request, "records/places/import.html", context)


@allow(OFFICE)
@with_district_lock
def preview_page(request: DistrictRequest, pk: int) -> HttpResponse:
    """The answers are in the query string, so that what is saved is what was last shown."""
    district = request.district
    file = get_object_or_404(MapFile.objects.of(district), pk=pk)
    if file.outcome:
        return redirect(district.url("map"))
    form = SystemForm(request.GET, district=district)
    context: dict[str, Any] = {"title": f"Preview of {file}", "form": form}
    if not form.is_valid():
        return TemplateResponse(request, PREVIEW, context)
    try:
        features = in_degrees(read_layer(bytes(file.content)), **form.cleaned_data)
    except InputError as error:
        return TemplateResponse(request, PREVIEW, {**context, "problem": sentence(str(error))})

    matcher = Matcher(district, features)
    code, field = request.GET.get("kind", ""), request.GET.get("field", "")
    if code not in KINDS or field not in matcher.values:
        code, field = matcher.best_guess()
    match = matcher.match(code, field)
    if request.method == "POST":
        keep_unmatched = "background" in request.POST
        if match.matched or keep_unmatched:
            save_match(file, match, keep_unmatched)
            messages.success(request, file.outcome)
            return redirect(district.url("map"))
        context["problem"] = "Nothing was imported, because no shape matches a record."

    placed = already_placed(district, in_view=False)
    first = next(features[0].geometry.positions())
    distances = (dist(first, next(from_geojson(shape.geometry).positions())) for shape in placed)
    context |= {
        "kinds": KINDS,
        "fields": list(matcher.values),
        "field": field,
        "match": match,
        "position": position_text(first),
        "is_far": min(distances, default=0) > FAR_DEGREES,
        "left_out": len(match.ids) - len(match.matched),
        "tables": _tables(district, matcher, match),
    }
    return page_with_map(request, PREVIEW, context, placed + _shapes(match))


def _shapes(match: Match) -> list[Drawn]:
    shapes = []
    for text, geometry in match.unmatched:
        shapes.append(Drawn(geometry.as_geojson(), text, "new", AMBER, ("It matches no record.",)))
    for name, geometry in match.matched.items():
        shapes.append(Drawn(geometry.as_geojson(), name, "new", WATER, ("It matches a record.",)))
    return shapes


def _tables(district: District, matcher: Matcher, match: Match) -> list[Table]:
    fits = [
        {"field": field, "kind": KINDS[code].plural.capitalize(), "count": count}
        for (code, field), count in matcher.counts().items()
    ]
    fit_columns = [Column("field", "Field"), Column("kind", "Names"), Column("count", "Matches")]
    shapes = [{"name": text or None, "matches": False} for text, _ in match.unmatched]
    shapes += [{"name": name, "matches": True} for name in match.matched]
    shape_columns = [Column("name", "Name"), Column("matches", "Matches a record")]
    tables = [
        Table("Fields that name your records", fit_columns, fits, district.units),
        Table("Shapes in the file", shape_columns, shapes, district.units),
    ]
    return [table for table in tables if table.rows]


@allow(OFFICE)
@require_POST
@with_district_lock
def remove_background(request: DistrictRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(MapFile.objects.of(request.district).defer("content"), pk=pk)
    file.shapes.all().delete()
    note = f"The background shapes of {file} are off the map."
    entry_for(file, HistoryEntry.Action.CHANGED, note=note).save()
    messages.success(request, note)
    return redirect(request.district.url("map-file"))
