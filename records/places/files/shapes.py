"""What every GIS format is read into."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from core.errors import InputError

Position = tuple[float, float]  # east, then north, as in GeoJSON
Line = list[Position]
GeoJSON = dict[str, Any]

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 50_000_000
MOST_FEATURES = 20_000
MOST_VERTICES = 500_000
MOST_FIELDS = 255  # as in a shapefile
LONGEST_VALUE = 120


@dataclass
class Geometry:
    """Any mix of points, lines and polygons. A polygon is its outline and then its holes."""

    points: list[Position] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    polygons: list[list[Line]] = field(default_factory=list)

    def positions(self) -> Iterator[Position]:
        yield from self.points
        for line in self.lines:
            yield from line
        for polygon in self.polygons:
            for ring in polygon:
                yield from ring

    def moved(self, move: Callable[[Line], Line]) -> "Geometry":
        polygons = [list(map(move, polygon)) for polygon in self.polygons]
        return Geometry(move(self.points), list(map(move, self.lines)), polygons)

    def as_geojson(self) -> GeoJSON:
        parts: list[GeoJSON] = []
        kinds: dict[str, list[Any]] = {
            "Polygon": self.polygons,
            "LineString": self.lines,
            "Point": self.points,
        }
        for kind, members in kinds.items():
            if len(members) == 1:
                parts.append({"type": kind, "coordinates": members[0]})
            elif members:
                parts.append({"type": f"Multi{kind}", "coordinates": members})
        if len(parts) == 1:
            return parts[0]
        return {"type": "GeometryCollection", "geometries": parts}


@dataclass(frozen=True)
class Feature:
    fields: dict[str, str]
    geometry: Geometry


@dataclass(frozen=True)
class Layer:
    """`system` is an EPSG code or a .prj's text, and None where the file does not say."""

    features: list[Feature]
    system: int | str | None


def joined(geometries: Iterable[Geometry]) -> Geometry:
    whole = Geometry()
    for geometry in geometries:
        whole.points += geometry.points
        whole.lines += geometry.lines
        whole.polygons += geometry.polygons
    return whole


def from_geojson(geometry: Mapping[str, Any] | None) -> Geometry:
    if not geometry:
        return Geometry()
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return joined(map(from_geojson, geometry["geometries"]))
    members = geometry["coordinates"]
    if not kind.startswith("Multi"):
        members = [members]
    members = [member for member in members if member]
    match kind.removeprefix("Multi"):
        case "Point":
            return Geometry(points=line_of(members))
        case "LineString":
            return Geometry(lines=list(map(line_of, members)))
        case "Polygon":
            return Geometry(polygons=[list(map(line_of, rings)) for rings in members])
    raise ValueError(f"unknown geometry {kind}")


def line_of(positions: Iterable[Any]) -> Line:
    """Without heights. Raises ValueError or TypeError for anything but finite numbers."""
    line = [(float(east), float(north)) for east, north, *_ in positions]
    if not line or not all(math.isfinite(east + north) for east, north in line):
        raise ValueError("no finite positions")
    return line


def as_texts(values: Mapping[str, Any]) -> dict[str, str]:
    """A GIS often keeps a parcel's number as 1204.0, which the records know as 1204."""
    texts = {}
    for name, value in values.items():
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if value is not None and not isinstance(value, dict | list):
            texts[_storable(name)] = _storable(str(value))
    return texts


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode().replace("\0", "").strip()[:LONGEST_VALUE]


def within_limits(features: Iterable[Feature]) -> list[Feature]:
    """Those that have a shape. It stops reading as soon as a limit is passed."""
    kept, vertices = [], 0
    names: set[str] = set()
    for count, feature in enumerate(features, 1):
        own_vertices = sum(1 for _ in feature.geometry.positions())
        vertices += own_vertices
        names.update(feature.fields)
        if count > MOST_FEATURES:
            raise InputError(f"the file has more than {MOST_FEATURES:,} shapes; export fewer")
        if vertices > MOST_VERTICES:
            raise InputError(f"the shapes have more than {MOST_VERTICES:,} corners; simplify them")
        if len(names) > MOST_FIELDS:
            raise InputError(f"the shapes have more than {MOST_FIELDS} fields; export fewer")
        if own_vertices:
            kept.append(feature)
    if not kept:
        raise InputError("the file holds no points, lines or areas")
    return kept
