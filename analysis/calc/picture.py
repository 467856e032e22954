"""Laying a district out by height of lift: what goes on each rung, and which pipes join them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

MOST_RUNGS = 8  # as many as one sheet of paper holds in readable type


@dataclass(frozen=True)
class Feed:
    """A way in for water. With no `source`, it comes from outside the district."""

    source: Hashable | None
    head_ft: float | None


@dataclass(frozen=True)
class Place:
    key: Hashable
    feeds: Sequence[Feed]


@dataclass(frozen=True)
class Height:
    """The heads on the way up, added. Where one is not known, `ft` is the least that it can be."""

    ft: float
    is_known: bool
    lifts: int


@dataclass(frozen=True)
class Riser:
    """A pipe from one rung up to others. Rungs count from 0 at the bottom, and None is the source.

    Pipes that pass the same rung have different lanes.
    """

    source: int | None
    targets: list[int]
    lane: int


AT_THE_SOURCE = Height(0, is_known=True, lifts=0)


def heights(places: Sequence[Place]) -> dict[Hashable, Height]:
    """From the lowest up. A place that is fed in several ways stands at the highest of them."""
    by_key = {place.key: place for place in places}
    below = {
        place.key: [feed.source for feed in place.feeds if feed.source is not None]
        for place in places
    }
    found: dict[Hashable, Height] = {}
    for key in TopologicalSorter(below).static_order():
        routes = []
        for feed in by_key[key].feeds:
            start = AT_THE_SOURCE if feed.source is None else found[feed.source]
            is_known = start.is_known and feed.head_ft is not None
            routes.append(Height(start.ft + (feed.head_ft or 0), is_known, start.lifts + 1))
        found[key] = Height(
            ft=max((route.ft for route in routes), default=0),
            is_known=bool(routes) and all(route.is_known for route in routes),
            lifts=max((route.lifts for route in routes), default=0),
        )
    # The count of lifts keeps a place above its source when the head between them is not known.
    in_order = sorted(by_key, key=lambda key: (found[key].ft, found[key].lifts))
    return {key: found[key] for key in in_order}


def folded(shown: range) -> list[range]:
    """The places on each rung: one each where they fit, and else neighbours in even groups."""
    if not shown:
        return []
    rungs = min(len(shown), MOST_RUNGS)
    edges = [len(shown) * rung // rungs for rung in range(rungs + 1)]
    return [shown[edges[rung] : edges[rung + 1]] for rung in range(rungs)]


def risers(rungs: Sequence[Sequence[Place]]) -> list[Riser]:
    """Water from a place that is not on any rung is drawn as coming from the source."""
    rung_of = {place.key: rung for rung, places in enumerate(rungs) for place in places}
    targets: dict[int | None, set[int]] = {}
    for rung, places in enumerate(rungs):
        for place in places:
            for feed in place.feeds:
                source = rung_of.get(feed.source)
                if source != rung:
                    targets.setdefault(source, set()).add(rung)

    laid = []
    lane_tops: dict[int, int] = {}
    for source in sorted(targets, key=lambda rung: -1 if rung is None else rung):
        lane = 0
        while lane in lane_tops and lane_tops[lane] > (source or 0):
            lane += 1
        lane_tops[lane] = max(targets[source])
        laid.append(Riser(source, sorted(targets[source]), lane))
    return laid


def mean_cost_per_af(waters: Sequence[tuple[float | None, float | None]]) -> float | None:
    """Of pairs of acre-feet and the cost of one, weighted by water, over those that have both."""
    known = [(af, cost) for af, cost in waters if af and cost is not None]
    total_af = sum(af for af, _ in known)
    if not total_af:
        return None
    return sum(af * cost for af, cost in known) / total_af
