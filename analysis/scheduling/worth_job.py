"""Scheduling a year again takes seconds, so it is a job, which is kept until it is outdated."""

from dataclasses import dataclass

from analysis.facts.year import year_facts
from analysis.scheduling.worth import worth_of
from analysis.scheduling.worth_results import Worth
from districts.calc.years import WaterYear
from districts.jobs.kinds import JobKind, Progress, named_year
from districts.models import District, Job
from districts.stamps import records_stamp


@dataclass(frozen=True)
class WorthRequest:
    year: int


@dataclass(frozen=True)
class WorthInputs:
    year: WaterYear
    stamp: str  # It differs once any record has changed.


class WorthJob(JobKind[WorthRequest, WorthInputs, Worth]):
    """What a schedule, more storage and another tariff would save in a year."""

    name = "schedule-worth"

    def gather(self, district: District, parameters: WorthRequest) -> WorthInputs:
        return WorthInputs(named_year(district, parameters.year), records_stamp(district))

    def title(self, inputs: WorthInputs) -> str:
        return f"What scheduling is worth, from {inputs.year}"

    def run(self, job: Job, inputs: WorthInputs, progress: Progress) -> Worth:
        return worth_of(year_facts(job.district, inputs.year), progress)
