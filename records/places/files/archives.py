"""ZIP files: a KMZ, or a shapefile with its companions."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import PurePosixPath
from zipfile import ZipFile

import shapefile

from core.errors import InputError
from records.places.files.kml import read_kml
from records.places.files.shapes import (
    MOST_UNPACKED_BYTES,
    Feature,
    Layer,
    as_texts,
    from_geojson,
    within_limits,
)

ENDINGS = (".kml", ".shp", ".dbf", ".prj")


def read_archive(content: bytes) -> Layer:
    files = _unpacked(content)
    shapefiles = [path for path in files if path.suffix == ".shp"]
    documents = [path for path in files if path.suffix == ".kml"]
    if len(shapefiles) > 1:
        raise InputError(f"the ZIP file holds {len(shapefiles)} shapefiles; zip one at a time")
    if shapefiles:
        stem = shapefiles[0].with_suffix("")
        parts = {path.suffix: part for path, part in files.items() if path.with_suffix("") == stem}
        return _read_shapefile(parts)
    if len(documents) > 1:
        raise InputError(f"the file holds {len(documents)} KML files; import one at a time")
    if documents:
        return read_kml(files[documents[0]])
    raise InputError("the ZIP file holds neither a shapefile nor a KML file")


def _unpacked(content: bytes) -> dict[PurePosixPath, bytes]:
    files, room = {}, MOST_UNPACKED_BYTES
    with ZipFile(BytesIO(content)) as archive:
        for entry in archive.infolist():
            path = PurePosixPath(entry.filename.lower())
            # A Mac adds a "._" twin of each file that it zips.
            if path.suffix not in ENDINGS or path.name.startswith("._"):
                continue
            room -= entry.file_size
            if room < 0:
                limit = MOST_UNPACKED_BYTES // 10**6
                raise InputError(f"unpacked, the file is over the limit of {limit} MB")
            with archive.open(entry) as file:
                files[path] = file.read(entry.file_size)
    return files


def _read_shapefile(parts: dict[str, bytes]) -> Layer:
    if ".dbf" not in parts:
        raise InputError("the shapefile's .dbf file is missing; zip it with the .shp and .prj")
    system = parts.get(".prj", b"").decode("utf-8-sig", errors="replace").strip() or None
    try:
        features = within_limits(_features(parts, "utf-8", "strict"))
    except (UnicodeDecodeError, shapefile.ShapefileException):
        # Older programs write the Windows code page, whether or not a .cpg file says so.
        features = within_limits(_features(parts, "cp1252", "replace"))
    return Layer(features, system)


def _features(parts: dict[str, bytes], encoding: str, errors: str) -> Iterator[Feature]:
    reader = shapefile.Reader(
        shp=BytesIO(parts[".shp"]),
        dbf=BytesIO(parts[".dbf"]),
        encoding=encoding,
        encodingErrors=errors,
    )
    # By index, so that a deleted record does not hand its shape to the next one.
    for index, shape in enumerate(reader.iterShapes()):
        record = reader.record(index)
        if record is not None and shape is not None and shape.points:
            yield Feature(as_texts(record.as_dict()), from_geojson(shape.__geo_interface__))
