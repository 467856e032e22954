"""The figures behind a board report, each worked out only if a section asks for it."""

from datetime import date
from functools import cached_property

from analysis.accounts.figures import WaterUse, water_use
from analysis.actions.record import SavingsRecord, savings_record
from analysis.balance.figures import YearBalance, balance_of
from analysis.facts.months import YearFigures
from analysis.facts.year import YearFacts, year_facts, year_figures
from analysis.findings.finding import Findings
from analysis.findings.job import findings_of
from analysis.findings.study import Study
from analysis.models.decisions import Decisions
from analysis.reports.request import ReportRequest
from analysis.season.progress import AgainstPlan, against_plan
from districts.calc.years import WaterYear
from districts.models import District
from districts.writer import writing
from records.models import EnergyBudget
from records.years import last_whole_season


class Sources:
    def __init__(self, district: District, asked: ReportRequest, through: date | None) -> None:
        self.district = district
        self.asked = asked
        self.through = through
        self.units = district.units
        self.year = district.year(asked.year)

    @cached_property
    def facts(self) -> YearFacts:
        return year_facts(self.district, self.year, self.through)

    def read_the_water(self) -> None:
        """All at one moment, so that a reading meanwhile cannot show on one page alone."""
        with writing(self.district):
            self.facts.records.delivered_outside([])
            _ = self.facts.records.delivered, self.water_use

    @cached_property
    def water_use(self) -> WaterUse:
        return water_use(self.district, self.year, self.through)

    @cached_property
    def figures(self) -> YearFigures:
        return self.facts.figures

    @cached_property
    def before(self) -> YearFigures:
        through = self.through and self.through.replace(year=self.through.year - 1)
        return year_figures(self.district, self.year.earlier(), through=through)

    @cached_property
    def balance(self) -> YearBalance:
        return self.study.balance if self.study.facts is self.facts else balance_of(self.facts)

    @cached_property
    def plan(self) -> AgainstPlan | None:
        return against_plan(self.district, self.figures)

    @cached_property
    def budget(self) -> EnergyBudget | None:
        return EnergyBudget.of_district(self.district, self.year.number)

    @cached_property
    def whole_year(self) -> WaterYear:
        """For savings "a year", which part of a season would understate."""
        months = (each.first for each in self.year.span.months())
        is_cut = self.through and any(
            each > self.through and each in self.district.season for each in months
        )
        return min(
            self.year.earlier(bool(is_cut)),
            last_whole_season(self.district),
            key=lambda each: each.number,
        )

    @cached_property
    def study(self) -> Study:
        """On the same facts where it can be, so that a reading meanwhile cannot part them."""
        is_same = self.whole_year == self.year and not self.through
        return Study(self.district, self.whole_year, self.facts if is_same else None)

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions(self.district)

    @cached_property
    def all_findings(self) -> Findings:
        return findings_of(self.study)

    @cached_property
    def findings(self) -> Findings:
        """Less what is done, put off or dismissed."""
        return self.all_findings.without(self.decisions.sets_aside)

    @cached_property
    def savings(self) -> SavingsRecord:
        """As far as the report's period goes."""
        return savings_record(self.district, until=self.facts.records.span.last)
