import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from forebay.commands.logger import logger
from records.loggers.files import read_log

SAMPLES = Path(__file__).parents[3] / "shared" / "samples"
LOG = "Time,Flow (gpm)\n2024-06-25 13:00,100\n2024-06-25 13:15,-9999\n2024-06-25 13:30,300\n"

needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public samples are not here")


@pytest.fixture
def run(tmp_path):
    def invoke(text, *flags):
        (tmp_path / "log.csv").write_text(text, "utf-8")
        return CliRunner().invoke(logger, [str(tmp_path / "log.csv"), *flags])

    return invoke


def series_of(sample):
    result = CliRunner().invoke(logger, [str(SAMPLES / sample), "--format", "json"])
    return {series["name"]: series for series in json.loads(result.stdout)["series"]}


@pytest.mark.parametrize("flags", [(), ("--time-zone", "America/Boise")])
def test_json(run, flags):
    document = json.loads(run(LOG, "--format", "json", *flags).stdout)
    assert document["series"] == [
        {
            "name": "Flow (gpm)",
            "unit": "gpm",
            "count": 2,
            "missing": 1,
            "first": "2024-06-25T13:00:00",
            "last": "2024-06-25T13:30:00",
            "mean": 200,
            "min": 100,
            "max": 300,
        }
    ]
    assert document["warnings"] == ['The file marks 1 value as missing: "-9999" (1).']


def test_table_and_csv(run):
    assert "200.000" in run(LOG).stdout
    assert "Flow (gpm),gpm,2,1,2024-06-25T13:00:00" in run(LOG, "--format", "csv").stdout


def test_an_offset_is_printed_as_in_the_file(run):
    assert "2024-06-25T13:00:00-06:00" in run("Time,Q\n2024-06-25T13:00-06:00,1\n").stdout


def test_a_column_with_no_real_value_has_no_mean(run):
    (series,) = json.loads(run("Time,Q\n2024-06-25,NAN\n", "--format", "json").stdout)["series"]
    assert (series["count"], series["mean"], series["first"]) == (0, None, None)


def test_an_ambiguous_date_needs_a_flag(run):
    text = "Time,Q\n05/06/2024 13:00,1\n"
    refused = run(text)
    assert refused.exit_code == 1
    assert "use --date-order mdy|dmy" in refused.stderr
    assert "2024-06-05T13:00:00" in run(text, "--date-order", "dmy").stdout


def test_a_file_that_is_no_log(run):
    refused = run("Name,Acres\nSmith,40\n")
    assert refused.exit_code == 1
    assert "log.csv: no records were found" in refused.stderr


@needs_samples
def test_campbell_samples():
    toa5 = series_of("logger_toa5.dat")
    assert [series["count"] for series in toa5.values()] == [3] * 5
    assert toa5["BattV"]["mean"] == pytest.approx((13.23 + 13.31 + 13.36) / 3)
    toaci1 = series_of("usbr_logger_toaci1.dat")
    assert [series["count"] for series in toaci1.values()] == [4] * 23


@needs_samples
def test_stage_sample():
    assert series_of("usbr_stage_10min.csv")["value"]["count"] == 40_524
    parsed = read_log((SAMPLES / "usbr_stage_10min.csv").read_bytes(), {"unattended": "yes"})
    july_15 = 1_089_849_600
    day = parsed.columns[0].series.between(july_15, july_15 + 86_399)
    assert (len(day), round(day.values.mean(), 3)) == (144, 4.598)


@needs_samples
def test_station_sample():
    series = series_of("hsy_station_log.xlsx")

    def total(start):
        chosen = [each for name, each in series.items() if name.startswith(start)]
        return sum(each["mean"] * each["count"] / 4 for each in chosen)

    assert total("Pump efficiency") == pytest.approx(292_805.6, abs=0.05)
    assert total("Pump flow") == pytest.approx(2_399_485, abs=0.5)
