"""One page that shows a utility what a fix saved."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.actions.outcome import Outcome
from analysis.actions.presenting import key_figures
from analysis.calc.savings.verdicts import Verdict
from analysis.models import Action
from core.pdf.blocks import Block, Bullets, Document, Drawing, Heading, KeyFigures, Paragraph
from core.tables.table import format_value, with_unit
from districts.models import District

MOST_MONTHS_DRAWN = 24  # Beyond this their names run together on paper.
SIGNATURE = "Signed for the district: ______________________________    Date: ______________"


def rebate_document(district: District, outcome: Outcome) -> Document:
    title = "Verified saving" if outcome.verdict is Verdict.PROVEN else "Measurement of a saving"
    blocks = list(_blocks(district, outcome))
    return Document(district.name, title, district.footer(), blocks, one_page=True)


def _blocks(district: District, outcome: Outcome) -> Iterator[Block]:
    yield Paragraph(outcome.answer, "lead")
    if figures := key_figures(outcome, district.units):
        yield KeyFigures(figures)
    yield Heading("The work")
    yield Bullets([_described(action, district) for action in outcome.actions])
    if outcome.chart:
        table = outcome.chart.table
        latest = replace(table, rows=table.rows[-MOST_MONTHS_DRAWN:])
        yield Drawing(replace(outcome.chart, table=latest), 2.7)
    if outcome.method or outcome.cautions:
        yield Heading("How it was worked out")
        yield Bullets([*outcome.method, *outcome.cautions], "note")
    yield Paragraph(SIGNATURE)


def _described(action: Action, district: District) -> str:
    text = f"{action.title}. It was done on {format_value(action.done_on)}"
    if place := action.station or action.service_area:
        text += f", at {place}"
    if action.cost is not None:
        text += f", for {with_unit(action.cost, 'cost', district.units, 0)}"
    meters = [action.meter] if action.meter else []
    if action.station and not meters:
        meters = list(action.station.meters.all())
    if meters:
        text += f". The power is billed on meter {', '.join(meter.number for meter in meters)}"
    return f"{text}."
