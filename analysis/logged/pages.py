from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse

from analysis.logged import tables, words
from analysis.logged.forms import LoggedYearForm
from analysis.logged.performance import Performance, station_performance
from core.tables.table import format_value
from core.units import Units
from districts.access import RECORDS, DistrictRequest, allow
from pumps.models import Station


@allow(RECORDS)
def performance_page(request: DistrictRequest, pk: int) -> HttpResponse:
    station = get_object_or_404(Station.objects.of(request.district), pk=pk)
    form = LoggedYearForm(request.GET, station)
    context: dict[str, Any] = {"station": station, "form": form}
    year = form.water_year
    if performance := year and station_performance(station, year):
        context |= _shown(performance, request.district.units)
    return TemplateResponse(request, "analysis/logged/performance.html", context)


def _shown(performance: Performance, units: Units) -> dict[str, Any]:
    rules, days = performance.rules, performance.days
    return {
        "performance": performance,
        "days": format_value(days),
        "log_query": urlencode({"from": days.first, "to": days.last}),
        "answer": words.answer(performance, units),
        "warnings": list(words.warnings(performance, units)),
        "chart": tables.season_chart(performance, units),
        "ranking": tables.ranking_table(performance, units),
        "notes": list(words.notes(performance)),
        "curves": tables.curves_table(performance, units),
        "diagnoses": list(filter(None, map(words.diagnosis, performance.pumps))),
        "rules_answer": words.rules_answer(rules, units),
        "rules_notes": list(words.rules_notes(rules, units)),
        "choices": tables.choices_table(rules, units),
        "checks": [*performance.checks, *filter(None, [rules.check])],
    }
