"""An action's page, its page for a utility, and the savings record."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse

from analysis.actions import presenting
from analysis.actions.rebate import rebate_document
from analysis.actions.record import Measurer, savings_record
from analysis.models.actions import Action, State
from core.web.downloads import pdf_download
from districts.access import RECORDS, DistrictRequest, allow


@allow(RECORDS)
def action_page(request: DistrictRequest, pk: int) -> HttpResponse:
    district = request.district
    action = get_object_or_404(Action.objects.of(district), pk=pk)
    context: dict[str, Any] = {
        "action": action,
        "particulars": presenting.particulars(action, district.units),
    }
    if outcome := Measurer(district).outcome_of(action):
        context |= {
            "outcome": outcome,
            "others": [other for other in outcome.actions if other != action],
            "key_figures": presenting.key_figures(outcome, district.units),
            "chart": outcome.chart,
            "table": outcome.table,
        }
    return TemplateResponse(request, "analysis/actions/action.html", context)


@allow(RECORDS)
def rebate_pdf(request: DistrictRequest, pk: int) -> HttpResponse:
    district = request.district
    action = get_object_or_404(Action.objects.of(district), pk=pk)
    outcome = Measurer(district).outcome_of(action)
    if outcome is None:
        messages.error(request, "The saving is measured once the work is done.")
        return redirect(district.url("action-detail", pk))
    return pdf_download(rebate_document(district, outcome))


@allow(RECORDS)
def savings_page(request: DistrictRequest) -> HttpResponse:
    district = request.district
    record = savings_record(district)
    context: dict[str, Any] = {
        "record": record,
        "accepted_count": Action.objects.of(district).filter(state=State.ACCEPTED).count(),
    }
    if record.outcomes:
        context |= {
            "answer": presenting.answer(record, district.units),
            "table": presenting.record_table(record, district),
            "method": presenting.METHOD,
        }
    return TemplateResponse(request, "analysis/actions/savings.html", context)
