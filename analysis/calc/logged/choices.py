"""The pumps that ran, against those that the rules would have run for the same flow and lift."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from analysis.calc.logged.parts import WHOLE_QUARTER, is_settled
from analysis.calc.logged.rivals import AtOneLift, Moment, Names, Rivals
from analysis.calc.ranges import Range, summed
from core.arrays import Flags, Floats, Indices
from pumps.calc.solver.allocate import header_head_ft
from pumps.calc.station import Station
from records.calc.logs.days import QUARTER_HOURS, Quarters

FLOW_STEP = 0.03  # Flows are rounded to this share of themselves,
LIFT_STEP = 0.03  # and lifts to this share of the usual head,
MOST_LIFTS = 8  # or more coarsely, where the lift moves far.
AS_GOOD = 0.02  # of the power. A choice that is within this of the rules' follows them.
SEEN_QUARTERS = 24  # for which a pump must have run before the rules may call on it


@dataclass(frozen=True)
class Running:
    """A station's log. `shares` is [pump, quarter], for the pumps called `names`."""

    names: Names
    shares: Floats
    flow_cfs: Floats
    header_ft: Floats  # NaN where the system curve must stand for it
    quarters: Quarters


@dataclass(frozen=True)
class Choice:
    """One way in which the operators parted from the rules."""

    ran: Names
    rules_ran: Names
    hours: float
    kwh: Range


@dataclass(frozen=True)
class Compared:
    """`model_kw` is what the pumps that ran draw by their curves, or NaN if not compared."""

    choices: list[Choice]  # the costliest first
    model_kw: Floats
    unseen: Names  # in service, and never seen running

    @property
    def kwh(self) -> Range:
        return summed(choice.kwh for choice in self.choices)


def compare(
    station: Station, log: Running, *, cycles: bool, flow_error: float, power_error: float
) -> Compared:
    """`station` has the pumps with curves, as worn. The errors are shares of the truth."""
    is_on = log.shares >= WHOLE_QUARTER
    with_curves = {pump.name for pump in station.pumps}
    in_service = {pump.name for pump in station.pumps if pump.available}
    lacks_curve = np.array([name not in with_curves for name in log.names])
    is_used = is_settled(log.shares) & is_on.any(axis=0) & ~is_on[lacks_curve].any(axis=0)
    places = np.flatnonzero(is_used & (log.flow_cfs > 0))

    seen = _seen(log.names, is_on, in_service)
    seen_that_month = _seen_by_month(log, is_on, in_service)
    flows_cfs, daily_cfs = _rounded(log.flow_cfs), _rounded(_daily_means(log))
    lifts_ft = _lift_changes_ft(station, log, places)
    # By lift, and then by the moment as logged with the pumps seen that month: its quarters.
    alike: dict[float, dict[Moment, list[int]]] = defaultdict(lambda: defaultdict(list))
    for place, lift_ft in zip(places.tolist(), lifts_ft.tolist(), strict=True):
        ran = tuple(name for name, on in zip(log.names, is_on[:, place], strict=True) if on)
        mean_cfs = daily_cfs[place] if cycles else flows_cfs[place]
        alike[lift_ft][Moment(ran, seen_that_month[place], flows_cfs[place], mean_cfs)].append(
            place
        )

    model_kw = np.full(len(log.flow_cfs), np.nan)
    wasted: dict[tuple[Names, Names], list[tuple[float, Range]]] = defaultdict(list)
    for lift_ft, moments in alike.items():
        solver = AtOneLift(replace(station, lift_change_ft=lift_ft), cycles)
        likely = solver.rivals([moment._replace(allowed=seen) for moment in moments])
        wasteful = {}
        for moment, rivals in zip(moments, likely, strict=True):
            if rivals:
                model_kw[moments[moment]] = rivals.ran_kw
                if _is_wasteful(moment, rivals):
                    wasteful[moment] = rivals
        least = solver.rivals([_at_worst(moment, flow_error) for moment in wasteful])
        for (moment, rivals), worst in zip(wasteful.items(), least, strict=True):
            hours = len(moments[moment]) * QUARTER_HOURS
            kwh = _excess_kw(rivals, worst, power_error) * hours
            wasted[moment.ran, rivals.rules_ran].append((hours, kwh))

    choices = [
        Choice(*names, hours=sum(hours for hours, _ in own), kwh=summed(kwh for _, kwh in own))
        for names, own in wasted.items()
    ]
    choices.sort(key=lambda choice: -choice.kwh.likely)
    unseen = tuple(name for name in log.names if name in in_service and name not in seen)
    return Compared(choices, model_kw, unseen)


