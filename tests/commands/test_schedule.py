import json

import pytest
from click.testing import CliRunner

from forebay.commands.schedule import schedule
from tests.support.factories import EXAMPLES

TWO_LIFTS = EXAMPLES / "schedule-two-lifts.json"


def run(file, *arguments):
    return CliRunner().invoke(schedule, [str(file), *arguments], catch_exceptions=False)


def changed(tmp_path, change):
    week = json.loads(TWO_LIFTS.read_text())
    change(week)
    (tmp_path / "week.json").write_text(json.dumps(week))
    return tmp_path / "week.json"


def test_the_json_has_the_promised_keys():
    result = json.loads(run(TWO_LIFTS, "--format", "json").stdout)
    assert result["bound"] <= result["cost"] == pytest.approx(1434.69, rel=0.003)
    assert [lift["name"] for lift in result["lifts"]] == ["Lift 1", "Lift 2"]
    assert {"pumps", "flow_cfs", "power_kw"} <= result["lifts"][0]["steps"][47].keys()
    assert [len(pool["stored_af"]) for pool in result["pools"]] == [48, 48]
    assert result["warnings"] == []


def test_the_table_is_an_operator_s_sheet():
    lines = run(TWO_LIFTS).stdout.splitlines()
    assert any(line.startswith("Jul 13, 2026 16:00") and "stop" in line for line in lines)


def test_an_impossible_week_is_an_answer_with_a_warning(tmp_path):
    result = run(changed(tmp_path, lambda week: week["pools"][1].update(demand_cfs=[30] * 48)))
    assert result.exit_code == 0
    assert "No schedule can keep within every limit" in result.stderr
    assert "Pond 2 runs short by" in result.stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda week: week["pools"][0]["demand_cfs"].pop(), "pools[0].demand_cfs: this has 47"),
        (lambda week: week["lifts"][1].update(to="Pond 9"), 'there is no pool "Pond 9"'),
        (lambda week: week["lifts"][0].update({"from": "Pond 2"}), "round in a circle"),
        (lambda week: week["lifts"][0]["demand_charges"][0]["steps"].append(48), "no step 48"),
        (lambda week: week["pools"][0].update(max_af=1), "max_af: this is less than min_af"),
        (lambda week: week["lifts"][0].update(lag_step=1), "lag_step: this key is not known"),
        (lambda week: week["lifts"][0].update(running_now=["9"]), 'there is no pump "9"'),
        (lambda week: week["lifts"][1]["station"]["pumps"][0].update(curve=[]), "lifts[1].station"),
        (lambda week: week.update(steps=400), "at most 14 days"),
        (lambda week: week.update(start=5), "start: write the time like"),
    ],
)
def test_bad_input_names_its_place_and_cause(tmp_path, change, message):
    result = run(changed(tmp_path, change))
    assert result.exit_code == 1
    assert message in result.stderr
