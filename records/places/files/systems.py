"""Bringing coordinates to latitude and longitude, and refusing those that cannot be right."""

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from core.errors import InputError
from records.places.files.shapes import Feature, Layer, Line

WGS84 = 4326
DECIMALS = 6  # about a tenth of a metre
# Nothing is irrigated beyond these, so a latitude there is most likely a longitude.
SOUTHMOST, NORTHMOST = -60, 72
ZONE_MARGIN_DEGREES = 6  # A state's data is often kept in one zone, though it spans two.
ASK_FOR_CODE = "give the EPSG code of its coordinate system, which its maker will know"


def in_degrees(layer: Layer, code: int | None = None, swapped: bool = False) -> list[Feature]:
    """`code` overrules the file's own system. With `swapped`, the file gives north first."""
    system = _system(code or layer.system)
    try:
        transformer = Transformer.from_crs(system, WGS84, always_xy=True)
    except ProjError:
        raise InputError(f"its coordinates cannot be converted; {ASK_FOR_CODE}") from None

    def move(line: Line) -> Line:
        if not line:
            return []
        easts, norths = zip(*line, strict=True)
        if swapped:
            easts, norths = norths, easts
        moved = []
        for longitude, latitude in zip(*transformer.transform(easts, norths), strict=True):
            _check(longitude, latitude, system.name if is_projected else "")
            moved.append((round(longitude, DECIMALS), round(latitude, DECIMALS)))
        return moved

    is_projected = system.is_projected
    if is_projected and _looks_like_degrees(layer):
        cause = f"its coordinates look like degrees, and not like those of {system.name}"
        raise InputError(f"{cause}; if they are, give the EPSG code {WGS84}")
    features = [Feature(feature.fields, feature.geometry.moved(move)) for feature in layer.features]
    if is_projected:
        _check_zone(features, system)
    return features


def _system(given: int | str | None) -> CRS:
    if given is None:
        raise InputError(
            "the file does not say how its coordinates are measured, as a shapefile's .prj file "
            f"would; {ASK_FOR_CODE}"
        )
    try:
        system = CRS.from_epsg(given) if isinstance(given, int) else CRS.from_wkt(given)
    except ProjError:
        raise InputError(f"that coordinate system is not known; {ASK_FOR_CODE}") from None
    if not (system.is_geographic or system.is_projected):
        raise InputError(f"{system.name} is not a system for maps; {ASK_FOR_CODE}")
    return system


def _looks_like_degrees(layer: Layer) -> bool:
    for feature in layer.features:
        for east, north in feature.geometry.positions():
            if max(abs(east), abs(north)) > 180:
                return False
    return True


def is_farmable(longitude: float, latitude: float) -> bool:
    return abs(longitude) <= 180 and SOUTHMOST <= latitude <= NORTHMOST


def _check(longitude: float, latitude: float, projection: str) -> None:
    if is_farmable(longitude, latitude):
        return
    if projection:
        raise InputError(f"its coordinates do not fit {projection}; {ASK_FOR_CODE}")
    if is_farmable(latitude, longitude):
        raise InputError(
            f"a latitude of {latitude:g} cannot be right, so latitude and longitude seem to have "
            'changed places; if so, change "The file gives latitude first"'
        )
    raise InputError(f"its coordinates are not latitudes and longitudes; {ASK_FOR_CODE}")


def _check_zone(features: list[Feature], system: CRS) -> None:
    """A .prj's text names no zone of use, but the EPSG code that it stands for does."""
    code = system.to_epsg()
    zone = CRS.from_epsg(code).area_of_use if code else None
    if zone is None:
        return
    width = (zone.east - zone.west) % 360 or 360  # A zone may cross the date line.
    margin = ZONE_MARGIN_DEGREES
    for feature in features:
        longitude, latitude = next(feature.geometry.positions())
        is_across = (longitude - zone.west + margin) % 360 <= width + 2 * margin
        if not (is_across and zone.south - margin <= latitude <= zone.north + margin):
            cause = f"its shapes fall far outside the region that {system.name} is made for"
            raise InputError(f"{cause}; {ASK_FOR_CODE}")
