"""Placing one record by hand, or taking it off the map."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from districts.access import OFFICE, DistrictRequest, allow
from districts.forms import DistrictForm
from districts.writer import with_district_lock
from records.models import Place
from records.places.drawing import already_placed, page_with_map
from records.places.files.systems import DECIMALS, is_farmable
from records.places.kinds import KINDS, Kind, Names


class RecordForm(DistrictForm):
    kind = forms.ChoiceField(
        label="What to place",
        choices=[(code, kind.singular.capitalize()) for code, kind in KINDS.items()],
    )
    name = forms.CharField(max_length=120, widget=forms.TextInput({"autocomplete": "off"}))

    record_kind: Kind
    record_id: int

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if "kind" in values and "name" in values:
            self.record_kind = KINDS[values["kind"]]
            names = Names(self.district, self.record_kind)
            if name := names.find(values["name"]):
                values["name"], self.record_id = name, names.ids[name]
            else:
                self.add_error("name", f"No {self.record_kind.singular} has this name.")
        return values

    def stored_place(self) -> Place | None:
        return self.record_kind.places_of(self.district, [self.cleaned_data["name"]]).first()

    def save(self) -> str:
        """Takes the record off the map, and says so."""
        if place := self.stored_place():
            place.delete()
        return f"{self.cleaned_data['name']} is off the map."


class PointForm(RecordForm):
    latitude = forms.FloatField(help_text="In decimal degrees, such as 42.9312.")
    longitude = forms.FloatField(help_text="In the Americas it is negative, such as -115.2043.")

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if not is_farmable(values.get("longitude", 0), values.get("latitude", 0)):
            cause = "Nothing is irrigated there. Have latitude and longitude changed places?"
            self.add_error("latitude", cause)
        return values

    def save(self) -> str:
        values = self.cleaned_data
        owner = {f"{self.record_kind.field}_id": self.record_id}
        place = self.stored_place() or Place(district=self.district, **owner)
        position = [round(values["longitude"], DECIMALS), round(values["latitude"], DECIMALS)]
        place.geometry = {"type": "Point", "coordinates": position}
        place.save()
        return f"{values['name']} is on the map."


@allow(OFFICE)
@with_district_lock
def point_page(request: DistrictRequest) -> HttpResponse:
    district = request.district
    form: RecordForm = PointForm(district=district, initial=request.GET.dict())
    if request.method == "POST":
        form = PointForm(request.POST, district=district)
        asked = RecordForm(request.POST, district=district) if "remove" in request.POST else form
        if asked.is_valid():
            messages.success(request, asked.save())
            return redirect(district.url("map"))
    context = {
        "title": "Place a point",
        "form": form,
        "names": {code: list(Names(district, kind).ids) for code, kind in KINDS.items()},
    }
    shapes = already_placed(district, in_view=True)
    return page_with_map(request, "records/places/point.html", context, shapes)
