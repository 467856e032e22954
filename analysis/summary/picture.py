"""The picture of the district, as one SVG for the page and for paper.

It has no viewBox. Its columns and bars are in percent of its width and its type is in pixels, so
a phone narrows the bars and never the words.
"""

from xml.etree.ElementTree import Element

from analysis.calc.picture import Riser, folded, risers
from analysis.summary.levels import Level
from analysis.summary.rungs import Caption, Rung, figure, rung_of
from core.charts.chart import Colour
from core.charts.svg import MUTED, PAPER_FONT, PAPER_WIDTH_PX, add, markup, new_svg, shortened
from core.tables.table import Cell
from core.units import Units

DESCRIPTION = (
    "The district's service areas by height of lift, with the stations that supply them, the "
    "water delivered and its cost. Tables give the same figures."
)
METHOD = (
    "The highest water is at the top; the steps are not to scale. An area's total lift adds the "
    "heads of the stations on the way up. Its cost is the power for all of those lifts, over the "
    "water delivered there. A station's cost is for its own lift, over the water it pumped. A "
    "starred figure is an estimate or lacks some records."
)
WATER_WASH, GREY_WASH = "#e3eef7", "#f2f5f7"
# In pixels.
HEADINGS, CARD, LINE, GAP, SOURCE = 26, 54, 16, 8, 32
FIRST_LANE_X, LANES_WIDTH, CARD_X, TEXT_X = 62, 24, 90, 98
# In percent of the width.
COST_X, WATER_BAR, COST_BAR = 66, 32, 32
LONGEST_NAME = {"page": 28, "paper": 60}


def picture_svg(levels: list[Level], shown: range, units: Units, page_url: str = "") -> str:
    """Without `page_url`, to which a group adds its part of `levels`, it is for paper."""
    parts = folded(shown)
    groups = [levels[part.start : part.stop] for part in parts]
    rungs = []
    for part, group in zip(parts, groups, strict=True):
        group_url = page_url and f"{page_url}&first={part.start}&last={part.stop - 1}"
        rungs.append(rung_of(group, units, group_url))
    pipes = risers([[level.place for level in group] for group in groups])
    source = "The source and lower levels" if shown.start else "The source of the water"
    return _Picture(rungs, units, on_paper=not page_url).drawn(pipes, source)


