"""The kinds of record that can be on the map, and finding one by its name."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import F, QuerySet

from core.names import loosely, tidied
from districts.models import District, Parcel
from pumps.models import Station
from records.models import Place, Reach, Stop


@dataclass(frozen=True)
class Kind:
    field: str  # of Place
    model: Any
    singular: str
    plural: str

    def places_of(self, district: District, names: list[str]) -> QuerySet[Place]:
        """By name, since a parcel's shape may be kept under an earlier holder's row."""
        return Place.objects.of(district).filter(**{f"{self.field}__name__in": names})


KINDS = {
    "station": Kind("station", Station, "station", "stations"),
    "stop": Kind("stop", Stop, "turnout or gauge", "turnouts and gauges"),
    "reach": Kind("reach", Reach, "canal", "canals"),
    "parcel": Kind("parcel", Parcel, "parcel", "parcels"),
}


class Names:
    """A district's records of one kind. A parcel that has changed hands is its latest row."""

    def __init__(self, district: District, kind: Kind) -> None:
        rows = kind.model.objects.of(district)
        if kind.model is Parcel:
            rows = rows.order_by(F("held_from").asc(nulls_first=True))
        self.ids: dict[str, int] = dict(rows.values_list("name", "pk"))
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in self.ids:
            self._alike[loosely(name)].append(name)

    def find(self, text: str) -> str | None:
        """The name on record. None where there is none, or where two are as likely."""
        if text in self.ids:
            return text
        alike = self._alike.get(loosely(text), []) if text else []
        if len(alike) > 1:
            alike = [name for name in alike if tidied(name) == tidied(text)]
        return alike[0] if len(alike) == 1 else None
