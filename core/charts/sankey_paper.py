"""A Sankey diagram for PDFs: places in columns, joined by bands as wide as their flows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from core.charts.chart import Colour
from core.charts.sankey import Flow, Node, Sankey
from core.charts.svg import PAPER_FONT, PAPER_WIDTH_PX, add, markup, new_svg, shortened
from core.tables.table import with_unit

MOST_COLUMNS, MOST_IN_A_COLUMN = 5, 10
# In pixels. The gap between places holds the two lines of a label.
MARGIN, BAR, GAP, WATER_HEIGHT = 125, 8, 30, 190
LONGEST_LABEL = 20


@dataclass
class _Bar:
    x: float
    y: float
    amount: float
    entered: float = 0  # the pixels of its height that bands have taken so far
    left: float = 0


def is_legible(sankey: Sankey) -> bool:
    """Whether its labels have room on a page, and no water goes round in a circle."""
    try:
        columns = _columns(sankey.flows)
    except CycleError:
        return False
    return len(columns) <= MOST_COLUMNS and all(len(own) <= MOST_IN_A_COLUMN for own in columns)


def sankey_svg(sankey: Sankey) -> str:
    columns, amounts = _columns(sankey.flows), _amounts(sankey.flows)
    scale = WATER_HEIGHT / max(sum(amounts[node] for node in column) for column in columns)
    step = (PAPER_WIDTH_PX - 2 * MARGIN - BAR) / (len(columns) - 1)
    bars, height = {}, 0.0
    for number, column in enumerate(columns):
        y = float(GAP)
        for node in column:
            bars[node] = _Bar(MARGIN + number * step, y, amounts[node])
            y += amounts[node] * scale + GAP
        height = max(height, y)

    svg = new_svg(width=PAPER_WIDTH_PX, height=height, font_family=PAPER_FONT, font_size=10.5)
    # In this order the bands leave and enter each bar from the top down, and cross least.
    for flow in sorted(sankey.flows, key=lambda flow: (bars[flow.target].y, bars[flow.source].y)):
        _band(svg, bars[flow.source], bars[flow.target], flow.amount * scale, flow.target.colour)
    for node, bar in bars.items():
        tall = max(bar.amount * scale, 1.0)
        add(svg, "rect", x=bar.x, y=bar.y, width=BAR, height=tall, fill=node.colour)
        if node in columns[0]:
            x, y, anchor = bar.x - 5, bar.y + tall / 2 - 2, "end"
        elif node in columns[-1]:
            x, y, anchor = bar.x + BAR + 5, bar.y + tall / 2 - 2, "start"
        else:
            x, y, anchor = bar.x + BAR / 2, bar.y - 16, "middle"
        label = add(svg, "g", fill=Colour.INK, text_anchor=anchor)
        add(label, "text", shortened(node.label, LONGEST_LABEL), x=x, y=y)
        amount = with_unit(bar.amount, sankey.amount.key, sankey.units, 0)
        add(label, "text", amount, x=x, y=y + 12, font_weight="bold")
    return markup(svg)


def _columns(flows: Sequence[Flow]) -> list[list[Node]]:
    """Each place is right of all that feed it, and those where the water ends are last."""
    feeders: dict[Node, list[Node]] = defaultdict(list)
    for flow in flows:
        feeders[flow.target].append(flow.source)
    depths: dict[Node, int] = {}
    for node in TopologicalSorter(feeders).static_order():
        depths[node] = max((depths[feeder] + 1 for feeder in feeders[node]), default=0)
    sources = {flow.source for flow in flows}
    columns: list[list[Node]] = [[] for _ in range(max(depths.values(), default=0) + 1)]
    for node in dict.fromkeys(node for flow in flows for node in (flow.source, flow.target)):
        columns[depths[node] if node in sources else -1].append(node)
    return columns


def _amounts(flows: Sequence[Flow]) -> dict[Node, float]:
    entering: dict[Node, float] = defaultdict(float)
    leaving: dict[Node, float] = defaultdict(float)
    for flow in flows:
        entering[flow.target] += flow.amount
        leaving[flow.source] += flow.amount
    return {node: max(entering[node], leaving[node]) for node in [*entering, *leaving]}


def _band(svg: Element, source: _Bar, target: _Bar, width: float, colour: str) -> None:
    x0, y0 = source.x + BAR, source.y + source.left
    x1, y1 = target.x, target.y + target.entered
    middle = (x0 + x1) / 2
    upper = f"M{x0},{y0} C{middle},{y0} {middle},{y1} {x1},{y1}"
    lower = f"C{middle},{y1 + width} {middle},{y0 + width} {x0},{y0 + width}"
    add(svg, "path", d=f"{upper} v{width} {lower} z", fill=colour, fill_opacity="0.25")
    source.left += width
    target.entered += width
