import io
import zipfile

import numpy as np
import pytest
from django.db.models.functions import Length
from rest_framework.test import APIClient

from districts.models import Job, Token, Upload
from pumps.models import Pump, Station
from records.loggers.store import values_between
from records.models import Channel, LoggedBlock, LoggedMonth, Logger
from tests.support.dropping import Dropped
from tests.support.logs import add_channel, series, wide_file

FOREVER = (0, 2**33)


def scada(start="2025-07-01", days=2, gpm=2000):
    count = 96 * days
    columns = {"P1 Flow (gpm)": [gpm] * count, "P1 kW": [60] * count, "Battery (V)": [13] * count}
    return wide_file(start, columns)


def stored(name, **where):
    channel = Channel.objects.get(name=name, **where)
    return values_between([channel], *FOREVER)[channel.pk]


def save_as_proposed(client, district, logger, query=""):
    url = district.url("logger-detail", logger.pk) + query
    form = client.get(url).context["form"]
    return client.post(url, {name: field.initial for name, field in form.fields.items()})


def test_a_file_is_dropped_mapped_once_and_followed_by_the_next(office, district):
    Dropped(office, district, ("River Lift 2025-07-02.csv", scada())).confirm()
    logger = Logger.objects.get()
    assert logger.name == "River Lift"
    assert not Station.objects.exists()

    assert save_as_proposed(office, district, logger).status_code == 302
    pump = Pump.objects.get(station__name="River Lift", name="1")
    mapped = [(each.measure, each.unit, each.place) for each in logger.channels.all()]
    assert mapped == [("flow", "gpm", pump), ("power", "kw", pump), ("", "", None)]

    later = Dropped(office, district, ("River Lift 2025-07-04.csv", scada("2025-07-02", days=3)))
    assert later.files[0].preview.unchanged == 3 * 96
    later.confirm()
    assert LoggedMonth.objects.get().days["kwh"][:5] == [1440] * 4 + [None]
    later.undo()
    assert LoggedMonth.objects.get().days["kwh"][:5] == [1440] * 2 + [None] * 3


def test_the_same_file_twice_adds_nothing(office, district):
    Dropped(office, district, ("a.csv", scada())).confirm()
    assert not Dropped(office, district, ("b.csv", scada())).page.context["importing"]


def test_two_stations_with_the_same_headings_are_kept_apart(office, district):
    files = ("River.csv", scada()), ("Bench.csv", scada(gpm=900).replace(b",60,", b",31,"))
    Dropped(office, district, *files).confirm()
    assert set(stored("P1 Flow (gpm)", logger__name="River").values) == {2000}
    assert set(stored("P1 Flow (gpm)", logger__name="Bench").values) == {900}


def test_a_correction_is_announced_and_can_be_undone(office, district):
    Dropped(office, district, ("River.csv", scada())).confirm()
    corrected = Dropped(office, district, ("River.csv", scada().replace(b"2000", b"1800", 3)))
    assert "3 values on record are replaced" in corrected.page.text
    corrected.confirm()
    assert stored("P1 Flow (gpm)").values[:4].tolist() == [1800, 1800, 1800, 2000]
    corrected.undo()
    assert set(stored("P1 Flow (gpm)").values) == {2000}


def test_a_mapping_that_cannot_be_is_refused_whole(office, district):
    Dropped(office, district, ("River.csv", scada())).confirm()
    flow = Channel.objects.first()
    url = district.url("logger-detail", flow.logger_id)
    page = office.post(
        url, {f"reading{flow.pk}": "stage:ft", f"place{flow.pk}": "station:new River"}
    )
    assert "whose rating turns it into water" in page.text
    assert not Station.objects.exists()


def test_a_large_upload_is_stored_packed_and_comes_back_whole(district):
    content = b"2025-07-01 00:00,2000\n" * 100_000
    upload = Upload.objects.create(district=district, file_name="a.csv", content=content)
    assert bytes(Upload.objects.get(pk=upload.pk).content) == content
    assert Upload.objects.annotate(size=Length("content")).get().size < len(content) / 10


def test_the_export_of_everything_holds_values_that_import_again(office, ask, district, elsewhere):
    station = Station.objects.create(district=district, name="River")
    logged = series("2025-11-02T00:00-06:00", [*np.arange(199) / 8, np.nan])
    channel = add_channel(station, "flow", "cfs", logged, unit_in_file="cfs")
    ask(district.url("export"))
    archive = zipfile.ZipFile(io.BytesIO(Job.objects.latest("pk").file))
    exported = archive.read(f"logs/{channel.logger_id}-scada.csv")
    Logger.objects.all().delete()
    Dropped(office, district, ("scada.csv", exported)).confirm()
    np.testing.assert_array_equal(stored(channel.name).times, logged.times)
    np.testing.assert_array_equal(stored(channel.name).values, logged.values)


