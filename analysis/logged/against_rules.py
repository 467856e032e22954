"""What the choice of pumps cost at a logged station, or why that cannot be said."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.text import get_text_list

from analysis.calc.logged.agreement import Pair, against_rates
from analysis.calc.logged.choices import AS_GOOD, Choice, Running, compare
from analysis.calc.logged.performance import PumpVerdict, beside_curve, verdict
from analysis.calc.ranges import NOTHING, Range, summed
from analysis.facts.year import YearFacts
from analysis.logged.checks import Against, LogCheck, against_bills, check
from analysis.logged.condition import LoggedPump, middle_day, since_rebuilds
from analysis.logged.gathering import LoggedStation
from core.arrays import Floats
from core.errors import InputError
from pumps.calc import station as calc
from pumps.calc.checks import check_station
from pumps.calc.fieldtests import worn_curve
from pumps.models import Pump
from records.calc.logs.days import QUARTER_HOURS
from records.calc.logs.places import first_known

USUAL_EFFICIENCY_PCT = 70  # of which a test's error in points is taken as a share
FEWEST_HOURS = 14 * 24  # that can stand for a season,
LEAST_SEEN_PCT = 25  # with this much of its energy
MOST_SEEN_PCT = 50  # of its energy, before the log can clear the operators


@dataclass(frozen=True)
class AgainstRules:
    """With a `doubt` there are no dollars. Only `yearly_kwh` reaches beyond the hours compared."""

    doubt: str = ""
    hours: float = 0
    ran_kwh: float = 0
    choices: list[Choice] = field(default_factory=list)
    excess_kwh: Range = NOTHING
    yearly_kwh: Range = NOTHING
    seen_pct: float = 0  # of the year's energy, that was compared
    cost_per_kwh: Range | None = None
    unseen: list[str] = field(default_factory=list)  # pumps that the rules were not given
    check: LogCheck | None = None

    @property
    def stands_for_the_year(self) -> bool:
        return not self.doubt and self.hours >= FEWEST_HOURS and self.seen_pct >= LEAST_SEEN_PCT

    @property
    def is_close(self) -> bool:
        return self.excess_kwh.likely < AS_GOOD * self.ran_kwh

    @property
    def were_followed(self) -> bool:
        """Which pumps ran is known even where the power that they drew is in doubt."""
        is_enough = self.hours >= FEWEST_HOURS and self.seen_pct >= MOST_SEEN_PCT
        return is_enough and self.is_close


def against_rules(
    logged: LoggedStation, facts: YearFacts, pumps: Sequence[LoggedPump], checks: Sequence[LogCheck]
) -> AgainstRules:
    station, district = logged.station, facts.district
    try:
        as_worn = _as_worn(logged)
    except InputError as error:
        return AgainstRules(f"The rules cannot be worked out: {error}.")
    if any(pump.totals.is_impossible for pump in pumps):
        return AgainstRules("What ran is not compared with the rules until the log is put right.")
    running = Running(
        names=tuple(pump.name for pump in logged.pumps),
        shares=np.array([own.running for own in logged.pumps.values()]),
        flow_cfs=np.where(since_rebuilds(logged), logged.whole.flow_cfs, np.nan),
        header_ft=logged.header_ft,
        quarters=logged.quarters,
    )
    compared = compare(
        as_worn,
        running,
        cycles=station.cycles,
        flow_error=district.station_error_pct / 100,
        power_error=district.pump_test_error_pct / USUAL_EFFICIENCY_PCT,
    )
    is_compared = ~np.isnan(compared.model_kw)
    if not is_compared.any():
        return AgainstRules(
            "To set what ran against the rules, the log must show the station's flow, and "
            "whether each pump in service was running. Those pumps need curves that reach its head."
        )

    pair = _against_curves(logged, compared.model_kw)
    curves = check(logged, Against.CURVES, pair) if pair else None
    scale = pair.logged / pair.other if pair and curves and curves.agrees else 1
    choices = [replace(choice, kwh=choice.kwh * scale) for choice in compared.choices]
    excess_kwh = summed(choice.kwh for choice in choices)
    ran_kwh = float(np.nansum(compared.model_kw)) * QUARTER_HOURS * scale
    logged_kwh = float(np.nansum(logged.whole.counted_kw)) * QUARTER_HOURS
    year_kwh = max(float(facts.stations[station.pk].kwh.value or 0), logged_kwh, ran_kwh)
    # The hours that were not seen may have been run perfectly, so the low end is not scaled up.
    yearly_kwh = replace(excess_kwh * (year_kwh / ran_kwh), low=excess_kwh.low)
    doubt = _doubt(curves, pumps, checks)
    return AgainstRules(
        doubt=doubt,
        hours=int(is_compared.sum()) * QUARTER_HOURS,
        ran_kwh=ran_kwh,
        choices=choices,
        excess_kwh=excess_kwh,
        yearly_kwh=yearly_kwh,
        seen_pct=100 * ran_kwh / year_kwh,
        cost_per_kwh=None if doubt else facts.marginal_price(station, days=logged.span),
        unseen=list(compared.unseen),
        check=curves,
    )


def _doubt(curves: LogCheck | None, pumps: Sequence[LoggedPump], checks: Sequence[LogCheck]) -> str:
    if curves is None:
        return "No dollars are given, since no logged power or bill covers those hours."
    if not all(own.agrees for own in (curves, *checks)):
        return "No dollars are given until the checks on the log agree."
    if suspects := [pump.name for pump in pumps if pump.verdict is PumpVerdict.METER]:
        names = get_text_list(list(suspects), "and")
        return f"No dollars are given until the flow of pump {names} has been checked."
    return ""


def _against_curves(logged: LoggedStation, model_kw: Floats) -> Pair | None:
    """By the logged power, or else by the bills."""
    whole = logged.whole
    if pair := against_rates(first_known([whole.power_kw, whole.amps_kw]), model_kw):
        return pair
    kw_per_cfs = np.nansum(model_kw) / whole.flow_cfs[~np.isnan(model_kw)].sum()
    billed = against_bills(logged, first_known([model_kw, whole.flow_cfs * kw_per_cfs]))
    return billed and Pair(logged=billed.other, other=billed.logged, days=billed.days)


def _as_worn(logged: LoggedStation) -> calc.Station:
    """Raises InputError without curves."""
    pumps = tuple(_worn(logged, pump) for pump in logged.pumps if pump.curve)
    station = replace(logged.station.for_solver(), pumps=pumps)
    check_station(station)
    return station


def _worn(logged: LoggedStation, pump: Pump) -> calc.Pump:
    """By its test, unless the log shows that it gives less than that."""
    own, tested = logged.pumps[pump], pump.for_solver(middle_day(logged))
    speed, is_used = logged.speed_share(pump), own.is_steady & since_rebuilds(logged)
    beside = beside_curve(own, tested, speed, is_used)
    error = logged.station.district.station_error_pct / 100
    if beside is None or verdict(beside, error, flow_is_confirmed=True) is not PumpVerdict.WORN:
        return tested
    if pump.control != calc.Control.VFD:
        speed = np.ones(len(speed))
    is_used &= (speed > 0) & (own.head_ft > 0)
    drive_efficiency = pump.drive_efficiency if pump.control == calc.Control.VFD else 1
    at_full_speed = (
        float(np.median(own.flow.figures[is_used] / speed[is_used])),
        float(np.median(own.head_ft[is_used] / speed[is_used] ** 2)),
        float(np.median(own.power.figures[is_used] / speed[is_used] ** 3)) * drive_efficiency,
    )
    try:
        return replace(tested, curve=worn_curve(pump.as_built().curve, [at_full_speed]))
    except InputError:
        raise InputError(f"the log of {pump} lies too far from its curve to be wear") from None
