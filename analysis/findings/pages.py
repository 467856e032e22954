from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.template.response import TemplateResponse
from django_htmx.http import HttpResponseClientRefresh

from analysis.findings import presenting
from analysis.findings.finding import Finding, Findings, Gap, short_key
from analysis.findings.job import FindingsJob, latest_findings
from analysis.models import Action
from analysis.models.decisions import Decisions
from districts.access import RECORDS, DistrictRequest, allow
from districts.jobs.pages import result_page
from districts.models import Job
from records.years import WholeSeasonForm, last_whole_season

ON_THE_OVERVIEW = 3


@allow(RECORDS)
def findings_page(request: DistrictRequest) -> HttpResponse:
    form = WholeSeasonForm(request.GET, district=request.district)
    found, job = latest_findings(request.member, form.water_year)
    if request.htmx and not job.is_pending:
        return HttpResponseClientRefresh()
    context: dict[str, Any] = {"form": form, "job": job}
    if found:
        context |= _shown(found, request, form.water_year.number)
    return TemplateResponse(request, "analysis/findings/findings.html", context)


@result_page(FindingsJob())
def findings_result(request: DistrictRequest, job: Job) -> TemplateResponse:
    kind = FindingsJob()
    context = _shown(kind.result(job), request, kind.parameters(job).year)
    return TemplateResponse(request, "analysis/findings/findings.html", context)


@dataclass(frozen=True)
class Entry:
    """A finding or a lead, with what was decided. `query` names it to the page that decides."""

    found: Finding | Gap
    action: Action | None
    query: str

    @classmethod
    def of(cls, found: Finding | Gap, decisions: Decisions, year: int) -> "Entry":
        if not found.key:
            return cls(found, None, "")
        query = urlencode({"year": year, "finding": short_key(found.key)})
        return cls(found, decisions.on(found.key), query)


def _shown(everything: Findings, request: DistrictRequest, year: int) -> dict[str, Any]:
    units, decisions = request.district.units, Decisions(request.district)
    found = everything.without(decisions.sets_aside)
    candidates: list[Finding | Gap] = [*everything.findings, *everything.leads]
    set_aside = [own for own in candidates if decisions.sets_aside(own.key)]
    steps = [
        (
            Entry.of(finding, decisions, year),
            presenting.saving_in_words(finding, units),
            presenting.capital_in_words(finding, units),
        )
        for finding in found.findings
    ]
    return {
        "found": found,
        "answer": presenting.answer(found, units, has_set_aside=bool(set_aside)),
        "table": presenting.findings_table(found, units, decisions=decisions),
        "steps": steps,
        "gaps": [Entry.of(gap, decisions, year) for gap in found.gaps],
        "set_aside": [Entry.of(own, decisions, year) for own in set_aside],
        "method": presenting.METHOD,
    }


@allow(RECORDS)
def top_findings(request: DistrictRequest) -> HttpResponse:
    """The overview's list, which asks again for as long as a job is at work."""
    year = last_whole_season(request.district)
    found, job = latest_findings(request.member, year, in_passing=True)
    top = []
    if found:
        decisions = Decisions(request.district)
        found = found.without(decisions.sets_aside)
        top = [Entry.of(own, decisions, year.number) for own in found.findings[:ON_THE_OVERVIEW]]
    context = {"found": found, "top": top, "job": job}
    return TemplateResponse(request, "analysis/findings/top.html", context)
