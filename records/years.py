"""Choosing which water year to look at."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Max, Min

from core.periods import DAY
from districts.calc.years import WaterYear
from districts.forms import DistrictForm
from districts.models import District
from records.models import (
    Bill,
    DeliveryMonth,
    EnergyBudget,
    LoggedMonth,
    MeteredDay,
    MeterRead,
    Terms,
)

DATED: list[tuple[Any, str, str, timedelta]] = [
    (Bill, "start", "end", DAY),
    (MeterRead, "read_on", "read_on", DAY),
    (MeteredDay, "day", "last_day", timedelta()),
    (LoggedMonth, "first_day", "first_day", timedelta()),
    (DeliveryMonth, "first_day", "first_day", timedelta()),
]


def years_on_record(district: District) -> list[WaterYear]:
    """From the latest year with records back to the first. With none, the present year."""
    days = []
    for model, start, end, read_day in DATED:
        first, last = model.objects.of(district).aggregate(first=Min(start), last=Max(end)).values()
        if first:
            # A meter read on the first or last day of a year may record none of that year.
            days += [min(first + read_day, last), max(last - read_day, first)]
    numbers = [district.year_of(day).number for day in days or [district.today()]]
    numbers += Terms.objects.of(district).values_list("year", flat=True)
    numbers += EnergyBudget.objects.of(district).values_list("year", flat=True)
    return [district.year(number) for number in range(max(numbers), min(numbers) - 1, -1)]


def last_whole_season(district: District) -> WaterYear:
    """The latest year on record whose delivery season is over, or else the one year there is."""
    years, today = years_on_record(district), district.today()
    for year in years:
        if all(
            month.last < today for month in year.span.months() if month.first in district.season
        ):
            return year
    return years[0]


class YearForm(DistrictForm):
    """Filters read from a query string. Any that is absent takes its default."""

    year = forms.TypedChoiceField(coerce=int, required=False, empty_value=None)

    def __init__(self, data: Any, district: District) -> None:
        self.years = years_on_record(district)
        data = data.copy()
        data.setdefault("year", str(self.usual_year(district).number))
        super().__init__(data, district=district)
        self.offer("year", [(year.number, str(year)) for year in self.years])

    def usual_year(self, district: District) -> WaterYear:
        """The latest with water delivered, so that a winter bill does not hide last season."""
        last = DeliveryMonth.objects.of(district).aggregate(last=Max("first_day"))["last"]
        return district.year_of(last) if last else self.years[0]

    def chosen(self, name: str) -> Any:
        self.is_valid()
        return self.cleaned_data.get(name)

    @cached_property
    def water_year(self) -> WaterYear:
        number = self.chosen("year")
        return self.district.year(number) if number else self.usual_year(self.district)


class WholeSeasonForm(YearForm):
    """For figures "a year", which half a season would understate."""

    def usual_year(self, district: District) -> WaterYear:
        return last_whole_season(district)
