"""The day's one mail of new alerts."""

import logging
from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Q
from django.utils import timezone

from core.tables.table import counted
from districts.access import OFFICE
from districts.models import District, Membership
from records.models import Alert, AlertWatch

log = logging.getLogger(__name__)

FIRST_HOUR = 6  # of the district's day, so that the night's alerts are in it
RETRY_AFTER = timedelta(minutes=30)
MOST_LISTED = 30


def mail_alerts(district: District) -> bool:
    """Whether a mail went. One that fails is tried again, and its alerts stay new."""
    now = timezone.localtime(timezone=district.zone)
    if not settings.CAN_MAIL or now.hour < FIRST_HOUR:
        return False
    new = Alert.objects.of(district).filter(mailed_at=None, dismissed_at=None)
    if not new.exists() or not (addresses := _addresses(district)):
        return False
    AlertWatch.objects.get_or_create(district=district)
    watch = AlertWatch.objects.of(district)
    is_free = Q(mail_tried_at=None) | Q(mail_tried_at__lte=now - RETRY_AFTER)
    # Of any workers that come this far, the one whose update matches the row sends the mail.
    if not watch.filter(is_free).exclude(mailed_on=now.date()).update(mail_tried_at=now):
        return False
    alerts = list(new)
    try:
        is_sent = bool(alerts) and _message(district, alerts, addresses).send() > 0
    except (OSError, ValueError) as error:
        log.warning("The alerts of district %s could not be mailed: %s", district.pk, error)
        return False
    if is_sent:
        watch.update(mailed_on=now.date())
        new.filter(pk__in=[alert.pk for alert in alerts]).update(mailed_at=now)
    return is_sent


def _addresses(district: District) -> list[str]:
    members = Membership.objects.of(district).filter(role__in=OFFICE.read, user__is_active=True)
    return sorted(set(members.exclude(user__email="").values_list("user__email", flat=True)))


def _message(district: District, alerts: Sequence[Alert], addresses: list[str]) -> EmailMessage:
    paragraphs = [alert.text for alert in alerts[:MOST_LISTED]]
    if len(alerts) > MOST_LISTED:
        paragraphs.append(f"Forebay lists {len(alerts) - MOST_LISTED:,} more.")
    paragraphs.append("Open Forebay's overview to see their charts, or to dismiss them.")
    subject = f"{district.name}: {counted(len(alerts), 'new alert')} from the logs"
    return EmailMessage(" ".join(subject.split()), "\n\n".join(paragraphs), to=addresses)
