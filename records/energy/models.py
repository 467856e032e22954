from collections.abc import Hashable, Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from core.errors import Problem
from core.periods import Span
from core.tables.table import format_value
from core.web.validators import FIRST_YEAR, LAST_YEAR, plausible_date, positive, recent_date
from districts.calc.years import Season
from districts.district import MONTHS, unique_in_district
from districts.models import District, ImportableRow
from pumps.models import Pump, Station
from records.calc.bills import BillDates, Usage, bill_problems
from records.tariffs.models import Tariff


class Duty(models.TextChoices):
    DELIVERY = "delivery"
    SUPPLY = "supply"
    DRAINAGE = "drainage"


class PowerMeter(ImportableRow):
    key_fields = ("number",)

    number = models.CharField("meter", max_length=40, help_text="Its number, as on the bill.")
    name = models.CharField(max_length=120, blank=True)
    station = models.ForeignKey(
        Station, models.SET_NULL, null=True, blank=True, related_name="meters"
    )
    pump = models.ForeignKey(
        Pump,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="meters",
        verbose_name="only for pump",
        help_text="Where it measures one pump alone. It is then at that pump's station.",
    )
    duty = models.CharField(
        max_length=10,
        choices=Duty,
        default=Duty.DELIVERY,
        help_text="Supply pumps fill the system, as wells do; delivery pumps lift to the farms.",
    )
    bill_dates = models.CharField(
        "dates on its bills",
        max_length=15,
        choices={
            BillDates.READ_CLOSES.value: "Read dates; the read day closes a bill",
            BillDates.READ_OPENS.value: "Read dates; the read day opens the next bill",
            BillDates.SERVICE_DAYS.value: "First and last days of service",
        },
        default=BillDates.READ_CLOSES.value,
    )
    season_first_month = models.PositiveSmallIntegerField("billed from", choices=MONTHS, default=1)
    season_last_month = models.PositiveSmallIntegerField(
        "billed through",
        choices=MONTHS,
        default=12,
        help_text="Outside these months the meter is idle, and no bill is missing.",
    )
    in_service_from = models.DateField(
        null=True,
        blank=True,
        validators=[plausible_date],
        help_text="If blank, from its first bill.",
    )
    in_service_until = models.DateField(null=True, blank=True, validators=[plausible_date])
    connected_hp = models.FloatField(
        "motors connected",
        null=True,
        blank=True,
        validators=[positive],
        help_text="If blank, its pump's motor, or those of its station that have no other meter.",
    )
    tariff = models.ForeignKey(
        Tariff, models.SET_NULL, null=True, blank=True, related_name="meters"
    )
    tariff_from = models.DateField(
        "on that tariff since",
        null=True,
        blank=True,
        validators=[plausible_date],
        help_text="Earlier bills are not checked against it.",
    )

    class Meta:
        ordering = ["number"]
        constraints = [unique_in_district("number")]

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()

    def save(self, **options: Any) -> None:
        if self.pump and self.station is None:
            self.station = self.pump.station
        super().save(**options)

    @property
    def season(self) -> Season:
        return Season(self.season_first_month, self.season_last_month)

    @property
    def in_service(self) -> Span:
        return Span.open_ended(self.in_service_from, self.in_service_until)

    def motors_hp(self) -> float | None:
        station = self.pump.station if self.pump else self.station
        if self.connected_hp or station is None:
            return self.connected_hp
        motors = dict(station.pumps.values_list("pk", "motor_hp"))
        return self.motors_hp_among(station.meters.all(), motors)

    def motors_hp_among(
        self, meters: Iterable["PowerMeter"], motors: Mapping[int, float | None]
    ) -> float | None:
        """The same, given its station's meters, and its pumps' motors by id."""
        if self.connected_hp:
            return self.connected_hp
        if self.pump_id:
            return motors.get(self.pump_id)
        own_pumps = [meter.pump_id for meter in meters]
        if own_pumps.count(None) > 1:
            return None
        sizes = [motor_hp for pk, motor_hp in motors.items() if pk not in own_pumps]
        return sum(filter(None, sizes)) if sizes and all(sizes) else None

    def problems(self) -> Iterator[Problem]:
        if self.in_service.days < 1:
            yield Problem("this is before it went into service", column="in_service_until")
        if self.pump and self.station and self.pump.station.key() != self.station.key():
            cause = f"this pump is at {self.pump.station}, and not at {self.station}"
            yield Problem(cause, column="pump")


def _part_of_the_energy(name: str) -> "models.DecimalField[Any, Decimal | None]":
    return models.DecimalField(name, max_digits=14, decimal_places=3, null=True, blank=True)


