from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from django.db.models import Count, Max, OuterRef, QuerySet, Subquery
from django.utils.text import slugify

from core.tables.table import Column
from districts.models import District
from districts.registers.register import Register
from records.loggers.export import values_as_csv
from records.loggers.forms import ChannelForm
from records.loggers.logs import mapped_channels
from records.loggers.models import Channel, LoggedBlock, Logger
from records.loggers.months import channels_changed, values_changed


def _moment(district: District, seconds: int | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, district.zone)


class Loggers(Register):
    model = Logger
    path = "pumps/loggers"
    purpose = (
        "Data loggers and SCADA systems. Drop in their files, or let them send values by the API."
    )
    fields = ["name", "clock", "stamps", "silent_after_hours"]
    columns = ["name", "channel_count", "last_s"]
    computed = [Column("channel_count", "Channels"), Column("last_s", "Latest value")]
    search = ["name"]
    aliases = {"name": ("logger",)}
    actions = {"Drop in a logger's files": "drop", "All channels": "channel-list"}
    has_detail_page = True

    def listed(self, district: District) -> QuerySet[Logger]:
        blocks = LoggedBlock.objects.filter(channel__logger=OuterRef("pk")).order_by()
        latest = blocks.values("channel__logger").annotate(last=Max("last_s")).values("last")
        loggers = self.rows(district).annotate(channel_count=Count("channels"))
        return loggers.annotate(last_s=Subquery(latest)).order_by("name")

    def cell(self, district: District, row: Any, name: str) -> Any:
        if name == "last_s":
            return _moment(district, row.last_s)
        return super().cell(district, row, name)

    def changed(self, district: District, rows: Iterable[Logger]) -> None:
        """Only its stamps bear on the figures."""
        rows = list(rows)
        stored = self.rows(district).in_bulk([logger.pk for logger in rows])
        restamped = [
            logger.pk
            for logger in rows
            if logger.pk in stored and logger.stamps != stored[logger.pk].stamps
        ]
        channels_changed(district, mapped_channels(district).filter(logger__in=restamped))

    def more_exports(self, district: District) -> Iterator[tuple[str, Iterable[bytes]]]:
        for logger in self.rows(district):
            yield f"logs/{logger.pk}-{slugify(logger.name)}.csv", values_as_csv(logger)


class Channels(Register):
    model = Channel
    path = "pumps/loggers/channels"
    purpose = "Every logger's channels, and what each one measures."
    fields = ChannelForm.Meta.fields
    columns = ["name", "logger", "measure", "unit", "station", "pump", "gauge"]
    search = ["name", "logger__name"]
    filters = ["logger"]
    form = ChannelForm

    def home_url(self, district: District, row: Any = None) -> str:
        return district.url("logger-detail", row.logger_id) if row else super().home_url(district)

    def changed(self, district: District, rows: Iterable[Channel]) -> None:
        channels_changed(district, [channel for channel in rows if channel.is_mapped])


class LoggedBlocks(Register):
    model = LoggedBlock
    heading = "Logged values"
    path = "pumps/loggers/values"
    purpose = "The values on record, in blocks of up to four weeks."
    fields = ["channel", "count", "by_api"]
    left_out = ["first_s", "last_s"]
    columns = ["first_s", "last_s", "channel", "count", "by_api"]
    computed = [Column("first_s", "From"), Column("last_s", "To")]
    search = ["channel__name", "channel__logger__name"]
    importable = typed_in = in_api = False

    def rows(self, district: District) -> QuerySet[LoggedBlock]:
        return super().rows(district).defer("packed")

    def cell(self, district: District, row: Any, name: str) -> Any:
        if name in ("first_s", "last_s"):
            return _moment(district, getattr(row, name))
        return super().cell(district, row, name)

    def changed(self, district: District, rows: Iterable[LoggedBlock]) -> None:
        values_changed(district, rows)
