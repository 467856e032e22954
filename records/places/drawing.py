"""What static/js/map.js is given to draw, and the page that holds it."""

from dataclasses import dataclass
from typing import Any

from csp.decorators import csp_update
from django.http import HttpResponse
from django.template.response import TemplateResponse

from districts.access import DistrictRequest
from districts.models import District
from records.models import Imagery, Place
from records.places.files.shapes import GeoJSON, Position

WATER, AMBER, GREY = "#1668a8", "#d98a00", "#aab4bc"


@dataclass(frozen=True)
class Drawn:
    """Its words are plain text, which the script never reads as markup."""

    geometry: GeoJSON
    name: str
    kind: str = "background"
    colour: str = GREY
    notes: tuple[str, ...] = ()
    links: tuple[tuple[str, str], ...] = ()  # each a label and its address
    in_view: bool = True  # whether the map opens wide enough to show it


def already_placed(district: District, in_view: bool) -> list[Drawn]:
    """In grey, to find one's way by."""
    places = Place.objects.of(district).select_related("station", "stop", "reach", "parcel")
    return [Drawn(place.geometry, str(place), in_view=in_view) for place in places]


def position_text(position: Position) -> str:
    longitude, latitude = position
    north = "N" if latitude >= 0 else "S"
    east = "E" if longitude >= 0 else "W"
    return f"{abs(latitude):.4f}° {north}, {abs(longitude):.4f}° {east}"


def page_with_map(
    request: DistrictRequest, template: str, context: dict[str, Any], shapes: list[Drawn]
) -> HttpResponse:
    """With imagery on, this page alone may load pictures, and from that host alone."""
    imagery = Imagery.objects.of(request.district).first()
    drawing = {
        "shapes": [vars(shape) for shape in shapes],
        "metric": request.district.unit_system == District.UnitSystem.METRIC,
        "tiles": imagery.address if imagery else None,
    }
    response = TemplateResponse(
        request, template, {**context, "drawing": drawing, "imagery": imagery}
    )
    if imagery:
        # The decorator marks the response, and is django-csp's only public way to do so.
        csp_update({"img-src": [imagery.origin]})(lambda request: response)(request)
    return response
