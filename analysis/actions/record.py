"""The savings record: every finished action, measured once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from analysis.actions.energy import energy_outcome
from analysis.actions.groups import Fix, Group, grouped
from analysis.actions.outcome import Outcome
from analysis.actions.tariffs import tariff_outcome
from analysis.actions.water import water_outcome
from analysis.actions.years import Years
from analysis.calc.ranges import Range, summed
from analysis.models.actions import Action, Saves, State
from analysis.models.decisions import ids_in
from core.errors import InputError
from core.web.forms import sentence
from districts.land.wholes import Wholes
from districts.models import District
from records.models import PowerMeter

WHY_NOT_MEASURED = {
    Saves.ENERGY.value: "Say at which station the work was done.",
    Saves.WATER.value: "Say in which service area the work was done.",
    Saves.TARIFF.value: "Say which meter changed its tariff.",
    Saves.REFUND.value: "A refund comes once, so look for it on the next bills.",
    Saves.OTHER.value: "Only energy, water lost in the canals and tariffs can be measured.",
}


@dataclass(frozen=True)
class SavingsRecord:
    """Its totals are of the work that has a verdict, with the misses."""

    outcomes: list[Outcome]

    @property
    def settled(self) -> list[Outcome]:
        return [own for own in self.outcomes if own.verdict.is_settled and own.yearly_cost]

    @property
    def promised_cost(self) -> float:
        return sum(own.promised_cost.likely for own in self.settled if own.promised_cost)

    @property
    def yearly_cost(self) -> Range:
        """The ends are added, which is cautious, since the ranges share their prices."""
        return summed(own.yearly_cost for own in self.settled if own.yearly_cost)

    @property
    def saved_cost(self) -> Range:
        return summed(own.saved_cost for own in self.settled if own.saved_cost)


class Measurer:
    """Of the work that was done by `until`, and by the records up to that day."""

    def __init__(self, district: District, until: date | None = None) -> None:
        self.district = district
        self.until = min(until or date.max, district.today())
        self.years = Years(district)

    @cached_property
    def groups(self) -> list[Group]:
        done = Action.objects.of(self.district).filter(state=State.DONE, done_on__lte=self.until)
        fixes = defaultdict(list)
        for action in done.select_related("station", "pump__station", "old_tariff"):
            fixes[action.saves].append(Fix(action, action.done_on, self._places(action)))
        return [group for alike in fixes.values() for group in grouped(alike, self.until)]

    def outcome_of(self, action: Action) -> Outcome | None:
        group = next((group for group in self.groups if action in group.actions), None)
        return self.measure(group) if group else None

    def measure(self, group: Group) -> Outcome:
        first = group.actions[0]
        if not group.places:
            return Outcome.unmeasured(group.actions, WHY_NOT_MEASURED[first.saves])
        try:
            if first.saves == Saves.TARIFF:
                return tariff_outcome(self.district, group)
            (place,) = group.places
            years = self.years.over(group.days)
            if first.saves == Saves.WATER:
                return water_outcome(group, place, years)
            station = next(own for own in years[0].records.stations if own.pk == place)
            water_fixes = [own for own in self.groups if own.actions[0].saves == Saves.WATER]
            return energy_outcome(group, station, years, water_fixes)
        except InputError as error:
            return Outcome.unmeasured(group.actions, sentence(str(error)))

    def _places(self, action: Action) -> frozenset[int]:
        station = action.station or (action.pump.station if action.pump else None)
        places: Sequence[int | None] = []
        if action.saves == Saves.ENERGY and station:
            places = [station.pk]
        elif action.saves == Saves.WATER:
            area_id = action.service_area_id or (station.service_area_id if station else None)
            places = [self._wholes.of(area_id)]
        elif action.saves == Saves.TARIFF and action.meter_id:
            places = [action.meter_id]
        elif action.saves == Saves.TARIFF:
            meters = PowerMeter.objects.of(self.district)
            if station:
                meters = meters.filter(station=station)
            else:
                meters = meters.filter(pk__in=ids_in(action.finding_key, "meter"))
            places = list(meters.values_list("pk", flat=True))
        return frozenset(place for place in places if place)

    @cached_property
    def _wholes(self) -> Wholes:
        return Wholes(self.district)


def savings_record(district: District, until: date | None = None) -> SavingsRecord:
    """The latest work first."""
    measurer = Measurer(district, until)
    outcomes = [measurer.measure(group) for group in measurer.groups]
    return SavingsRecord(sorted(outcomes, key=lambda outcome: outcome.done_on, reverse=True))