def test_a_log_s_page_zooms_from_the_season_to_the_quarter_hour(office, district):
    station = Station.objects.create(district=district, name="River")
    add_channel(station, "power", "kw", series("2025-05-01T00:00-06:00", [40, 80] * 48 * 120))
    url = district.url("station-log", station.pk)
    season = office.get(url)
    assert "172,800 kWh" in season.context["answer"]
    assert {(row["power_kw"], row["peak_kw"]) for row in season.context["chart"].table.rows} == {
        (60, 80)
    }
    close = office.get(url, {"from": "2025-07-01T06:00", "to": "2025-07-01T07:00"})
    assert [row["power_kw"] for row in close.context["chart"].table.rows] == [40, 80, 40, 80]


@pytest.mark.parametrize(
    "window",
    [
        {"from": "soon", "to": "0001-01-01"},
        {"from": "9999-12-31T23:59"},
        {"to": "9999-12-31"},
        {"from": "2025-03-09T02:30", "to": "2025-03-09T02:45"},
        {"from": "2025-03-10", "to": "2025-03-08"},
    ],
)
def test_any_window_gives_a_page(office, district, window):
    station = Station.objects.create(district=district, name="River")
    add_channel(station, "power", "kw", series("2025-03-08T00:00-07:00", [40] * 300))
    assert (
        "the log" in office.get(district.url("station-log", station.pk), window).context["answer"]
    )


@pytest.fixture
def logger_api(manager):
    secret = Token.issue(manager, "RTU", only_sends_logs=True)
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def send(client, *values, unit="gpm"):
    batch = {"logger": "RTU", "series": [{"name": "Flow", "unit": unit, "values": values}]}
    return client.post("/api/v1/districts/mud-lake/logged-values/", batch)


def test_a_batch_is_safe_to_send_twice(logger_api):
    values = ["2025-07-01T00:15:00-06:00", 2], [1751349600, 1], ["2025-07-01T06:30Z", None]
    assert send(logger_api, *values).json()["added"] == 3
    receipt = send(logger_api, *values).json()
    assert receipt == {"added": 0, "changed": 0, "already_on_record": 3, "unmapped": ["Flow"]}
    np.testing.assert_array_equal(stored("Flow").values, [1, 2, np.nan])


def test_values_sent_one_at_a_time_share_a_row(logger_api):
    for quarter in range(5):
        send(logger_api, [1751349600 + 900 * quarter, quarter])
    assert LoggedBlock.objects.get().count == 5


def test_another_unit_makes_another_channel(logger_api):
    send(logger_api, [1751349600, 2000])
    send(logger_api, [1751350500, 4.4], unit="cfs")
    assert stored("Flow").values.tolist() == [2000]
    assert stored("Flow (cfs)").values.tolist() == [4.4]


@pytest.mark.parametrize(
    ("pair", "cause"),
    [
        (["2025-11-02T01:30:00", 1], "offset"),
        ([1751349600000, 1], "in the future"),
        (["1990-01-01T00:00Z", 1], "clock"),
        ([1751349600, "12"], "as a number"),
        ([1751349600], "a time and a value"),
    ],
)
def test_one_bad_pair_refuses_the_batch(logger_api, pair, cause):
    response = send(logger_api, [1751349600, 1], pair)
    assert response.status_code == 400
    assert "Pair 2" in response.text
    assert cause in response.text
    assert not Logger.objects.exists()


@pytest.mark.parametrize("path", ["", "mud-lake/accounts/", "mud-lake/loggers/", "mud-lake/round/"])
def test_a_logger_s_token_can_do_nothing_else(logger_api, path):
    url = f"/api/v1/districts/{path}"
    assert [logger_api.get(url).status_code, logger_api.post(url, {}).status_code] == [403, 403]


def test_totals_for_the_day_are_known_by_their_values(office, district):
    hours = [hour % 24 for hour in range(96)]
    columns = {"Flow Today (AF)": [hour / 5 for hour in hours], "Energy Today (kWh)": hours}
    Dropped(office, district, ("Alder.csv", wide_file("2025-07-01", columns, minutes=60))).confirm()
    save_as_proposed(office, district, Logger.objects.get())
    assert [channel.measure for channel in Channel.objects.all()] == ["totalizer", "energy-total"]


def test_a_chart_s_days_start_at_midnight_in_summer_too(office, district):
    station = Station.objects.create(district=district, name="River")
    add_channel(station, "power", "kw", series("2025-01-01T00:00-07:00", [40] * 96 * 200))
    rows = office.get(district.url("station-log", station.pk)).context["chart"].table.rows
    assert {row["time"].hour for row in rows} == {0}