class Bill(ImportableRow):
    key_fields = ("meter", "start", "end")

    meter = models.ForeignKey(PowerMeter, models.RESTRICT, related_name="bills", db_index=False)
    start = models.DateField(validators=[plausible_date], help_text="As printed on the bill.")
    end = models.DateField(validators=[recent_date])
    kwh = models.DecimalField("energy", max_digits=14, decimal_places=3)
    peak_kw = models.DecimalField(
        "peak demand", max_digits=10, decimal_places=3, null=True, blank=True
    )
    cost = models.DecimalField(
        max_digits=12, decimal_places=2, null=True, blank=True, help_text="Negative for a credit."
    )
    on_peak_kwh = _part_of_the_energy("on-peak energy")
    mid_peak_kwh = _part_of_the_energy("mid-peak energy")
    off_peak_kwh = _part_of_the_energy("off-peak energy")
    super_off_peak_kwh = _part_of_the_energy("super-off-peak energy")
    start_is_estimated = models.BooleanField(
        default=False, help_text="Only its closing date is known."
    )
    power_factor = models.FloatField(null=True, blank=True, help_text="As printed: 0.85, or 85.")
    note = models.CharField(max_length=300, blank=True)
    settled = models.BooleanField(
        default=False, help_text="It has been looked into, so the audit passes it."
    )

    class Meta:
        ordering = ["-end", "meter__number", "pk"]
        indexes = [
            models.Index(fields=["district", "end"]),
            models.Index(fields=["meter", "end"]),
            models.Index(fields=["meter", "start"]),
        ]

    def __str__(self) -> str:
        return f"meter {self.meter.number}'s bill of {format_value(self.end)}"

    def key(self) -> Hashable:
        # A credit carries the dates of the bill that it corrects.
        return super().key(), self.is_credit

    @property
    def is_credit(self) -> bool:
        return self.kwh < 0 or (self.cost or 0) < 0

    def problems(self) -> Iterator[Problem]:
        yield from bill_problems(self.start, self.end, self.peak_kw)
        if self.power_factor is not None and not 0 < self.power_factor <= 100:
            yield Problem("give a fraction up to 1, or a percentage", column="power_factor")
        parts = [self.on_peak_kwh, self.mid_peak_kwh, self.off_peak_kwh, self.super_off_peak_kwh]
        if abs(sum(filter(None, parts))) > abs(self.kwh) * Decimal("1.01") + 2:
            yield Problem("the energy by time of use comes to more than this", column="kwh")

    @property
    def span(self) -> Span:
        return BillDates(self.meter.bill_dates).span(self.start, self.end)

    @property
    def usage(self) -> Usage:
        return Usage(self.meter.number, self.span, self.kwh, self.cost, self.peak_kw)


class EnergyBudget(ImportableRow):
    """What a year's power may cost, and the block of energy that is contracted for it."""

    key_fields = ("year", "station", "duty", "meter")

    year = models.PositiveSmallIntegerField(
        "water year", validators=[MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
    )
    cost = models.DecimalField(
        "budget", max_digits=12, decimal_places=2, null=True, blank=True, validators=[positive]
    )
    kwh = models.DecimalField(
        "contracted block",
        max_digits=14,
        decimal_places=0,
        null=True,
        blank=True,
        validators=[positive],
    )
    station = models.ForeignKey(
        Station,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="budgets",
        help_text="Leave these three blank for the whole district.",
    )
    duty = models.CharField(max_length=10, choices=Duty, blank=True)
    meter = models.ForeignKey(
        PowerMeter, models.CASCADE, null=True, blank=True, related_name="budgets"
    )

    class Meta:
        ordering = ["-year", "pk"]
        verbose_name = "budget"

    def __str__(self) -> str:
        return f"the {self.district.year(self.year)} budget for {self.scope}"

    @classmethod
    def of_district(cls, district: District, year: int) -> "EnergyBudget | None":
        """The one that is for no single station, duty or meter."""
        return (
            EnergyBudget.objects.of(district)
            .filter(year=year, station=None, duty="", meter=None)
            .first()
        )

    @property
    def scope(self) -> str:
        parts = [
            self.station,
            self.duty and f"{self.duty} pumps",
            self.meter and f"meter {self.meter}",
        ]
        return ", ".join(str(part) for part in parts if part) or "the district"

    def covers(self, meter: PowerMeter) -> bool:
        wanted = [
            (self.station_id, meter.station_id),
            (self.duty, meter.duty),
            (self.meter_id, meter.pk),
        ]
        return all(not ours or ours == its for ours, its in wanted)

    def problems(self) -> Iterator[Problem]:
        if self.cost is None and self.kwh is None:
            yield Problem("give a budget, a block of energy or both", column="cost")
