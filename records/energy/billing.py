"""Every meter's bills, with all that is needed to price them, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from core.periods import DAY, Span
from districts.models import District
from pumps.models import Pump
from records.calc.audit import PRICE_DAYS
from records.calc.tariffs import DatedTariff, Load, PricedBill
from records.calc.tariffs.both_ways import Bounded, price_both_ways
from records.loggers.intervals import stations_logging_power, with_logged_intervals
from records.models import Bill, MeteredDay, PowerMeter, Tariff
from records.tariffs.loads import filled_in, loads_for

DAYS_AT_ONCE = 500  # of intervals, read from the database


@dataclass(frozen=True)
class MeterBills:
    """In order of date, with enough on either side for ratchets and for comparing prices."""

    meter: PowerMeter
    bills: list[Bill]
    motors_hp: float | None
    prices: list[DatedTariff]

    @property
    def charged(self) -> list[Bill]:
        return [bill for bill in self.bills if not bill.is_credit]

    def priced(self, loads: Sequence[Load], ending_in: Span | None = None) -> dict[int, PricedBill]:
        """By bill id, for those that its tariff covers. `loads` are those of `charged`."""
        return {pk: bounded.even for pk, bounded in self.both_ways(loads, ending_in).items()}

    def both_ways(self, loads: Sequence[Load], ending_in: Span | None = None) -> dict[int, Bounded]:
        """The same, with the least and the most that each can be where its hours are not known."""
        if self.meter.tariff_id is None:
            return {}
        since = self.meter.tariff_from or date.min
        priced = zip(self.charged, price_both_ways(self.prices, loads, ending_in), strict=True)
        return {
            bill.pk: bounded
            for bill, bounded in priced
            if bounded.even.total is not None and bounded.even.span.first >= since
        }


def around(span: Span, days: int = PRICE_DAYS) -> tuple[date, date]:
    return span.first - days * DAY, span.last + days * DAY


def bills_by_meter(
    district: District, span: Span, days_around: int = PRICE_DAYS
) -> list[MeterBills]:
    """In order of the meters' numbers."""
    tariffs = Tariff.objects.of(district).prefetch_related("versions").in_bulk()
    prices = {pk: tariff.for_pricing() for pk, tariff in tariffs.items()}
    meters = list(PowerMeter.objects.of(district))
    at_station = defaultdict(list)
    for meter in meters:
        at_station[meter.station_id].append(meter)
    motors: dict[int | None, dict[int, float | None]] = defaultdict(dict)
    for pk, station_id, motor_hp in Pump.objects.of(district).values_list(
        "pk", "station", "motor_hp"
    ):
        motors[station_id][pk] = motor_hp

    by_id = {meter.pk: meter for meter in meters}
    bills = defaultdict(list)
    nearby = Bill.objects.of(district).filter(end__range=around(span, days_around))
    for bill in nearby.order_by("start", "end"):
        bill.meter = by_id[bill.meter_id]
        bills[bill.meter_id].append(bill)

    found = []
    for meter in meters:
        meter.tariff = tariffs.get(meter.tariff_id)
        motors_hp = meter.motors_hp_among(at_station[meter.station_id], motors[meter.station_id])
        found.append(MeterBills(meter, bills[meter.pk], motors_hp, prices.get(meter.tariff_id, [])))
    return found


def with_loads(meters: Sequence[MeterBills]) -> Iterator[tuple[MeterBills, list[Load]]]:
    """One meter at a time, since a district's intervals may not fit in memory together."""
    logging = stations_logging_power([billed.meter for billed in meters])
    for billed, loads in _with_metered_loads(meters):
        if billed.meter.tariff_id and billed.meter.station_id in logging:
            loads = with_logged_intervals(billed.meter, loads)
        yield billed, loads


def _with_metered_loads(meters: Sequence[MeterBills]) -> Iterator[tuple[MeterBills, list[Load]]]:
    waiting = {billed.meter.pk: billed for billed in meters}
    spans = [bill.span for billed in meters for bill in billed.bills]
    if spans:
        days = MeteredDay.objects.filter(
            meter__in=[pk for pk, billed in waiting.items() if billed.meter.tariff_id],
            day__range=(min(spans).first, max(span.last for span in spans)),
        )
        ordered = days.select_related("meter").order_by("meter_id", "day").iterator(DAYS_AT_ONCE)
        for pk, own_days in groupby(ordered, lambda day: day.meter_id):
            billed = waiting.pop(pk)
            yield billed, filled_in(loads_for(billed.charged, billed.motors_hp), list(own_days))
    for billed in waiting.values():
        yield billed, loads_for(billed.charged, billed.motors_hp)
