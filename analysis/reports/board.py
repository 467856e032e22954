"""The board report's sections. One that has nothing to say is left out."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from analysis.accounts import presenting as accounts
from analysis.actions import presenting as savings
from analysis.balance import presenting as balance
from analysis.facts.cells import AMOUNTS
from analysis.facts.stations import cost_by_station
from analysis.findings import presenting as findings
from analysis.fleet.pages import ranking_table
from analysis.reports.first_page import first_page
from analysis.reports.request import TITLES, Section
from analysis.reports.sources import Sources
from analysis.summary import months as summary
from analysis.summary.stations import doubt_note, station_notes, station_table
from core.pdf.blocks import Block, Bullets, Drawing, Heading, Paragraph
from core.tables.table import Column, Table
from records.calc.deliveries import Use

LISTED_USERS = {Use.HIGH: "High users", Use.LOW: "Low users", Use.NONE: "Non-users"}
LEFT_OFF_PAPER = ("trend", "target_pct", "saved_kwh")  # of the pumps' columns
Blocks = Iterator[Block]


def board_blocks(sources: Sources, progress: Callable[[float], None]) -> list[Block]:
    blocks, is_first = list(first_page(sources)), True
    for done, section in enumerate(Section, 1):
        progress(done / (len(Section) + 2))
        if section in sources.asked.sections and (body := list(SECTIONS[section](sources))):
            starts_page = (is_first or section is Section.CHARTS) and not sources.figures.is_empty
            blocks += [Heading(TITLES[section], new_page=starts_page), *body]
            is_first = False
    return blocks


def _findings(sources: Sources) -> Blocks:
    found = sources.findings
    if found.findings:
        yield Paragraph(
            f"{findings.answer(found, sources.units)} This goes by the records of {found.year}."
        )
        yield findings.findings_table(
            found, sources.units, linked=False, decisions=sources.decisions
        )
        yield Paragraph(findings.METHOD, "note")
        yield Bullets(
            [
                f"{each.title}. {each.evidence} Working: {each.working}. Assumed: "
                f"{each.assumptions}"
                for each in found.findings
            ],
            "note",
        )
    actions = (sources.decisions.on(finding.key) for finding in sources.all_findings.findings)
    today = sources.decisions.today
    if set_aside := [action for action in actions if action and action.is_set_aside(today)]:
        yield Paragraph("The records also show these, which are in no total.")
        yield Bullets([f"{action}. {action.standing}" for action in dict.fromkeys(set_aside)])


def _savings(sources: Sources) -> Blocks:
    record, district = sources.savings, sources.district
    if record.outcomes:
        yield Paragraph(savings.answer(record, sources.units))
        yield savings.record_table(record, district, linked=False)
        yield Bullets([f"{outcome.title}. {outcome.answer}" for outcome in record.outcomes], "note")
        yield Paragraph(savings.METHOD, "note")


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
        yield summary.monthly_table(year, units)
        yield Paragraph(
            "Each bill and each delivery is spread evenly over the days that it covers. A figure "
            "marked partial, or drawn hatched or hollow, lacks some of its records. The year's "
            "ratios leave out any month whose bills or deliveries are missing altogether.",
            "note",
        )


def _stations(sources: Sources) -> Blocks:
    costs, units = cost_by_station(sources.facts), sources.units
    if costs.stations and not sources.figures.is_empty:
        yield station_table(costs, units)
        if doubt := doubt_note(costs, units):
            yield Paragraph(doubt)
        if notes := station_notes(costs, units):
            yield Paragraph(" ".join(notes), "note")


def _pumps(sources: Sources) -> Blocks:
    if ranked := sources.study.pumps:
        table = ranking_table(sources.district, ranked, defaultdict(list))
        yield replace(
            table,
            title="Pumps",
            columns=[each for each in table.columns if each.key not in LEFT_OFF_PAPER],
        )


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
            yield Heading(LISTED_USERS[kind], level=2)
            yield accounts.accounts_table(LISTED_USERS[kind], listed, units)


def _balance(sources: Sources) -> Blocks:
    year, units = sources.balance, sources.units
    if year.has_water:
        yield Paragraph(" ".join([balance.answer(year, units), *balance.notes(year, units)]))
        yield balance.terms_table(year, units)
        yield Drawing(balance.losses_chart(year, units), 2.4)
        yield balance.areas_table(year, units)
        yield Paragraph(balance.METHOD, "note")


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
    yield Table("Plan and forecast", [summary.MONTH, *columns], rows, sources.units, total)
    yield Paragraph(
        "Months that are over show their own figures. The rest take the plan at the pace so far.",
        "note",
    )


def _gaps(sources: Sources) -> Blocks:
    if gaps := [
        *summary.gap_notes(sources.figures),
        *(each.text for each in sources.findings.gaps),
    ]:
        yield Bullets(list(dict.fromkeys(gaps)))


SECTIONS: dict[Section, Callable[[Sources], Blocks]] = {
    Section.FINDINGS: _findings,
    Section.SAVINGS: _savings,
    Section.CHARTS: _charts,
    Section.STATIONS: _stations,
    Section.PUMPS: _pumps,
    Section.USERS: _users,
    Section.BALANCE: _balance,
    Section.FORECAST: _forecast,
    Section.GAPS: _gaps,
}
