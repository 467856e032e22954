"""The district's areas and stations in order of height, with their figures from the facts."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from analysis.calc.balance import Way
from analysis.calc.picture import Feed, Height, Place, heights
from analysis.facts.cells import DELIVERED, PUMPED, figure_cell, pumped_cells, ratio_column
from analysis.facts.costs import AreaFacts
from analysis.facts.year import YearFacts
from core.tables.table import Cell, Column, Table, with_unit
from core.units import Units

NO_AREA = "No service area is linked"


@dataclass(frozen=True)
class Inlet:
    """A station, or a gauge on water that comes in without one."""

    name: Cell
    feed: Feed
    source_name: str
    volume_af: Cell
    cost_per_af: Cell
    is_pumped: bool


@dataclass(frozen=True)
class Level:
    """A service area, or the place to which a station with no area lifts its water."""

    place: Place
    name: Cell
    inlets: list[Inlet]
    is_area: bool = True
    storage_af: float = 0
    delivered_af: Cell = field(default=Cell(None))
    cost_per_af: Cell = field(default=Cell(None))
    height: Height = field(default=Height(0, is_known=False, lifts=0))

    @property
    def height_ft(self) -> Cell:
        if self.height.is_known:
            return Cell(self.height.ft)
        return Cell(self.height.ft, mark="at least") if self.height.ft else Cell(None)


def district_levels(facts: YearFacts, linked: bool = True) -> list[Level]:
    """From the lowest up. Raises InputError where the lifts go round in a circle."""

    def named(name: str, url: str) -> Cell:
        return Cell(name, url if linked else "")

    # Each link is to a page that a board member can open too.
    url = facts.district.url
    levels = []
    inlets: dict[int | None, list[Inlet]] = defaultdict(list)
    for station in facts.records.stations:
        own = facts.stations[station.pk]
        cells = pumped_cells(own)
        source = facts.records.wholes.of(station.draws_from_id)
        inlet = Inlet(
            name=named(station.name, url("station-detail", station.pk)),
            feed=Feed(source, own.head_ft),
            source_name=facts.areas[source].name if source else "The source",
            volume_af=cells["pumped_af"],
            cost_per_af=cells["pumped_cost_per_af"],
            is_pumped=True,
        )
        if station.service_area_id:
            inlets[facts.records.wholes.of(station.service_area_id)].append(inlet)
        else:
            place = Place(("station", station.pk), [inlet.feed])
            levels.append(Level(place, Cell(NO_AREA), [inlet], is_area=False))

    for stream in facts.flows.gauged_streams:
        if stream.way is Way.GRAVITY:
            inlet = Inlet(
                name=named(stream.name, url("gauge-list")),
                feed=Feed(source=None, head_ft=0),
                source_name="The source, by gravity",
                volume_af=figure_cell(stream.passage(slice(None)).volume_af),
                cost_per_af=Cell(None),
                is_pumped=False,
            )
            inlets[stream.target].append(inlet)

    storage_af = {level.area.pk: level.area.storage_af for level in facts.records.levels}
    for area in facts.areas.values():
        level = Level(
            place=Place(area.id, [inlet.feed for inlet in inlets[area.id]]),
            name=named(area.name, f"{url('balance')}?year={facts.year.number}&area={area.id}"),
            inlets=inlets[area.id],
            storage_af=storage_af[area.id],
            delivered_af=figure_cell(area.delivered_af),
            cost_per_af=_cost_cell(area),
        )
        levels.append(level)

    by_key = {level.place.key: level for level in levels}
    in_order = heights([level.place for level in levels])
    return [replace(by_key[key], height=height) for key, height in in_order.items()]


def _cost_cell(area: AreaFacts) -> Cell:
    cost = area.delivered_cost_per_af
    if cost is not None and area.has_gaps:
        return Cell(cost, mark="partial")
    if cost is not None and area.delivered_af.value is None:
        return Cell(cost, mark="estimated")
    return Cell(cost)


def answer(levels: list[Level], year: str, units: Units) -> str:
    priced = [level for level in levels if level.cost_per_af.value is not None]
    if not priced:
        return (
            f"The cost of water at each level is not known for {year}. It needs power bills and "
            "deliveries, with each meter linked to a station and each station to a service area."
        )
    priced.sort(key=lambda level: level.cost_per_af.value)

    def cost_in(level: Level) -> str:
        cost = with_unit(level.cost_per_af.value, "cost_per_af", units)
        mark = f" ({level.cost_per_af.mark})" if level.cost_per_af.mark else ""
        return f"{cost}{mark} in {level.name.value}"

    if len(priced) == 1:
        return f"In {year}, the power to deliver water cost {cost_in(priced[0])}."
    return (
        f"In {year}, the power to deliver water cost from {cost_in(priced[0])} "
        f"to {cost_in(priced[-1])}."
    )


def areas_table(levels: list[Level], units: Units) -> Table:
    columns = [
        Column("area", "Service area"),
        Column("height_ft", "Total lift", 0),
        Column("storage_af", "Pool", 0),
        Column("delivered_af", "Delivered", 0),
        ratio_column("cost_per_af", DELIVERED, units),
    ]
    rows = [
        {
            "area": level.name,
            "height_ft": level.height_ft,
            "storage_af": level.storage_af or None,
            "delivered_af": level.delivered_af,
            "cost_per_af": level.cost_per_af,
        }
        for level in reversed(levels)
        if level.is_area
    ]
    return Table("Areas by height", columns, rows, units)


def inlets_table(levels: list[Level], units: Units) -> Table:
    columns = [
        Column("inlet", "Station or canal"),
        Column("source", "Draws from"),
        Column("area", "Supplies"),
        Column("head_ft", "Lift", 0),
        Column("volume_af", "Water", 0),
        ratio_column("cost_per_af", PUMPED, units),
    ]
    rows = [
        {
            "inlet": inlet.name,
            "source": inlet.source_name,
            "area": level.name.value,
            "head_ft": inlet.feed.head_ft,
            "volume_af": inlet.volume_af,
            "cost_per_af": inlet.cost_per_af,
        }
        for level in reversed(levels)
        for inlet in level.inlets
    ]
    return Table("Stations by height", columns, rows, units)
