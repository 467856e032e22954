from dataclasses import dataclass
from datetime import date

from analysis.facts.year import year_figures
from analysis.models import Action
from analysis.reports.board import board_blocks
from analysis.reports.request import ReportRequest as ReportRequest
from analysis.reports.request import Section
from analysis.reports.sources import Sources
from analysis.summary.months import answer, key_figures
from core.errors import InputError, Problem
from core.pdf.blocks import Document, KeyFigure
from core.pdf.render import to_pdf
from core.tables.table import Table
from core.tables.write import Sheet
from districts.jobs.bounds import check_count, check_declared
from districts.jobs.kinds import JobKind, Progress, named_year
from districts.models import District, Job, Logo
from districts.stamps import records_stamp, stamp


@dataclass(frozen=True)
class ReportInputs:
    """The records are too many to copy. `stamp` differs once any of them has changed."""

    request: ReportRequest
    period: str
    through: date | None
    stamp: str


@dataclass(frozen=True)
class Report:
    """`sheets` are the PDF's tables, in the units that it was printed in."""

    issued_on: date
    answer: str
    key_figures: list[KeyFigure]
    sheets: list[Sheet]


def _stamp(district: District) -> str:
    """A decision leaves the records' own stamp as it was, but a report shows it."""
    if not Action.objects.of(district).exists():
        return records_stamp(district)
    return f"{records_stamp(district)} {stamp(district, [Action])}"


class BoardReportJob(JobKind[ReportRequest, ReportInputs, Report]):
    """The board's report as a PDF, with its figures. It is kept as it was issued."""

    name = "board-report"

    def gather(self, district: District, parameters: ReportRequest) -> ReportInputs:
        check_declared(parameters)
        check_count(len(parameters.sections), len(Section), "sections", "sections")
        year = named_year(district, parameters.year)
        months = {month.first.month: month.first for month in year.span.months()}
        if parameters.through_month not in (None, *months):
            raise InputError(Problem("give a month from 1 to 12", column="through_month"))
        through = months.get(parameters.through_month or 0)
        if through and year_figures(district, year).only_totals:
            cause = f"{year} is on record as totals, so report on the whole year"
            raise InputError(Problem(cause, column="through_month"))
        period = f"{year} through {through:%B}" if through else str(year)
        return ReportInputs(parameters, period, through, _stamp(district))

    def title(self, inputs: ReportInputs) -> str:
        return f"Board report, {inputs.period}"

    def run(self, job: Job, inputs: ReportInputs, progress: Progress) -> Report:
        district = job.district
        sources = Sources(district, inputs.request, inputs.through)
        sources.read_the_water()
        blocks = board_blocks(sources, progress)
        subtitle = f"Water and power report to the board, {inputs.period}"
        logo = Logo.png_of(district)
        job.file = to_pdf(Document(district.name, subtitle, district.footer(), blocks, logo=logo))
        return Report(
            issued_on=district.today(),
            answer=answer(sources.figures, sources.units),
            key_figures=key_figures(sources.figures, sources.before, sources.units),
            sheets=[Sheet.of(block) for block in blocks if isinstance(block, Table)],
        )
