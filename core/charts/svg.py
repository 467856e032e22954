"""Drawings made by hand as SVG. They are built as a tree, so a name can never become markup."""

import re
from xml.etree.ElementTree import Element, SubElement, tostring

PAPER_WIDTH_PX = 690  # the 7.2 inches between a page's margins
PAPER_FONT = "DejaVu Sans"
MUTED = "#55636e"
NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def new_svg(**attributes: object) -> Element:
    return Element("svg", _spelled(attributes), xmlns="http://www.w3.org/2000/svg")


def add(parent: Element, tag: str, text: str = "", **attributes: object) -> Element:
    """An attribute such as `font_size` is written as `font-size`."""
    element = SubElement(parent, tag, _spelled(attributes))
    element.text = NOT_IN_XML.sub(" ", text)
    return element


def markup(svg: Element) -> str:
    return tostring(svg, encoding="unicode", short_empty_elements=False)


def shortened(name: str, most: int) -> str:
    """The middle goes, since names often differ only at the end, as "Lateral 12" does."""
    if len(name) <= most:
        return name
    tail = most // 3
    return f"{name[: most - tail - 1]}…{name[-tail:]}"


def _spelled(attributes: dict[str, object]) -> dict[str, str]:
    spelled = {}
    for name, value in attributes.items():
        text = f"{value:.1f}" if isinstance(value, float) else str(value)
        spelled[name.replace("_", "-")] = NOT_IN_XML.sub(" ", text)
    return spelled
