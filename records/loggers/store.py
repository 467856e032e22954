"""Reading and adding a channel's values, which are kept in packed blocks."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import Max, Min, QuerySet

from core.periods import Span
from core.units import DAY_S
from districts.models import District
from records.calc.logs.days import day_of, midnight
from records.calc.logs.packing import unpack
from records.calc.logs.series import News, Series, news, overlaid
from records.loggers.models import Channel, LoggedBlock

BLOCK_S = 28 * DAY_S  # No block crosses a multiple of this.


def blocks_between(channels: Iterable[Channel], first_s: int, last_s: int) -> QuerySet[LoggedBlock]:
    """In the order in which they were added."""
    blocks = LoggedBlock.objects.filter(channel__in=[channel.pk for channel in channels])
    # The upper bound on `last_s` is implied, and lets the index end the search.
    blocks = blocks.filter(last_s__range=(first_s, last_s + BLOCK_S), first_s__lte=last_s)
    return blocks.order_by("pk")


def values_between(channels: Iterable[Channel], first_s: int, last_s: int) -> dict[int, Series]:
    """By channel id, as they were logged. Both ends are included."""
    channels, layers = list(channels), defaultdict(list)
    blocks = blocks_between(channels, first_s, last_s)
    for channel_id, packed in blocks.values_list("channel", "packed"):
        layers[channel_id].append(unpack(bytes(packed)))
    return {
        channel.pk: overlaid(layers[channel.pk]).between(first_s, last_s) for channel in channels
    }


def days_logged(district: District, channels: Any, since: date | None = None) -> Span | None:
    """From the first value of these channels to the last, or about the first `since` a day."""
    blocks = LoggedBlock.objects.filter(channel__in=channels)
    if since:
        blocks = blocks.filter(last_s__gte=midnight(since, district.zone))
    first_s, last_s = blocks.aggregate(Min("first_s"), Max("last_s")).values()
    if first_s is None:
        return None
    first = max(day_of(first_s, district.zone), since or date.min)
    return Span(first, day_of(last_s, district.zone))


def news_for(channel: Channel, sent: Series) -> News:
    stored = Series.empty()
    if channel.pk and len(sent):
        stored = values_between([channel], int(sent.times[0]), int(sent.times[-1]))[channel.pk]
    return news(sent, stored)


def new_blocks(channel: Channel, series: Series) -> list[LoggedBlock]:
    """Unsaved."""
    return [
        LoggedBlock(district_id=channel.district_id, channel=channel).hold(piece)
        for piece in series.pieces(BLOCK_S)
    ]


def add_sent(channel: Channel, sent: Series) -> News:
    """Store values that came by the API, within the caller's `writing`.

    They join the newest block of their weeks if that came the same way, so that a value sent
    every quarter of an hour does not become a row.
    """
    found = news_for(channel, sent)
    for piece in found.series.pieces(BLOCK_S):
        first_s = int(piece.times[0]) // BLOCK_S * BLOCK_S
        newest = blocks_between([channel], first_s, first_s + BLOCK_S - 1).last()
        if newest is None or not newest.by_api:
            newest = LoggedBlock(district=channel.district, channel=channel, by_api=True)
            newest.hold(piece).save()
        else:
            newest.hold(overlaid([newest.series, piece])).save()
    return found
