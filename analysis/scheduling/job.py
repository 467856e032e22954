"""The pump schedule as a job."""

from dataclasses import replace
from datetime import UTC, datetime

from django.utils import timezone

from analysis.scheduling.documents import AskedLevel, PumpScheduleInputs, PumpScheduleRequest
from analysis.scheduling.earlier import Expected, expected_at
from analysis.scheduling.gathering import Gatherer
from analysis.scheduling.printing import schedule_document
from analysis.scheduling.steps import next_step
from analysis.scheduling.summary import title_of
from core.documents import to_json
from core.errors import InputError, Problem
from core.pdf.render import to_pdf
from core.web.validators import FIRST_YEAR, LAST_YEAR
from districts.jobs.bounds import check_declared
from districts.jobs.kinds import JobKind, Progress
from districts.models import District, Job
from pumps.calc.scheduling.schedule import Schedule, schedule
from pumps.calc.scheduling.week import Week

SOLVING_SHARE = 0.9  # of the work. The rest is the PDF.


class PumpScheduleJob(JobKind[PumpScheduleRequest, PumpScheduleInputs, Schedule]):
    """When to run each pump that fills a pool, at the least cost, with the operator's PDF."""

    name = "pump-schedule"

    def gather(self, district: District, parameters: PumpScheduleRequest) -> PumpScheduleInputs:
        check_declared(parameters)
        start = _start_of(district, parameters)
        expected = self._expected(district, parameters.after, start)
        return Gatherer(district, parameters, start, expected).inputs()

    def title(self, inputs: PumpScheduleInputs) -> str:
        return title_of(inputs)

    def run(self, job: Job, inputs: PumpScheduleInputs, progress: Progress) -> Schedule:
        furthest = 0.0

        def report(done: float) -> None:
            nonlocal furthest
            furthest = max(furthest, done)  # The solver starts again when it gives up a margin.
            progress(SOLVING_SHARE * furthest)

        result = schedule(inputs.local_week, report)
        job.file = to_pdf(schedule_document(inputs, result, job.district))
        return result

    def is_out_of_date(self, job: Job) -> bool:
        """By its pumps, prices, limits and demand. Its start and its levels stand as they were."""
        then = self.inputs(job)
        pools = zip(then.area_ids, then.week.pools, strict=True)
        levels = tuple(AskedLevel(area_id, pool.start_af, pool.end_af) for area_id, pool in pools)
        asked = replace(self.parameters(job), start=then.week.start, levels=levels)
        try:
            now = self.gather(job.district, asked)
        except InputError:
            return True
        return _comparable(now.week) != _comparable(then.week)

    def again(self, job: Job) -> PumpScheduleRequest:
        """The same request from now on, with the levels and the pumps as they now should be."""
        asked = self.parameters(job)
        targets = tuple(replace(level, level_af=None) for level in asked.levels)
        # A note on days that are past no longer holds.
        note = asked.note if timezone.now() < self.inputs(job).ends_at else ""
        return replace(asked, start=None, levels=targets, running=(), after=job.pk, note=note)

    def _expected(self, district: District, job_id: int | None, start: datetime) -> Expected:
        if job_id is None:
            return Expected()
        earlier = self.jobs(district).filter(pk=job_id, state=Job.State.DONE).first()
        if earlier is None:
            raise InputError(Problem("there is no such finished schedule", column="after"))
        return expected_at(self.inputs(earlier), self.result(earlier), start)


def _start_of(district: District, parameters: PumpScheduleRequest) -> datetime:
    start = parameters.start or timezone.now()
    if not FIRST_YEAR < start.year < LAST_YEAR:
        cause = f"give a time between {FIRST_YEAR} and {LAST_YEAR}"
        raise InputError(Problem(cause, column="start"))
    if start.tzinfo is None:
        start = start.replace(tzinfo=district.zone)
    return next_step(start, parameters.step_minutes, district.zone)


def _comparable(week: Week) -> object:
    return to_json(replace(week, start=week.start.astimezone(UTC)))
