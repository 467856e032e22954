"""What a printed document is made of."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.charts.chart import Chart
from core.charts.sankey import Sankey
from core.tables.table import Table


@dataclass(frozen=True)
class Heading:
    text: str
    new_page: bool = False
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = "body"  # or "lead" for the answer, or "note" for small print
    with_next: bool = False  # on the same page as what it introduces


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    style: str = "body"


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Drawing:
    chart: Chart
    height_in: float = 3


@dataclass(frozen=True)
class Filler:
    """One chart at several heights, shortest first. The tallest that fits fills out the page."""

    drawings: Sequence[Drawing]


@dataclass(frozen=True)
class Picture:
    svg: str
    alt: str


@dataclass(frozen=True)
class Card:
    """A title with a few figures beside it and words below, kept on one page."""

    title: str
    figures: Sequence[KeyFigure]
    text: str = ""


@dataclass(frozen=True)
class NewPage:
    pass


@dataclass(frozen=True)
class FoldedTable:
    """A long, narrow table set as two halves side by side."""

    table: Table


@dataclass(frozen=True)
class NewSheet:
    """A new page with the title again, for pages that are handed out separately."""


Words = Heading | Paragraph | Bullets | KeyFigures | Card
Art = Drawing | Filler | Picture | Sankey
Block = NewSheet | NewPage | Words | Art | Table | FoldedTable


@dataclass(frozen=True)
class Letter:
    """Pages of its own, whose first has the recipient placed for a #10 window envelope."""

    language: str
    title: str
    sender: Sequence[str]  # a name, then up to five lines
    recipient: Sequence[str]  # up to four lines
    facts: Sequence[KeyFigure]  # beside the addresses; the last stands out
    reply_label: str
    reply_to: Sequence[str]
    footer: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    footer: str
    blocks: Sequence[Block] | Sequence[Letter]
    one_page: bool = False  # shrink it to fit, as for a card on a wall
    logo: bytes = b""  # a PNG, set beside the title
