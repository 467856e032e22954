"""Which stations can be scheduled, and why each of the others cannot."""

from dataclasses import dataclass

from analysis.scheduling.steps import Steps
from core.errors import InputError
from core.web.forms import sentence
from districts.jobs.bounds import check_count
from districts.land.wholes import Wholes
from districts.models import District
from pumps.calc.checks import check_station
from pumps.calc.scheduling.checks import MOST_LIFTS
from pumps.calc.station import Station as Curves
from pumps.models import Station
from pumps.stations.network import Level, levels_from_the_top
from records.energy.step_prices import StepPrices, step_prices
from records.pools.models import pools_of

NO_STORAGE = (
    "There is nothing to gain by scheduling, because no station has a pond, a reservoir or a canal "
    "pool to fill. Water must then be pumped at the moment when it is wanted."
)
FLAT_PRICES = (
    "There is nothing to gain by moving the pumping, because power costs the same at every hour of "
    "these days and there is no demand charge."
)


@dataclass(frozen=True)
class Movable:
    """A station whose pumping can move."""

    station: Station
    curves: Curves
    prices: StepPrices


class Layout:
    """Raises InputError where the lifts go round in a circle, or are too many."""

    def __init__(self, district: District, steps: Steps) -> None:
        self.steps = steps
        self.wholes = Wholes(district)
        self.levels: dict[int, Level] = {own.area.pk: own for own in levels_from_the_top(district)}
        self.all_pools = pools_of(district)
        self.movable: dict[Station, Movable] = {}
        self.obstacles: dict[Station, str] = {}  # of those that have a pool to fill
        filling = sum(len(self.levels[area_id].stations) for area_id in self.all_pools)
        check_count(filling, MOST_LIFTS, "stations that fill pools")
        # From the river up, since a station can move only if the one below it can.
        for area_id in reversed(self.levels):
            if area_id in self.all_pools:
                for station in self.levels[area_id].stations:
                    self._consider(station)
        self.pools = {
            area_id: self.all_pools[area_id]
            for area_id in reversed(self.levels)
            if self._is_scheduled(area_id)
        }

    @property
    def can_gain(self) -> bool:
        prices = [own.prices for own in self.movable.values()]
        return any(own.is_timed or own.demand_charges for own in prices)

    def refusals(self) -> list[str]:
        """Why there can be no schedule at all, if there cannot."""
        if self.movable:
            return []
        return list(self.obstacles.values()) or [NO_STORAGE]

    def area_of(self, station: Station) -> int:
        """The whole area that it supplies."""
        assert station.service_area_id is not None
        return self.wholes.of(station.service_area_id)

    def source_of(self, station: Station) -> int | None:
        """The whole area that it draws from, unless that is filled by gravity alone."""
        area_id = self.wholes.of(station.draws_from_id)
        return area_id if area_id and self.levels[area_id].stations else None

    def pools_below(self, station: Station) -> list[int]:
        """The scheduled pools that it draws on, directly or through stations that follow it."""
        area_id = self.source_of(station)
        if area_id is None:
            return []
        if area_id in self.pools:
            return [area_id]
        return [pk for lower in self.levels[area_id].stations for pk in self.pools_below(lower)]

    def _is_scheduled(self, area_id: int) -> bool:
        return any(station in self.movable for station in self.levels[area_id].stations)

    def _consider(self, station: Station) -> None:
        lacks = []
        try:
            curves = station.for_solver()
            check_station(curves)
        except InputError as error:
            lacks += [sentence(str(problem)) for problem in error.problems]
        try:
            prices = step_prices(station, self.steps.start, self.steps.minutes, self.steps.count)
        except InputError as error:
            lacks += [sentence(str(problem)) for problem in error.problems]
        if obstacle := self._obstacle_below(station):
            lacks.append(obstacle)
        if lacks:
            self.obstacles[station] = " ".join([f"{station} cannot be scheduled.", *lacks])
        else:
            self.movable[station] = Movable(station, curves, prices)

    def _obstacle_below(self, station: Station) -> str:
        area_id = self.source_of(station)
        if area_id is None or self._is_scheduled(area_id):
            return ""
        level = self.levels[area_id]
        lower = " and ".join(own.name for own in level.stations)
        if area_id in self.all_pools:
            return f"It draws from {level.area}, which {lower} cannot yet be scheduled to fill."
        return (
            f"It draws from {level.area}, which has no storage, so moving its pumping would move "
            f"that of {lower} too. Enter a pool for {level.area}, even if it is only the rise and "
            "fall that the canal can take."
        )
