"""The board report in order: its first page, its sections, and their tables in an appendix."""

from collections.abc import Callable

from analysis.reports.first_page import first_page
from analysis.reports.request import TITLES, Section
from analysis.reports.sections import SECTIONS, Appended
from analysis.reports.sources import Sources
from core.pdf.blocks import Block, Heading


def board_blocks(sources: Sources, progress: Callable[[float], None]) -> list[Block]:
    blocks, appendix = list(first_page(sources)), []
    for done, section in enumerate(Section, 1):
        progress(done / (len(Section) + 2))
        if section not in sources.asked.sections:
            continue
        parts = list(SECTIONS[section](sources))
        body = [part for part in parts if not isinstance(part, Appended)]
        appended = [block for part in parts if isinstance(part, Appended) for block in part.blocks]
        if body:
            blocks += [Heading(TITLES[section]), *body]
        if appended:
            appendix += [Heading(TITLES[section], level=2), *appended]
    if appendix:
        blocks += [Heading("Appendix: tables and workings", new_page=True), *appendix]
    return blocks