class _Picture:
    def __init__(self, rungs: list[Rung], units: Units, on_paper: bool) -> None:
        self.rungs, self.units = rungs, units
        self.longest_name = LONGEST_NAME["paper" if on_paper else "page"]
        self.most_af = max((rung.delivered_af.value or 0 for rung in rungs), default=0)
        self.most_cost = max((rung.cost_per_af.value or 0 for rung in rungs), default=0)
        self.tops: list[int] = []
        y = HEADINGS
        for rung in reversed(rungs):
            self.tops.insert(0, y)
            y += _card_height(rung) + sum(map(_caption_height, rung.captions)) + GAP
        self.source_y = y
        self.svg = new_svg(height=y + SOURCE, font_size=12, fill=Colour.INK)
        if on_paper:
            self.svg.attrib |= {"width": str(PAPER_WIDTH_PX), "font-family": PAPER_FONT}
        else:
            self.svg.attrib |= {"width": "100%", "role": "group", "aria-label": DESCRIPTION}

    def drawn(self, pipes: list[Riser], source: str) -> str:
        for x, heading in ((0, "Total lift"), (TEXT_X, "Delivered"), (f"{COST_X}%", "Power cost")):
            add(self.svg, "text", heading, x=x, y=LINE, fill=MUTED)
        lanes = max((pipe.lane for pipe in pipes), default=0) + 1
        for pipe in pipes:
            self._pipe(pipe, FIRST_LANE_X + LANES_WIDTH * pipe.lane // max(lanes, 3))
        # From the top, which is the order in which the keyboard should reach them.
        for rung, top in zip(reversed(self.rungs), reversed(self.tops), strict=True):
            self._card(rung, top)
            y = top + _card_height(rung)
            for caption in rung.captions:
                self._caption(caption, y)
                y += _caption_height(caption)
        add(self.svg, "rect", y=self.source_y, width="100%", height=SOURCE, fill=Colour.WATER)
        y = self.source_y + 21
        add(self.svg, "text", source, x=TEXT_X, y=y, fill="white", font_weight="bold")
        return markup(self.svg)

    def _pipe(self, pipe: Riser, x: int) -> None:
        """It leaves the top of one card, and enters the foot of each that it supplies."""
        look = {"fill": "none", "stroke": Colour.WATER, "stroke_width": 2.5}
        start = f"M{x},{self.source_y}"
        if pipe.source is not None:
            start = f"M{CARD_X},{self.tops[pipe.source] + GAP} H{x}"
        for target in pipe.targets:
            y = self.tops[target] + CARD - 12
            add(self.svg, "path", "", d=f"{start} V{y} H{CARD_X - 6}", **look)
            add(self.svg, "path", d=f"M{CARD_X},{y} l-7,-5 v10 z", fill=Colour.WATER)

    def _card(self, rung: Rung, top: int) -> None:
        wash = WATER_WASH if rung.has_area else GREY_WASH
        add(self.svg, "rect", x=CARD_X, y=top, width="100%", height=_card_height(rung), fill=wash)
        for number, line in enumerate(rung.height):
            add(self.svg, "text", line, x=0, y=top + 18 + 14 * number, font_weight="bold")
        self._name(rung.name, x=TEXT_X, y=top + 18, font_size=13, font_weight="bold")
        if not rung.has_area:
            return
        water = figure(rung.delivered_af, "af", self.units)
        cost = figure(rung.cost_per_af, "cost_per_af", self.units)
        add(self.svg, "text", water, x=TEXT_X, y=top + 36)
        add(self.svg, "text", cost, x=f"{COST_X}%", y=top + 36)
        width = _bar_width(rung.delivered_af, self.most_af, WATER_BAR)
        add(self.svg, "rect", x=TEXT_X, y=top + 41, width=width, height=8, fill=Colour.WATER)
        width = _bar_width(rung.cost_per_af, self.most_cost, COST_BAR)
        add(self.svg, "rect", x=f"{COST_X}%", y=top + 41, width=width, height=8, fill=Colour.ENERGY)
        if rung.pool:
            basin = f"M{TEXT_X},{top + CARD + 2} h16 l-4,9 h-8 z"
            add(self.svg, "path", d=basin, fill=Colour.WATER)
            add(self.svg, "text", rung.pool, x=TEXT_X + 21, y=top + CARD + 11)

    def _caption(self, caption: Caption, top: int) -> None:
        x = CARD_X + 7
        if caption.is_pumped:
            add(self.svg, "circle", cx=x, cy=top + 12, r=7, fill=Colour.ENERGY)
            add(self.svg, "path", d=f"M{x},{top + 7} l4,8 h-8 z", fill="white")
        self._name(caption.name, x=x + 12, y=top + LINE)
        if caption.detail:
            add(self.svg, "text", caption.detail, x=x + 12, y=top + 2 * LINE - 1, fill=MUTED)

    def _name(self, name: Cell, **look: object) -> None:
        parent: Element = self.svg
        if name.href:
            parent = add(self.svg, "a", href=name.href)
            add(parent, "title", name.value)
        add(parent, "text", shortened(name.value, self.longest_name), **look)


def _card_height(rung: Rung) -> int:
    return CARD + LINE if rung.pool else CARD


def _caption_height(caption: Caption) -> int:
    return 2 * LINE + 2 if caption.detail else LINE + 4


def _bar_width(cell: Cell, most: float, longest_pct: int) -> str:
    share = max(cell.value or 0, 0) / most if most > 0 else 0
    return f"{share * longest_pct:.1f}%"
