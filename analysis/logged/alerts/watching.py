"""Checking the logs in the background: soon after they change, and hourly otherwise."""

import logging
from datetime import timedelta

from celery import shared_task
from django.utils import timezone

from analysis.logged.alerts.checking import check_alerts, log_stamps
from analysis.logged.alerts.mailing import mail_alerts
from districts.jobs.reviving import on_every_watch
from districts.models import District
from pumps.models import Station
from records.models import AlertWatch, Logger

log = logging.getLogger(__name__)

# A logger may send every minute, and riders change the records all morning.
LEAST_REST = timedelta(minutes=3)
MOST_REST = timedelta(hours=1)


@on_every_watch
@shared_task(name="forebay.watch_logs")
def watch_logs() -> None:
    """Any number of workers may do this at once. With nothing due, it takes two queries."""
    watches = {watch.district_id: watch for watch in AlertWatch.objects.all()}
    for district in District.objects.filter(pk__in=Logger.objects.values("district")):
        try:
            watch = (
                watches.get(district.pk) or AlertWatch.objects.get_or_create(district=district)[0]
            )
            if _is_due(watch, district) and _claim(watch):
                _check(watch, district)
        except Exception:  # One district's fault must not leave the others unwatched.
            log.exception("The logs of district %s could not be checked.", district.pk)


def _is_due(watch: AlertWatch, district: District) -> bool:
    if watch.checked_at is None:
        return True
    rest = MOST_REST if watch.revision == district.revision else LEAST_REST
    return timezone.now() - watch.checked_at >= rest


def _claim(watch: AlertWatch) -> bool:
    unclaimed = AlertWatch.objects.filter(pk=watch.pk, checked_at=watch.checked_at)
    return bool(unclaimed.update(checked_at=timezone.now()))


def _check(watch: AlertWatch, district: District) -> None:
    """What was checked is noted last, so that a worker which dies leaves it still to do."""
    stamps = watch.stamps if watch.revision == district.revision else log_stamps(district)
    changed = [int(pk) for pk, stamp in stamps.items() if stamp != watch.stamps.get(pk)]
    check_alerts(district, Station.objects.of(district).filter(pk__in=changed))
    AlertWatch.objects.filter(pk=watch.pk).update(stamps=stamps, revision=district.revision)
    mail_alerts(district)
