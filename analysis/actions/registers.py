from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from analysis.actions.forms import ActionForm
from analysis.models.actions import FORECAST, Action, State
from districts.models import District
from districts.registers.register import Register


class Actions(Register):
    model = Action
    path = "money/actions"
    purpose = "What was decided about each finding, and other work that is meant to save money."
    fields = [
        *("title", "saves", "station", "pump", "service_area", "meter", "old_tariff"),
        *("state", "given_to", "raised_on", "put_off_until", "reason", "done_on", "cost"),
        *FORECAST,
        "finding_key",
    ]
    derived_fields = ["work_item"]
    columns = ["title", "state", "given_to", "saves", "done_on", "cost", "forecast_cost"]
    search = ["title", "reason", "station__name", "service_area__name"]
    filters = ["state", "saves", "given_to"]
    aliases = {"title": ("work", "fix", "project")}
    actions = {"What they saved": "savings"}
    import_note = "Import the work log first, so that finished work finds its line there."
    form = ActionForm
    has_detail_page = True

    def listed(self, district: District) -> QuerySet[Action]:
        return self.rows(district).select_related("given_to__user")

    def changed(self, district: District, rows: Iterable[Any]) -> None:
        """An import adds its rows in bulk, so their own `save` has not logged the work."""
        ids = {row.pk for row in rows}
        unlogged = Action.objects.of(district).filter(state=State.DONE, work_item=None)
        for action in unlogged:
            if action.pk in ids:
                action.log_work()
                # `save` would stamp it as edited, and the import could then not be undone.
                unlogged.filter(pk=action.pk).update(work_item=action.work_item)
