from collections.abc import Iterable
from typing import Any

from core.tables.table import Column
from districts.models import District
from districts.registers.register import Register
from records.models import Pool, SwitchingRule
from records.pools.models import set_storage


class Pools(Register):
    model = Pool
    path = "pumps/when/pools"
    purpose = "The ponds, reservoirs and canal pools in which pumped water can wait."
    fields = columns = ["name", "service_area", "min_af", "max_af", "target_af", "gauge"]
    search = ["name", "service_area__name"]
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
