from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db import models

from core.errors import Problem
from core.units import HOUR_S
from core.web.validators import positive
from districts.district import DistrictRow, unique_in_district
from districts.imports.models import NamedRow
from districts.models import ImportableRow
from districts.writer import writer_of
from pumps.models import Pump, Station
from records.calc.devices import DeviceRating, Gives
from records.calc.logs.measures import HEIGHTS, UNITS_BY_MEASURE, Clock, Measure, Stamps
from records.calc.logs.packing import pack, unpack
from records.calc.logs.places import FLOWS, INTAKES, OUTLETS
from records.calc.logs.series import Series
from records.calc.logs.traces import CONTEXT_S, Sensor
from records.rounds.stops import Gauge, Site

MEASURES = {
    Measure.FLOW.value: "Flow",
    Measure.TOTALIZER.value: "Totalizer",
    Measure.VOLUME.value: "Volume in each interval",
    Measure.STAGE.value: "Stage, through the gauge's rating",
    Measure.LEVEL.value: "Reservoir level",
    Measure.INTAKE_LEVEL.value: "Water level at the intake",
    Measure.DEPTH_TO_WATER.value: "Depth to water in a well",
    Measure.INTAKE_PRESSURE.value: "Suction pressure",
    Measure.OUTLET_LEVEL.value: "Water level at the outlet",
    Measure.PRESSURE.value: "Discharge pressure",
    Measure.HEAD.value: "Total head",
    Measure.POWER.value: "Power",
    Measure.ENERGY_TOTAL.value: "Energy, running total",
    Measure.ENERGY.value: "Energy in each interval",
    Measure.AMPS.value: "Motor current",
    Measure.SPEED.value: "Speed",
    Measure.RUNNING.value: "On or off",
    Measure.HOUR_METER.value: "Hour meter",
}
LOGGED_UNITS = {
    code: unit.symbol for units in UNITS_BY_MEASURE.values() for code, unit in units.items()
}
AT_GAUGES = (*FLOWS, Measure.STAGE, Measure.LEVEL)


class Logger(NamedRow):
    """A data logger, or a SCADA system's export."""

    clock = models.CharField(
        "its clock keeps",
        max_length=10,
        choices={
            Clock.LOCAL.value: "Local time, with daylight saving",
            Clock.STANDARD.value: "Standard time all year",
            Clock.SUMMER.value: "Daylight time all year",
            Clock.UTC.value: "UTC",
        },
        default=Clock.LOCAL.value,
        help_text="For files still to come, where they do not show it themselves.",
    )
    stamps = models.CharField(
        "a value's time marks",
        max_length=5,
        choices={
            Stamps.START.value: "The start of its interval",
            Stamps.END.value: "The end of its interval",
        },
        default=Stamps.START.value,
    )
    silent_after_hours = models.PositiveSmallIntegerField(
        "hours of silence before an alert",
        null=True,
        blank=True,
        validators=[positive],
        help_text="If blank, only a logger that sends its own values is watched, after a day.",
    )

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        """Its channels go one by one, so that the figures which rest on them go too."""
        with writer_of(self):
            for channel in self.channels.all():
                channel.delete()
            return super().delete(*args, **options)


