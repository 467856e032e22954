"""Accepting, giving, putting off, dismissing and finishing."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse

from analysis.actions.drafting import action_for
from analysis.actions.forms import decision_form
from analysis.findings.finding import Finding, Gap, Kind, short_key
from analysis.findings.job import FindingsJob
from analysis.models.actions import Action, Saves, State
from analysis.models.decisions import parts_of
from districts.access import OFFICE, DistrictRequest, allow
from districts.forms import save_form
from districts.models import District, Job
from districts.writer import with_district_lock
from records.years import WholeSeasonForm

VERBS = {
    State.ACCEPTED: "Accept",
    State.PUT_OFF: "Put off",
    State.DISMISSED: "Dismiss",
    State.DONE: "Mark done",
}


@allow(OFFICE)
@with_district_lock
def decide_on_finding(request: DistrictRequest) -> HttpResponse:
    district = request.district
    year = WholeSeasonForm(request.GET, district=district).water_year.number
    back = f"{district.url('findings')}?year={year}"
    found = _named(district, year, request.GET.get("finding", ""))
    if found is None:
        messages.error(request, "That finding is no longer on the list.")
        return redirect(back)
    return _decide(request, action_for(district, found), back)


@allow(OFFICE)
@with_district_lock
def decide_on_action(request: DistrictRequest, pk: int) -> HttpResponse:
    action = get_object_or_404(Action.objects.of(request.district), pk=pk)
    return _decide(request, action, request.district.url("action-detail", pk))


def _named(district: District, year: int, short: str) -> Finding | Gap | None:
    """From the stored list, so that the forecast is Forebay's own and not the browser's."""
    kind = FindingsJob()
    job = kind.jobs(district).filter(parameters__year=year, state=Job.State.DONE).first()
    if job is None:
        return None
    found = kind.result(job)
    candidates: list[Finding | Gap] = [*found.findings, *found.leads]
    return next((own for own in candidates if short_key(own.key) == short), None)


def _decide(request: DistrictRequest, action: Action, back: str) -> HttpResponse:
    asked = request.GET.get("state", "")
    state = State(asked) if asked in State.values else State.ACCEPTED
    data = None
    if request.method == "POST":
        # A plain Accept button sends no one, and must not take the work from whoever has it.
        data = {"given_to": action.given_to_id} | request.POST.dict()
    form = decision_form(action, state, data)
    if save_form(form, request.district):
        messages.success(request, f"{action}. {action.standing}")
        if state != State.DONE:
            return redirect(back)
        keeps_tariff = parts_of(action.finding_key)[0] == Kind.SCHEDULE
        if action.saves == Saves.TARIFF and not keeps_tariff:
            messages.info(request, "Give each meter its new tariff too, under Energy > Meters.")
        return redirect(request.district.url("action-detail", action.pk))
    context = {"title": f"{VERBS[state]}: {action}", "form": form, "submit": VERBS[state]}
    return TemplateResponse(request, "districts/form_page.html", context | {"back": back})
