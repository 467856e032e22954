from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Count, QuerySet

from core.tables.table import Column
from core.units import Quantity
from core.web.forms import PointsField, shown
from core.web.measures import Measure
from districts.access import OFFICE
from districts.forms import RowForm
from districts.models import District
from districts.registers.register import Register
from records.calc.devices import FT_PER_GAUGE_UNIT, NEEDS, Kind
from records.loggers.logs import mapped_channels
from records.loggers.months import channels_changed
from records.models import Gauge, Route, Site, Stop, Turnout, TurnoutShare
from records.rounds.recording import ChangedDays, rate_again
from records.rounds.stops import table_measures, usual_unit
from records.rounds.windows import ALL_DAYS

ON_THE_ROUTE = ["route", "position", "note"]
SIZES = ["multiplier", "digits", "width_ft", "height_ft", "coefficient_cfs", "exponent", "table"]
DEVICE = ["kind", "unit", *SIZES, "log_table", "most_flow_cfs", "condition", "checked_on"]


class StopForm(RowForm):
    table = PointsField(width=2, required=False)
    applies_from = forms.DateField(
        label="Work past readings out again from",
        required=False,
        help_text="If the device was described wrongly. Otherwise a change counts from now on.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in SIZES:
            self.show_only_for(
                name, "kind", [kind for kind, needs in NEEDS.items() if name in needs]
            )
        self.show_only_for("log_table", "kind", [Kind.TABLE])
        flow, volume = self.units[Quantity.FLOW], self.units[Quantity.VOLUME]
        table = self.fields["table"]
        assert isinstance(table, PointsField)
        _, result = table_measures({"kind": self["kind"].value()})
        table.measures = [None, Measure(result, self.units)]
        self.fields["table"].label = "Rating table"
        self.fields["table"].help_text = (
            f"One row to a line: the gauge as it reads, then {flow.symbol}, "
            f"or {volume.symbol} for a reservoir."
        )
        scale, unit = self._table_units(self.instance.kind, self.instance.unit)
        rows = (f"{shown(x / scale, None)}\t{shown(y, unit)}" for x, y in self.instance.table)
        self.initial["table"] = "\n".join(rows)
        if (
            self.instance.pk
            and not self.instance.unit
            and usual_unit(self.district, self.instance.kind)
        ):
            self.initial["unit"] = next(iter(self.instance.device.unit_sizes()))
        if not (self.instance.pk and self.instance.readings.exists()):
            del self.fields["applies_from"]

    def _table_units(self, kind: str, unit: str) -> tuple[float, Any]:
        _, result = table_measures({"kind": kind})
        return FT_PER_GAUGE_UNIT.get(unit, 1), self.units.of(result)

    def clean_unit(self) -> str:
        return self.cleaned_data["unit"] or usual_unit(
            self.district, self.cleaned_data.get("kind", "")
        )

    def clean_table(self) -> list[list[float]]:
        scale, unit = self._table_units(
            self.cleaned_data.get("kind", ""), self.cleaned_data.get("unit", "")
        )
        return [[x * scale, unit.to_stored(y)] for x, y in self.cleaned_data["table"]]

    def save(self, commit: bool = True) -> Stop:
        stop = super().save(commit)
        if since := self.cleaned_data.get("applies_from"):
            rate_again(stop, since)
        return stop


class TurnoutForm(StopForm):
    class Meta:
        model = Turnout
        fields = ["name", "account", "service_area", *ON_THE_ROUTE, "travel_hours", *DEVICE]


class GaugeForm(StopForm):
    class Meta:
        model = Gauge
        fields = ["name", "site", "station", "service_area", "spills_to", *ON_THE_ROUTE, *DEVICE]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("site", Site.choices[1:])
        self.show_only_for("station", "site", [Site.STATION])
        self.show_only_for("spills_to", "site", [Site.WASTEWAY])


class Turnouts(Register):
    model = Turnout
    path = "round/turnouts"
    purpose = "Where water leaves the district's canals and pipes, and how it is measured there."
    fields = TurnoutForm.Meta.fields
    left_out = ["site", "station", "spills_to"]  # These are for gauges, which share the model.
    columns = ["name", "account", "route", "position", "kind", "condition", "checked_on"]
    search = ["name", "account__number", "account__name"]
    filters = ["route", "account"]
    aliases = {"name": ("turnout", "headgate", "gate")}
    actions = {"Shared turnouts": "turnoutshare-list"}
    form = TurnoutForm

    def changed(self, district: District, rows: Iterable[Stop]) -> None:
        """Only a change of account moves past water. A new device counts from now on."""
        accounts = defaultdict(list)
        for state in rows:
            accounts[state.pk].append(state.account_id)
        changed = ChangedDays()
        for pk, own in accounts.items():
            is_unmoved = len(own) > 1 and len(set(own)) == 1
            if not is_unmoved:
                changed.add(pk, ALL_DAYS)
        changed.redo(district)


class Gauges(Register):
    model = Gauge
    path = "round/gauges"
    purpose = "Where water is measured at stations, canal heads, wasteways and reservoirs."
    fields = GaugeForm.Meta.fields
    left_out = ["account", "travel_hours"]  # These are for turnouts, which share the model.
    columns = ["name", "site", "route", "position", "kind", "condition", "checked_on"]
    search = ["name"]
    filters = ["route"]
    aliases = {"name": ("gauge", "gage")}
    form = GaugeForm
    row_actions = {"Log": "gauge-log"}

    def changed(self, district: District, rows: Iterable[Gauge]) -> None:
        """A logged stage is read through the rating as it now stands."""
        gauge_ids = {gauge.pk for gauge in rows} - {None}
        channels_changed(district, mapped_channels(district).filter(gauge__in=gauge_ids))


class TurnoutShares(Register):
    model = TurnoutShare
    path = "round/turnouts/shares"
    purpose = "Other accounts' parts of a turnout's water. The rest goes to its own account."
    fields = columns = ["turnout", "account", "share_pct", "held_from", "held_until"]
    search = ["turnout__name", "account__number", "account__name"]
    filters = ["turnout"]

    def changed(self, district: District, rows: Iterable[TurnoutShare]) -> None:
        changed = ChangedDays()
        for share in rows:
            changed.add(share.turnout_id, share.span)
        changed.redo(district)


class Routes(Register):
    model = Route
    path = "round/routes"
    purpose = "The rounds that ditch riders make. Each turnout and gauge names its route and stop."
    fields = ["name", "rider"]
    columns = ["name", "rider", "stop_count"]
    computed = [Column("stop_count", "Stops")]
    search = ["name"]
    aliases = {"name": ("route",)}
    access = OFFICE
    has_detail_page = True

    def listed(self, district: District) -> QuerySet[Route]:
        routes = self.rows(district).select_related("rider__user")
        return routes.annotate(stop_count=Count("stops")).order_by("name")
