"""Something that a log shows, and raising it as an alert only once."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q

from districts.models import District
from records.models import Alert


@dataclass(frozen=True)
class Event:
    kind: Alert.Kind
    subject: str  # such as "pump:12"
    began_at: datetime
    ended_at: datetime | None
    text: str
    url: str
    same_within: timedelta  # An alert on its subject that comes this near is about this event.

    @property
    def family(self) -> str:
        return f"{self.kind}/{self.subject}/"


def raise_once(district: District, event: Event) -> Alert | None:
    """The new alert, or None if it was raised before. The caller holds the district's lock.

    A later look may date an event's start otherwise, so it is known by the time that it covers.
    """
    alike = Alert.objects.of(district).filter(event__startswith=event.family)
    alike = alike.filter(Q(ended_at=None) | Q(ended_at__gte=event.began_at - event.same_within))
    if event.ended_at:
        alike = alike.filter(began_at__lte=event.ended_at + event.same_within)
    path = event.url.removeprefix(district.url("district-home"))
    if raised := alike.first():
        if raised.ended_at and event.ended_at and event.ended_at > raised.ended_at:
            longer = {"ended_at": event.ended_at, "text": event.text, "path": path}
            Alert.objects.filter(pk=raised.pk).update(**longer)
        return None
    alert, is_new = Alert.objects.get_or_create(
        district=district,
        event=f"{event.family}{int(event.began_at.timestamp())}",
        defaults={
            "kind": event.kind,
            "text": event.text,
            "path": path,
            "began_at": event.began_at,
            "ended_at": event.ended_at,
        },
    )
    return alert if is_new else None
