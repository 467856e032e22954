"""The schedule on paper: its answer and charts, and then the sheet for the pump house."""

from dataclasses import replace

from analysis.scheduling.charts import schedule_chart
from analysis.scheduling.documents import PumpScheduleInputs
from analysis.scheduling.sheet import Sheet, sheet_of
from analysis.scheduling.summary import SWITCHES_NOTHING, Summary, title_of
from core.charts.chart import Chart
from core.pdf.blocks import Block, Bullets, Document, Drawing, Heading, Paragraph
from core.tables.table import Column, Table
from core.units import Units
from districts.models import District
from pumps.calc.scheduling.schedule import Schedule
from pumps.calc.scheduling.wording import time_in_words

POOLS_A_DRAWING = 4  # which, with price and power, is as many as a page holds
PANEL_IN = 1.15


def schedule_document(
    inputs: PumpScheduleInputs, schedule: Schedule, district: District
) -> Document:
    week, units = inputs.local_week, district.units
    summary = Summary(inputs, schedule, units)
    trouble: list[Block] = []
    if schedule.shortfalls:
        trouble = [Paragraph(summary.trouble(), "lead"), Bullets(summary.shortfalls())]

    blocks = [*trouble, Paragraph(summary.answer(), "lead")]
    for words in (inputs.note, summary.why_no_saving(), summary.margin()):
        if words:
            blocks.append(Paragraph(words))
    if cautions := summary.cautions():
        blocks.append(Bullets(cautions))
    blocks += _drawings(schedule_chart(week, schedule, units))
    blocks.append(summary.stations())
    if inputs.followers:
        followers = summary.followers()
        blocks += [Heading(followers.title), followers]
    blocks += [Heading("What it assumes"), Bullets(summary.notes(), "note")]
    blocks += [Heading("The operator's sheet", new_page=True), *trouble]
    ending = f"The schedule ends on {time_in_words(week.time_of(week.steps))}."
    blocks.append(Paragraph(f"{inputs.note} {ending} {SWITCHES_NOTHING}".strip()))
    blocks.append(_sheet_table(sheet_of(week, schedule, units, week.start), units))
    return Document(title_of(inputs), district.name, district.footer(), blocks)


def _drawings(chart: Chart) -> list[Block]:
    price, power, *pools = chart.panels
    drawings: list[Block] = []
    for first in range(0, len(pools), POOLS_A_DRAWING):
        panels = [price, power, *pools[first : first + POOLS_A_DRAWING]]
        drawings.append(Drawing(replace(chart, panels=panels), PANEL_IN * len(panels) + 0.4))
    return drawings


def _sheet_table(sheet: Sheet, units: Units) -> Table:
    """One table, so that its columns line up from day to day."""
    columns = [
        Column("day", "Day"),
        Column("time", "Time"),
        Column("station", "Station"),
        Column("action", "What to do"),
        Column("running", "Then"),
    ]
    rows = [
        {
            "day": f"{line.time:%a %b} {line.time.day}",
            "time": f"{line.time:%H:%M}",
            "station": line.station,
            "action": line.action,
            "running": line.running,
        }
        for line in sheet.lines
    ]
    return Table("The operator's sheet", columns, rows, units)
