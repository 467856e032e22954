"""Turning a document into PDF. Text reaches Typst as JSON data, never as markup."""

import json
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from io import BytesIO
from pathlib import Path
from typing import Any

from django.conf import settings

from core.charts.sankey import Sankey
from core.charts.sankey_paper import sankey_svg
from core.pdf.blocks import Block, Document, Drawing, Filler, FoldedTable, Letter
from core.tables.table import Cell, Column, Table

TIME_LIMIT_S = 600
WIDEST_CELL = 40
SIGNS = "*†‡§"


def to_pdf(document: Document) -> bytes:
    data = {
        "title": document.title,
        "subtitle": document.subtitle,
        "footer": document.footer,
        "one_page": document.one_page,
        "logo": list(document.logo),  # JSON has no bytes, and Typst does not read base 64.
        "blocks": [_block(block) for block in document.blocks],
    }
    # A process of its own, because Typst's caches would grow a long-lived one past a gigabyte.
    compiler = Path(__file__).with_name("compiler.py")
    finished = subprocess.run(
        [sys.executable, "-P", compiler, settings.PDF_TEMPLATE],
        input=json.dumps(data).encode(),
        capture_output=True,
        timeout=TIME_LIMIT_S,
    )
    if finished.returncode:
        raise RuntimeError(f"Typst failed: {finished.stderr.decode(errors='replace')}")
    return finished.stdout


def joined(pdfs: Sequence[bytes]) -> bytes:
    """One after another. Joining several loses their tags, though not their text."""
    if len(pdfs) == 1:
        return pdfs[0]
    from pypdf import PdfWriter  # Only a process that joins them loads it.

    writer, content = PdfWriter(), BytesIO()
    for pdf in pdfs:
        writer.append(BytesIO(pdf))
    writer.write(content)
    return content.getvalue()


def _block(block: Block | Letter) -> dict[str, Any]:
    kind = {"kind": type(block).__name__}
    if isinstance(block, Drawing):
        from core.charts.paper import to_svg  # Only a process that prints loads matplotlib.

        return kind | {"svg": to_svg(block.chart, block.height_in), "alt": block.chart.description}
    if isinstance(block, Filler):
        return kind | {"drawings": [_block(drawing) for drawing in block.drawings]}
    if isinstance(block, Sankey):
        return {"kind": "Picture", "svg": sankey_svg(block), "alt": block.description}
    if isinstance(block, Letter):
        head = asdict(replace(block, blocks=()))
        return kind | head | {"blocks": [_block(inner) for inner in block.blocks]}
    if isinstance(block, FoldedTable):
        return kind | _table(block.table)
    if isinstance(block, Table):
        return kind | _table(block)
    return kind | asdict(block)


def _table(table: Table) -> dict[str, Any]:
    """A figure's mark becomes a sign, explained under the table, to keep the columns narrow."""
    signs: dict[str, str] = {}

    def text(row: Mapping[str, Any], column: Column) -> str:
        cell = Cell.of(row.get(column.key))
        if not cell.mark or cell.value is None:
            return table.marked_text(row, column)
        return signs.setdefault(cell.mark, SIGNS[len(signs) % len(SIGNS)]) + table.text(row, column)

    headings = [table.heading(column) for column in table.columns]
    rows = [[text(row, column) for column in table.columns] for row in table.rows_and_total]
    return {
        "headings": headings,
        "numeric": [table.holds_numbers(column) for column in table.columns],
        "widths": [_width(*column) for column in zip(headings, *rows, strict=True)],
        "rows": rows,
        "has_total": table.total is not None,
        "signs": "   ".join(f"{sign} {mark}" for mark, sign in signs.items()),
    }


def _width(heading: str, *cells: str) -> int:
    """In characters. Headings wrap between words, and so do cells past a length."""
    longest = max(map(len, (*heading.split(), *cells)), default=0)
    return min(longest, WIDEST_CELL) + 3
