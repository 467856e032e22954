"""Each logged pump's figures, beside what its curve and its tests say."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from analysis.calc.logged.parts import PartSource
from analysis.calc.logged.performance import (
    Beside,
    PumpTotals,
    PumpVerdict,
    beside_curve,
    totals,
    verdict,
)
from analysis.logged.gathering import LoggedStation
from core.arrays import Flags
from core.periods import DAY, Span
from pumps.calc.fieldtests import representative
from pumps.models import Pump, PumpTest

LATEST_QUARTERS = 4 * 96  # of steady running, by which a pump is judged as it is now


@dataclass(frozen=True)
class FieldTest:
    tested_on: date
    kwh_per_af: float | None
    efficiency_pct: float | None
    head_ft: float | None

    @classmethod
    def of(cls, test: PumpTest) -> "FieldTest":
        result = representative(test.results())
        return cls(test.date, result.kwh_per_af, result.efficiency_pct, result.head_ft)


@dataclass(frozen=True)
class LoggedPump:
    """`by_test` is its curve as its test wore it. `lately` goes by that too, where there is one."""

    id: int
    name: str
    flow_source: PartSource
    power_source: PartSource
    totals: PumpTotals
    by_curve: Beside | None
    by_test: Beside | None
    test: FieldTest | None  # the one that stands for those days
    lately: Beside | None
    verdict: PumpVerdict | None


def logged_pump(logged: LoggedStation, pump: Pump) -> LoggedPump:
    own, middle = logged.pumps[pump], middle_day(logged)
    summed, test = totals(own, logged.quarters), pump.standing_test(middle)
    is_late = _latest(own.is_steady & since_rebuilds(logged))
    by_curve = by_test = lately = found = None
    if pump.curve:
        speed, built, tested = logged.speed_share(pump), pump.as_built(), pump.for_solver(middle)
        by_curve = beside_curve(own, built, speed, own.is_steady)
        if tested.curve != built.curve:
            by_test = beside_curve(own, tested, speed, own.is_steady)
        lately = beside_curve(own, pump.for_solver(logged.span.last), speed, is_late)
    # Amps at a guessed power factor are too rough to judge by.
    if lately and not summed.is_impossible and own.power.source is not PartSource.AMPS:
        meter_error = logged.station.district.station_error_pct / 100
        found = verdict(lately, meter_error, _is_confirmed(logged, pump, is_late, lately))
    return LoggedPump(
        id=pump.pk,
        name=pump.name,
        flow_source=own.flow.source,
        power_source=own.power.source,
        totals=summed,
        by_curve=by_curve,
        by_test=by_test,
        test=FieldTest.of(test) if test else None,
        lately=lately,
        verdict=found,
    )


def _is_confirmed(logged: LoggedStation, pump: Pump, among: Flags, beside: Beside) -> bool:
    """Whether the station's own meter sides with the pump's, and not with the pump's curve.

    The gauges' records are no such witness, since they may be read from the meter that is logged.
    """
    pumps_cfs, station_cfs = logged.flows_both_ways
    among = among & ~np.isnan(pumps_cfs) & ~np.isnan(station_cfs)
    if not (beside.flow_pct and among.any()):
        return False
    own_cfs = logged.pumps[pump].flow.figures[among].sum()
    beyond_own_cfs = own_cfs * (100 / beside.flow_pct - 1)  # what its curve would add
    beyond_pumps_cfs = (station_cfs - pumps_cfs)[among].sum()
    return bool(abs(beyond_pumps_cfs) < abs(beyond_own_cfs) / 2)


def middle_day(logged: LoggedStation) -> date:
    days = days_as_they_are(logged)
    return days.first + days.days // 2 * DAY


def days_as_they_are(logged: LoggedStation) -> Span:
    """Those since the last rebuild within the log, before which the pumps were other pumps."""
    rebuilds = [pump.rebuilt_on for pump in logged.pumps if pump.rebuilt_on]
    within = [day for day in rebuilds if day in logged.span]
    return Span(max(within, default=logged.span.first), logged.span.last)


def since_rebuilds(logged: LoggedStation) -> Flags:
    first_day = (days_as_they_are(logged).first - logged.span.first).days
    is_since = np.zeros(len(logged.quarters), bool)
    is_since[logged.quarters.day_starts[first_day] :] = True
    return is_since


def _latest(holds: Flags) -> Flags:
    latest = np.zeros(len(holds), bool)
    latest[np.flatnonzero(holds)[-LATEST_QUARTERS:]] = True
    return latest
