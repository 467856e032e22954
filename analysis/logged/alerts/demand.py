"""The meter on which a station's peak is billed, its billing periods, and what a peak costs."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

import numpy as np

from analysis.calc.logged.events import Peak
from analysis.logged.gathering import LoggedStation
from core.arrays import Floats
from core.periods import DAY, Span
from pumps.models import Pump
from records.calc.tariffs import Charge, Load, price_bills
from records.calc.tariffs.model import Basis
from records.models import PowerMeter

SATURDAY = 5
LONGEST_PERIOD_DAYS = 62  # A longer bill is a season's total, and no period of demand.


@dataclass(frozen=True)
class SharedLoad:
    """The pumps that have no meter of their own. `meter` is theirs, if just one can be."""

    pumps: list[Pump]
    power_kw: Floats
    meter: PowerMeter | None


def shared_load(logged: LoggedStation) -> SharedLoad:
    """A pump on its own meter sets the same peak at every start, so it is left out."""
    meters = list(logged.station.meters.select_related("tariff"))
    apart = {meter.pump_id for meter in meters}
    shared = [meter for meter in meters if meter.pump_id is None]
    pumps = [pump for pump in logged.pumps if pump.pk not in apart]
    power_kw = logged.whole.power_kw
    if len(pumps) < len(logged.pumps):
        own_kw = [logged.log.pumps[pump].power_kw for pump in pumps]
        power_kw = np.sum([np.zeros(len(power_kw)), *own_kw], axis=0)
    return SharedLoad(pumps, power_kw, shared[0] if len(shared) == 1 else None)


def billing_periods(meter: PowerMeter | None, days: Span) -> list[Span]:
    """Those that touch these days. Where no bill has come, they go by the last one's day."""
    billed = []
    if meter:
        bills = meter.bills.filter(start__lte=days.last).order_by("-end")[:6]
        billed = [bill.span for bill in bills if bill.span.days <= LONGEST_PERIOD_DAYS]
    opening_day = (max(span.last for span in billed) + DAY).day if billed else 1
    periods: list[Span] = []
    day = days.first
    while day <= days.last:
        period = next((span for span in billed if day in span), _month_from(opening_day, day))
        first = periods[-1].last + DAY if periods else period.first
        periods.append(Span(first, period.last))
        day = period.last + DAY
    return periods


def _month_from(opening_day: int, day: date) -> Span:
    """The month that holds `day`, where each opens on that day of the calendar's."""
    this = Span.month(day)
    months = [Span.month(this.first - DAY), this, Span.month(this.last + DAY)]
    before, within, after = (
        month.first.replace(day=min(opening_day, month.days)) for month in months
    )
    return Span(within, after - DAY) if day >= within else Span(before, within - DAY)


def peak_cost(meter: PowerMeter | None, period: Span, moment: datetime, peak: Peak) -> float:
    """What the demand charges in force at that hour add to the period's bill."""
    if meter is None or meter.tariff is None or (meter.tariff_from or date.min) > moment.date():
        return 0
    tariffs = []
    for dated in meter.tariff.for_pricing():
        charges = tuple(own for own in dated.tariff.charges if _is_in_force(own, moment))
        tariffs.append(replace(dated, tariff=replace(dated.tariff, charges=charges)))
    costs = []
    for peak_kw in (peak.earlier_kw, peak.peak_kw):
        load = Load(period, Decimal(round(peak.peak_kw * 24)), peak_kw=round(Decimal(peak_kw), 3))
        lines = price_bills(tariffs, [load])[0].lines
        costs.append(float(sum(line.cost for line in lines if line.kind.basis is Basis.KW)))
    return costs[1] - costs[0]


def _is_in_force(charge: Charge, moment: datetime) -> bool:
    hours = charge.weekday_hours if moment.weekday() < SATURDAY else charge.weekend_hours
    return charge.kind.basis is not Basis.KW or moment.hour in hours
