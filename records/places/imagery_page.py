"""Choosing the pictures behind the map. The server itself never fetches one."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from districts.access import MANAGERS, DistrictRequest, allow
from districts.forms import DistrictForm
from districts.writer import with_district_lock
from records.models import Imagery

USGS_HOST = "basemap.nationalmap.gov"
USGS = f"https://{USGS_HOST}/arcgis/rest/services/USGSImageryOnly/MapServer/tile/{{z}}/{{y}}/{{x}}"
USGS_CREDIT = "USDA, USGS The National Map"


class ImageryForm(DistrictForm):
    source = forms.ChoiceField(
        label="Imagery",
        widget=forms.RadioSelect,
        choices=[
            ("off", "None. Browsers contact no one but Forebay."),
            ("usgs", f"Aerial photographs of the United States. Browsers contact {USGS_HOST}."),
            ("other", "Another tile server. Browsers contact the host in its address."),
        ],
    )
    address = forms.CharField(
        label="Address of the other server's tiles",
        required=False,
        max_length=500,
        validators=Imagery._meta.get_field("address").validators,
        help_text="With {z}, {x} and {y} in it. Anyone who may open the map can read it.",
    )
    credit = forms.CharField(
        label="Credit that the other server asks for", required=False, max_length=200
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("source") == "usgs":
            values |= {"address": USGS, "credit": USGS_CREDIT}
        if values.get("source") == "other" and values.get("address") == "":
            self.add_error("address", "Give the address of the server's tiles.")
        return values


def _as_chosen(imagery: Imagery | None) -> dict[str, str]:
    if imagery is None:
        return {"source": "off"}
    if imagery.address == USGS:
        return {"source": "usgs"}
    return {"source": "other", "address": imagery.address, "credit": imagery.credit}


@allow(MANAGERS)
@with_district_lock
def imagery_page(request: DistrictRequest) -> HttpResponse:
    district = request.district
    imagery = Imagery.objects.of(district).first()
    form = ImageryForm(request.POST or None, district=district, initial=_as_chosen(imagery))
    if not form.is_valid():
        context = {"title": "Imagery behind the map", "form": form}
        return TemplateResponse(request, "records/places/imagery.html", context)
    if form.cleaned_data["source"] == "off":
        if imagery:
            imagery.delete()
        messages.success(request, "Imagery is off.")
    else:
        imagery = imagery or Imagery(district=district)
        imagery.address, imagery.credit = form.cleaned_data["address"], form.cleaned_data["credit"]
        imagery.save()
        messages.success(request, f"Browsers that open the map will now contact {imagery.host}.")
    return redirect(district.url("map"))
