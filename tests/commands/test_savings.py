import json
from datetime import date

import pytest
from click.testing import CliRunner

from core.periods import DAY, Span
from forebay.commands.main import main

WATER_AF = [0, 0, 0, 100, 200, 300, 400, 350, 250, 120, 0, 0]  # 1,720 a year
HEADER = "start,end,kwh,volume_af"


def bills(shared_dates=False, af_size=1):
    """100 kWh/AF in 2023 and 90 in 2024, over 50 kWh a month for the lights."""
    rows = []
    for year, kwh_per_af in ((2023, 100), (2024, 90)):
        for number, af in enumerate(WATER_AF, 1):
            month = Span.month(date(year, number, 1))
            end = month.last + DAY if shared_dates else month.last
            rows.append(f"{month.first},{end},{50 + af * kwh_per_af},{af * af_size}")
    return rows


@pytest.fixture
def run(tmp_path):
    def invoke(rows, header=HEADER, changed_on="2024-01-01", output="json"):
        file = tmp_path / "station.csv"
        file.write_text("\n".join([header, *rows]))
        flags = ["--changed-on", changed_on, "--format", output]
        return CliRunner().invoke(main, ["savings", str(file), *flags], catch_exceptions=False)

    return invoke


@pytest.mark.parametrize(
    ("rows", "header"),
    [
        (bills(), HEADER),
        (bills(shared_dates=True)[::-1], HEADER),
        (bills() + bills()[5:6], HEADER),
        (bills(af_size=1.23348184), "From,To,Usage (kWh),Pumped (ML)"),
        ([row.removesuffix(",0") + "," * row.endswith(",0") for row in bills()], HEADER),
    ],
)
def test_the_same_saving_however_it_is_written(run, rows, header):
    found = json.loads(run(rows, header).stdout)
    figures = [found[name] for name in ("low_kwh", "saved_kwh", "high_kwh")]
    assert figures == pytest.approx([17_200] * 3, rel=1e-5)
    assert found["verdict"] == "proven"


def test_daily_rows(run):
    rows = []
    for day in Span(date(2023, 7, 1), date(2024, 1, 10)):
        rows.append(f"{day},{day.day * (80 if day.year == 2024 else 100)},{day.day}")
    assert json.loads(run(rows, "date,kwh,volume_af").stdout)["saved_kwh"] == 20 * 55


def test_with_nothing_to_claim_it_says_why(run):
    early = json.loads(run(bills()[:14]).stdout)
    assert (early["saved_kwh"], early["known_by"]) == (None, "2024-06-30")
    assert "too early" in early["reason"]
    short = json.loads(run(bills(), changed_on="2023-06-01").stdout)
    assert (short["low_kwh"], short["verdict"]) == (None, "cannot be measured")
    assert "2 periods" in short["reason"]


def test_the_table(run):
    assert "17,200" in run(bills(), output="table").stdout


@pytest.mark.parametrize(
    ("rows", "header", "words"),
    [
        (
            [*bills(), "2023-06-15,2023-07-14,9,9"],
            HEADER,
            "row 26: this period overlaps that of row 7",
        ),
        (["2023-06-15,2023-05-14,9,9"], HEADER, "row 2, end: the bill ends"),
        ([*bills(), "2025-06-01,2025-06-30,9,-4"], HEADER, "volume_af: this cannot be negative"),
        ([*bills(), "2025-06-01,2025-06-30,lots,4"], HEADER, "row 26, kwh"),
        (["2023-06-01,2023-06-30,9"], "start,end,kwh", "no column for Volume"),
        ([f"2023-0{n}-15,9,9" for n in range(1, 9)], "date,kwh,volume_af", "not daily"),
    ],
)
def test_bad_input(run, rows, header, words):
    result = run(rows, header)
    assert result.exit_code == 1
    assert words in result.stderr
