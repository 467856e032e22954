from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse

from analysis.maps.colouring import COLOURINGS, Colouring
from analysis.maps.things import Thing, things_on_map
from core.tables.table import Cell, Column, Table
from districts.access import OFFICE, RECORDS, DistrictRequest, allow
from districts.models import District
from records.models import Place
from records.places.drawing import Drawn, page_with_map, position_text
from records.places.files.shapes import GeoJSON, from_geojson
from records.years import YearForm

KINDS_IN_ORDER = ("station", "canal", "gauge", "turnout", "parcel")
PLACED_AS = {"turnout": "stop", "gauge": "stop", "canal": "reach"}


class MapForm(YearForm):
    colour = forms.ChoiceField(
        label="Colour by",
        required=False,
        choices=[
            ("depth", "Depth of use"),
            ("cost", "Cost of water"),
            ("attention", "Attention needed"),
        ],
    )


@allow(RECORDS)
def map_page(request: DistrictRequest) -> HttpResponse:
    district = request.district
    form = MapForm(request.GET, district=district)
    may_edit = OFFICE.allows(request.member.role)
    things = things_on_map(district, form.water_year, may_edit)
    things.sort(key=lambda thing: (KINDS_IN_ORDER.index(thing.kind), thing.name))
    colouring = COLOURINGS[form.chosen("colour") or "depth"](district, form.water_year, things)
    table = _table(district, things, colouring)
    move_url = district.url("map-point") if may_edit else ""
    shapes = []
    for thing, row, (cell, colour) in zip(things, table.rows, colouring.shown, strict=True):
        notes = [thing.kind.capitalize()]
        if thing.account:
            notes.append(f"Account {thing.account}")
        if cell.value is not None:
            figure = table.marked_text(row, colouring.column)
            notes.append(f"{table.heading(colouring.column)}: {figure}")
        links = _links(thing, move_url)
        shapes.append(Drawn(thing.geometry, thing.name, thing.kind, colour, tuple(notes), links))

    background = Place.objects.of(district).exclude(background_of=None).order_by("label")
    background_shapes = [Drawn(place.geometry, place.label) for place in background]
    context = {
        "title": "Map",
        "form": form,
        "colouring": colouring,
        "table": table,
        "background": _background_table(district, background_shapes),
        "is_empty": not Place.objects.of(district).exists(),
    }
    return page_with_map(request, "analysis/maps/map.html", context, background_shapes + shapes)


def _links(thing: Thing, move_url: str) -> tuple[tuple[str, str], ...]:
    links = [("Open", thing.url)]
    if move_url:
        query = urlencode({"kind": PLACED_AS.get(thing.kind, thing.kind), "name": thing.name})
        links.append(("Move or remove", f"{move_url}?{query}"))
    return tuple(links)


def _where(geometry: GeoJSON) -> str:
    return position_text(next(from_geojson(geometry).positions()))


def _table(district: District, things: list[Thing], colouring: Colouring) -> Table:
    columns = [
        Column("name", "Name"),
        Column("kind", "Kind"),
        colouring.column,
        Column("account", "Account"),
        Column("position", "At or near"),
    ]
    rows = [
        {
            "name": Cell(thing.name, href=thing.url),
            "kind": thing.kind.capitalize(),
            colouring.column.key: cell,
            "account": str(thing.account) if thing.account else None,
            "position": _where(thing.geometry),
        }
        for thing, (cell, _) in zip(things, colouring.shown, strict=True)
    ]
    return Table("On the map", columns, rows, district.units)


def _background_table(district: District, shapes: list[Drawn]) -> Table:
    rows = [{"name": shape.name or None, "position": _where(shape.geometry)} for shape in shapes]
    columns = [Column("name", "Name"), Column("position", "At or near")]
    return Table("Background shapes", columns, rows, district.units)
