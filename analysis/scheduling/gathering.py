"""From a district's records to the week that the solver takes."""

from collections import Counter
from datetime import datetime

import numpy as np

from analysis.scheduling.assumptions import pool_cautions, station_notes
from analysis.scheduling.documents import AskedLevel, PumpScheduleInputs, PumpScheduleRequest
from analysis.scheduling.draws import Draws
from analysis.scheduling.earlier import Expected
from analysis.scheduling.layout import Layout, Movable
from analysis.scheduling.levels import gauged_level
from analysis.scheduling.steps import Steps
from core.errors import InputError, Problem
from core.tables.table import with_unit
from districts.models import District
from pumps.calc.scheduling import week as calc
from pumps.calc.scheduling.checks import check_week
from pumps.calc.scheduling.open_flows import open_points
from pumps.models import Pump
from records.models import Pool
from records.pools.switching import switching_of

FAR_OVER_FULL = 1.5  # A level of this many times a pool's most is a slip.


class Gatherer:
    def __init__(
        self, district: District, asked: PumpScheduleRequest, start: datetime, expected: Expected
    ) -> None:
        self.district, self.asked, self.expected = district, asked, expected
        self.steps = Steps(start, asked.step_minutes, asked.days * 24 * 60 // asked.step_minutes)
        self.layout = Layout(district, self.steps)
        self.typed = {level.area: level for level in asked.levels}
        self.names = _distinct_names(self.layout.pools)
        self.notes: list[str] = []
        self.cautions: list[str] = []

    def inputs(self) -> PumpScheduleInputs:
        layout = self.layout
        if refusals := layout.refusals():
            raise InputError(*refusals)
        self._check_ids()
        draws = Draws(self.district, layout)
        week = calc.Week(
            start=self.steps.start,
            step_minutes=self.steps.minutes,
            steps=self.steps.count,
            pools=tuple(self._pool(area_id, draws) for area_id in layout.pools),
            lifts=tuple(self._lift(own) for own in layout.movable.values()),
            margin_pct=self.asked.margin_pct,
        )
        check_week(week)
        for own in layout.movable.values():
            self.notes += station_notes(own)
        for area_id, pool in layout.pools.items():
            self.cautions += pool_cautions(pool, layout.wholes, area_id)
        return PumpScheduleInputs(
            week=week,
            ends_at=self.steps.end,
            time_zone=self.district.time_zone,
            area_ids=list(layout.pools),
            station_ids=[station.pk for station in layout.movable],
            can_gain=layout.can_gain,
            followers=draws.followers(),
            cautions=[*self.cautions, *layout.obstacles.values(), *draws.cautions],
            notes=[*draws.notes, *self.notes],
            note=self.asked.note,
        )

    def _check_ids(self) -> None:
        if self.typed.keys() - self.layout.all_pools.keys():
            raise InputError(Problem("there is no such service area with a pool", column="levels"))
        pump_ids = set(Pump.objects.of(self.district).values_list("pk", flat=True))
        if set(self.asked.running) - pump_ids:
            raise InputError(Problem("there is no such pump", column="running"))

    def _pool(self, area_id: int, draws: Draws) -> calc.Pool:
        pool = self.layout.pools[area_id]
        typed = self.typed.get(area_id, AskedLevel(area_id))
        start_af = self._level_af(area_id, typed.level_af)
        if start_af > FAR_OVER_FULL * pool.max_af:
            raise InputError(
                f"{pool} holds at most {self._volume(pool.max_af)}, so a level of "
                f"{self._volume(start_af)} cannot be right"
            )
        if typed.target_af is not None and not pool.min_af <= typed.target_af <= pool.max_af:
            limits = f"{self._volume(pool.min_af)} to {self._volume(pool.max_af)}"
            raise InputError(f"give {pool} a target from {limits}")
        # Planning again keeps the target, which would otherwise drift with each day's level.
        targets_af = (typed.target_af, pool.target_af, self.expected.targets_af.get(area_id))
        end_af = next((target_af for target_af in targets_af if target_af is not None), start_af)
        return calc.Pool(
            name=self.names[area_id],
            min_af=pool.min_af,
            max_af=pool.max_af,
            start_af=start_af,
            end_af=min(max(end_af, pool.min_af), pool.max_af),
            demand_cfs=tuple(draws.demand_cfs[area_id].tolist()),
            added_head_ft=tuple((af, ft) for af, ft in pool.added_head_ft),
        )

    def _level_af(self, area_id: int, typed_af: float | None) -> float:
        """As typed, else fresh from its gauge, else as expected, else stale from its gauge."""
        pool = self.layout.pools[area_id]
        if typed_af is not None:
            self.notes.append(f"{pool} starts with {self._volume(typed_af)}, as typed.")
            return typed_af
        gauged = gauged_level(pool, self.steps.start)
        expected_af = self.expected.levels_af.get(area_id)
        if expected_af is not None and not (gauged and gauged.is_fresh):
            self.cautions.append(
                f"{pool} has no fresh reading, so it starts with {self._volume(expected_af)}, "
                "where the last schedule expects it. Check the level."
            )
            return expected_af
        if gauged is None:
            raise InputError(f"give what {pool} holds now, since no recent reading says")
        words = (
            f"{pool} starts with {self._volume(gauged.volume_af)}, by {gauged.gauge} "
            f"{gauged.age_in_words} before the start."
        )
        if gauged.is_fresh:
            self.notes.append(words)
        else:
            self.cautions.append(f"{words} It may have moved since, so check the level.")
        return gauged.volume_af

    def _lift(self, own: Movable) -> calc.Lift:
        station, steps = own.station, self.steps
        target_id, source_id = self.layout.area_of(station), self.layout.source_of(station)
        lag_steps = round(self.layout.pools[target_id].travel_hours * 60 / steps.minutes)
        running = self._running(own)
        self._question_running(own, running)
        return calc.Lift(
            station=own.curves,
            source=self.names[source_id] if source_id else None,
            target=self.names[target_id],
            cost_per_kwh=tuple(own.prices.cost_per_kwh),
            demand_charges=tuple(own.prices.demand_charges),
            lag_steps=lag_steps,
            on_the_way_cfs=self._on_the_way_cfs(own, running, lag_steps),
            switching=switching_of(station, steps.start, steps.minutes, steps.count, running),
            spare_pumps=True,
        )

    def _running(self, own: Movable) -> list[str]:
        """Of the pumps that are in service and have curves."""
        names = {pump.name for pump in own.station.pumps.all() if pump.pk in self.asked.running}
        if not self.asked.running and own.station.pk in self.expected.steps:
            names = set(self.expected.steps[own.station.pk][-1].pumps)
        return [pump.name for pump in own.curves.pumps if pump.available and pump.name in names]

    def _question_running(self, own: Movable, running: list[str]) -> None:
        for pump in own.station.pumps.all():
            if pump.pk in self.asked.running and pump.name not in running:
                self.cautions.append(
                    f"Pump {pump.name} at {own.station} is said to be running, but is out of "
                    "service or has no curve. Stop it: this schedule does not count on it."
                )

    def _on_the_way_cfs(self, own: Movable, running: list[str], lag_steps: int) -> float:
        """By the last schedule, or else as though what is running has been wide open."""
        if not lag_steps:
            return 0
        if not self.asked.running and own.station.pk in self.expected.steps:
            lately = self.expected.steps[own.station.pk][-lag_steps:]
            return sum(step.flow_cfs for step in lately) / len(lately)
        if not running:
            return 0
        lineup = np.array([[pump.name in running for pump in own.curves.pumps]])
        flow_cfs, _ = open_points(own.curves, lineup, np.zeros(1))
        return float(np.nan_to_num(flow_cfs[0, 0]))

    def _volume(self, volume_af: float) -> str:
        return with_unit(volume_af, "af", self.district.units)


def _distinct_names(pools: dict[int, Pool]) -> dict[int, str]:
    """An area's bare storage goes by the area's name, which another area's pool may have."""
    times = Counter(pool.name for pool in pools.values())
    return {
        area_id: pool.name if times[pool.name] == 1 else f"{pool.name} ({pool.service_area})"
        for area_id, pool in pools.items()
    }
