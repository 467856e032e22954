from base64 import b64encode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from districts.access import MANAGERS, DistrictRequest, allow
from districts.history.clashes import guard
from districts.models import District
from districts.setup.forms import NewDistrictForm, SettingsForm
from districts.writer import with_district_lock


@allow(MANAGERS)
@with_district_lock
def settings_page(request: DistrictRequest) -> HttpResponse:
    # A copy, so that a refused form does not alter the district that the page itself shows.
    district = District.objects.get(pk=request.district.pk)
    form = SettingsForm(
        request.POST or None, request.FILES or None, instance=district, units=request.district.units
    )
    guard(form, district, request.district)
    if form.is_valid():
        form.save()
        form.save_logo()
        messages.success(request, "Settings saved.")
        return redirect(request.path)
    context = {"title": "District", "form": form, "logo": b64encode(form.stored_logo).decode()}
    return TemplateResponse(request, "districts/setup/settings.html", context)


@allow(MANAGERS)
def new_district_page(request: DistrictRequest) -> HttpResponse:
    form = NewDistrictForm(request.POST or None)
    if form.is_valid():
        return redirect(form.found(request.user).url("district-home"))
    context = {
        "title": "Add another district",
        "form": form,
        "back": request.district.url("settings"),
    }
    return TemplateResponse(request, "districts/form_page.html", context)
