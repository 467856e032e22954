"""Invented logs, as files and as channels on record."""

from datetime import datetime, timedelta

import numpy as np

import records.loggers.registers  # noqa: F401 (It tells the writer what follows from a block.)
from districts.writer import writing
from records.calc.logs.series import Series
from records.loggers.store import new_blocks
from records.models import Channel, LoggedBlock, Logger


def series(start, values, step_s=900):
    """`start` is ISO text with an offset."""
    first_s = int(datetime.fromisoformat(start).timestamp())
    return Series(first_s + step_s * np.arange(len(values)), np.array(values, float))


def add_channel(place, measure, unit, logged, **fields):
    district = place.district
    logger, _ = Logger.objects.get_or_create(district=district, name="SCADA")
    with writing(district) as writer:
        channel = Channel.objects.create(
            district=district,
            logger=logger,
            name=f"{place} {measure} {logger.channels.count()}",
            measure=measure,
            unit=unit,
            **{place._meta.model_name: place},
            **fields,
        )
        writer.add(LoggedBlock, new_blocks(channel, logged))
    return channel


def wide_file(start, columns, minutes=15):
    """`columns` are lists of values, by heading. Times are the wall clock's, with no offset."""
    first = datetime.fromisoformat(start)
    lines = [",".join(["Timestamp", *columns])]
    for place, values in enumerate(zip(*columns.values(), strict=True)):
        time = first + place * timedelta(minutes=minutes)
        lines.append(",".join([f"{time:%Y-%m-%d %H:%M}", *map(str, values)]))
    return "\n".join(lines).encode()
