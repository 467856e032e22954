"""The three ways to colour the map. Each takes its figures from the page that owns them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from analysis.accounts.figures import water_use
from analysis.facts.cells import pumped_cells
from analysis.facts.year import year_facts
from analysis.fleet.ranking import rank_pumps
from analysis.maps.things import Thing
from core.errors import InputError
from core.tables.table import Cell, Column, counted, with_unit
from districts.calc.years import WaterYear
from districts.models import District
from records.calc.deliveries import Use
from records.ledger.books import balance_outlooks, ledgers
from records.ledger.presenting import warning
from records.places.drawing import GREY
from records.rounds.models import held_readings

# Each ramp runs from light to dark, so that it reads without telling hues apart.
BLUES = ("#ffffff", "#b9daf2", "#4f9ad1", "#0b2f57")
GREENS = ("#dcf2c8", "#8ccb9a", "#2f8f73", "#0b4037")
RED = "#c2272f"


@dataclass(frozen=True)
class Colouring:
    """`shown` has a figure and a colour for each thing, in their order."""

    answer: str
    column: Column
    legend: dict[str, str]  # by colour
    shown: list[tuple[Cell, str]]


def by_depth(district: District, year: WaterYear, things: list[Thing]) -> Colouring:
    use = water_use(district, year)
    figures = {account.id: account.figures for account in use.accounts}
    colours = dict(zip((Use.NONE, Use.LOW, Use.NORMAL, Use.HIGH), BLUES, strict=True))
    # With no deliveries at all on record, use is not known to be nothing.
    is_recorded = any(account.volume_af for account in figures.values())
    shown, high_ids = [], set()
    for thing in things:
        if is_recorded and thing.account and (own := figures.get(thing.account.pk)):
            shown.append((Cell(own.af_per_acre), colours.get(own.use, GREY)))
            if own.use == Use.HIGH:
                high_ids.add(thing.account.pk)
        else:
            shown.append((Cell(None), GREY))
    low = with_unit(use.low_af_per_acre, "af_per_acre", district.units)
    high = with_unit(use.high_af_per_acre, "af_per_acre", district.units)
    labels = ("No use", f"Low: up to {low}", "Normal", f"High: {high} or more")
    answer = f"In {year}, {counted(len(high_ids), 'account')} on the map used {high} or more."
    if not is_recorded:
        answer = f"No deliveries are on record for {year}."
    legend = {**dict(zip(BLUES, labels, strict=True)), GREY: "No figure"}
    return Colouring(answer, Column("depth_af_per_acre", "Depth of use"), legend, shown)


def by_cost(district: District, year: WaterYear, things: list[Thing]) -> Colouring:
    cells = _costs(district, year, things)
    column = Column("cost_per_af", "Power cost of water")
    costs = [cell.value for cell in cells if cell.value is not None]
    if not costs:
        answer = f"Nothing on the map has both bills and water on record for {year}."
        return Colouring(answer, column, {GREY: "No figure"}, [(cell, GREY) for cell in cells])

    def text(cost: float) -> str:
        return with_unit(cost, column.key, district.units)

    least, most = min(costs), max(costs)
    step = (most - least) / len(GREENS)
    starts = {colour: least + index * step for index, colour in enumerate(GREENS)}
    legend = {colour: f"{text(start)} to {text(start + step)}" for colour, start in starts.items()}
    answer = f"In {year}, the power for water cost from {text(least)} to {text(most)}."
    if not step:
        legend = {GREENS[-1]: text(most)}
        answer = f"In {year}, the power for water cost {text(most)}."
    shown = []
    for cell in cells:
        colour = GREY
        for band, start in starts.items():
            if cell.value is not None and cell.value >= start:
                colour = band
        shown.append((cell, colour))
    return Colouring(answer, column, {**legend, GREY: "No figure"}, shown)


def _costs(district: District, year: WaterYear, things: list[Thing]) -> list[Cell]:
    """A station's is of its own lift. Anything else takes that of water delivered in its area."""
    facts = year_facts(district, year)
    try:
        areas = facts.areas
    except InputError:  # The lifts go round in a circle, which the balance explains.
        areas = {}
    wholes = facts.records.wholes
    cells = []
    for thing in things:
        if thing.kind == "station" and thing.id in facts.stations:
            cells.append(pumped_cells(facts.stations[thing.id])["pumped_cost_per_af"])
        elif area := areas.get(wholes.of(thing.area_id) or 0):
            cells.append(Cell(area.delivered_cost_per_af, mark="partial" if area.has_gaps else ""))
        else:
            cells.append(Cell(None))
    return cells


def by_attention(district: District, year: WaterYear, things: list[Thing]) -> Colouring:
    held = Counter(held_readings(district).values_list("stop_id", flat=True))
    outlooks = balance_outlooks(district, year, ledgers(district, year))
    worn_pumps = defaultdict(list)
    for pump in rank_pumps(district, year):
        if pump.is_sure:
            worn_pumps[pump.station].append(pump.name)
    shown = []
    for thing in things:
        reasons = []
        if thing.kind == "station":
            reasons += [f"Pump {name} needs work" for name in worn_pumps[thing.name]]
        if thing.kind in ("turnout", "gauge") and held[thing.id]:
            reasons.append(f"{counted(held[thing.id], 'reading')} held for the office")
        if thing.is_in_poor_condition:
            reasons.append("In poor condition")
        if thing.account and thing.account.pk in outlooks:
            reasons.append(warning(outlooks[thing.account.pk]))
        text = "; ".join(filter(None, reasons))
        shown.append((Cell(text or None), RED if text else GREY))
    count = sum(colour == RED for _, colour in shown)
    answer = f"Attention is needed at {counted(count, 'place')} on the map."
    legend = {RED: "Needs attention", GREY: "Nothing noted"}
    return Colouring(answer, Column("attention", "Attention needed"), legend, shown)


COLOURINGS: dict[str, Callable[[District, WaterYear, list[Thing]], Colouring]] = {
    "depth": by_depth,
    "cost": by_cost,
    "attention": by_attention,
}
