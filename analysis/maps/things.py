"""The records that are on the map in a year, loaded in a fixed number of queries."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import F

from districts.calc.years import WaterYear
from districts.models import Account, District, Parcel
from records.models import Place, Site, Stop
from records.places.files.shapes import GeoJSON


@dataclass(frozen=True)
class Thing:
    kind: str  # station, turnout, gauge, canal or parcel
    id: int
    name: str
    url: str
    geometry: GeoJSON
    area_id: int | None
    account: Account | None = None
    is_in_poor_condition: bool = False


def things_on_map(district: District, year: WaterYear, may_edit: bool) -> list[Thing]:
    places = Place.objects.of(district).filter(background_of=None)
    places = places.select_related("station", "reach", "parcel", "stop__service_area")
    places = places.select_related("stop__account__service_area", "stop__station__service_area")
    link = {name: district.links(f"{name}-detail") for name in ("station", "account")}
    for name in ("turnout", "gauge", "reach"):
        link[name] = _form_or_list(district, name, may_edit)
    things, parcel_shapes = [], {}
    for place in places:
        if station := place.station:
            url = link["station"](station.pk)
            things.append(
                Thing("station", station.pk, station.name, url, place.geometry, area_id=None)
            )
        elif stop := place.stop:
            kind = "turnout" if stop.site == Site.TURNOUT else "gauge"
            things.append(_stop(stop, kind, link[kind](stop.pk), place.geometry))
        elif reach := place.reach:
            url, area_id = link["reach"](reach.pk), reach.service_area_id
            things.append(Thing("canal", reach.pk, reach.name, url, place.geometry, area_id))
        elif place.parcel:
            parcel_shapes[place.parcel.name] = place.geometry
    for parcel in _held_in(district, year):
        if geometry := parcel_shapes.get(parcel.name):
            account = parcel.account
            url, area_id = link["account"](account.pk), account.service_area_id
            things.append(Thing("parcel", parcel.pk, parcel.name, url, geometry, area_id, account))
    return things


def _form_or_list(district: District, register: str, may_edit: bool) -> Callable[[int], str]:
    """These records have no page but their form, which the board may not open."""
    if may_edit:
        return district.links(f"{register}-edit")
    list_url = district.url(f"{register}-list")
    return lambda pk: list_url


def _stop(stop: Stop, kind: str, url: str, geometry: GeoJSON) -> Thing:
    return Thing(
        kind=kind,
        id=stop.pk,
        name=stop.name,
        url=url,
        geometry=geometry,
        area_id=stop.area_id,
        account=stop.account,
        is_in_poor_condition=stop.condition == Stop.Condition.POOR,
    )


def _held_in(district: District, year: WaterYear) -> list[Parcel]:
    """Land keeps its shape when it changes hands, and shows under its last holder of the year."""
    parcels = Parcel.objects.of(district).select_related("account")
    latest = {}
    for parcel in parcels.order_by(F("held_from").asc(nulls_first=True)):
        if parcel.span.overlap(year.span):
            latest[parcel.name] = parcel
    return list(latest.values())
