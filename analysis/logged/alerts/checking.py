"""Looking through a district's logs for alerts."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from hashlib import sha256

from django.db.models import Count, Max
from django.utils import timezone

from analysis.logged.alerts.event import raise_once
from analysis.logged.alerts.pumping import station_events
from analysis.logged.alerts.silence import silences
from districts.models import District
from districts.writer import writing
from pumps.models import Station
from records.loggers.logs import logged_stations, mapped_channels, station_id_of
from records.models import Alert

log = logging.getLogger(__name__)


def check_alerts(district: District, stations: Iterable[Station] | None = None) -> list[Alert]:
    """Raise what is new at those stations, or at all, and at any logger. Returns the new alerts."""
    events = []
    for station in logged_stations(district) if stations is None else stations:
        try:
            events += station_events(station)
        except (ArithmeticError, ValueError, LookupError):
            log.exception("The log of station %s could not be checked.", station.pk)
    # The reading is done by now, so that riders wait only for the writing.
    with writing(district):
        events += silences(district, timezone.now())
        raised = [raise_once(district, event) for event in events]
    return list(filter(None, raised))


def log_stamps(district: District) -> dict[str, str]:
    """By station id, a text that differs once its channels or their values have changed."""
    channels = mapped_channels(district).annotate(
        block_count=Count("blocks"), blocks_changed_at=Max("blocks__updated_at")
    )
    states = defaultdict(list)
    for channel in channels.order_by("pk"):
        if station_id := station_id_of(channel):
            state = channel.pk, channel.updated_at, channel.block_count, channel.blocks_changed_at
            states[str(station_id)].append(state)
    return {pk: sha256(repr(own).encode()).hexdigest()[:16] for pk, own in states.items()}
