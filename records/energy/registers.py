from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from core.tables.table import Column, Table
from districts.models import District
from districts.registers.register import Register
from pumps.models import Pump
from pumps.stations.importer import PumpRowImporter
from records.energy.hours import update_hours_run
from records.energy.importer import INTERVAL_COLUMNS, EnergyImporter, IntervalImporter
from records.models import Bill, EnergyBudget, HourRead, MeteredDay, MeterRead, PowerMeter


class PowerMeters(Register):
    model = PowerMeter
    path = "energy/meters"
    purpose = "The utility's meters. Linking one to a station gives that station's cost of water."
    fields = [
        "number",
        "name",
        "station",
        "pump",
        "duty",
        "bill_dates",
        "season_first_month",
        "season_last_month",
        "in_service_from",
        "in_service_until",
        "connected_hp",
        "tariff",
        "tariff_from",
    ]
    columns = ["number", "name", "station", "pump", "duty", "tariff", "last_billed"]
    computed = [Column("last_billed", "Billed through")]
    search = ["number", "name"]
    filters = ["station", "duty"]
    aliases = {"number": ("meter no", "meter number"), "duty": ("group",)}
    actions = {"Link to stations": "links"}

    def listed(self, district: District) -> QuerySet[PowerMeter]:
        latest = Bill.objects.filter(meter=OuterRef("pk")).order_by("-end").values("end")[:1]
        return self.rows(district).annotate(last_billed=Subquery(latest))

    def changed(self, district: District, rows: Iterable[PowerMeter]) -> None:
        # An import adds rows in bulk, without the `save` that puts each at its pump's station.
        for meter in self.rows(district).filter(station=None).exclude(pump=None):
            meter.save()


class Bills(Register):
    model = Bill
    path = "energy/bills"
    purpose = "Power bills, as the utility printed them. Each is spread over the days it covers."
    fields = [
        *("meter", "start", "end", "kwh", "peak_kw", "power_factor", "cost", "note", "settled"),
        *("on_peak_kwh", "mid_peak_kwh", "off_peak_kwh", "super_off_peak_kwh"),
        "start_is_estimated",
    ]
    columns = ["end", "start", "meter", "kwh", "peak_kw", "cost", "note"]
    search = ["meter__number", "meter__name", "note"]
    filters = ["meter"]
    import_note = "Months or meters may run across the top. Green Button XML is read too."
    importer = EnergyImporter


class MeteredDays(Register):
    model = MeteredDay
    heading = "Intervals"
    path = "energy/intervals"
    purpose = "The utility's interval readings, by day. They say when a bill's energy was used."
    fields = columns = ["day", "meter", "kwh", "peak_kw", "cost"]
    derived_fields = ["readings"]
    search = ["meter__number", "meter__name"]
    filters = ["meter"]
    import_note = "Green Button XML and utilities' interval downloads are read as they come."
    importer = IntervalImporter
    typed_in = False

    def export(self, district: District, rows: Iterable[MeteredDay]) -> Table:
        readings = [
            each._asdict() | {"end": each.start + timedelta(seconds=each.seconds)}
            for day in sorted(rows, key=lambda day: (day.meter.number, day.day))
            for each in day.intervals
        ]
        columns = [Column(field.name, field.label) for field in INTERVAL_COLUMNS]
        return Table("Interval readings", columns, readings, district.units)


class MeterReads(Register):
    model = MeterRead
    heading = "Meter log"
    path = "energy/meter-log"
    purpose = "The operators' own readings of the power meters. They fill in until the bill comes."
    fields = columns = ["read_on", "meter", "dial", "multiplier", "new_meter"]
    search = ["meter__number", "meter__name"]
    filters = ["meter"]
    aliases = {"read_on": ("date", "read date"), "dial": ("reading", "meter reading", "register")}


class HourReads(Register):
    model = HourRead
    heading = "Hour log"
    path = "energy/hour-log"
    purpose = "Readings of each pump's hour meter."
    fields = columns = ["read_on", "pump", "hours", "new_meter"]
    search = ["pump__name", "pump__station__name"]
    filters = ["pump"]
    aliases = {"read_on": ("date", "read date"), "hours": ("hours", "reading", "run hours")}
    importer = PumpRowImporter

    def changed(self, district: District, rows: Iterable[HourRead]) -> None:
        update_hours_run(Pump.objects.of(district).filter(pk__in={row.pump_id for row in rows}))


class EnergyBudgets(Register):
    model = EnergyBudget
    path = "energy/budgets"
    purpose = "Each year's budget for power, and any block of energy that is contracted for."
    fields = columns = ["year", "cost", "kwh", "station", "duty", "meter"]
    search = ["station__name", "meter__number"]
    aliases = {"kwh": ("energy",)}

    def cell(self, district: District, row: Any, name: str) -> Any:
        return str(district.year(row.year)) if name == "year" else super().cell(district, row, name)
