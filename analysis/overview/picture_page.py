from typing import Any

from django import forms
from django.http import HttpResponse
from django.template.response import TemplateResponse
from django.utils.safestring import mark_safe

from analysis.calc.picture import MOST_RUNGS
from analysis.facts.year import year_facts
from analysis.summary.levels import answer, areas_table, district_levels, inlets_table
from analysis.summary.picture import METHOD, picture_svg
from core.errors import InputError
from core.web.forms import sentence
from districts.access import RECORDS, DistrictRequest, allow
from records.years import YearForm


class PictureForm(YearForm):
    """`first` and `last` open a group of levels, counted from the lowest."""

    first = forms.IntegerField(min_value=0, required=False)
    last = forms.IntegerField(min_value=0, required=False)

    def shown(self, count: int) -> range:
        """All of them, if the link is older than a change to the stations and finds none."""
        first, last = self.chosen("first"), self.chosen("last")
        if first is None or last is None:
            return range(count)
        return range(count)[first : last + 1] or range(count)


@allow(RECORDS)
def picture_page(request: DistrictRequest) -> HttpResponse:
    form = PictureForm(request.GET, district=request.district)
    try:
        context = _picture(form)
    except InputError as error:
        context = {"error": sentence(str(error))}
    return TemplateResponse(request, "analysis/picture.html", context | {"form": form})


def _picture(form: PictureForm) -> dict[str, Any]:
    district, year, units = form.district, form.water_year, form.district.units
    levels = district_levels(year_facts(district, year))
    if not levels:
        return {}
    shown = form.shown(len(levels))
    opened = levels[shown.start : shown.stop]
    page_url = f"{district.url('picture')}?year={year.number}"
    return {
        "answer": answer(opened, str(year), units),
        "svg": mark_safe(picture_svg(levels, shown, units, page_url)),  # It escapes every name.
        "whole_url": page_url if len(opened) < len(levels) else "",
        "is_folded": len(opened) > MOST_RUNGS,
        "lacks_heads": any(level.inlets and not level.height.is_known for level in opened),
        "areas": areas_table(opened, units),
        "inlets": inlets_table(opened, units),
        "method": METHOD,
    }
