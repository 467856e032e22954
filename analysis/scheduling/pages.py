from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.utils import timezone
from django.views.decorators.http import require_POST

from analysis.scheduling.charts import schedule_chart
from analysis.scheduling.documents import PumpScheduleRequest
from analysis.scheduling.earlier import in_force
from analysis.scheduling.forms import schedule_form
from analysis.scheduling.job import PumpScheduleJob
from analysis.scheduling.layout import FLAT_PRICES, Layout
from analysis.scheduling.sheet import sheet_of
from analysis.scheduling.steps import Steps, next_step
from analysis.scheduling.summary import SWITCHES_NOTHING, Summary
from core.errors import InputError
from core.web.forms import sentence
from districts.access import FIELD, OFFICE, RECORDS, Access, DistrictRequest, allow
from districts.jobs.pages import result_page, runs_table, start_and_show, started
from districts.models import District, Job

# The sheet shows no money, so those who work the pumps may read it.
SHEET_READERS = Access(read=RECORDS.read | FIELD.read, write=OFFICE.write)
KIND = PumpScheduleJob()


@allow(RECORDS)
def latest_page(request: DistrictRequest) -> HttpResponse:
    district = request.district
    job = in_force(KIND.jobs(district), timezone.now())
    context: dict[str, Any] = {"runs": runs_table("Schedules", KIND, district)}
    if job is None:
        context |= _prospects(district)
        return TemplateResponse(request, "analysis/scheduling/none.html", context)
    context |= _result(job, district) | {
        "out_of_date": KIND.is_out_of_date(job),
        "is_in_force": True,
    }
    return TemplateResponse(request, "analysis/scheduling/result.html", context)


@allow(OFFICE)
def new_page(request: DistrictRequest) -> HttpResponse:
    context = _prospects(request.district)
    if not context["refusals"]:
        form = context["form"] = schedule_form(
            request.POST or None, request.district, context["layout"]
        )
        if response := started(request, KIND, form):
            return response
    return TemplateResponse(request, "analysis/scheduling/new.html", context)


@result_page(KIND)
def schedule_page(request: DistrictRequest, job: Job) -> TemplateResponse:
    context = _result(job, request.district)
    context["is_in_force"] = job == in_force(KIND.jobs(request.district), timezone.now())
    return TemplateResponse(request, "analysis/scheduling/result.html", context)


@allow(OFFICE)
@require_POST
def plan_again(request: DistrictRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(KIND.jobs(request.district), pk=pk, state=Job.State.DONE)
    return start_and_show(request, KIND, KIND.again(job), request.district.url("pump-schedule-new"))


@allow(SHEET_READERS)
def sheet_page(request: DistrictRequest) -> HttpResponse:
    job = in_force(KIND.jobs(request.district), timezone.now())
    context = {}
    if job:
        context = _sheet(job, request.district) | {"out_of_date": KIND.is_out_of_date(job)}
    return TemplateResponse(request, "analysis/scheduling/sheet.html", context)


def _prospects(district: District) -> dict[str, Any]:
    """Whether the coming week can be scheduled, and whether that could save anything."""
    minutes = PumpScheduleRequest.step_minutes
    start = next_step(timezone.now(), minutes, district.zone)
    try:
        layout = Layout(district, Steps(start, minutes, PumpScheduleRequest.days * 24))
    except InputError as error:
        return {"refusals": [sentence(problem.cause) for problem in error.problems]}
    if refusals := layout.refusals():
        return {"refusals": refusals}
    cautions = list(layout.obstacles.values())
    if not layout.can_gain:
        cautions.insert(0, f"{FLAT_PRICES} A schedule can still say when to switch.")
    return {"layout": layout, "refusals": [], "cautions": cautions}


def _sheet(job: Job, district: District) -> dict[str, Any]:
    inputs, schedule = KIND.inputs(job), KIND.result(job)
    return {
        "job": job,
        "inputs": inputs,
        "summary": Summary(inputs, schedule, district.units),
        "sheet": sheet_of(inputs.local_week, schedule, district.units, timezone.now()),
        "switches_nothing": SWITCHES_NOTHING,
    }


def _result(job: Job, district: District) -> dict[str, Any]:
    context = _sheet(job, district)
    summary = context["summary"]
    return context | {
        "chart": schedule_chart(summary.inputs.local_week, summary.schedule, district.units),
        "stations": summary.stations(),
        "followers": summary.followers(),
    }
