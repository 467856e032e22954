"""KML's placemarks. Its links, overlays and styles are passed over."""

from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from records.places.files.shapes import (
    Feature,
    Geometry,
    Layer,
    Line,
    as_texts,
    line_of,
    within_limits,
)
from records.places.files.systems import WGS84


def read_kml(content: bytes) -> Layer:
    placemarks = fromstring(content).iterfind(".//{*}Placemark")
    features = (Feature(_fields(placemark), _geometry(placemark)) for placemark in placemarks)
    return Layer(within_limits(features), WGS84)


def _fields(placemark: Element) -> dict[str, str]:
    values = {"name": placemark.findtext("{*}name")}
    for data in placemark.iterfind(".//{*}Data"):
        values[data.get("name", "")] = data.findtext("{*}value")
    for data in placemark.iterfind(".//{*}SimpleData"):
        values[data.get("name", "")] = data.text
    return as_texts(values)


def _geometry(placemark: Element) -> Geometry:
    geometry = Geometry(lines=_lines(placemark, "LineString"))
    for points in _lines(placemark, "Point"):
        geometry.points += points
    for polygon in placemark.iterfind(".//{*}Polygon"):
        if outline := _lines(polygon, "outerBoundaryIs"):
            geometry.polygons.append(outline + _lines(polygon, "innerBoundaryIs"))
    return geometry


def _lines(parent: Element, tag: str) -> list[Line]:
    lines = []
    for coordinates in parent.iterfind(f".//{{*}}{tag}//{{*}}coordinates"):
        # Spaces part the positions, but files typed by hand also have them beside the commas.
        text = ",".join(part.strip() for part in (coordinates.text or "").split(","))
        if text:
            lines.append(line_of(position.split(",") for position in text.split()))
    return lines
