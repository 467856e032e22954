from typing import Any

from django import forms
from django.utils import timezone

from analysis.scheduling.documents import (
    LONGEST_NOTE,
    MOST_MARGIN_PCT,
    AskedLevel,
    PumpScheduleRequest,
)
from analysis.scheduling.layout import Layout
from analysis.scheduling.levels import GaugedLevel, gauged_level
from core.tables.table import with_unit
from core.units import Quantity
from core.web.validators import not_negative
from districts.forms import DistrictForm
from districts.models import District
from pumps.calc.scheduling.checks import MOST_DAYS
from records.models import Pool


class ScheduleForm(DistrictForm):
    """`schedule_form` adds the fields of each pool and station, above these."""

    layout: Layout
    prefilled_af: dict[int, float]  # by area, from its gauge
    folded = ("Start, step, margin and note", "start")

    days = forms.IntegerField(initial=PumpScheduleRequest.days, min_value=1, max_value=MOST_DAYS)
    start = forms.DateTimeField(required=False, help_text="If blank, the next step from now.")
    step_minutes = forms.TypedChoiceField(
        label="Step",
        choices=[(minutes, f"{minutes} minutes") for minutes in (60, 30, 15)],
        coerce=int,
        initial=PumpScheduleRequest.step_minutes,
        help_text="Shorter steps suit small pools, and take longer to work out.",
    )
    margin_pct = forms.FloatField(
        label="Margin",
        initial=PumpScheduleRequest.margin_pct,
        min_value=0,
        max_value=MOST_MARGIN_PCT,
        help_text="Each pool keeps room for demand being this far off for a day.",
    )
    note = forms.CharField(label="Note for the operators", required=False, max_length=LONGEST_NOTE)

    def parameters(self) -> PumpScheduleRequest:
        given = self.cleaned_data
        levels = []
        for area_id in self.layout.pools:
            level_af = given[f"level_{area_id}_af"]
            if level_af == self.prefilled_af.get(area_id):
                level_af = None  # It is still the gauge's, and the result says how old.
            levels.append(AskedLevel(area_id, level_af, given[f"target_{area_id}_af"]))
        running = [pk for station in self.layout.movable for pk in given[f"running_{station.pk}"]]
        return PumpScheduleRequest(
            start=given["start"],
            days=given["days"],
            step_minutes=given["step_minutes"],
            levels=tuple(levels),
            running=tuple(running),
            margin_pct=given["margin_pct"],
            note=given["note"],
        )


def schedule_form(data: Any, district: District, layout: Layout) -> ScheduleForm:
    """A class of its own, since a form converts only the fields that it is declared with."""
    fields: dict[str, forms.Field] = {}
    prefilled_af = {}
    for area_id, pool in layout.pools.items():
        gauged = gauged_level(pool, timezone.now())
        if gauged:
            unit = district.units[Quantity.VOLUME]
            prefilled_af[area_id] = unit.to_stored(round(unit.from_stored(gauged.volume_af), 2))
        fields[f"level_{area_id}_af"] = forms.FloatField(
            label=f"{pool} holds now",
            initial=prefilled_af.get(area_id),
            validators=[not_negative],
            help_text=_level_help(pool, gauged, district),
        )
        fields[f"target_{area_id}_af"] = forms.FloatField(
            label=f"{pool} should end with",
            required=False,
            initial=pool.target_af,
            validators=[not_negative],
            help_text="If blank, what it holds now." if pool.target_af is None else "",
        )
    for station, own in layout.movable.items():
        usable = {pump.name for pump in own.curves.pumps if pump.available}
        fields[f"running_{station.pk}"] = forms.TypedMultipleChoiceField(
            label=f"Running now at {station}",
            choices=[(pump.pk, pump.name) for pump in station.pumps.all() if pump.name in usable],
            coerce=int,
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
    attributes = {"layout": layout, "prefilled_af": prefilled_af, "field_order": list(fields)}
    form_class = type("DistrictScheduleForm", (ScheduleForm,), fields | attributes)
    return form_class(data, district=district)


def _level_help(pool: Pool, gauged: GaugedLevel | None, district: District) -> str:
    least, most = (with_unit(af, "af", district.units) for af in (pool.min_af, pool.max_af))
    limits = f"It may hold from {least} to {most}."
    if gauged is None:
        return f"{limits} {pool.gauge} has no reading this week." if pool.gauge else limits
    read = f"{limits} This is by {gauged.gauge}, {gauged.age_in_words} ago."
    return read if gauged.is_fresh else f"{read} Is it still right? If not, type the level."
