"""A chart is a table and a way to draw it, so the picture and the figures cannot disagree."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Any, NamedTuple

from core.tables.table import Cell, Column, Table, labelled
from core.units import Unit


class Colour(StrEnum):
    """Told apart by colour-blind readers too. static/css/forebay.css has the same values."""

    WATER = "#1668a8"
    ENERGY = "#d98a00"
    MONEY = "#1f7a63"
    INK = "#1c2a33"
    GREY = "#7b8892"


# For series that mean nothing in particular, such as one pump after another (Paul Tol's "muted").
PALETTE = (
    "#332288",
    "#88ccee",
    "#44aa99",
    "#117733",
    "#999933",
    "#ddcc77",
    "#cc6677",
    "#882255",
    "#aa4499",
)
MISSING = "missing"


class Style(Enum):
    BARS = auto()
    LINE = auto()
    DASHED = auto()
    DOTTED = auto()
    LINE_AND_POINTS = auto()
    POINTS = auto()


@dataclass(frozen=True)
class Series:
    """One column of the table. A row without the key is passed over; a None leaves a gap."""

    key: str
    colour: str
    style: Style = Style.BARS
    legend: str = ""  # series with the same legend share one entry


@dataclass(frozen=True)
class Panel:
    """A plot with a vertical axis of its own, in the unit of its first series."""

    title: str
    series: Sequence[Series]
    stacked: bool = False
    bar_opacity: float = 1  # lower where lines must be read through the bars
    from_zero: bool = True


class Point(NamedTuple):
    x: Any
    y: float | None
    mark: str


@dataclass(frozen=True)
class Chart:
    """Panels one above another, sharing the table's first column as their horizontal axis."""

    table: Table
    panels: Sequence[Panel]
    description: str

    @property
    def x(self) -> Column:
        return self.table.columns[0]

    def column(self, series: Series) -> Column:
        return next(column for column in self.table.columns if column.key == series.key)

    def unit(self, series: Series) -> Unit | None:
        return self.table.units.of(series.key)

    def panel_title(self, panel: Panel) -> str:
        return labelled(panel.title, self.unit(panel.series[0]))

    def points(self, series: Series) -> list[Point]:
        x_unit = self.table.units.of(self.x.key)
        y_unit = self.unit(series) or Unit("")
        points = []
        for row in self.table.rows:
            if series.key not in row:
                continue
            x = Cell.of(row[self.x.key]).value
            cell = Cell.of(row[series.key])
            y = None if cell.value is None else y_unit.from_stored(cell.value)
            points.append(Point(x_unit.from_stored(x) if x_unit else x, y, cell.mark))
        return points


def lone_points(points: Sequence[Point]) -> list[bool]:
    """For each, whether it has a value and no neighbour, so that a line alone would not show it."""
    known = [False, *(point.y is not None for point in points), False]
    return [known[at] and not (known[at - 1] or known[at + 1]) for at in range(1, len(known) - 1)]
