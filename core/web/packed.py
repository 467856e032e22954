"""A field for whole files, which keeps the large ones compressed."""

import zlib
from typing import Any

from django.db import models

MARK = b"\0Forebay packed\0"
PACKED_OVER_BYTES = 1_000_000
QUICK = 1  # zlib's level


class PackedBinaryField(models.BinaryField[bytes, bytes]):
    """Programs see the bytes that they gave. A logger's text takes a fifth of the room."""

    def get_prep_value(self, value: Any) -> Any:
        value = super().get_prep_value(value)
        if value is None:
            return None
        # A file that happens to start with the mark must not be taken for a packed one.
        if len(value) > PACKED_OVER_BYTES or bytes(value[: len(MARK)]) == MARK:
            return MARK + zlib.compress(value, QUICK)
        return value

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        if value is not None and bytes(value[: len(MARK)]) == MARK:
            return zlib.decompress(memoryview(value)[len(MARK) :])
        return value
