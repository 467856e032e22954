"""Monthly diversions and farm-gate deliveries, as a state's water agency asks for them."""

from datetime import date
from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.template.response import TemplateResponse

from core.periods import Span, mostly_totals
from core.tables.table import Cell, Column, Table
from districts.access import RECORDS, DistrictRequest, allow
from records.calc.deliveries import water_by_month
from records.models import Gauge, Site
from records.water.gauged import Gauged, gauged_water
from records.water.volumes import water_delivered
from records.years import YearForm

# A second lift moves water that has already been diverted.
DIVERSIONS = Q(site=Site.CANAL_HEAD) | Q(site=Site.STATION, station__draws_from=None)
DELIVERED = Column("delivered_af", "Delivered at farm gates", 2)


@allow(RECORDS)
def state_report_page(request: DistrictRequest) -> HttpResponse:
    district, today = request.district, request.district.today()
    form = YearForm(request.GET, district=district)
    span = form.water_year.span
    diverted, totals, short = {}, set(), {}
    diversions = set(Gauge.objects.of(district).filter(DIVERSIONS))
    for place, gauged in enumerate(gauged_water(district, span)):
        if not _is_diversion(gauged.gauge, diversions):
            continue
        column = Column(f"gauge_{gauged.gauge.pk or f'logged_{place}'}_af", gauged.gauge.name, 2)
        by_month = water_by_month(gauged.volumes)
        diverted[column] = {month: af for month, af in by_month.items() if month in span}
        short[column] = _months_partly_logged(gauged, today)
        if mostly_totals(gauged.volumes):
            totals.add(column)
    at_gates = water_delivered(district, span)
    delivered = {DELIVERED: at_gates.monthly_af}
    if at_gates.is_mostly_totals:
        totals.add(DELIVERED)

    rows = []
    for month in (each.first for each in span.months()):
        is_due = month in district.season and month <= today
        row: dict[str, Any] = {"month": f"{month:%b %Y}"}
        for column, volumes in (diverted | delivered).items():
            mark = "missing" if is_due and month not in volumes else ""
            if month in short.get(column, ()):
                mark = "partial"
            row[column.key] = Cell(volumes.get(month), mark=mark)
        rows.append(row | {"diverted_af": _sum([row[column.key] for column in diverted])})
    columns = [
        *diverted,
        *([Column("diverted_af", "All diversions", 2)] if diverted else []),
        *delivered,
    ]
    total = {"month": "Total"} | {
        column.key: _sum([row[column.key] for row in rows]) for column in columns
    }
    for column in totals:  # A season's total says nothing of its months.
        for row in rows:
            row[column.key] = Cell(None, mark="in the total")
            if column in diverted:
                row["diverted_af"] = row[column.key]
    table = Table(
        f"Diversions and deliveries {form.water_year}",
        [Column("month", "Month"), *columns],
        rows,
        district.units,
        total,
    )
    context = {"form": form, "table": table, "has_gauges": bool(diverted)}
    return TemplateResponse(request, "records/water/state_report.html", context)


def _is_diversion(gauge: Gauge, on_record: set[Gauge]) -> bool:
    if gauge.pk is None and gauge.station:  # It stands in for a logged station's.
        return gauge.station.draws_from_id is None
    return gauge in on_record


def _months_partly_logged(gauged: Gauged, today: date) -> set[date]:
    months = {Span.month(days.first) for days, _ in gauged.logged}
    covered = [days for days, _ in gauged.volumes]
    return {
        month.first
        for month in months
        if any(hole.first < today for hole in month.without(covered))
    }


def _sum(cells: list[Cell]) -> Cell:
    values = [cell.value for cell in cells if cell.value is not None]
    mark = ("partial" if values else "missing") if any(cell.mark for cell in cells) else ""
    return Cell(sum(values) if values else None, mark=mark)
