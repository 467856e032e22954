"""A series as a few bytes for each value, and back, without loss.

Backups hold these bytes, so a layout that has been released must stay readable.
"""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from records.calc.logs.series import Series

HEADER = struct.Struct("<BbI")  # the layout, the decimal places and the count
LAYOUT = 1
AS_FLOATS = -1  # in place of the decimal places
MOST_PLACES = 6
LARGEST_WHOLE = 2.0**52
QUICK = 1  # zlib's level. The higher ones take three times as long to save a tenth.


def pack(series: Series) -> bytes:
    """Times and decimal values become small steps, which are mostly zero bytes."""
    is_missing = np.isnan(series.values)
    values = np.where(is_missing, 0.0, series.values)
    places = _decimal_places(values)
    if places == AS_FLOATS:
        value_bytes = _by_significance(values.astype("<f8"))
    else:
        value_bytes = _steps(np.rint(values * 10**places).astype(np.int64))
    body = _steps(series.times) + value_bytes + np.packbits(is_missing).tobytes()
    return HEADER.pack(LAYOUT, places, len(series)) + zlib.compress(body, QUICK)


def unpack(packed: bytes) -> Series:
    _, places, count = HEADER.unpack_from(packed)
    body = np.frombuffer(zlib.decompress(packed[HEADER.size :]), np.uint8)
    time_bytes, value_bytes, missing_bits = np.split(body, [8 * count, 16 * count])
    if places == AS_FLOATS:
        values = _in_order(value_bytes).view("<f8").astype(float)
    else:
        values = _summed_steps(value_bytes) / 10**places
    values[np.unpackbits(missing_bits, count=count).astype(bool)] = np.nan
    return Series(_summed_steps(time_bytes), values)


def _decimal_places(values: Floats) -> int:
    largest = float(np.abs(values).max(initial=0))
    for places in range(MOST_PLACES + 1):
        scale = 10**places
        if largest * scale < LARGEST_WHOLE and (np.rint(values * scale) / scale == values).all():
            return places
    return AS_FLOATS


def _steps(numbers: NDArray[np.int64]) -> bytes:
    steps = np.diff(numbers, prepend=0)
    # 0, −1, 1, −2… become 0, 1, 2, 3…, so that a small fall also has zeros for its high bytes.
    folded = (steps << 1) ^ (steps >> 63)
    return _by_significance(folded.astype("<i8"))


def _summed_steps(step_bytes: NDArray[np.uint8]) -> NDArray[np.int64]:
    folded = _in_order(step_bytes).view("<i8")
    return np.cumsum((folded >> 1) ^ -(folded & 1))


def _by_significance(numbers: NDArray[np.generic]) -> bytes:
    """Every number's first byte, then every second byte, and so on."""
    return numbers.view(np.uint8).reshape(-1, 8).T.tobytes()


def _in_order(shuffled: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return shuffled.reshape(8, -1).T.flatten()
