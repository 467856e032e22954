"""Importing, placing and colouring, through the pages."""

from datetime import date

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from districts.models import District, Parcel, Role, ServiceArea
from records.models import Imagery, Place, Terms
from tests.support import factories as make
from tests.support.gis import geojson, point, shapefile_parts, zipped
from tests.support.world import populate

HERE = point(-115.2, 42.9)


def upload(office, district, content):
    return office.post(district.url("map-file"), {"file": make.as_file(content, "map")}).url


def place(district, **owner):
    return Place.objects.create(district=district, geometry=HERE, **owner)


def figures(office, district, colour, year=2024):
    table = office.get(district.url("map"), {"colour": colour, "year": year}).context["table"]
    return {row["name"].value: table.text(row, table.columns[2]) for row in table.rows}


def test_an_import_previews_and_then_places_without_outdating_anything(office, district, elsewhere):
    turnout = make.add_turnout(district, "012")
    make.add_turnout(elsewhere, "13")
    revision = district.current_revision()
    rows = [({"use": "x", "no": number}, HERE) for number in (12.0, 12, 13)]
    preview = upload(office, district, geojson(*rows))
    page = office.get(preview)
    assert "matches 1 of your turnouts and gauges" in page.text
    assert (page.context["field"], Place.objects.count()) == ("no", 0)
    for _ in range(2):
        office.post(preview, {"background": "on"})
    assert Place.objects.get(stop=turnout).geometry["type"] == "MultiPoint"
    background = Place.objects.get(label="13")

    office.post(upload(office, district, geojson(rows[0])))
    office.post(district.url("mapfile-remove", background.background_of_id))
    assert Place.objects.get().geometry == HERE
    assert district.current_revision() == revision
    assert "Placed 1 turnout or gauge." in office.get(district.url("historyentry-list")).text
    office.post(district.url("turnout-delete", turnout.pk))
    assert not Place.objects.exists()


def test_a_shapefile_without_its_system_waits_for_the_answer(office, district):
    make.add_station(district, "Lift")
    preview = upload(office, district, zipped(shapefile_parts({"LIFT": (-115.2, 42.9)})))
    assert "give the EPSG code" in office.post(preview, {"background": "on"}).text
    assert not Place.objects.exists()
    office.post(f"{preview}?code=4326")
    assert Place.objects.get().geometry == HERE
    far_away = upload(office, district, geojson(({}, point(40, -4))))
    assert "far from everything" in office.get(far_away).text


def test_a_point_is_placed_refused_and_removed(office, district, elsewhere):
    make.add_station(district, "Lift")
    make.add_station(elsewhere, "Theirs")
    url = district.url("map-point")
    typed = {"kind": "station", "name": "lift", "latitude": 42.9, "longitude": -115.2}
    assert "changed places" in office.post(url, typed | {"latitude": -115, "longitude": 42}).text
    assert "No station has this name" in office.post(url, typed | {"name": "Theirs"}).text
    office.post(url, typed)
    assert Place.objects.get().geometry == HERE
    office.post(url, {"kind": "station", "name": "Lift", "remove": ""})
    assert "Nothing is on the map yet" in office.get(district.url("map")).text


def test_the_three_colourings(office, district):
    """$6,000 lifts 400 AF to 80 acres: $15 an acre-foot, and 5 ft, which is 1,524 mm."""
    area = ServiceArea.objects.create(district=district, name="Flat", conveyance_pct=80)
    station = make.add_station(district, service_area=area)
    account = make.add_account(district, acres=80, service_area=area)
    District.objects.update(season_first_month=7, season_last_month=7)
    make.add_bill(make.add_meter(district, station=station), "2024-07-01", "2024-07-31", 9e4, 6000)
    make.add_delivery(account, "2024-07-01", "2024-07-31", 400)
    Terms.objects.create(district=district, year=2024, allotment_af_per_acre=4)
    place(district, station=station)
    place(district, parcel=account.parcels.get())
    assert figures(office, district, "depth") == {"Lift": "–", "Land of 1": "5.00"}
    # At 80%, 500 AF were pumped.
    assert figures(office, district, "cost") == {"Lift": "12.00", "Land of 1": "15.00"}
    assert figures(office, district, "attention")["Land of 1"] == "Over its allotment"
    District.objects.update(unit_system="metric")
    assert figures(office, district, "depth")["Land of 1"] == "1,524"
    assert figures(office, district, "cost")["Land of 1"] == "12.16"  # 1.23348 ML to the AF


def test_a_parcel_keeps_its_shape_when_it_changes_hands(office, district):
    seller, buyer = make.add_account(district, "1"), make.add_account(district, "2")
    land = {"district": district, "name": "Home", "acres": 10}
    sold = Parcel.objects.create(**land, account=seller, held_until=date(2023, 12, 31))
    Parcel.objects.create(**land, account=buyer, held_from=date(2024, 1, 1))
    place(district, parcel=sold)
    make.add_delivery(seller, "2023-07-01", "2023-07-31", 20)
    make.add_delivery(buyer, "2024-07-01", "2024-07-31", 30)
    assert figures(office, district, "depth", 2023) == {"Home": "2.00"}
    assert figures(office, district, "depth", 2024) == {"Home": "3.00"}


@pytest.mark.parametrize("colour", ["depth", "cost", "attention"])
def test_queries_do_not_grow_with_the_district(office, district, colour):
    counts = []
    for number in range(3):
        area = ServiceArea.objects.create(district=district, name=f"Area {number}")
        account = make.add_account(district, f"A{number}", acres=80, service_area=area)
        make.add_delivery(account, "2024-07-01", "2024-07-31", 40)
        place(district, station=make.add_station(district, f"Lift {number}", service_area=area))
        place(district, stop=make.add_turnout(district, f"T{number}", account=account))
        place(district, parcel=account.parcels.get())
        with CaptureQueriesContext(connection) as queries:
            figures(office, district, colour)
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_the_board_can_follow_every_link(district):
    client = Client()
    client.force_login(populate(district, "North Side")["members"][Role.BOARD].user)
    for colour in ("depth", "cost", "attention"):
        shapes = client.get(district.url("map"), {"colour": colour}).context["drawing"]["shapes"]
    urls = [url for shape in shapes for _, url in shape["links"]]
    assert [client.get(url).status_code for url in urls] == [200] * 5


def test_imagery_opens_the_policy_for_one_host_on_the_map_alone(office, district):
    def policy(name):
        return office.get(district.url(name))["Content-Security-Policy"]

    url = district.url("map-imagery")
    for host in ("*.example.org", "a.example;script-src", "me@a.example", ""):
        office.post(url, {"source": "other", "address": f"https://{host}/{{z}}/{{x}}/{{y}}"})
    assert not Imagery.objects.exists()
    office.post(url, {"source": "other", "address": "https://a.example/{z}/{x}/{y}.png"})
    (opened,) = [part for part in policy("map").split("; ") if "http" in part]
    assert set(opened.split()) == {"img-src", "'self'", "data:", "blob:", "https://a.example"}
    assert "http" not in policy("overview")
    office.post(url, {"source": "off"})
    assert "http" not in policy("map")
