"""GeoJSON, by RFC 7946, and with the `crs` member of the 2008 specification."""

import json
import re
from typing import Any

from records.places.files.shapes import Feature, Layer, as_texts, from_geojson, within_limits
from records.places.files.systems import WGS84


def read_geojson(content: bytes) -> Layer:
    document = json.loads(content)
    if document["type"] == "FeatureCollection":
        members = document["features"]
    elif document["type"] == "Feature":
        members = [document]
    else:
        members = [{"geometry": document}]
    return Layer(within_limits(map(_feature, members)), _system(document.get("crs")))


def _feature(member: dict[str, Any]) -> Feature:
    values = {"id": member.get("id"), **(member.get("properties") or {})}
    return Feature(as_texts(values), from_geojson(member.get("geometry")))


def _system(crs: dict[str, Any] | None) -> int | None:
    """Only a code is taken. A link to a definition is never followed."""
    if not crs:
        return WGS84
    properties = crs.get("properties") or {}
    name = str(properties.get("name") or f"EPSG:{properties.get('code')}")
    if name.endswith("CRS84"):
        return WGS84
    code = re.search(r"EPSG\b.*\b(\d{4,6})$", name[:200], re.IGNORECASE)
    return int(code[1]) if code else None
