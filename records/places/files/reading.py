"""Telling a GIS file's format by its content, and reading it."""

import struct
import zlib
from lzma import LZMAError
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from shapefile import GeoJSON_Error, RingSamplingError, ShapefileException

from core.errors import InputError
from records.places.files.archives import read_archive
from records.places.files.geojson import read_geojson
from records.places.files.kml import read_kml
from records.places.files.shapes import MOST_BYTES, Layer

SHP_SIGNATURE = b"\0\0\x27\x0a"
# What the parsers raise, and what comes of a document that has the wrong structure.
DAMAGE = (
    *(BadZipFile, EOFError, LZMAError, OSError, zlib.error, struct.error, ParseError),
    *(GeoJSON_Error, RingSamplingError, ShapefileException),
    *(ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError),
)


def check_size(size_bytes: int) -> None:
    if size_bytes > MOST_BYTES:
        limit = MOST_BYTES // 10**6
        raise InputError(f"the file is larger than {limit} MB; export only your district's shapes")


def read_layer(content: bytes) -> Layer:
    """In the file's own coordinates. Raises InputError for a file that cannot be used."""
    check_size(len(content))
    if content.startswith(SHP_SIGNATURE):
        raise InputError("put this .shp file in one ZIP file with its .dbf and .prj files")
    first = content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]
    reader = {b"P": read_archive, b"{": read_geojson, b"<": read_kml}.get(first)
    if reader is None:
        raise InputError("this is not a GeoJSON, KML or KMZ file, nor a zipped shapefile")
    try:
        return reader(content)
    except InputError:
        raise
    except DAMAGE:
        raise InputError("the file is damaged, or is not a map file; export it again") from None
