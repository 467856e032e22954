"""Loggers that have stopped sending."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import OuterRef, Subquery

from analysis.logged.alerts.event import Event
from core.tables.table import format_value
from districts.models import District
from records.models import Alert, LoggedBlock, Logger

USUAL_HOURS = 24  # for a logger that sends its own values


def silences(district: District, now: datetime) -> Iterator[Event]:
    """Also ends the alerts of loggers that have been heard from since."""
    # A value dated far ahead would otherwise keep its logger from ever seeming silent.
    heard = LoggedBlock.objects.filter(
        channel__logger=OuterRef("pk"), first_s__lte=now.timestamp() + USUAL_HOURS * 3600
    )
    newest = heard.order_by("-last_s", "-pk")[:1]
    loggers = Logger.objects.of(district).annotate(
        last_s=Subquery(newest.values("last_s")), by_api=Subquery(newest.values("by_api"))
    )
    unended = list(Alert.objects.of(district).filter(kind=Alert.Kind.SILENT, ended_at=None))
    for logger in loggers.exclude(last_s=None):
        hours = logger.silent_after_hours or (USUAL_HOURS if logger.by_api else None)
        heard_at = datetime.fromtimestamp(logger.last_s, district.zone)
        event = Event(
            kind=Alert.Kind.SILENT,
            subject=f"logger:{logger.pk}",
            began_at=heard_at,
            ended_at=None,
            text=f"Logger {logger} has sent nothing since {format_value(heard_at)}. Check its "
            "power and its link.",
            url=district.url("logger-detail", logger.pk),
            same_within=timedelta(),
        )
        is_silent = hours is not None and now - heard_at > timedelta(hours=hours)
        for alert in unended:
            # Old values that arrive late shorten a silence, and do not end it.
            if alert.event.startswith(event.family) and (
                not is_silent or heard_at > alert.raised_at
            ):
                ended_at = max(heard_at - timedelta(seconds=1), alert.began_at)
                Alert.objects.filter(pk=alert.pk).update(ended_at=ended_at)
        if is_silent:
            yield event
