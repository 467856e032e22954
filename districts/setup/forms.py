from typing import Any

from django import forms
from django.db import transaction
from django.utils.text import slugify

from core.units import Units
from core.web.forms import UnitsForm
from core.web.images import MOST_MB, as_small_png
from districts.models import District, Logo, Membership, Role, User

FOR_FINDINGS = [
    "station_error_pct",
    "gauge_error_pct",
    "pump_test_error_pct",
    "seepage_test_error_pct",
    "interest_pct",
    "lining_life_years",
    "repair_life_years",
]


class NewDistrictForm(
    UnitsForm, forms.ModelForm[District], metaclass=forms.models.ModelFormMetaclass
):
    class Meta:
        model = District
        fields = ["name", "time_zone", "unit_system"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, units=Units(), **kwargs)
        self.fields["time_zone"].widget.attrs["data-guess-zone"] = not self.is_bound

    @transaction.atomic
    def found(self, manager: User) -> District:
        district = self.instance
        district.slug = free_slug(district.name)
        if district.unit_system == District.UnitSystem.METRIC:
            district.flow_unit = District.FlowUnit.LPS
        district.save()
        Membership.objects.create(district=district, user=manager, role=Role.MANAGER)
        return district


class SettingsForm(UnitsForm, forms.ModelForm[District], metaclass=forms.models.ModelFormMetaclass):
    folded = ("Errors and interest, for the findings", FOR_FINDINGS[0])

    logo = forms.FileField(
        required=False,
        help_text=f"The board's report carries it. Choose a PNG or JPEG of up to {MOST_MB} MB.",
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    field_order = ["name", "logo", "remove_logo"]

    class Meta:
        model = District
        fields = [
            "name",
            "time_zone",
            "unit_system",
            "flow_unit",
            "year_first_month",
            "season_first_month",
            "season_last_month",
            "high_use_af_per_acre",
            "low_use_af_per_acre",
            "order_notice_hours",
            *FOR_FINDINGS,
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in FOR_FINDINGS:
            self.fields[name].required = False
        self.stored_logo = Logo.png_of(self.instance)
        if not self.stored_logo:
            del self.fields["remove_logo"]

    def clean_logo(self) -> bytes:
        file = self.cleaned_data["logo"]
        return as_small_png(file) if file else b""

    def save_logo(self) -> None:
        if png := self.cleaned_data["logo"]:
            Logo.objects.update_or_create(district=self.instance, defaults={"content": png})
        elif self.cleaned_data.get("remove_logo"):
            Logo.objects.of(self.instance).delete()

    def clean(self) -> dict[str, Any]:
        """One that is left blank stays as it was."""
        for name in FOR_FINDINGS:
            if name in self.cleaned_data and self.cleaned_data[name] is None:
                self.cleaned_data[name] = getattr(self.instance, name)
        return super().clean() or self.cleaned_data


def free_slug(name: str) -> str:
    stem = slugify(name)[:40].strip("-") or "district"
    slug, number = stem, 1
    while District.objects.filter(slug=slug).exists():
        number += 1
        slug = f"{stem}-{number}"
    return slug
