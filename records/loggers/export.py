"""A logger's values as a file that can be dropped in again."""

import csv
import io
from collections.abc import Iterator

import numpy as np

from core.tables.write import csv_cell
from records.calc.logs.series import Series
from records.loggers.models import Channel, Logger
from records.loggers.store import BLOCK_S, values_between


def values_as_csv(logger: Logger) -> Iterator[bytes]:
    """A row for each value, a block at a time."""
    yield b"Timestamp,Tag,Unit,Value\r\n"
    for channel in logger.channels.all():
        weeks = {first_s // BLOCK_S for first_s in channel.blocks.values_list("first_s", flat=True)}
        for first_s in (number * BLOCK_S for number in sorted(weeks)):
            series = values_between([channel], first_s, first_s + BLOCK_S - 1)[channel.pk]
            yield _lines(channel, series).encode()


def _lines(channel: Channel, series: Series) -> str:
    label = io.StringIO()
    csv.writer(label, lineterminator="").writerow(
        [csv_cell(channel.name), csv_cell(channel.unit_in_file)]
    )
    named = label.getvalue()
    times = np.datetime_as_string(series.times.astype("datetime64[s]"), timezone="UTC")
    pairs = zip(times.tolist(), series.values.tolist(), strict=True)
    return "".join(f"{time},{named},{value!r}\r\n" for time, value in pairs)
