"""Reading GIS files. UTM's false easting of 500 km lies on its zone's central meridian."""

import random
from contextlib import suppress

import pytest

from core.errors import InputError
from records.places.files import archives, shapes
from records.places.files.reading import read_layer
from records.places.files.systems import in_degrees
from tests.support.gis import geojson, point, sample, shapefile_parts, zipped

# The meridian's arc from the equator to 45° is 4,984,944.4 m, and UTM's scale is 0.9996.
UTM_11 = 500_000, 4_984_944.4 * 0.9996
AT_45_NORTH = pytest.approx((-117, 45), abs=3e-5)
KML = b"""<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder><Placemark>
<name>Home</name><ExtendedData><Data name="APN"><value>12</value></Data></ExtendedData>
<MultiGeometry><Point><coordinates>-115, 42,0</coordinates></Point><Polygon>
<outerBoundaryIs><LinearRing><coordinates>-115,42 -114,42 -114,43 -115,42</coordinates>
</LinearRing></outerBoundaryIs><innerBoundaryIs><LinearRing><coordinates>
-114.2,42.1 -114.1,42.1 -114.1,42.2 -114.2,42.1</coordinates></LinearRing></innerBoundaryIs>
</Polygon></MultiGeometry></Placemark><Placemark><name>No shape</name></Placemark></Folder></kml>"""


def read(content, **answers):
    return in_degrees(read_layer(content), **answers)


def first_position(content, **answers):
    return next(read(content, **answers)[0].geometry.positions())


def named(name):
    return {"type": "name", "properties": {"name": name}}


@pytest.mark.parametrize(
    ("content", "answers"),
    [
        (geojson(({}, point(-117, 45))), {}),
        (b"\xef\xbb\xbf\n" + geojson(({}, None), (None, point(-117, 45))), {}),
        (geojson(({}, point(-117, 45))).decode().encode("utf-16"), {}),
        (geojson(({}, point(-117, 45)), crs=named("urn:ogc:def:crs:OGC:1.3:CRS84")), {}),
        (geojson(({}, point(*UTM_11)), crs=named("urn:ogc:def:crs:EPSG::32611")), {}),
        (geojson(({}, point(*UTM_11)), crs={"type": "EPSG", "properties": {"code": 32611}}), {}),
        (geojson(({}, point(45, -117))), {"swapped": True}),
        (zipped(shapefile_parts({"A": UTM_11}, 26911)), {}),
        (zipped(shapefile_parts({"A": UTM_11})), {"code": 26911}),
    ],
    ids=range(9),
)
def test_one_place_however_it_is_written(content, answers):
    assert first_position(content, **answers) == AT_45_NORTH


def test_a_state_plane_in_feet():
    """Idaho West's origin is at 41° 40' N, 115° 45' W, with a false easting of 800 km."""
    content = zipped(shapefile_parts({"A": (800_000 * 3937 / 1200, 0)}, 2243))
    assert first_position(content) == pytest.approx((-115.75, 41 + 40 / 60), abs=3e-5)


@pytest.mark.parametrize("content", [KML, zipped({"doc.kml": KML, "._doc.kml": b"x"})], ids=[0, 1])
def test_a_placemark_keeps_its_fields_parts_and_holes(content):
    (feature,) = read(content)
    assert feature.fields == {"name": "Home", "APN": "12"}
    assert feature.geometry.points == [(-115, 42)]
    assert [ring[0] for ring in feature.geometry.polygons[0]] == [(-115, 42), (-114.2, 42.1)]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_accents_survive_either_encoding(encoding):
    (feature,) = read(zipped(shapefile_parts({"Peña": UTM_11}, 26911, encoding)))
    assert feature.fields == {"NAME": "Peña"}


REFUSED = {
    "does not say how": zipped(shapefile_parts({"A": (-117, 45)})),
    "changed places": geojson(({}, point(45, -117))),
    "latitude of -81": geojson(({}, point(27, -81))),
    "not latitudes and longitudes": geojson(({}, point(*UTM_11))),
    "look like degrees": zipped(shapefile_parts({"A": (-117, 45)}, 26911)),
    "far outside": zipped(shapefile_parts({"A": (2_600_000, 700_000)}, 26911)),
    "not known": geojson(({}, point(1, 2)), crs=named("EPSG:99999")),
    "damaged": geojson(({}, point(float("nan"), 45))),
    "is damaged": b'<!DOCTYPE k [<!ENTITY a "b">]><kml>&a;</kml>',
    "not a map file": b'{"type":' * 100_000,
    "no points": geojson(),
    "not a GeoJSON": b"name,lat\n",
    "neither": zipped({"a.txt": "a"}),
    "dbf file is missing": zipped({"a.shp": "a"}),
    "2 shapefiles": zipped({"a.shp": "a", "b.shp": "b"}),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_could_be_misplaced_is_refused(words):
    with pytest.raises(InputError, match=words):
        read(REFUSED[words])


@pytest.mark.parametrize(
    ("module", "limit", "words"),
    [
        (shapes, "MOST_FEATURES", "1 shapes"),
        (shapes, "MOST_VERTICES", "1 corners"),
        (shapes, "MOST_FIELDS", "1 fields"),
        (archives, "MOST_UNPACKED_BYTES", "unpacked"),
    ],
)
def test_limits(monkeypatch, module, limit, words):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match=words):
        read(zipped({"doc.kml": KML}))


@pytest.mark.filterwarnings("ignore")
def test_a_damaged_shapefile_is_read_or_refused_but_never_crashes():
    chance, parts = random.Random(1), shapefile_parts({"A": UTM_11, "B": UTM_11})
    for _ in range(400):
        name = chance.choice(sorted(parts))
        damaged = bytearray(parts[name])
        damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        with suppress(InputError):
            read_layer(zipped({**parts, name: bytes(damaged)}))


def test_reclamations_districts_lie_round_their_towns():
    features = read(sample("usbr_districts_2012"))
    assert (len(features), len({feature.fields["WDNAME"] for feature in features})) == (186, 52)
    towns = {"FRESNO I.D.": (-119.79, 36.74), "TULELAKE I.D.": (-121.48, 41.96)}
    for name, (longitude, latitude) in towns.items():
        own = [feature.geometry for feature in features if feature.fields["WDNAME"] == name]
        easts, norths = zip(*shapes.joined(own).positions(), strict=True)
        assert min(easts) < longitude < max(easts) < min(easts) + 1
        assert min(norths) < latitude < max(norths) < min(norths) + 1


def test_merceds_canals_lie_near_merced():
    features = read(sample("merced_canals"))
    assert len(features) == 87
    for feature in features:
        assert next(feature.geometry.positions()) == pytest.approx((-120.48, 37.30), abs=0.6)
