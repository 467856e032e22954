"""The board report's sections. One that has nothing to say is left out."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from analysis.accounts import presenting as accounts
from analysis.actions import presenting as savings
from analysis.balance import presenting as balance
from analysis.facts.cells import AMOUNTS
from analysis.facts.stations import cost_by_station
from analysis.findings import presenting as findings
from analysis.fleet.pages import ranking_table
from analysis.reports.cards import finding_card
from analysis.reports.flows import for_paper
from analysis.reports.request import Section
from analysis.reports.sources import Sources
from analysis.summary import levels, picture
from analysis.summary import months as summary
from analysis.summary.stations import doubt_note, station_notes, station_table
from core.pdf.blocks import Block, Bullets, Drawing, Heading, Paragraph, Picture
from core.tables.table import Column, Table
from records.calc.deliveries import Use

LISTED_USERS = {Use.HIGH: "High users", Use.LOW: "Low users", Use.NONE: "Non-users"}
MOST_BARS = 30  # whose names fit across a page
LEFT_OFF_PAPER = ("trend", "target_pct", "saved_kwh")  # of the pumps' columns


@dataclass(frozen=True)
class Appended:
    """The part of a section that goes in the appendix."""

    blocks: list[Block]


Blocks = Iterator[Block | Appended]


def _findings(sources: Sources) -> Blocks:
    found = sources.findings
    if found.findings:
        yield Paragraph(
            f"{findings.answer(found, sources.units)} This goes by the records of {found.year}."
        )
        workings = []
        for finding in found.findings:
            action = sources.decisions.on(finding.key)
            yield finding_card(finding, sources.units, action.standing if action else "")
            workings.append(
                f"{finding.title}. Working: {finding.working}. Assumed: {finding.assumptions}"
            )
        table = findings.findings_table(
            found, sources.units, linked=False, decisions=sources.decisions
        )
        yield Appended([table, Paragraph(findings.METHOD), Bullets(workings)])
    actions = (sources.decisions.on(finding.key) for finding in sources.all_findings.findings)
    today = sources.decisions.today
    if set_aside := [action for action in actions if action and action.is_set_aside(today)]:
        yield Paragraph("The records also show these, which are in no total.")
        yield Bullets([f"{action}. {action.standing}" for action in dict.fromkeys(set_aside)])


def _savings(sources: Sources) -> Blocks:
    record, district = sources.savings, sources.district
    if record.outcomes:
        yield Paragraph(savings.answer(record, sources.units))
        yield Bullets([f"{outcome.title}. {outcome.answer}" for outcome in record.outcomes])
        table = savings.record_table(record, district, linked=False)
        yield Appended([table, Paragraph(savings.METHOD, "note")])


def _picture(sources: Sources) -> Blocks:
    units = sources.units
    drawn = levels.district_levels(sources.facts, linked=False)
    if sources.figures.is_empty or not any(level.inlets for level in drawn):
        return
    yield Paragraph(levels.answer(drawn, str(sources.year), units), with_next=True)
    yield Picture(picture.picture_svg(drawn, range(len(drawn)), units), picture.DESCRIPTION)
    yield Paragraph(picture.METHOD, "note")
    tables = [levels.areas_table(drawn, units), levels.inlets_table(drawn, units)]
    yield Appended([table for table in tables if table.rows])


def _charts(sources: Sources) -> Blocks:
    year, before, units = sources.figures, sources.before, sources.units
    if year.has_months:
        chart = summary.monthly_chart(
            year, [before] if before.has_months else [], units, plan=sources.plan
        )
        panels = [
            each
            for each in chart.panels
            if any(point.y is not None for point in chart.points(each.series[0]))
        ]
        yield Drawing(replace(chart, panels=panels), 0.6 + len(panels))
        yield Appended([summary.monthly_table(year, units)])
        yield Paragraph(
            "Each bill and each delivery is spread evenly over the days that it covers. A figure "
            "marked partial, or drawn hatched or hollow, lacks some of its records. The year's "
            "ratios leave out any month whose bills or deliveries are missing altogether.",
            "note",
        )


def _stations(sources: Sources) -> Blocks:
    costs, units = cost_by_station(sources.facts), sources.units
    if costs.stations and not sources.figures.is_empty:
        blocks: list[Block] = [station_table(costs, units)]
        if doubt := doubt_note(costs, units):
            blocks.append(Paragraph(doubt))
        if notes := station_notes(costs, units):
            blocks.append(Paragraph(" ".join(notes), "note"))
        yield Appended(blocks)


def _pumps(sources: Sources) -> Blocks:
    if ranked := sources.study.pumps:
        table = ranking_table(sources.district, ranked, defaultdict(list))
        columns = [column for column in table.columns if column.key not in LEFT_OFF_PAPER]
        yield Appended([replace(table, title="Pumps", columns=columns)])


def _users(sources: Sources) -> Blocks:
    use = sources.water_use
    units = sources.units
    if not any(account.figures.volume_af for account in use.accounts):
        return
    so_far = f" This is through {sources.through:%B}." if sources.through else ""
    yield Paragraph(accounts.answer(use, units) + so_far)
    yield accounts.summary_table(use, units)
    # Part way through a season everyone is still a low user.
    kinds = [Use.HIGH] if sources.through else list(LISTED_USERS)
    for kind in kinds if sources.asked.with_names else ():
        if listed := accounts.with_use(use, kind):
            table = accounts.accounts_table(LISTED_USERS[kind], listed, units)
            yield Appended([Heading(LISTED_USERS[kind], level=3), table])


def _balance(sources: Sources) -> Blocks:
    year, units = sources.balance, sources.units
    if year.has_water:
        sentences = [balance.answer(year, units), *balance.notes(year, units)]
        yield Paragraph(" ".join(sentences), with_next=True)
        sankey = for_paper(balance.sankey(year, units, in_dollars=False))
        if sankey.flows:
            yield sankey
        yield balance.terms_table(year, units)
        if len(year.areas) <= MOST_BARS:
            yield Appended([Drawing(balance.losses_chart(year, units), 2.4)])
        yield Appended([balance.areas_table(year, units), Paragraph(balance.METHOD, "note")])


def _forecast(sources: Sources) -> Blocks:
    if (plan := sources.plan) is None:
        return
    sides = {"planned": plan.planned, "forecast": plan.expected}
    if plan.is_over:
        sides["actual"] = sides.pop("forecast")
    columns = [
        Column(f"{side}_{each.key}", f"{each.label}, {side}", 0)
        for each in AMOUNTS
        for side in sides
    ]
    months = {
        f"{side}_{each.key}": getattr(figures, each.key)
        for each in AMOUNTS
        for side, figures in sides.items()
    }
    rows = [
        {"month": f"{month.first:%b}"} | {key: values[index] for key, values in months.items()}
        for index, month in enumerate(sources.year.span.months())
    ]
    total = {"month": "Year"} | {key: sum(values) for key, values in months.items()}
    yield Paragraph(plan.sentence(sources.district))
    table = Table("Plan and forecast", [summary.MONTH, *columns], rows, sources.units, total)
    note = "Months that are over show their own figures. The rest take the plan at the pace so far."
    yield Appended([Paragraph(note, "note", with_next=True), table])


def _gaps(sources: Sources) -> Blocks:
    if gaps := [
        *summary.gap_notes(sources.figures),
        *(each.text for each in sources.findings.gaps),
    ]:
        yield Bullets(list(dict.fromkeys(gaps)))


SECTIONS: dict[Section, Callable[[Sources], Blocks]] = {
    Section.FINDINGS: _findings,
    Section.SAVINGS: _savings,
    Section.PICTURE: _picture,
    Section.CHARTS: _charts,
    Section.STATIONS: _stations,
    Section.PUMPS: _pumps,
    Section.USERS: _users,
    Section.BALANCE: _balance,
    Section.FORECAST: _forecast,
    Section.GAPS: _gaps,
}
