from collections.abc import Iterable
from typing import Any

from core.tables.table import Column
from core.units import Quantity
from core.web.forms import PointsField, shown
from core.web.measures import Measure
from districts.forms import RowForm
from districts.models import District
from districts.registers.register import Register
from records.models import Pool, SwitchingRule
from records.pools.models import set_storage


class PoolForm(RowForm):
    added_head_ft = PointsField(label="Added head", width=2, required=False)

    class Meta:
        model = Pool
        fields = ["name", "service_area", "min_af", "max_af", "target_af", "gauge"]
        fields += ["travel_hours", "added_head_ft"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.volume, self.head = self.units[Quantity.VOLUME], self.units[Quantity.HEAD]
        points = self.fields["added_head_ft"]
        assert isinstance(points, PointsField)
        points.measures = [Measure("volume_af", self.units), Measure("head_ft", self.units)]
        points.help_text = (
            "Only where a fuller pool is harder to pump into. One row to a line: "
            f"{self.volume.symbol} held, then {self.head.symbol} added to the system curve."
        )
        self.initial["added_head_ft"] = "\n".join(
            f"{shown(volume_af, self.volume)}\t{shown(head_ft, self.head)}"
            for volume_af, head_ft in self.instance.added_head_ft
        )

    def clean_added_head_ft(self) -> list[list[float]]:
        return [
            [self.volume.to_stored(volume), self.head.to_stored(head)]
            for volume, head in self.cleaned_data["added_head_ft"]
        ]


class Pools(Register):
    model = Pool
    path = "pumps/when/pools"
    purpose = "The ponds, reservoirs and canal pools in which pumped water can wait."
    fields = columns = ["name", "service_area", "min_af", "max_af", "target_af", "gauge"]
    search = ["name", "service_area__name"]
    form = PoolForm
    aliases = {"name": ("pool", "pond", "reservoir")}

    def changed(self, district: District, rows: Iterable[Any]) -> None:
        set_storage(district, [pool.service_area_id for pool in rows])


class SwitchingRules(Register):
    model = SwitchingRule
    path = "pumps/when/switching"
    purpose = "How often each station's pumps may be switched, and the hours in which they cannot."
    fields = ["station", "least_run_minutes", "least_rest_minutes", "most_starts_a_day"]
    columns = [*fields, "weekday_away", "weekend_away", "control"]
    computed = [
        Column("weekday_away", "Nobody there on weekdays"),
        Column("weekend_away", "Nobody there at weekends"),
        Column("control", "Load control"),
    ]
    search = ["station__name"]

    def cell(self, district: District, row: Any, name: str) -> Any:
        if name == "station":
            return row.station.name  # The first column links to the rule, not to the station.
        if name in self.fields:
            return super().cell(district, row, name)
        first, until = getattr(row, f"{name}_from"), getattr(row, f"{name}_until")
        return "" if first is None else f"{first:02}:00 to {until:02}:00"
