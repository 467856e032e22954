"""Invented positions: each area is a canal that runs east from its station, between its farms."""

from math import cos, radians, sin

from core.units import FT2_PER_ACRE
from districts.models import District, Parcel
from pumps.models import Station
from records.models import Place, Reach, Stop
from records.places.files.shapes import Geometry, Position

ORIGIN = -115.6, 42.55  # open range in southern Idaho
FT_PER_DEGREE = 364_400  # of latitude
FARM_DEPTH_FT = 2640
BANK_FT = 200
# In feet east and north of the origin. High Lift draws from the River Bench canal.
STARTS = {
    "River Bench": (0, 0),
    "High Bench": (9000, 6800),
    "Pillar Flat": (-1500, -7000),
    "East Flat": (13_000, -7000),
}


def add_places(district: District, stations: dict[str, Station]) -> None:
    places = []
    for area_name, station in stations.items():
        for owner, geometry in _area_shapes(station, *STARTS[area_name]):
            field = str(owner._meta.model_name)
            places.append(
                Place(district=district, geometry=geometry.as_geojson(), **{field: owner})
            )
    Place.objects.bulk_create(places)


def _area_shapes(
    station: Station, east_ft: float, north_ft: float
) -> list[tuple[Station | Stop | Reach | Parcel, Geometry]]:
    def at(along_ft: float, across_ft: float = 0) -> Position:
        east = east_ft + along_ft
        north = north_ft + across_ft + 900 * sin(east / 4500)  # The canals follow the contours.
        longitude = ORIGIN[0] + east / (FT_PER_DEGREE * cos(radians(ORIGIN[1])))
        return round(longitude, 6), round(ORIGIN[1] + north / FT_PER_DEGREE, 6)

    shapes: list[tuple[Station | Stop | Reach | Parcel, Geometry]] = []
    shapes.append((station, Geometry(points=[at(0)])))
    area_id = station.service_area_id
    stops = Stop.objects.of(station.district).select_related("account", "station")
    area_stops = [stop for stop in stops if stop.area_id == area_id]
    turnouts = {stop.account_id: stop for stop in area_stops if stop.account_id}
    filled_ft = {1: 900.0, -1: 900.0}  # along the north bank, and the south
    for parcel in Parcel.objects.of(station.district).filter(account__service_area=area_id):
        side = min(filled_ft, key=lambda bank: filled_ft[bank])
        west = filled_ft[side]
        filled_ft[side] = east = west + parcel.acres * FT2_PER_ACRE / FARM_DEPTH_FT
        near, far = side * BANK_FT, side * (BANK_FT + FARM_DEPTH_FT)
        ring = [at(west, near), at(east, near), at(east, far), at(west, far), at(west, near)]
        shapes.append((parcel, Geometry(polygons=[[ring]])))
        if turnout := turnouts.pop(parcel.account_id, None):
            shapes.append((turnout, Geometry(points=[at((west + east) / 2, 2 * near)])))

    length_ft = max(filled_ft.values())
    for index, gauge in enumerate(stop for stop in area_stops if not stop.account_id):
        along_ft = 600 if gauge.station_id else length_ft + 300 * index
        shapes.append((gauge, Geometry(points=[at(along_ft)])))
    reaches = Reach.objects.of(station.district).filter(service_area=area_id).order_by("pk")
    scale, start_ft = length_ft / sum(reach.length_ft for reach in reaches), 0.0
    for reach in reaches:
        line = [at(start_ft + scale * reach.length_ft * step / 40) for step in range(41)]
        shapes.append((reach, Geometry(lines=[line])))
        start_ft += scale * reach.length_ft
    return shapes
