"""A station's performance, as tables and a chart."""

from collections import defaultdict
from datetime import date
from itertools import cycle
from statistics import median
from typing import Any

from analysis.calc.logged.parts import PartSource
from analysis.logged.against_rules import AgainstRules
from analysis.logged.condition import LoggedPump
from analysis.logged.performance import Performance
from analysis.logged.words import intensity_decimals, listed
from core.charts.chart import PALETTE, Chart, Panel, Series, Style
from core.periods import Span
from core.tables.table import Cell, Column, Table
from core.units import Units

MARKS = {PartSource.ALONE: "partial", PartSource.FITTED: "estimate", PartSource.AMPS: "estimate"}
MOST_CHOICES = 8
OFF_THE_CHART = 10  # times the usual energy for an acre-foot
PANELS = {"kwh_per_af": "Energy for its water", "efficiency_pct": "Efficiency", "head_ft": "Head"}


def ranking_table(performance: Performance, units: Units) -> Table:
    columns = [
        Column("name", "Pump"),
        Column("kwh_per_af", "Energy for its water", intensity_decimals(units)),
        Column("kwh", "Energy", 1),
        Column("volume_af", "Pumped", 3 if units.volume == "megalitre" else None),
        Column("hours", "Hours", 0),
        Column("starts", "Starts", 0),
        Column("ranked_pct", "Hours ranked", 0),
    ]
    if any(pump.totals.head_ft is not None for pump in performance.pumps):
        columns += [Column("head_ft", "Head"), Column("efficiency_pct", "Efficiency")]
    rows = [_ranking_row(pump) for pump in performance.pumps]
    total: dict[str, Any] = {"name": "All pumps"}
    ran = [row for row in rows if row["hours"] != 0]
    for key in ("kwh", "volume_af", "hours", "starts"):
        cells = [Cell.of(row[key]) for row in ran]
        known = [Cell.of(row[key]).value for row in rows if Cell.of(row[key]).value is not None]
        marks = ["partial" if cell.value is None else cell.mark for cell in cells]
        total[key] = Cell(sum(known), mark=max(marks, default="")) if known else None
    return Table("Pumps by their log", columns, rows, units, total)


def _ranking_row(pump: LoggedPump) -> dict[str, Any]:
    totals = pump.totals
    flow_mark, power_mark = MARKS.get(pump.flow_source, ""), MARKS.get(pump.power_source, "")
    ratio_mark = "estimate" if "estimate" in (flow_mark, power_mark) else ""
    efficiency_mark = "impossible" if totals.is_impossible else ratio_mark
    row = {"name": pump.name, **vars(totals)}
    row["kwh_per_af"] = _marked(totals.kwh_per_af, "few hours" if totals.is_brief else ratio_mark)
    row["efficiency_pct"] = _marked(totals.efficiency_pct, efficiency_mark)
    row["kwh"] = _marked(totals.kwh, power_mark)
    row["volume_af"] = _marked(totals.volume_af, flow_mark)
    return row


def _marked(value: float | None, mark: str) -> Cell:
    return Cell(value, mark="" if value is None else mark)


def curves_table(performance: Performance, units: Units) -> Table | None:
    rows = []
    for pump in performance.pumps:
        if not (pump.totals.kwh_per_af and (pump.by_curve or pump.test)):
            continue
        row: dict[str, Any] = {"name": pump.name, "tested_on": pump.test and pump.test.tested_on}
        witnesses = {"log": pump.totals, "curve": pump.by_curve, "test": pump.by_test or pump.test}
        for prefix, witness in witnesses.items():
            # With no curve to carry it to the logged head, a test stands at its own.
            mark = "at its own head" if witness is pump.test else ""
            row[f"{prefix}_kwh_per_af"] = _marked(witness.kwh_per_af if witness else None, mark)
            row[f"{prefix}_efficiency_pct"] = witness.efficiency_pct if witness else None
        rows.append(row)
    decimals = intensity_decimals(units)
    columns = [
        Column("name", "Pump"),
        Column("log_kwh_per_af", "Logged", decimals),
        Column("curve_kwh_per_af", "By its curve", decimals),
        Column("test_kwh_per_af", "By its test", decimals),
        Column("log_efficiency_pct", "Efficiency logged"),
        Column("curve_efficiency_pct", "By its curve"),
        Column("test_efficiency_pct", "By its test"),
        Column("tested_on", "Tested"),
    ]
    return Table("Beside curves and tests", columns, rows, units) if rows else None


def choices_table(rules: AgainstRules, units: Units) -> Table | None:
    columns = [
        Column("ran", "Pumps that ran"),
        Column("rules_ran", "Pumps in the rules"),
        Column("hours", "Hours", 0),
        Column("kwh", "Extra energy"),
    ]
    if rules.cost_per_kwh:
        columns.append(Column("cost", "Extra cost", 0))
    rows = []
    for choice in rules.choices[:MOST_CHOICES]:
        row = {
            "ran": listed(choice.ran),
            "rules_ran": listed(choice.rules_ran),
            "hours": choice.hours,
            "kwh": choice.kwh.rounded().likely,
        }
        if rules.cost_per_kwh:
            row["cost"] = (choice.kwh * rules.cost_per_kwh).rounded().likely
        rows.append(row)
    return Table("The costliest choices", columns, rows, units) if rows else None


def season_chart(performance: Performance, units: Units) -> Chart | None:
    if not performance.by_day:
        return None
    names = sorted({day.pump for day in performance.by_day})
    shown = [key for key in PANELS if any(getattr(day, key) for day in performance.by_day)]
    places = {name: place for place, name in enumerate(names)}
    days = sorted(day.day for day in performance.by_day)
    blank = {f"log{place}_{key}": None for place in places.values() for key in shown}
    rows: dict[date, dict[str, Any]] = {day: dict(blank) for day in Span(days[0], days[-1])}
    usual_kwh_per_af = median(
        [day.kwh_per_af for day in performance.by_day if day.kwh_per_af] or [0]
    )
    for day in performance.by_day:
        for key in shown:
            rows[day.day][f"log{places[day.pump]}_{key}"] = getattr(day, key)
        # A day against a shut valve would flatten every other line.
        if (day.kwh_per_af or 0) > OFF_THE_CHART * usual_kwh_per_af:
            rows[day.day][f"log{places[day.pump]}_kwh_per_af"] = Cell(None, mark="almost no flow")

    columns, series = [Column("day", "Day")], defaultdict(list)
    for (name, place), colour in zip(places.items(), cycle(PALETTE), strict=False):
        for key in shown:
            decimals = intensity_decimals(units) if key == "kwh_per_af" else None
            logged, tested = f"log{place}_{key}", f"test{place}_{key}"
            columns.append(Column(logged, f"Pump {name}", decimals))
            series[key].append(Series(logged, colour, Style.LINE, f"Pump {name}"))
            for test in performance.tests[name]:
                rows.setdefault(test.tested_on, {})[tested] = getattr(test, key)
            if performance.tests[name]:
                columns.append(Column(tested, f"Test of {name}", decimals))
                series[key].append(Series(tested, colour, Style.POINTS, f"Test of {name}"))
    table = Table(
        "Pumps day by day", columns, [{"day": day, **rows[day]} for day in sorted(rows)], units
    )
    panels = [Panel(PANELS[key], series[key]) for key in shown]
    return Chart(table, panels, "Each pump's figures on each day that it ran, with its tests.")
