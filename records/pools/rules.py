"""A station's limits on starting and stopping its pumps."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import TypeAlias

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from core.errors import Problem
from core.web.validators import plausible_date
from districts.calc.years import Season
from districts.district import MONTHS
from districts.models import ImportableRow
from pumps.models import Station

DAY_MINUTES = 24 * 60
FRIDAY, SATURDAY, SUNDAY = 4, 5, 6
PAIRS = (
    ("weekday_away_from", "weekday_away_until"),
    ("weekend_away_from", "weekend_away_until"),
    ("control_from", "control_until"),
    ("control_first_month", "control_last_month"),
)


class Days(models.TextChoices):
    ALL = "all", "Every day"
    WEEKDAYS = "weekdays", "Monday to Friday"
    NOT_SUNDAY = "not-sunday", "Monday to Saturday"


LAST_WEEKDAY = {Days.ALL: SUNDAY, Days.WEEKDAYS: FRIDAY, Days.NOT_SUNDAY: SATURDAY}

Number: TypeAlias = "models.PositiveSmallIntegerField[int | None, int | None]"


def _hour(label: str, help_text: str = "") -> Number:
    return models.PositiveSmallIntegerField(
        label, null=True, blank=True, validators=[MaxValueValidator(24)], help_text=help_text
    )


def _month(label: str, help_text: str = "") -> Number:
    return models.PositiveSmallIntegerField(
        label, null=True, blank=True, choices=MONTHS, help_text=help_text
    )


class SwitchingRule(ImportableRow):
    """An unsaved one holds what is assumed for a station that has none."""

    key_fields = ("station",)

    station = models.ForeignKey(Station, models.CASCADE, related_name="switching_rules")
    least_run_minutes = models.PositiveSmallIntegerField(
        "least minutes of running", default=60, validators=[MaxValueValidator(DAY_MINUTES)]
    )
    least_rest_minutes = models.PositiveSmallIntegerField(
        "least minutes of rest", default=30, validators=[MaxValueValidator(DAY_MINUTES)]
    )
    most_starts_a_day = models.PositiveSmallIntegerField(
        default=6,
        validators=[MinValueValidator(1), MaxValueValidator(96)],
        help_text="These three limits are for each pump.",
    )
    weekday_away_from = _hour(
        "on weekdays, nobody is there from",
        "An hour from 0 to 24, such as 22 for 10 pm. No pump is switched while nobody is there.",
    )
    weekday_away_until = _hour("on weekdays, nobody is there until", "Such as 6 for 6 am.")
    weekend_away_from = _hour("at weekends, nobody is there from", "For all day, give 0 and 24.")
    weekend_away_until = _hour("at weekends, nobody is there until")
    control_from = _hour(
        "load control from", "An hour from 0 to 24. No pump runs under load control."
    )
    control_until = _hour("load control until")
    control_days = models.CharField(
        "days of load control", max_length=10, choices=Days, default=Days.ALL
    )
    control_first_month = _month("first month of load control", "If none, all year.")
    control_last_month = _month("last month of load control")
    control_first_day = models.DateField(
        "first date of load control",
        null=True,
        blank=True,
        validators=[plausible_date],
        help_text="Only where the utility has named the dates.",
    )
    control_last_day = models.DateField(
        "last date of load control", null=True, blank=True, validators=[plausible_date]
    )

    class Meta:
        ordering = ["station__name"]
        constraints = [models.UniqueConstraint(fields=["station"], name="records_switching_key")]

    def __str__(self) -> str:
        return f"the switching rule of {self.station}"

    def problems(self) -> Iterator[Problem]:
        for first, last in PAIRS:
            begins, ends = getattr(self, first), getattr(self, last)
            if (begins is None) != (ends is None):
                lacking = first if begins is None else last
                yield Problem("give both the beginning and the end, or neither", column=lacking)
            elif begins is not None and begins == ends and last.endswith("_until"):
                yield Problem("this is the hour at which it begins", column=last)
        if (self.control_first_day or date.min) > (self.control_last_day or date.max):
            yield Problem("this is before the first date", column="control_last_day")

    def is_unattended(self, moment: datetime) -> bool:
        """A weekday's hours hold from Monday to Friday by the calendar, midnight to midnight."""
        if moment.weekday() > FRIDAY:
            return _holds(self.weekend_away_from, self.weekend_away_until, moment.hour)
        return _holds(self.weekday_away_from, self.weekday_away_until, moment.hour)

    def is_controlled(self, moment: datetime) -> bool:
        """Hours that run past midnight belong to the day on which they began."""
        if not _holds(self.control_from, self.control_until, moment.hour):
            return False
        day = moment.date()
        if moment.hour < (self.control_from or 0):
            day -= timedelta(days=1)
        if self.control_first_month and self.control_last_month:
            months = Season(self.control_first_month, self.control_last_month)
            if day not in months:
                return False
        is_dated = (self.control_first_day or day) <= day <= (self.control_last_day or day)
        return is_dated and day.weekday() <= LAST_WEEKDAY[Days(self.control_days)]


def _holds(first: int | None, until: int | None, hour: int) -> bool:
    if first is None or until is None:
        return False
    if first < until:
        return first <= hour < until
    return hour >= first or hour < until
