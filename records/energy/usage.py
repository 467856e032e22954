"""The energy on record for some meters, and the days for which there is none."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from core.periods import DAY, Span
from districts.models import District
from pumps.models import Station
from records.calc.bills import LONGEST_BILL_DAYS, BillDates, Usage
from records.calc.coverage import unbilled
from records.calc.intervals import reconcile
from records.energy.metering import advances
from records.loggers.daily import DailyLogs
from records.models import Bill, MeteredDay, MeterRead, PowerMeter


@dataclass(frozen=True)
class MeterRecord:
    meter: PowerMeter
    usages: list[Usage]  # bills and metering reconciled; some reach outside the span asked for
    gaps: list[Span]


def meters_of(
    district: District,
    station: Station | None = None,
    duty: str = "",
    meter: PowerMeter | None = None,
) -> QuerySet[PowerMeter]:
    chosen = {"station": station, "duty": duty, "pk": meter.pk if meter else None}
    return PowerMeter.objects.of(district).filter(
        **{name: value for name, value in chosen.items() if value}
    )


def meter_records(meters: QuerySet[PowerMeter], span: Span, today: date) -> list[MeterRecord]:
    """`gaps` are the days up to `today` that should have a record and have none."""
    bills = _bills(meters, span)
    # Metering is needed for all the days of a bill that reaches outside the span.
    spans = [span, *(bill.span for each in bills.values() for bill in each)]
    billed_days = Span(min(spans).first, max(each.last for each in spans))
    metered = _metered(meters, billed_days)
    logs = DailyLogs(meters.values("district"), billed_days)
    records = []
    listed = _with_first_days(meters).select_related("station").defer("station__system_curve")
    for meter in listed.order_by("number"):
        logged_kwh = logs.kwh(meter)
        logged = [
            Usage(meter.number, Span(day, day), Decimal(f"{kwh:.3f}"), None)
            for day, kwh in logged_kwh.items()
        ]
        # Of two figures for one day the first is kept, and that is the utility's own.
        usages = reconcile(bills[meter.pk], metered[meter.pk] + logged)
        first_day = meter.in_service_from or _first_on_record(meter)
        if logged and not meter.in_service_from:
            first_day = min(first_day or date.max, *logged_kwh)
        last_day = min(meter.in_service_until or today, today)
        expected = span.overlap(Span(first_day, last_day)) if first_day else None
        covered = [usage.span for usage in usages]
        gaps = unbilled(expected, meter.season, covered) if expected else []
        records.append(MeterRecord(meter, usages, gaps))
    return records


def _bills(meters: QuerySet[PowerMeter], span: Span) -> dict[int, list[Usage]]:
    bills = Bill.objects.filter(meter__in=meters, end__gte=span.first, start__lte=span.last)
    fields = (
        "meter",
        "meter__number",
        "meter__bill_dates",
        "start",
        "end",
        "kwh",
        "cost",
        "peak_kw",
    )
    usages = defaultdict(list)
    for pk, number, dates, start, end, *amounts in bills.order_by("start").values_list(*fields):
        usages[pk].append(Usage(number, BillDates(dates).span(start, end), *amounts))
    return usages


def _metered(meters: QuerySet[PowerMeter], span: Span) -> dict[int, list[Usage]]:
    usages = defaultdict(list)
    margin = LONGEST_BILL_DAYS * DAY
    days = MeteredDay.objects.filter(meter__in=meters, day__lte=span.last, last_day__gte=span.first)
    for pk, number, first, last, *amounts in days.values_list(
        "meter", "meter__number", "day", "last_day", "kwh", "cost"
    ):
        usages[pk].append(Usage(number, Span(first, last), *amounts))

    reads = MeterRead.objects.filter(
        meter__in=meters, read_on__range=(span.first - margin, span.last + margin)
    )
    for meter, log in groupby(
        reads.select_related("meter").order_by("meter_id", "read_on"), lambda read: read.meter
    ):
        logged = (Usage(meter.number, days, kwh, None) for days, kwh in advances(list(log)))
        usages[meter.pk] += [usage for usage in logged if usage.span.overlap(span)]
    return usages


def _with_first_days(meters: QuerySet[PowerMeter]) -> QuerySet[Any]:
    def first(model: Any, field: str) -> Subquery:
        return Subquery(
            model.objects.filter(meter=OuterRef("pk")).order_by(field).values(field)[:1]
        )

    return meters.annotate(
        first_billed=first(Bill, "start"),
        first_metered=first(MeteredDay, "day"),
        first_read=first(MeterRead, "read_on"),
    )


def _first_on_record(meter: Any) -> date | None:
    """The day after, since an opening read's own day belongs to no bill."""
    days = [day for day in (meter.first_billed, meter.first_metered, meter.first_read) if day]
    return min(days) + DAY if days else None
