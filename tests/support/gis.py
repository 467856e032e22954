"""Small GIS files, written anew."""

import json
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import shapefile
from pyproj import CRS

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "samples"


def point(east, north):
    return {"type": "Point", "coordinates": [east, north]}


def geojson(*features, **members):
    """Each feature is its properties and its geometry."""
    listed = [{"type": "Feature", "properties": own, "geometry": shape} for own, shape in features]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members}).encode()


def zipped(files):
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, part in files.items():
            archive.writestr(name, part)
    return content.getvalue()


def shapefile_parts(points, code=None, encoding="utf-8"):
    """`points` has a position for each name."""
    shp, dbf = BytesIO(), BytesIO()
    with shapefile.Writer(shp=shp, dbf=dbf, encoding=encoding) as writer:
        writer.field("NAME", "C", 40)
        for name, position in points.items():
            writer.point(*position)
            writer.record(name)
    parts = {"gis/Stops.SHP": shp.getvalue(), "gis/stops.dbf": dbf.getvalue()}
    if code:
        parts["gis/stops.prj"] = CRS.from_epsg(code).to_wkt("WKT1_ESRI")
    return parts


def sample(stem):
    """A real file from outside the repository. A shapefile's parts are zipped."""
    paths = sorted(SAMPLES.glob(f"{stem}.*"))
    if not paths:
        pytest.skip("The shared samples are not here.")
    if len(paths) == 1:
        return paths[0].read_bytes()
    return zipped({path.name: path.read_bytes() for path in paths})
