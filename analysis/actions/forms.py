"""The form for any action, and the short ones that decide on one."""

from typing import Any

from django import forms
from django.db.models import Q
from django.forms import modelform_factory

from analysis.models.actions import FORECAST, Action, State
from core.tables.table import format_value
from districts.forms import RowForm
from districts.models import Role
from pumps.models import WorkItem

MOST_WORK_OFFERED = 200
ASKED = {
    State.ACCEPTED: ["given_to"],
    State.PUT_OFF: ["put_off_until", "reason"],
    State.DISMISSED: ["reason"],
    State.DONE: ["done_on", "cost"],
}


class ActionFormBase(RowForm):
    work = forms.ModelChoiceField(
        WorkItem.objects.all(),
        required=False,
        label="Line of the work log",
        empty_label="A new one",
        help_text="It takes this date and cost once the work is done.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._offer_work()
        if "given_to" in self.fields:
            people: Any = self.fields["given_to"]
            people.queryset = people.queryset.exclude(role=Role.WATER_USER)

    def _offer_work(self) -> None:
        """The latest lines that no other action has."""
        field: Any = self.fields["work"]
        own = self.instance.work_item_id
        free = field.queryset.filter(actions=None).values_list("pk", flat=True)
        offered = Q(pk__in=list(free[:MOST_WORK_OFFERED])) | Q(pk=own)
        field.queryset = field.queryset.filter(offered)
        field.label_from_instance = _work_label
        field.initial = own

    def save(self, commit: bool = True) -> Any:
        self.instance.work_item = self.cleaned_data.get("work") or self.instance.work_item
        return super().save(commit)


def _work_label(work: WorkItem) -> str:
    return f"{work.title}, {format_value(work.done_on or work.raised_on)}"


class ActionForm(ActionFormBase):
    folded = ("More: a tariff, putting it off, the forecast's range", "meter")

    class Meta:
        model = Action
        fields = [
            *("title", "saves", "station", "pump", "service_area", "forecast_cost"),
            *("state", "given_to", "done_on", "cost", "work", "reason"),
            *("meter", "old_tariff", "put_off_until", "raised_on", *FORECAST[1:], "finding_key"),
        ]
        widgets = {"finding_key": forms.HiddenInput}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["finding_key"].disabled = True
        for name in FORECAST:
            self.fields[name].disabled = self.instance.state == State.DONE


def decision_form(action: Action, state: State, data: Any) -> "forms.ModelForm[Any]":
    """It asks only what that state needs. `action` takes the state at once, but is not saved."""
    action.state = state
    if state != State.DONE:
        action.done_on = None
    if state != State.PUT_OFF:
        action.put_off_until = None
    today = action.district.today()
    initial = {"done_on": action.done_on or today}
    form_class = modelform_factory(Action, ActionFormBase, fields=ASKED[state])
    form = form_class(data, instance=action, initial=initial, district=action.district)  # type: ignore[call-arg]
    if state != State.DONE:
        del form.fields["work"]
    if state == State.DISMISSED:
        form.fields["reason"].label = "Reason"
    return form
