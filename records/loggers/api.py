"""Values sent by a logger or a SCADA system, in batches that are safe to send twice."""

import math
from datetime import datetime
from typing import Any

import numpy as np
from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.response import Response
from rest_framework.views import APIView

from core.units import DAY_S
from districts.access import OFFICE
from districts.api.permissions import ApiRequest
from districts.api.serializers import StorableSerializer
from districts.writer import writing
from records.calc.logs.series import MISSING_CODES, Series, overlaid
from records.loggers.models import Channel, Logger
from records.loggers.naming import MOST_CHANNELS, ChannelFinder, find_logger
from records.loggers.store import add_sent

MOST_VALUES = 100_000  # in a batch
EARLIEST_S = 946_771_200  # 2 January 2000. A logger whose clock has been reset says less.
PAIRS = {
    "type": "array",
    "items": {"type": "array", "items": {}, "minItems": 2, "maxItems": 2},
    "description": (
        "Pairs of a time and a value. A time is ISO 8601 with its offset, or seconds since 1970. "
        "A value is a number, true, false, or null where there is none."
    ),
}


@extend_schema_field(PAIRS)
class ValuesField(serializers.Field[Series, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Series:
        if not isinstance(data, list):
            raise serializers.ValidationError("Give a list of [time, value] pairs.")
        latest_s = timezone.now().timestamp() + DAY_S
        times, values = [], []
        for number, pair in enumerate(data, 1):
            try:
                if not isinstance(pair, list) or len(pair) != 2:
                    raise ValueError("give a time and a value")
                times.append(_seconds(pair[0], latest_s))
                values.append(_value(pair[1]))
            except ValueError as error:
                raise serializers.ValidationError(f"Pair {number}: {error}.") from None
        if not times:
            return Series.empty()
        return overlaid([Series(np.array(times, np.int64), np.array(values, float))])


def _seconds(sent: Any, latest_s: float) -> int:
    if isinstance(sent, str):
        try:
            moment = datetime.fromisoformat(sent)
        except ValueError:
            raise ValueError("write the time like 2026-07-15T14:30:00-06:00") from None
        if moment.tzinfo is None:  # In autumn, one such time would overwrite another.
            raise ValueError("give the time's offset from UTC, such as -06:00 or Z")
        sent = moment.timestamp()
    if isinstance(sent, bool) or not isinstance(sent, int | float):
        raise ValueError("give the time as text, or as seconds since 1970")
    if not EARLIEST_S <= sent <= latest_s:
        raise ValueError("this time is before 2000 or in the future; check the logger's clock")
    return round(sent)


def _value(sent: Any) -> float:
    if sent is None:
        return math.nan
    if not isinstance(sent, int | float) or not abs(sent) < 1e15:
        raise ValueError("give the value as a number, true, false or null")
    return math.nan if sent in MISSING_CODES else float(sent)


class SentSeriesSerializer(StorableSerializer):
    name = serializers.CharField(max_length=180)
    unit = serializers.CharField(max_length=16, allow_blank=True, default="")
    values = ValuesField()


class LoggedBatchSerializer(StorableSerializer):
    logger = serializers.CharField(max_length=120)
    series = serializers.ListField(child=SentSeriesSerializer(), max_length=MOST_CHANNELS)

    def validate_series(self, series: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if sum(len(sent["values"]) for sent in series) > MOST_VALUES:
            raise serializers.ValidationError(f"Send at most {MOST_VALUES:,} values in a batch.")
        return series


class LoggedReceiptSerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    already_on_record = serializers.IntegerField()
    unmapped = serializers.ListField(
        child=serializers.CharField(), help_text="Channels that are kept, but count for nothing."
    )


class LoggedValues(APIView):
    """Add a logger's values. A batch is stored whole or not at all, and may be sent again.

    A logger or a channel that is not on record is added.
    """

    access = OFFICE
    takes_logger_tokens = True

    @extend_schema(request=LoggedBatchSerializer, responses=LoggedReceiptSerializer)
    def post(self, request: ApiRequest, **kwargs: Any) -> Response:
        batch = LoggedBatchSerializer(data=request.data)
        batch.is_valid(raise_exception=True)
        district, name = request.district, batch.validated_data["logger"]
        receipt: dict[str, Any] = {"added": 0, "changed": 0, "already_on_record": 0, "unmapped": []}
        with writing(district):
            logger = find_logger(district, name) or Logger.objects.create(
                district=district, name=name
            )
            channels = ChannelFinder(logger)
            for sent in batch.validated_data["series"]:
                channel: Channel = channels.find(sent["name"], sent["unit"])
                if channel.pk is None:
                    channel.save()
                found = add_sent(channel, sent["values"])
                receipt["added"] += len(found.series) - found.differing
                receipt["changed"] += found.differing
                receipt["already_on_record"] += found.repeated
                if not channel.is_mapped:
                    receipt["unmapped"].append(channel.name)
        return Response(receipt)