class Channel(ImportableRow):
    """One column of a logger's files. It counts for nothing until it is said what it measures."""

    key_fields = ("logger", "name")

    logger = models.ForeignKey(Logger, models.CASCADE, related_name="channels")
    name = models.CharField("channel", max_length=200, help_text="As the files name it.")
    unit_in_file = models.CharField(max_length=40, blank=True)
    measure = models.CharField("it measures", max_length=16, choices=MEASURES, blank=True)
    unit = models.CharField("logged in", max_length=16, choices=LOGGED_UNITS, blank=True)
    station = models.ForeignKey(
        Station, models.SET_NULL, null=True, blank=True, related_name="channels"
    )
    pump = models.ForeignKey(Pump, models.SET_NULL, null=True, blank=True, related_name="channels")
    gauge = models.ForeignKey(
        Gauge,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="channels",
        verbose_name="gauge or reservoir",
    )
    multiplier = models.FloatField(
        default=1, validators=[positive], help_text="Such as 100, for a totalizer in hundreds."
    )
    zero_ft = models.FloatField(
        "height of its zero",
        default=0,
        help_text="For a level or a pressure: the sensor's height, on the datum of both ends.",
    )
    other_end_ft = models.FloatField(
        "height of the other end",
        null=True,
        blank=True,
        help_text="Where only one end of a lift is logged: the water's usual level at the other.",
    )
    volts = models.FloatField(
        null=True,
        blank=True,
        validators=[positive],
        help_text="For a motor's current, so that its power can be estimated.",
    )
    lowest = models.FloatField(
        "lowest true value", null=True, blank=True, help_text="As logged. Any lower is left out."
    )
    highest = models.FloatField("highest true value", null=True, blank=True)
    stands_for_hours = models.PositiveSmallIntegerField(
        "hours that a value stands",
        null=True,
        blank=True,
        validators=[positive],
        help_text="Only for a channel that is written when it changes, and not at a set step.",
    )
    # Someone has said what it is, even if only that it is not used, so nothing is proposed for it.
    is_reviewed = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["logger__name", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["logger", "name"], name="records_channel_key")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def lookup_name(self) -> str:
        return self.name

    @property
    def place(self) -> Pump | Gauge | Station | None:
        return self.pump or self.gauge or self.station

    @property
    def is_mapped(self) -> bool:
        return bool(self.measure and (self.pump_id or self.gauge_id or self.station_id))

    @property
    def sensor(self) -> Sensor:
        measure = Measure(self.measure)
        unit = UNITS_BY_MEASURE[measure].get(self.unit)
        stands_s = self.stands_for_hours and min(self.stands_for_hours * HOUR_S, CONTEXT_S)
        return Sensor(
            measure=measure,
            scale=self.multiplier * (unit.size if unit else 1),
            zero_ft=self.zero_ft,
            lowest=self.lowest,
            highest=self.highest,
            stamps=Stamps(self.logger.stamps),
            on_change_s=stands_s,
            rating=self._rating(),
        )

    def _rating(self) -> DeviceRating | None:
        """None also where its gauge has since become a kind that no height can be read on."""
        if not self.gauge or self.measure not in (Measure.STAGE, Measure.LEVEL):
            return None
        if "ft" not in self.gauge.device.unit_sizes():
            return None
        rating = self.gauge.device.rating()
        gives = Gives.STORAGE if self.measure == Measure.LEVEL else Gives.FLOW
        return rating if rating.gives is gives else None

    def problems(self) -> Iterator[Problem]:
        if self.lowest is not None and self.highest is not None and self.highest <= self.lowest:
            yield Problem("this must be above the lowest", column="highest")
        if not self.measure:
            return
        measure, places = Measure(self.measure), [self.station, self.pump, self.gauge]
        if (units := UNITS_BY_MEASURE[measure]) and self.unit not in units:
            symbols = ", ".join(unit.symbol for unit in units.values())
            yield Problem(f"this is logged in one of these: {symbols}", column="unit")
        if len(list(filter(None, places))) != 1:
            yield Problem("give one of a station, a pump or a gauge", column="station")
        elif self.gauge:
            yield from self._gauge_problems(self.gauge)
        elif measure in (Measure.STAGE, Measure.LEVEL):
            cause = "this is read at a gauge or a reservoir, whose rating turns it into water"
            yield Problem(cause, column="gauge")
        if self.zero_ft and measure not in HEIGHTS:
            yield Problem("only a level or a pressure has one", column="zero_ft")
        if self.other_end_ft is not None and measure not in (*INTAKES, *OUTLETS):
            yield Problem("only one end of a lift has another", column="other_end_ft")

    def _gauge_problems(self, gauge: Gauge) -> Iterator[Problem]:
        if self.measure not in AT_GAUGES:
            yield Problem("this is measured at a pump or a station", column="gauge")
        elif (self.measure == Measure.LEVEL) != (gauge.site == Site.RESERVOIR):
            yield Problem("a reservoir is read by its level, and nothing else is", column="measure")
        elif self.measure == Measure.STAGE and self._rating() is None:
            cause = f"{gauge} has no rating; make it a weir, a flume or a rating table first"
            yield Problem(cause, column="gauge")


class LoggedBlock(ImportableRow):
    """Up to four weeks of a channel's values, as they came in one file or by the API.

    A correction is a later block, which wins. Undoing an import thus only deletes its blocks.
    """

    in_history = False

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="blocks", db_index=False)
    first_s = models.BigIntegerField()  # since 1970, in UTC
    last_s = models.BigIntegerField()
    count = models.PositiveIntegerField("values")
    packed = models.BinaryField()
    by_api = models.BooleanField("sent by API", default=False)

    class Meta:
        ordering = ["-last_s", "-pk"]
        indexes = [models.Index(fields=["channel", "last_s"])]
        verbose_name = "block of logged values"
        verbose_name_plural = "blocks of logged values"

    def __str__(self) -> str:
        return f"{self.count:,} values of {self.channel}"

    @property
    def series(self) -> Series:
        return unpack(bytes(self.packed))

    def hold(self, series: Series) -> "LoggedBlock":
        self.first_s, self.last_s = int(series.times[0]), int(series.times[-1])
        self.count, self.packed = len(series), pack(series)
        return self


class LoggedMonth(DistrictRow):
    """One pump's, station's or gauge's own figures for each day. They follow from its channels."""

    in_history = False

    station = models.ForeignKey(Station, models.CASCADE, null=True, related_name="+")
    pump = models.ForeignKey(Pump, models.CASCADE, null=True, related_name="+")
    gauge = models.ForeignKey(Gauge, models.CASCADE, null=True, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField()
    days = models.JSONField()  # by name, such as "kwh": a figure or null for each day

    class Meta:
        indexes = [models.Index(fields=["district", "first_day"])]

    def __str__(self) -> str:
        return f"the log of {self.pump or self.gauge or self.station} for {self.first_day:%B %Y}"


class Alert(DistrictRow):
    """Something that a log has shown. `event` names it, so that it is raised once."""

    class Kind(models.TextChoices):
        SLIPPING = "slipping", "A pump is slipping"
        NEW_PEAK = "new-peak", "A start set a new peak"
        NO_FLOW = "no-flow", "Power with no flow"
        SILENT = "silent", "A logger is silent"

    in_history = False

    kind = models.CharField(max_length=10, choices=Kind)
    event = models.CharField(max_length=120)
    text = models.TextField()
    path = models.CharField(max_length=300)  # of the page that shows it, under the district's
    began_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)
    raised_at = models.DateTimeField(auto_now_add=True)
    mailed_at = models.DateTimeField(null=True)
    dismissed_at = models.DateTimeField(null=True)
    dismissed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )

    class Meta:
        ordering = ["-began_at", "-pk"]
        constraints = [unique_in_district("event")]

    def __str__(self) -> str:
        return self.text
