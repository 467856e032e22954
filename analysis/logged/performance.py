"""A station's year by its log. The page, the API and the findings all take it from here."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from analysis.calc.logged.performance import by_day
from analysis.facts.year import YearFacts, year_facts
from analysis.logged.against_rules import AgainstRules, against_rules
from analysis.logged.checks import LogCheck, checks_of
from analysis.logged.condition import FieldTest, LoggedPump, logged_pump
from analysis.logged.gathering import LoggedStation, days_logged_at
from core.periods import Span
from districts.calc.years import WaterYear
from districts.models import District
from districts.revisions import kept_until_changed
from pumps.models import Pump, Station


@dataclass(frozen=True)
class PumpDay:
    pump: str
    day: date
    kwh_per_af: float
    efficiency_pct: float | None
    head_ft: float | None


@dataclass(frozen=True)
class Performance:
    """`pumps` are in order of the energy that each takes for its water, the least first."""

    station: str
    year: str
    days: Span
    pumps: list[LoggedPump]
    checks: list[LogCheck]
    rules: AgainstRules
    head_is_lift_alone: bool
    by_day: list[PumpDay]
    tests: dict[str, list[FieldTest]]  # by pump, those of this year that count


def station_performance(station: Station, year: WaterYear) -> Performance | None:
    """None where that year has no log. It is kept until the records change."""
    return _kept(station.district, station.pk, year)


@kept_until_changed
def _kept(district: District, station_id: int, year: WaterYear) -> Performance | None:
    return performance_in(year_facts(district, year), station_id)


def performance_in(facts: YearFacts, station_id: int) -> Performance | None:
    station = next(own for own in facts.records.stations if own.pk == station_id)
    days = days_logged_at(station, since=facts.records.span.first)
    span = days and days.overlap(facts.records.span)
    if not span:
        return None
    logged = LoggedStation(station, span)
    checks = checks_of(logged)
    pumps = [logged_pump(logged, pump) for pump in logged.pumps]
    pumps.sort(key=lambda pump: pump.totals.kwh_per_af or np.inf)
    return Performance(
        station=station.name,
        year=str(facts.year),
        days=span,
        pumps=pumps,
        checks=checks,
        rules=against_rules(logged, facts, pumps, checks),
        head_is_lift_alone=logged.lacks_friction,
        by_day=_days(logged),
        tests={pump.name: _tests_in(facts.year.span, pump) for pump in logged.pumps},
    )


def _tests_in(span: Span, pump: Pump) -> list[FieldTest]:
    return [FieldTest.of(test) for test in pump.tests.all() if test.date in span and test.counts]


def _days(logged: LoggedStation) -> list[PumpDay]:
    days, found = list(logged.span), []
    for pump, own in logged.pumps.items():
        figures = by_day(own, logged.quarters)
        for place in np.flatnonzero(~np.isnan(figures["kwh_per_af"])):
            found.append(
                PumpDay(
                    pump=pump.name,
                    day=days[place],
                    kwh_per_af=float(figures["kwh_per_af"][place]),
                    efficiency_pct=_known(figures["efficiency_pct"][place]),
                    head_ft=_known(figures["head_ft"][place]),
                )
            )
    return found


def _known(figure: float) -> float | None:
    return None if np.isnan(figure) else float(figure)
