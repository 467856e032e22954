"""A pump's figures over some days of its log, alone and beside a curve."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analysis.calc.logged.expected import expected
from analysis.calc.logged.parts import FEWEST_QUARTERS, PumpQuarters, starts
from core.arrays import Flags, Floats
from core.units import AF_PER_CFS_HOUR, KW_PER_CFS_FT
from pumps.calc.station import Pump
from records.calc.logs.days import QUARTER_HOURS, Quarters

POSSIBLE_PCT = (10, 92)  # wire to water. Outside these, a unit or a datum is wrong.
SAME_POWER = 0.04  # of the curve's: what a meter and a curve may differ by
FEWEST_IN_A_DAY = 4  # steady quarters, for a point on a chart


@dataclass(frozen=True)
class PumpTotals:
    """None where the log does not say. `ranked_pct` is of its running time."""

    kwh: float | None
    volume_af: float | None
    hours: float | None
    starts: int | None
    kwh_per_af: float | None
    ranked_pct: float | None
    head_ft: float | None
    efficiency_pct: float | None

    @property
    def is_brief(self) -> bool:
        """Its starts and its standing draw then outweigh its running."""
        return self.hours is not None and self.hours < FEWEST_QUARTERS * QUARTER_HOURS

    @property
    def is_impossible(self) -> bool:
        lowest, highest = POSSIBLE_PCT
        return self.efficiency_pct is not None and not lowest <= self.efficiency_pct <= highest


@dataclass(frozen=True)
class Beside:
    """What a curve gives at the logged head and speed, and the log as a percentage of that."""

    kwh_per_af: float
    efficiency_pct: float | None
    flow_pct: float | None  # None where the curve had to be read at the logged flow
    power_pct: float


class PumpVerdict(StrEnum):
    ON_CURVE = "on-curve"
    METER = "meter"  # only the flow is off
    WORN = "worn"
    OFF_CURVE = "off-curve"  # and the log cannot say why


def totals(pump: PumpQuarters, quarters: Quarters) -> PumpTotals:
    flow_cfs, power_kw = pump.flow.figures, pump.power.figures
    hours = _over_time(pump.running)
    # A heater's draw on the days that a pump stands idle is no cost of its water.
    is_ranked = _on_days_run(pump, quarters) & ~np.isnan(flow_cfs) & ~np.isnan(power_kw)
    ranked_hours = float(np.nansum(pump.running[is_ranked])) * QUARTER_HOURS
    ranked_af = flow_cfs[is_ranked].sum() * AF_PER_CFS_HOUR
    has_head = pump.is_steady & ~np.isnan(pump.head_ft)
    head_ft = efficiency_pct = None
    if has_head.any():
        head_ft = float(np.average(pump.head_ft[has_head], weights=flow_cfs[has_head]))
        efficiency_pct = _efficiency_pct(flow_cfs, pump.head_ft, power_kw, has_head)
    return PumpTotals(
        kwh=_over_time(power_kw),
        volume_af=_over_time(flow_cfs * AF_PER_CFS_HOUR),
        hours=hours,
        starts=None if hours is None else int(starts(pump.running).sum()),
        kwh_per_af=_ratio(power_kw[is_ranked].sum(), ranked_af) if ranked_hours else None,
        ranked_pct=_ratio(100 * ranked_hours, hours or 0),
        head_ft=head_ft,
        efficiency_pct=efficiency_pct,
    )


def by_day(pump: PumpQuarters, quarters: Quarters) -> dict[str, Floats]:
    """While it ran steadily, so that a day of many starts does not look like wear."""
    is_steady = pump.is_steady
    flow_cfs = np.where(is_steady, pump.flow.figures, np.nan)
    power_kw = np.where(is_steady, pump.power.figures, np.nan)
    efficiency_pct = 100 * KW_PER_CFS_FT * flow_cfs * pump.head_ft / power_kw
    days = {
        "kwh_per_af": quarters.weighted_means(power_kw / (flow_cfs * AF_PER_CFS_HOUR), flow_cfs),
        "efficiency_pct": quarters.weighted_means(efficiency_pct, power_kw),
        "head_ft": quarters.weighted_means(pump.head_ft, flow_cfs),
    }
    is_enough = quarters.sums(is_steady.astype(float)) >= FEWEST_IN_A_DAY
    return {name: np.where(is_enough, figures, np.nan) for name, figures in days.items()}


def beside_curve(pump: PumpQuarters, curve: Pump, speed: Floats, among: Flags) -> Beside | None:
    """None where most of its running lies off the curve's ends. `speed` is a share of full."""
    is_used = pump.is_steady & among
    flow_cfs, power_kw = pump.flow.figures[is_used], pump.power.figures[is_used]
    head_ft = pump.head_ft[is_used]
    due = expected(curve, flow_cfs, head_ft, np.where(speed > 0, speed, np.nan)[is_used])
    on_curve = (due.flow_cfs > 0) & (due.power_kw > 0)
    if on_curve.sum() < max(FEWEST_QUARTERS, is_used.sum() / 2):
        return None
    due_cfs, due_kw = float(due.flow_cfs[on_curve].sum()), float(due.power_kw[on_curve].sum())
    has_head = on_curve & ~np.isnan(head_ft)
    return Beside(
        kwh_per_af=due_kw / (due_cfs * AF_PER_CFS_HOUR),
        efficiency_pct=_efficiency_pct(due.flow_cfs, head_ft, due.power_kw, has_head),
        flow_pct=100 * float(flow_cfs[on_curve].sum()) / due_cfs if due.tells_flow else None,
        power_pct=100 * float(power_kw[on_curve].sum()) / due_kw,
    )


def verdict(beside: Beside, meter_error: float, flow_is_confirmed: bool) -> PumpVerdict:
    """Head and power each find the pump's point on its curve, so two can outvote the flow meter.

    A flow `is_confirmed` where a second meter agrees with it.
    """
    power_off = beside.power_pct / 100 - 1
    if beside.flow_pct is None:
        return PumpVerdict.ON_CURVE if abs(power_off) <= meter_error else PumpVerdict.OFF_CURVE
    flow_off = beside.flow_pct / 100 - 1
    if abs(flow_off) <= meter_error:
        is_as_due = abs(power_off - flow_off) <= meter_error + SAME_POWER
        return PumpVerdict.ON_CURVE if is_as_due else PumpVerdict.OFF_CURVE
    if abs(power_off) <= SAME_POWER and not flow_is_confirmed:
        return PumpVerdict.METER
    return PumpVerdict.WORN if flow_off < 0 else PumpVerdict.OFF_CURVE


def _on_days_run(pump: PumpQuarters, quarters: Quarters) -> Flags:
    has_run = quarters.sums(pump.running) + quarters.sums(pump.flow.figures) > 0
    return np.repeat(has_run, np.diff(quarters.day_starts, append=len(quarters)))


def _over_time(rates: Floats) -> float | None:
    return None if np.isnan(rates).all() else float(np.nansum(rates)) * QUARTER_HOURS


def _ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole > 0 else None


def _efficiency_pct(
    flow_cfs: Floats, head_ft: Floats, power_kw: Floats, among: Flags
) -> float | None:
    water_kw = KW_PER_CFS_FT * (flow_cfs * head_ft)[among].sum()
    return _ratio(100 * water_kw, power_kw[among].sum())
