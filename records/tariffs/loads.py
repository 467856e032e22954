"""A meter's bills as the loads that a tariff prices."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from records.calc.tariffs import Load
from records.loggers.intervals import stations_logging_power, with_logged_intervals
from records.models import Bill, MeteredDay, PowerMeter


def loads_of(meter: PowerMeter, bills: Sequence[Bill]) -> list[Load]:
    return loads_for(bills, meter.motors_hp())


def loads_for(bills: Sequence[Bill], motors_hp: float | None) -> list[Load]:
    def decimal(number: float | None) -> Decimal | None:
        return Decimal(str(number)) if number else None

    hp = decimal(motors_hp)
    return [
        Load(bill.span, bill.kwh, bill.peak_kw, hp, decimal(bill.power_factor)) for bill in bills
    ]


def with_intervals(meter_id: int, loads: Sequence[Load]) -> list[Load]:
    if not loads:
        return []
    first = min(load.span.first for load in loads)
    last = max(load.span.last for load in loads)
    days = MeteredDay.objects.filter(meter=meter_id, day__range=(first, last)).select_related(
        "meter"
    )
    loads = filled_in(loads, list(days.order_by("day")))
    meters = list(PowerMeter.objects.filter(pk=meter_id))
    if meters and meters[0].station_id in stations_logging_power(meters):
        return with_logged_intervals(meters[0], loads)
    return loads


def filled_in(loads: Sequence[Load], days: Sequence[MeteredDay]) -> list[Load]:
    return [
        replace(
            load, intervals=[each for day in days if day.day in load.span for each in day.intervals]
        )
        for load in loads
    ]