def _is_wasteful(moment: Moment, rivals: Rivals) -> bool:
    is_another = set(rivals.rules_ran) != set(moment.ran)
    return is_another and rivals.rules_kw < (1 - AS_GOOD) * rivals.ran_kw


def _at_worst(moment: Moment, flow_error: float) -> Moment:
    """The meter read low, and storage could not have moved the water to other hours."""
    flow_cfs = moment.flow_cfs / (1 - flow_error)
    return moment._replace(flow_cfs=flow_cfs, mean_cfs=flow_cfs)


def _excess_kw(likely: Rivals, worst: Rivals | None, power_error: float) -> Range:
    """A pump that runs either way brings the same error to both, so only the others' count."""
    excess_kw = likely.ran_kw - likely.rules_kw
    low_kw = worst.ran_kw - worst.rules_kw - power_error * worst.swapped_kw if worst else 0
    high_kw = excess_kw + power_error * likely.swapped_kw
    return Range(min(max(low_kw, 0), excess_kw), excess_kw, high_kw)


def _seen(names: Names, is_on: Flags, in_service: Collection[str]) -> Names:
    counts = zip(names, is_on.sum(axis=1), strict=True)
    return tuple(name for name, count in counts if count >= SEEN_QUARTERS and name in in_service)


def _seen_by_month(log: Running, is_on: Flags, in_service: Collection[str]) -> list[Names]:
    """For each quarter. A pump that stood still for a whole month may have been broken down."""
    span, edges = log.quarters.span, np.append(log.quarters.day_starts, len(log.quarters))
    seen: list[Names] = []
    for month in span.months():
        first_day = (month.first - span.first).days
        first, after = edges[first_day], edges[first_day + month.days]
        seen += [_seen(log.names, is_on[:, first:after], in_service)] * int(after - first)
    return seen


def _daily_means(log: Running) -> Floats:
    """For each quarter, its day's mean flow, or its own where the day is too little known."""
    lengths = np.diff(log.quarters.day_starts, append=len(log.quarters))
    means_cfs = np.repeat(log.quarters.totals(log.flow_cfs) / (lengths * QUARTER_HOURS), lengths)
    return np.fmin(means_cfs, log.flow_cfs)


def _rounded(flows_cfs: Floats) -> list[float]:
    steps = np.round(np.log(np.where(flows_cfs > 0, flows_cfs, np.nan)) / FLOW_STEP)
    return list(np.exp(steps * FLOW_STEP).tolist())


def _lift_changes_ft(station: Station, log: Running, places: Indices) -> Floats:
    """How far the logged head stood above the system curve: the mean of each band of them."""
    ends = station.system_curve
    flows_cfs = np.clip(log.flow_cfs[places], ends[0].flow_cfs, ends[-1].flow_cfs)
    usual_ft = header_head_ft(station, flows_cfs)
    changes_ft = log.header_ft[places] - usual_ft
    if np.isnan(changes_ft).all():
        return np.zeros(len(places))
    changes_ft = np.where(np.isnan(changes_ft), np.nanmedian(changes_ft), changes_ft)
    lowest_ft, highest_ft = np.percentile(changes_ft, [1, 99])
    changes_ft = np.clip(changes_ft, lowest_ft, highest_ft)
    step_ft = max(LIFT_STEP * np.median(usual_ft), (highest_ft - lowest_ft) / MOST_LIFTS, 0.1)
    _, bands = np.unique((changes_ft - lowest_ft) // step_ft, return_inverse=True)
    means_ft: Floats = np.bincount(bands, changes_ft) / np.bincount(bands)
    return means_ft[bands]
