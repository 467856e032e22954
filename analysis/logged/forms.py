from typing import Any

from django import forms

from districts.calc.years import WaterYear
from districts.forms import DistrictForm
from pumps.models import Station
from records.calc.logs.days import day_of
from records.loggers.logs import channels_at
from records.models import LoggedBlock


def years_logged(station: Station) -> list[WaterYear]:
    """The latest first. A block is under a month long, so its ends find every year."""
    district = station.district
    blocks = LoggedBlock.objects.filter(channel__in=channels_at(station)).order_by()
    ends = {end for both in blocks.values_list("first_s", "last_s").distinct() for end in both}
    days, today = {day_of(end, district.zone) for end in ends}, district.today()
    numbers = {district.year_of(day).number for day in days if day <= today}
    return [district.year(number) for number in sorted(numbers, reverse=True)]


class LoggedYearForm(DistrictForm):
    """Offers the years for which a station has a log."""

    year = forms.TypedChoiceField(coerce=int, required=False, empty_value=None)

    def __init__(self, data: Any, station: Station) -> None:
        self.years = years_logged(station)
        data = data.copy()
        if self.years:
            data.setdefault("year", str(self.years[0].number))
        super().__init__(data, district=station.district)
        self.offer("year", [(year.number, str(year)) for year in self.years])

    @property
    def water_year(self) -> WaterYear | None:
        self.is_valid()
        if number := self.cleaned_data.get("year"):
            return self.district.year(number)
        return self.years[0] if self.years else None
