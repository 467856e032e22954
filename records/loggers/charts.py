"""A log as synchronized charts, at whatever fineness the days in view allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import cycle

import numpy as np

from core.arrays import Floats, Indices
from core.charts.chart import PALETTE, Chart, Colour, Panel, Series, Style
from core.tables.table import Column, Table
from core.units import Units
from records.calc.logs.days import Quarters
from records.calc.logs.places import INTAKES, OUTLETS, PlaceLog
from records.loggers.logs import StationLog

MOST_POINTS = 300
PEAK = "peak_kw"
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
    style: Style = Style.LINE
    legend: str = ""

    @property
    def shows_peaks(self) -> bool:
        return self.key == PEAK


def station_lines(logged: StationLog) -> list[Line]:
    whole, measures = logged.whole, {channel.measure for channel in logged.log.channels}
    lines = [
        Line("Flow", "flow_cfs", "Station flow", Colour.WATER, whole.flow_cfs),
        Line("Power", "power_kw", "Station power", Colour.ENERGY, whole.power_kw),
        Line("Power", PEAK, "Highest quarter-hour", Colour.GREY, whole.power_kw, Style.DOTTED),
        Line("Head", "head_ft", "Head", Colour.INK, whole.head_ft),
    ]
    if measures.intersection(INTAKES):
        lines.append(Line("Intake", "intake_ft", "Intake level", Colour.WATER, whole.intake_ft))
    if measures.intersection(OUTLETS):
        lines.append(Line("Outlet", "outlet_ft", "Outlet level", Colour.WATER, whole.outlet_ft))
    for (pump, own), colour in zip(logged.pumps.items(), cycle(PALETTE)):
        name = f"Pump {pump.name}"
        shown = [("Pumps running", "running", "share of the time", own.running, Style.BARS)]
        if len(logged.pumps) > 1:
            shown.append(("Each pump's flow", "flow_cfs", "flow", own.flow_cfs, Style.BARS))
            shown.append(("Each pump's power", "power_kw", "power", own.power_kw, Style.BARS))
        running_speed = np.where(own.running > 0, own.speed, np.nan)
        shown.append(("Speed while running", "speed", "speed", running_speed, Style.LINE))
        for panel, ending, word, figures, style in shown:
            key = f"pump_{pump.pk}_{ending}"
            lines.append(Line(panel, key, f"{name}: {word}", colour, figures, style, name))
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
    lines: Sequence[Line], quarters: Quarters, shown: slice, zone: tzinfo, units: Units
) -> Chart | None:
    """Of the quarters that are `shown`. None where nothing is known of them."""
    starts = quarters.edges[:-1]
    size = quarters_to_a_point(len(starts[shown]))
    firsts = _first_of_each_point(quarters, shown, size)
    lines = [
        line
        for line in lines
        if not np.isnan(line.figures[shown]).all() and not (line.shows_peaks and size == 1)
    ]
    if not lines:
        return None
    columns = {line.key: _thinned(line.figures[shown], firsts, line.shows_peaks) for line in lines}
    # As the wall clock showed them, since Plotly knows no zones.
    times = [
        datetime.fromtimestamp(start, zone).replace(tzinfo=None)
        for start in starts[shown][firsts].tolist()
    ]
    rows = [
        {"time": time} | {key: figures[place] for key, figures in columns.items()}
        for place, time in enumerate(times)
    ]
    headings = [Column(line.key, line.label, None if units.of(line.key) else 2) for line in lines]
    table = Table("Logged values", [Column("time", "From"), *headings], rows, units)
    panels = []
    for title in dict.fromkeys(line.panel for line in lines):
        series = [
            Series(
                line.key,
                line.colour,
                line.style,
                line.legend or (line.label if line.shows_peaks else ""),
            )
            for line in lines
            if line.panel == title
        ]
        panels.append(Panel(title, series, stacked=True, from_zero=title not in HEIGHTS))
    return Chart(table, panels, f"What was logged, with each point the mean of {FINENESS[size]}")


def _first_of_each_point(quarters: Quarters, shown: slice, size: int) -> Indices:
    """Counted from each midnight, so that points keep to the days when the clocks change."""
    places = np.arange(len(quarters))
    midnights = quarters.day_starts[np.searchsorted(quarters.day_starts, places, "right") - 1]
    into_day = (places - midnights)[shown]
    is_first = into_day == 0 if size == max(FINENESS) else into_day % size == 0
    is_first[:1] = True
    return np.flatnonzero(is_first)


def _thinned(figures: Floats, firsts: Indices, highest: bool) -> list[float | None]:
    counts = np.add.reduceat(~np.isnan(figures), firsts, dtype=int)
    if highest:
        points = np.fmax.reduceat(figures, firsts)
    else:
        points = np.add.reduceat(np.nan_to_num(figures), firsts) / np.maximum(counts, 1)
    pairs = zip(points.round(4).tolist(), counts.tolist(), strict=True)
    return [point if count else None for point, count in pairs]
