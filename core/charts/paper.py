"""Charts for PDFs, drawn by matplotlib as SVG."""

import io
import warnings
from collections.abc import Sequence
from datetime import datetime

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from core.charts.chart import MISSING, Chart, Colour, Panel, Point, Series, Style, lone_points

WIDTH_IN = 7.2
LABELS_FIT = 110  # characters, side by side
LINES = {
    Style.LINE: "-",
    Style.DASHED: "--",
    Style.DOTTED: ":",
    Style.LINE_AND_POINTS: "-",
    Style.POINTS: "",
}


def to_svg(chart: Chart, height_in: float) -> str:
    with (
        # Without parse_math off, text between two dollar signs is set as a formula.
        rc_context({"text.parse_math": False, "font.size": 7.5, "hatch.color": "white"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # drawn as a box instead
        figure = Figure(figsize=(WIDTH_IN, height_in), layout="constrained")
        plots = figure.subplots(len(chart.panels), sharex=True, squeeze=False)[:, 0]
        for plot, panel in zip(plots, chart.panels, strict=True):
            _draw_panel(plot, chart, panel)
        _label_x(plots[-1], chart)
        _add_legend(figure, list(plots))
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None})
    return text.getvalue()


def _categories(chart: Chart) -> list[str]:
    labels = [row[chart.x.key] for row in chart.table.rows]
    return labels if all(isinstance(label, str) for label in labels) else []


def _draw_panel(plot: Axes, chart: Chart, panel: Panel) -> None:
    places = {label: place for place, label in enumerate(_categories(chart))}
    bars = [series for series in panel.series if series.style is Style.BARS]
    side_by_side = 1 if panel.stacked else max(len(bars), 1)
    floor = np.zeros(len(chart.table.rows))
    for series in panel.series:
        points = [each._replace(x=places.get(each.x, each.x)) for each in chart.points(series)]
        if series.style is not Style.BARS:
            _draw_line(plot, series, points)
        elif points:
            slot = 0 if panel.stacked else bars.index(series)
            heights = _draw_bars(plot, series, points, floor, slot, side_by_side)
            for bar in plot.containers[-1]:
                bar.set_alpha(panel.bar_opacity)
            floor = floor + heights if panel.stacked else floor
        if series is panel.series[0]:
            for x in (point.x for point in points if point.mark == MISSING):
                plot.text(x, 0, f" {MISSING}", rotation=90, ha="center", va="bottom", size=6)

    plot.set_title(chart.panel_title(panel), loc="left", weight="bold", size=8)
    plot.set_ylim(bottom=min(0, plot.get_ylim()[0]) if plot.dataLim.y0 < 0 else 0)
    plot.yaxis.set_major_locator(MaxNLocator(4))
    plot.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    plot.spines[["top", "right", "left"]].set_visible(False)
    plot.spines["bottom"].set_color(Colour.GREY)
    plot.tick_params(length=0)
    plot.grid(axis="y", color="#e3e8ec")
    plot.set_axisbelow(True)


def _draw_bars(
    plot: Axes, series: Series, points: list[Point], floor: np.ndarray, slot: int, slots: int
) -> np.ndarray:
    x = np.array([point.x for point in points])
    heights = np.array([point.y or 0 for point in points])
    width = 0.8 * (np.diff(x).min() if len(x) > 1 else 1) / slots
    shift = width * (slot - (slots - 1) / 2)
    drawn = plot.bar(x + shift, heights, width, floor, color=series.colour, label=series.legend)
    for bar, point in zip(drawn, points, strict=True):
        bar.set_hatch("////" if point.mark else "")
    return heights


def _draw_line(plot: Axes, series: Series, points: list[Point]) -> None:
    x = [point.x for point in points]
    y = [np.nan if point.y is None else point.y for point in points]
    (line,) = plot.plot(x, y, linestyle=LINES[series.style], color=series.colour, lw=1.2)
    line.set_label(series.legend)
    if series.style in (Style.POINTS, Style.LINE_AND_POINTS):
        line.set(marker="o", markersize=3.5, markevery=[])  # for the legend alone
        fills = ["white" if point.mark else series.colour for point in points]
        plot.scatter(x, y, s=14, facecolors=fills, edgecolors=series.colour, zorder=3)
    elif any(alone := lone_points(points)):
        line.set(marker="o", markersize=3, markevery=alone)


def _label_x(plot: Axes, chart: Chart) -> None:
    if labels := _categories(chart):
        plot.set_xticks(range(len(labels)), labels)
        if len(labels) * max(map(len, labels)) > LABELS_FIT:
            plot.set_xticks(
                range(len(labels)), labels, rotation=45, ha="right", rotation_mode="anchor"
            )
        plot.set_xlim(-0.6, len(labels) - 0.4)
    elif chart.table.holds_numbers(chart.x):
        plot.set_xlabel(chart.table.heading(chart.x))
        plot.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    elif chart.table.rows and isinstance(chart.table.rows[0][chart.x.key], datetime):
        days = plot.xaxis.get_major_locator()
        plot.xaxis.set_major_formatter(ConciseDateFormatter(days, show_offset=False))


def _add_legend(figure: Figure, plots: Sequence[Axes]) -> None:
    entries: dict[str, Artist] = {}
    for plot in plots:
        handles, labels = plot.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        figure.legend(
            entries.values(), list(entries), loc="outside lower center", ncols=6, frameon=False
        )
