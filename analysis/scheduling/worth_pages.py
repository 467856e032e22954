from typing import Any

from django.http import HttpResponse
from django.template.response import TemplateResponse
from django_htmx.http import HttpResponseClientRefresh

from analysis.calc.ranges import roughly
from analysis.scheduling import worth_words
from analysis.scheduling.worth_job import WorthJob, WorthRequest
from analysis.scheduling.worth_results import GroupWorth, Option, Worth
from core.charts.chart import Chart, Colour, Panel, Series
from core.tables.table import Column, Table
from core.units import Units
from districts.access import RECORDS, DistrictRequest, allow
from districts.jobs.pages import result_page
from districts.jobs.running import start
from districts.models import Job
from records.years import WholeSeasonForm

TEMPLATE = "analysis/scheduling/worth.html"


@allow(RECORDS)
def worth_page(request: DistrictRequest) -> HttpResponse:
    """It shows the last result while a newer one is worked out."""
    form = WholeSeasonForm(request.GET, district=request.district)
    kind, year = WorthJob(), form.water_year.number
    jobs = kind.jobs(request.district).filter(parameters__year=year)
    job, done = jobs.first(), jobs.filter(state=Job.State.DONE).first()
    if job is None or (not job.is_pending and kind.is_out_of_date(job)):
        job = start(kind, request.member, WorthRequest(year))
        jobs.filter(state=Job.State.DONE).exclude(pk__in=[job.pk, done.pk if done else 0]).delete()
    if request.htmx and not job.is_pending:
        return HttpResponseClientRefresh()
    context: dict[str, Any] = {"form": form, "job": job}
    if done:
        context |= _shown(kind.result(done), request.district.units)
    return TemplateResponse(request, TEMPLATE, context)


@result_page(WorthJob())
def worth_result(request: DistrictRequest, job: Job) -> TemplateResponse:
    context = _shown(WorthJob().result(job), request.district.units)
    return TemplateResponse(request, TEMPLATE, context)


def _shown(worth: Worth, units: Units) -> dict[str, Any]:
    return {
        "worth": worth,
        "answer": worth_words.answer(worth, units),
        "sections": [_section(group, units) for group in worth.groups],
    }


def _section(group: GroupWorth, units: Units) -> dict[str, Any]:
    best = worth_words.best_option(group)
    suggested = [size for size in group.storage if size.is_suggested]
    return {
        "name": group.name,
        "sentences": worth_words.group_sentences(group, units),
        "chart": _months_chart(group, best, units) if best else None,
        "tariffs": _tariffs_table(group, units) if len(group.options) > 1 else None,
        "storage_sentences": [worth_words.storage_sentence(size, units) for size in suggested],
        "storage": _storage_table(group, units) if group.storage else None,
    }


def _months_chart(group: GroupWorth, option: Option, units: Units) -> Chart:
    series = [
        Series("paid_cost", Colour.GREY, legend="As the pumps ran"),
        Series("scheduled_cost", Colour.MONEY, legend="With a schedule"),
    ]
    columns = [Column("month", "Month"), *(Column(own.key, own.legend, 0) for own in series)]
    rows = [
        {
            "month": f"{month.first_day:%b}",
            "paid_cost": month.paid_cost,
            "scheduled_cost": month.scheduled_cost,
        }
        for month in option.months
    ]
    return Chart(
        Table(f"Bills at {group.name}", columns, rows, units),
        [Panel("Power cost", series)],
        f"Each month's bills at {group.name}, as the pumps ran and with a schedule.",
    )


def _tariffs_table(group: GroupWorth, units: Units) -> Table:
    columns = [
        Column("tariff", "Tariff"),
        Column("unscheduled_cost", "Saves alone", 0),
        Column("saved_cost", "Saves with a schedule", 0),
        Column("low_cost", "At least", 0),
        Column("high_cost", "At most", 0),
    ]
    rows = []
    for option in group.options:
        saved = option.saved_cost.rounded()
        has_range = saved.low != saved.high  # One that cannot pay is not studied further.
        alone_cost = option.unscheduled_cost
        rows.append(
            {
                "tariff": option.tariff or "As it is now",
                "unscheduled_cost": roughly(alone_cost) if option.tariff else None,
                "saved_cost": saved.likely,
                "low_cost": saved.low if has_range else None,
                "high_cost": saved.high if has_range else None,
            }
        )
    return Table(f"Tariffs for {group.name}", columns, rows, units)


def _storage_table(group: GroupWorth, units: Units) -> Table:
    columns = [
        Column("area", "Service area"),
        Column("now_af", "Storage now", 1),
        Column("added_af", "Added", 1),
        Column("saved_cost", "Saves a year", 0),
        Column("worth_cost", "Pays if it costs under", 0),
    ]
    rows = [
        {
            "area": size.area,
            "now_af": size.now_af,
            "added_af": size.added_af,
            "saved_cost": roughly(size.saved_cost.likely),
            "worth_cost": roughly(size.worth_cost),
        }
        for size in group.storage
    ]
    return Table(f"More storage for {group.name}", columns, rows, units)
