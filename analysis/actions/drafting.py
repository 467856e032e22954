"""The action that stands for a finding: where its work is, and what it is forecast to save."""

from decimal import Decimal
from typing import Any

from analysis.findings.finding import FACTORS, SCHEDULES, Finding, Gap, Kind
from analysis.models.actions import Action, Saves, State
from analysis.models.decisions import Decisions, ids_in
from districts.models import District, ServiceArea
from pumps.models import Pump, Station
from records.models import Bill, PowerMeter, Reach

SAVES = {
    **{kind: Saves.ENERGY for kind, factor in FACTORS.items() if factor == "energy"},
    Kind.SPILL: Saves.WATER,
    Kind.REACH: Saves.WATER,
    # Growers who take less lower the deliveries too, so the canals' fit would show no saving.
    Kind.USERS: Saves.OTHER,
    Kind.TARIFF: Saves.TARIFF,
    **dict.fromkeys(SCHEDULES, Saves.TARIFF),  # Moved load is measured by pricing too.
    Kind.BILL: Saves.REFUND,
}


def action_for(district: District, found: Finding | Gap) -> Action:
    """Unsaved. Work that is done stays on the record, so taking it up again is a new action."""
    action = Decisions(district).on(found.key)
    if action is None or action.state == State.DONE:
        assert found.kind is not None
        title = found.task if isinstance(found, Gap) and not found.title else found.title
        action = Action(
            district=district,
            title=title[:300],
            saves=SAVES.get(found.kind, Saves.OTHER),
            raised_on=district.today(),
            finding_key=found.key,
        )
        _place(action)
    # A lead promises nothing, and part of a finding does not speak for the whole.
    if isinstance(found, Finding) and found.key == action.finding_key:
        action.forecast_cost = _dollars(found.saving.likely)
        action.forecast_low_cost = _dollars(found.saving.low)
        action.forecast_high_cost = _dollars(found.saving.high)
        action.forecast_demand_cost = _dollars(found.demand_cost) if found.demand_cost else None
        action.forecast_capital_cost = _dollars(found.capital_cost) if found.capital_cost else None
    return action


def _dollars(cost: float) -> Decimal:
    return Decimal(max(round(cost), 0))


def _place(action: Action) -> None:
    def named(model: Any, name: str) -> list[Any]:
        ids = ids_in(action.finding_key, name)
        return list(model.objects.of(action.district).filter(pk__in=ids))

    pumps, meters = named(Pump, "pump"), named(PowerMeter, "meter")
    action.pump = _only(pumps)
    action.station = _only([*named(Station, "station"), *(pump.station for pump in pumps)])
    areas = [*named(ServiceArea, "area"), *(own.service_area for own in named(Reach, "reach"))]
    action.service_area = _only(areas)
    action.meter = _only([*meters, *(bill.meter for bill in named(Bill, "bill"))])
    action.old_tariff = _only([meter.tariff for meter in meters])


def _only(rows: list[Any]) -> Any:
    """The row, if they are all the same one."""
    return rows[0] if len(set(rows)) == 1 else None
