"""The balance's Sankey diagram, made simple enough for paper."""

from collections import defaultdict
from dataclasses import replace

from core.charts.chart import Colour
from core.charts.sankey import Flow, Node, Sankey
from core.charts.sankey_paper import is_legible

CANALS = Node("canals", "All service areas", Colour.WATER)
PUMPED = Node("pumped", "Pumped in", Colour.ENERGY)
NOT_PUMPED = Node("not pumped", "Other water in", Colour.GREY)


def for_paper(sankey: Sankey) -> Sankey:
    """Where there are too many areas to label, they become one, and so do their stations."""
    if is_legible(sankey):
        return sankey
    amounts: dict[tuple[Node, Node], float] = defaultdict(float)
    for flow in sankey.flows:
        if _is_area(flow.source) and _is_area(flow.target):
            continue  # Water that is lifted again stays within the district.
        if _is_area(flow.source):
            amounts[CANALS, flow.target] += flow.amount
        elif flow.source.colour == Colour.ENERGY:
            amounts[PUMPED, CANALS] += flow.amount
        else:
            amounts[NOT_PUMPED, CANALS] += flow.amount
    flows = [Flow(source, target, amount) for (source, target), amount in amounts.items()]
    return replace(sankey, flows=flows)


def _is_area(node: Node) -> bool:
    """The balance keys an area by its id, and every other place by a word or a pair."""
    return isinstance(node.key, int)
