"""A log as synchronized charts, at whatever fineness the days in view allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import cycle

import numpy as np

from core.arrays import Floats
from core.charts.chart import PALETTE, Chart, Colour, Panel, Series, Style
from core.tables.table import Column, Table
from core.units import Units
from records.calc.logs.places import PlaceLog
from records.calc.logs.series import Seconds
from records.loggers.logs import StationLog

MOST_POINTS = 400
HEIGHTS = ("Intake", "Outlet", "Level")  # Panels whose zero is only a datum.
# Quarters of an hour to a point, and that in words.
FINENESS = {
    1: "a quarter of an hour",
    4: "an hour",
    12: "3 hours",
    24: "6 hours",
    48: "12 hours",
    96: "a day",
}


@dataclass(frozen=True)
class Line:
    panel: str
    key: str  # Its ending gives the unit.
    label: str
    colour: str
    figures: Floats
    legend: str = ""
    shows_peaks: bool = False


def station_lines(logged: StationLog) -> list[Line]:
    whole = logged.whole
    lines = [
        Line("Flow", "flow_cfs", "Station flow", Colour.WATER, whole.flow_cfs),
        Line("Power", "power_kw", "Station power", Colour.ENERGY, whole.power_kw),
        Line(
            "Power",
            "peak_kw",
            "Highest quarter-hour",
            Colour.GREY,
            whole.power_kw,
            shows_peaks=True,
        ),
        Line("Head", "head_ft", "Head", Colour.INK, whole.head_ft),
        Line("Intake", "intake_ft", "Intake level", Colour.WATER, whole.intake_ft),
        Line("Outlet", "outlet_ft", "Outlet level", Colour.WATER, whole.outlet_ft),
    ]
    for (pump, own), colour in zip(logged.pumps.items(), cycle(PALETTE)):
        name = f"Pump {pump.name}"
        panels = {
            "Time running": ("running_pct", 100 * own.running),
            "Speed": ("speed", own.speed),
        }
        if len(logged.pumps) > 1:
            panels |= {"Flow": ("flow_cfs", own.flow_cfs), "Power": ("power_kw", own.power_kw)}
        for panel, (ending, figures) in panels.items():
            label = f"{name}: {panel.lower()}"
            lines.append(Line(panel, f"pump_{pump.pk}_{ending}", label, colour, figures, name))
    return lines


def gauge_lines(own: PlaceLog, heights_ft: Floats) -> list[Line]:
    return [
        Line("Flow", "flow_cfs", "Flow", Colour.WATER, own.flow_cfs),
        Line("Stored", "stored_af", "Stored", Colour.WATER, own.stored_af),
        Line("Level", "level_ft", "Level", Colour.INK, heights_ft),
    ]


def quarters_to_a_point(quarters: int) -> int:
    return next((size for size in FINENESS if quarters / size <= MOST_POINTS), max(FINENESS))


def log_chart(
    lines: Sequence[Line], starts: Seconds, shown: slice, zone: tzinfo, units: Units
) -> Chart | None:
    """Of the quarters that are `shown`. None where nothing is known of them."""
    size = quarters_to_a_point(len(starts[shown]))
    lines = [
        line
        for line in lines
        if not np.isnan(line.figures[shown]).all() and not (line.shows_peaks and size == 1)
    ]
    if not lines:
        return None
    columns = {line.key: _thinned(line.figures[shown], size, line.shows_peaks) for line in lines}
    # As the wall clock showed them, since Plotly knows no zones.
    times = [
        datetime.fromtimestamp(start, zone).replace(tzinfo=None)
        for start in starts[shown][::size].tolist()
    ]
    rows = [
        {"time": time} | {key: figures[place] for key, figures in columns.items()}
        for place, time in enumerate(times)
    ]
    headings = [Column(line.key, line.label, 1 if "speed" in line.key else None) for line in lines]
    table = Table("Logged values", [Column("time", "From"), *headings], rows, units)
    panels = []
    for title in dict.fromkeys(line.panel for line in lines):
        series = [
            Series(
                line.key,
                line.colour,
                Style.DOTTED if line.shows_peaks else Style.LINE,
                line.legend or (line.label if line.shows_peaks else ""),
            )
            for line in lines
            if line.panel == title
        ]
        panels.append(Panel(title, series, from_zero=title not in HEIGHTS))
    return Chart(table, panels, f"What was logged, with each point the mean of {FINENESS[size]}")


def _thinned(figures: Floats, size: int, highest: bool) -> list[float | None]:
    firsts = np.arange(0, len(figures), size)
    counts = np.add.reduceat(~np.isnan(figures), firsts, dtype=int)
    if highest:
        points = np.fmax.reduceat(figures, firsts)
    else:
        points = np.add.reduceat(np.nan_to_num(figures), firsts) / np.maximum(counts, 1)
    pairs = zip(points.round(4).tolist(), counts.tolist(), strict=True)
    return [point if count else None for point, count in pairs]
