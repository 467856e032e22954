"""From a real station's log to its pumps' ranking, and zooming in on it."""

import pytest
from playwright.sync_api import expect

from districts.models import District
from tests.support.browser import follow, press, table_row
from tests.support.factories import ROOT, add_station
from tests.support.logs import add_channel, series

HSY = ROOT.parent / "shared" / "samples" / "hsy_station_log.xlsx"


def figure(text):
    return float(text.replace(",", ""))


@pytest.mark.skipif(not HSY.exists(), reason="the public sample is not here")
def test_helsinki_s_log_ranks_its_pumps(new_page, manager, district):
    District.objects.update(unit_system="metric", time_zone="Europe/Helsinki")
    page = new_page(manager.user.username)
    page.locator("input[type=file]").set_input_files(HSY)
    press(page, "Import")
    follow(page, "Open the channels of hsy station log")
    press(page, "Save")
    follow(page, "How its pumps are doing")

    rows = {
        name: table_row(page, "Pumps by their log", name) for name in ("1.2", "1.4", "All pumps")
    }
    assert [figure(rows[name][1]) for name in ("1.2", "1.4")] == [113.3, 132.2]  # kWh/ML
    assert [figure(text) for text in rows["All pumps"][2:4]] == [292_805.6, 2_399.485]
    expect(page.get_by_text("The log never shows pump 1.3 running")).to_be_visible()


def test_dragging_across_a_chart_fetches_finer_values(new_page, manager, district):
    station = add_station(district)
    add_channel(station, "power", "kw", series("2025-05-01T00:00-06:00", [40, 80] * 48 * 120))
    page = new_page(manager.user.username)
    page.goto(district.url("station-log", station.pk))
    for fineness in ("12 hours", "an hour"):
        expect(page.get_by_text(f"Each point is the mean of {fineness}")).to_be_visible()
        box = page.locator(".nsewdrag").first.bounding_box()
        page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 50)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.57 * box["width"], box["y"] + 50, steps=4)
        page.mouse.up()
    expect(page.get_by_text("the mean of a quarter of an hour")).to_be_visible()
