"""The findings take seconds, so they are worked out in the background and kept until outdated."""

from dataclasses import dataclass, replace
from datetime import timedelta

from django.utils import timezone

from analysis.findings.bills import queries
from analysis.findings.drives import drives
from analysis.findings.finding import Findings, ranked, with_keys
from analysis.findings.gaps import gaps, lead, part_year
from analysis.findings.pumping import repairs, rules
from analysis.findings.resting import pumps_to_rest
from analysis.findings.scheduling import schedules, scheduling_gaps
from analysis.findings.study import Study
from analysis.findings.tariffs import tariffs
from analysis.findings.users import heavy_users
from analysis.findings.water import reaches, spills
from districts.calc.years import WaterYear
from districts.jobs.kinds import JobKind, Progress, named_year
from districts.jobs.running import start
from districts.models import District, Job, Membership
from districts.stamps import records_stamp

REST_RATIO = 20  # how many times as long as it worked
QUICK = timedelta(seconds=10)
KEPT_FOR = timedelta(days=1)
FINDERS = [
    spills,
    reaches,
    heavy_users,
    repairs,
    pumps_to_rest,
    rules,
    drives,
    tariffs,
    schedules,
    queries,
]


def find(district: District, year: WaterYear, progress: Progress = lambda _: None) -> Findings:
    return findings_of(Study(district, year), progress)


def findings_of(study: Study, progress: Progress = lambda _: None) -> Findings:
    found = []
    for done, finder in enumerate(FINDERS):
        progress(done / len(FINDERS))
        found += with_keys(finder(study))
    station_costs = study.station_costs()
    advice = ranked([finding for finding in found if finding.is_advice], station_costs)
    unsure = [finding for finding in found if finding.is_worth_a_look and not finding.is_advice]
    leads = [lead(study, finding) for finding in sorted(unsure, key=lambda own: -own.saving.high)]
    to_measure = [*leads, *gaps(study), *scheduling_gaps(study)]
    return Findings(str(study.year), advice, to_measure, part_year(study), station_costs)


@dataclass(frozen=True)
class FindingsRequest:
    year: int


@dataclass(frozen=True)
class StampedYear:
    """The records are too many to copy. `stamp` differs once any of them has changed."""

    year: WaterYear
    stamp: str


class FindingsJob(JobKind[FindingsRequest, StampedYear, Findings]):
    """What to do, ranked by dollars a year after capital, and what to measure."""

    name = "findings"

    def gather(self, district: District, parameters: FindingsRequest) -> StampedYear:
        return StampedYear(named_year(district, parameters.year), records_stamp(district))

    def title(self, inputs: StampedYear) -> str:
        return f"What to do, from {inputs.year}"

    def run(self, job: Job, inputs: StampedYear, progress: Progress) -> Findings:
        return find(job.district, inputs.year, progress)

    def result(self, job: Job) -> Findings:
        """Those that an earlier release stored have no keys."""
        found = super().result(job)
        return replace(found, findings=with_keys(found.findings), gaps=with_keys(found.gaps))


def latest_findings(
    member: Membership, year: WaterYear, in_passing: bool = False
) -> tuple[Findings | None, Job]:
    """The last that were finished, and the newest job, which is started if they are out of date.

    Every reading outdates them, so a page that shows them `in_passing` lets the worker rest.
    """
    kind = FindingsJob()
    jobs = kind.jobs(member.district).filter(parameters__year=year.number)
    newest, done = jobs.first(), jobs.filter(state=Job.State.DONE).first()
    if in_passing and done and done == newest and _is_resting(done):
        return kind.result(done), done
    if newest is None or (not newest.is_pending and kind.is_out_of_date(newest)):
        newest = start(kind, member, FindingsRequest(year.number))
        jobs.filter(requested_at__lt=timezone.now() - KEPT_FOR).exclude(
            pk=done.pk if done else 0
        ).delete()
    return (kind.result(done) if done else None), newest


def _is_resting(job: Job) -> bool:
    assert job.finished_at is not None
    took = job.finished_at - job.requested_at
    return took > QUICK and timezone.now() - job.finished_at < min(REST_RATIO * took, KEPT_FOR)
