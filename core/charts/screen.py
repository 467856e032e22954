"""Charts for pages, drawn by Plotly."""

from html import escape
from typing import Any

from plotly import graph_objects as go

from core.charts.chart import MISSING, Chart, Colour, Panel, Series, Style, lone_points
from core.charts.sankey import Sankey
from core.units import Unit

GRID = "#e3e8ec"
FONT = {"family": "system-ui, sans-serif", "size": 12, "color": Colour.INK}
SANKEY_PX = 460
PANEL_PX = 150
TITLE_PX = 34
DASHES = {Style.DASHED: "dash", Style.DOTTED: "dot"}
MODES = {Style.POINTS: "markers", Style.LINE_AND_POINTS: "lines+markers"}


def height_px(chart: Chart) -> int:
    return max(340, 70 + PANEL_PX * len(chart.panels))


def to_plotly(chart: Chart) -> dict[str, Any]:
    """The figure as JSON data. Its panels share one x axis, which links their hover and zoom."""
    layout = _layout(chart)
    traces, legends = [], {""}
    for index, panel in enumerate(chart.panels):
        suffix = str(index + 1) if index else ""
        layout[f"yaxis{suffix}"] = _y_axis(chart, index)
        layout["annotations"] += _annotations(chart, panel, f"y{suffix}")
        for series in panel.series:
            trace = _trace(
                chart, series, yaxis=f"y{suffix}", showlegend=series.legend not in legends
            )
            if series.style is Style.BARS:
                trace.offsetgroup = f"y{suffix}" if panel.stacked else series.key
                trace.opacity = panel.bar_opacity
                trace.alignmentgroup = f"y{suffix}"
            traces.append(trace)
            legends.add(series.legend)
    return go.Figure(traces, layout).to_plotly_json()


def sankey_to_plotly(sankey: Sankey) -> dict[str, Any]:
    nodes = list(dict.fromkeys(node for flow in sankey.flows for node in flow[:2]))
    unit = sankey.units.of(sankey.amount.key) or Unit("")
    is_money = unit.symbol == "$"
    trace = go.Sankey(
        node={
            "label": [_text(node.label) for node in nodes],
            "color": [node.colour for node in nodes],
            "line": {"width": 0},
            "pad": 16,
            "thickness": 14,
        },
        link={
            "source": [nodes.index(flow.source) for flow in sankey.flows],
            "target": [nodes.index(flow.target) for flow in sankey.flows],
            "value": [unit.from_stored(flow.amount) for flow in sankey.flows],
            "color": [_faint(flow.target.colour) for flow in sankey.flows],
        },
        valueformat="$,.0f" if is_money else ",.0f",
        valuesuffix="" if is_money else f" {unit.symbol}",
        arrangement="snap",
    )
    margin = {"l": 4, "r": 4, "t": 16, "b": 24}
    layout = {"template": {}, "height": SANKEY_PX, "margin": margin, "font": FONT}
    return go.Figure([trace], layout).to_plotly_json()


def _faint(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},0.25)"


def _text(text: str) -> str:
    """Plotly reads tags in labels and `%{…}` in hover text. Users' text must be neither."""
    return escape(text, quote=False).replace("%{", "%&#123;")


def _layout(chart: Chart) -> dict[str, Any]:
    first_x = next((row[chart.x.key] for row in chart.table.rows), None)
    x_axis: dict[str, Any] = {
        "anchor": f"y{len(chart.panels)}" if len(chart.panels) > 1 else "y",
        "automargin": True,
        "linecolor": Colour.GREY,
        "showgrid": False,
        "zeroline": False,
        "spikemode": "across",
        "spikethickness": 1,
    }
    if chart.table.holds_numbers(chart.x):
        unit = chart.table.units.of(chart.x.key)
        x_axis["title"] = _text(chart.table.heading(chart.x))
        x_axis |= {"tickformat": ",~f", "hoverformat": f",.{unit.decimals if unit else 2}f"}
    elif isinstance(first_x, str):
        x_axis |= {"type": "category", "range": [-0.5, len(chart.table.rows) - 0.5]}
    return {
        "template": {},
        "height": height_px(chart),
        "margin": {"l": 10, "r": 10, "t": 28, "b": 10},
        "font": FONT,
        "hovermode": "x unified",
        "hoversubplots": "axis",
        "barmode": "relative",
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "xaxis": x_axis,
        "annotations": [],
    }


def _y_axis(chart: Chart, index: int) -> dict[str, Any]:
    count = len(chart.panels)
    gap = TITLE_PX / height_px(chart)
    share = (1 - gap * (count - 1)) / count
    top = 1 - index * (share + gap)
    return {
        "domain": [max(0, top - share), top],
        "anchor": "x",
        "automargin": True,
        "fixedrange": True,
        "rangemode": "tozero" if chart.panels[index].from_zero else "normal",
        "gridcolor": GRID,
        "zerolinecolor": GRID,
        "tickformat": ",~f",
    }


def _annotations(chart: Chart, panel: Panel, axis: str) -> list[dict[str, Any]]:
    common = {"yref": f"{axis} domain", "yanchor": "bottom", "showarrow": False}
    title = f"<b>{_text(chart.panel_title(panel))}</b>"
    gaps = [point.x for point in chart.points(panel.series[0]) if point.mark == MISSING]
    return [
        {**common, "text": title, "xref": "paper", "x": 0, "xanchor": "left", "y": 1},
        *({**common, "text": MISSING, "x": _x(x), "y": 0, "textangle": -90} for x in gaps),
    ]


def _x(value: Any) -> Any:
    return _text(value) if isinstance(value, str) else value


def _trace(chart: Chart, series: Series, **placement: Any) -> go.Bar | go.Scatter:
    points = chart.points(series)
    column = chart.column(series)
    unit = chart.unit(series)
    decimals = column.decimals if column.decimals is not None else unit.decimals if unit else 2
    label = _text(chart.table.heading(column))
    common = {
        "x": [_x(point.x) for point in points],
        "y": [point.y for point in points],
        "customdata": [f" ({point.mark})" if point.mark else "" for point in points],
        "hovertemplate": f"{label}: %{{y:,.{decimals}f}}%{{customdata}}<extra></extra>",
        "name": _text(series.legend) or label,
        "legendgroup": _text(series.legend) or series.key,
        **placement,
    }
    if series.style is Style.BARS:
        hatching = {"shape": ["/" if point.mark else "" for point in points], "solidity": 0.45}
        return go.Bar(marker={"color": series.colour, "pattern": hatching}, **common)
    symbols = ["circle-open" if point.mark else "circle" for point in points]
    mode = MODES.get(series.style, "lines")
    size: Any = 10 if series.style is Style.POINTS else 7
    if mode == "lines" and any(alone := lone_points(points)):
        mode, size = "lines+markers", [size * each for each in alone]
    return go.Scatter(
        mode=mode,
        line={"color": series.colour, "width": 2, "dash": DASHES.get(series.style, "solid")},
        marker={"size": size, "symbol": symbols},
        **common,
    )
