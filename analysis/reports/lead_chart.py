"""The chart on the first page: where the power money went."""

from dataclasses import replace

from analysis.facts.cells import cell, total_cell
from analysis.reports.sources import Sources
from analysis.summary.months import monthly_chart
from core.charts.chart import Chart, Colour, Panel, Series
from core.charts.svg import shortened
from core.pdf.blocks import Drawing, Filler
from core.tables.table import Column, Table

HEIGHTS_IN = (1.4, 2.0, 2.7, 3.3, 4.4, 5.6)
TWO_PANELS_IN = 2.7
MOST_STATIONS = 10


def lead_chart(sources: Sources) -> Filler | None:
    """By month where the records have months; else by station; else against the year before."""
    chart = _by_month(sources) or _by_station(sources) or _by_year(sources)
    if chart is None:
        return None
    drawings = []
    for height_in in HEIGHTS_IN:
        panels = chart.panels if height_in >= TWO_PANELS_IN else chart.panels[:1]
        drawings.append(Drawing(replace(chart, panels=panels), height_in))
    return Filler(drawings)


def _by_month(sources: Sources) -> Chart | None:
    year, before = sources.figures, sources.before
    if not year.has_months:
        return None
    earlier = [before] if before.has_months else []
    chart = monthly_chart(year, earlier, sources.units, plan=sources.plan)
    energy, cost, water, *_ = chart.panels
    money = cost if year.total.cost.value else energy
    panels = [
        panel
        for panel in (money, water)
        if any(point.y is not None for point in chart.points(panel.series[0]))
    ]
    if not panels:
        return None
    return replace(
        chart, panels=panels, description=f"{panels[0].title} in each month of {year.year}."
    )


def _by_station(sources: Sources) -> Chart | None:
    billed = [station for station in sources.facts.stations.values() if station.cost.value]
    if len(billed) < 2:
        return None
    billed.sort(key=lambda station: station.cost.value or 0, reverse=True)
    rows = [
        # The rank keeps apart two names that are shortened alike.
        {"name": f"{rank}. {shortened(station.name, 20)}", "cost": cell(station.cost)}
        for rank, station in enumerate(billed[:MOST_STATIONS], 1)
    ]
    which = "the stations that cost most" if len(billed) > MOST_STATIONS else "each station"
    return _costs(f"Power cost at {which}", rows, sources)


def _by_year(sources: Sources) -> Chart | None:
    years = [year for year in (sources.before, sources.figures) if year.total.cost.value]
    rows = [{"name": str(year.year), "cost": total_cell(year, "cost")} for year in years]
    return _costs("Power cost in each year", rows, sources) if len(years) > 1 else None


def _costs(title: str, rows: list[dict[str, object]], sources: Sources) -> Chart:
    table = Table(title, [Column("name", "Name"), Column("cost", "Cost")], rows, sources.units)
    return Chart(table, [Panel(title, [Series("cost", Colour.MONEY)])], f"{title}.")
