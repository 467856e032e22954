"""What each rung of the picture says: one level, or a group of neighbours folded together."""

from dataclasses import dataclass

from analysis.calc.picture import mean_cost_per_af
from analysis.summary.levels import Inlet, Level
from core.tables.table import Cell, counted, with_unit
from core.units import Units

MOST_INLETS = 2  # on one rung; more are counted, and the table lists them
STATIONS_ANCHOR = "#stations"


@dataclass(frozen=True)
class Caption:
    """The words under a rung, on how water gets there."""

    name: Cell
    detail: str = ""
    is_pumped: bool = True


@dataclass(frozen=True)
class Rung:
    name: Cell
    height: list[str]  # in lines
    delivered_af: Cell
    cost_per_af: Cell
    captions: list[Caption]
    has_area: bool
    pool: str = ""


def figure(cell: Cell, name: str, units: Units) -> str:
    """With a star in place of its mark, which the table spells out."""
    if cell.value is None:
        return "Not known"
    decimals = None if name == "cost_per_af" else 0
    return with_unit(cell.value, name, units, decimals) + ("*" if cell.mark else "")


def rung_of(levels: list[Level], units: Units, group_url: str) -> Rung:
    if len(levels) > 1:
        return _group(levels, units, group_url)
    (level,) = levels
    captions = [_caption(inlet, units) for inlet in level.inlets]
    if len(captions) > MOST_INLETS:
        captions = [_counted(level.inlets, STATIONS_ANCHOR if group_url else "")]
    elif not captions:
        captions = [Caption(Cell("No station is linked"), is_pumped=False)]
    return Rung(
        name=level.name,
        height=_height(levels, units),
        delivered_af=level.delivered_af,
        cost_per_af=level.cost_per_af,
        captions=captions,
        has_area=level.is_area,
        pool=_pool(levels, units),
    )


def _caption(inlet: Inlet, units: Units) -> Caption:
    parts = []
    if not inlet.is_pumped:
        parts.append("By gravity")
    elif inlet.feed.head_ft is None:
        parts.append("Lift unknown")
    else:
        parts.append(f"Lifts {with_unit(inlet.feed.head_ft, 'head_ft', units, 0)}")
    if inlet.volume_af.value is not None:
        parts.append(figure(inlet.volume_af, "af", units))
    if inlet.cost_per_af.value is not None:
        parts.append(figure(inlet.cost_per_af, "cost_per_af", units))
    return Caption(inlet.name, ", ".join(parts), inlet.is_pumped)


def _counted(inlets: list[Inlet], url: str) -> Caption:
    stations = sum(inlet.is_pumped for inlet in inlets)
    words = counted(stations, "station")
    if canals := len(inlets) - stations:
        words += f" and {counted(canals, 'canal')}"
    return Caption(Cell(words, url), is_pumped=bool(stations))


def _group(levels: list[Level], units: Units, url: str) -> Rung:
    areas = [level for level in levels if level.is_area]
    inlets = [inlet for level in levels for inlet in level.inlets]
    waters = [area.delivered_af for area in areas]
    volumes_af = [water.value for water in waters if water.value is not None]
    cost = mean_cost_per_af([(area.delivered_af.value, area.cost_per_af.value) for area in areas])
    water_mark = _mark_of(waters)
    cost_mark = water_mark or _mark_of([area.cost_per_af for area in areas])
    name = counted(len(areas), "service area") if areas else "Stations with no area"
    return Rung(
        name=Cell(name, url),
        height=_height(levels, units),
        delivered_af=Cell(sum(volumes_af) if volumes_af else None, mark=water_mark),
        cost_per_af=Cell(cost, mark=cost_mark),
        captions=[_counted(inlets, "")],
        has_area=bool(areas),
        pool=_pool(levels, units),
    )


def _mark_of(cells: list[Cell]) -> str:
    return "partial" if any(cell.mark or cell.value is None for cell in cells) else ""


def _height(levels: list[Level], units: Units) -> list[str]:
    known = [level.height_ft for level in levels if level.height_ft.value is not None]
    if not known:
        return ["Not", "known"]
    mark = _mark_of([level.height_ft for level in levels])
    low = figure(Cell(known[0].value, mark=mark), "height_ft", units)
    high = figure(Cell(known[-1].value, mark=mark), "height_ft", units)
    return [low] if low == high else [low, "to", high]


def _pool(levels: list[Level], units: Units) -> str:
    storage_af = sum(level.storage_af for level in levels)
    if not storage_af:
        return ""
    holds = "Its pool can store" if len(levels) == 1 else "Pools can store"
    return f"{holds} {with_unit(storage_af, 'af', units, 0)}"
