"""The map in a browser: real files, users' text, and whom the browser contacts."""

from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from records.models import Place
from tests.support import factories as make
from tests.support.browser import fill, follow, press
from tests.support.gis import point, sample

TILE = b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'


@pytest.fixture
def tile_server():
    """Its host, and the paths that it has been asked for."""
    paths = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(TILE)

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{server.server_port}", paths
        server.shutdown()


def place_station(district, name="Lift"):
    station = make.add_station(district, name)
    Place.objects.create(district=district, station=station, geometry=point(-115.2, 42.9))


@pytest.mark.parametrize(("stem", "count"), [("merced_canals", 87), ("usbr_districts_2012", 186)])
def test_a_real_file_is_imported_and_drawn(new_page, district, manager, stem, count):
    file = {"name": stem, "mimeType": "application/octet-stream", "buffer": sample(stem)}
    page = new_page(manager.user.username)
    follow(page, "Map", "Import a map file")
    page.get_by_label("Map file").set_input_files(file)
    press(page, "Preview")
    expect(page.locator("path.shape-new")).to_have_count(count)
    press(page, "Import")
    expect(page.locator("path.shape-background")).to_have_count(count)


def test_names_stay_text_and_a_click_places_a_point(new_page, district, manager):
    place_station(district, name := "<b>Lift</b></script>")
    turnout = make.add_turnout(district, "T1")
    page = new_page(manager.user.username)
    follow(page, "Map")
    page.locator("path.shape-station").click()
    expect(page.locator(".leaflet-popup strong")).to_have_text(name)
    expect(page.locator(".leaflet-tooltip")).to_have_text(name)
    follow(page, "Place a point")
    fill(page, {"What to place": "Turnout or gauge", "Name": "T1"})
    page.locator("#map").click()  # in its middle, where the station is
    press(page, "Save")
    expect(page.locator("path.shape-turnout")).to_have_count(1)
    placed = Place.objects.get(stop=turnout).geometry["coordinates"]
    assert placed == pytest.approx([-115.2, 42.9], abs=1e-4)


def test_no_other_host_is_asked_until_imagery_is_on(
    new_page, live_server, district, manager, tile_server
):
    tile_host, paths = tile_server
    place_station(district)
    page, hosts = new_page(manager.user.username), set()
    page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    follow(page, "Map", "Place a point", "Map", "Imagery")
    own_host = urlsplit(live_server.url).netloc
    assert hosts == {own_host}

    page.get_by_label("Another tile server").check()
    page.get_by_label("Address of the other").fill(f"http://{tile_host}/{{z}}/{{x}}/{{y}}")
    press(page, "Save")
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    page.wait_for_load_state("networkidle")
    assert hosts == {own_host, tile_host}
    # x = (180 - 115.2) / 360 × 2^16 = 11,796.5
    assert any(path.startswith("/16/11796/") for path in paths)

    follow(page, "Imagery")
    hosts.clear()
    page.get_by_label("None.").check()
    press(page, "Save")
    expect(page.locator("path.shape-station")).to_be_visible()
    assert hosts == {own_host}
