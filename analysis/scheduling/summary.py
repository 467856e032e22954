"""A schedule's answer in words and key figures, for its page and its PDF."""

from dataclasses import dataclass
from datetime import timedelta
from math import floor

from analysis.scheduling.documents import PumpScheduleInputs
from analysis.scheduling.layout import FLAT_PRICES
from core.periods import Span
from core.tables.table import Column, Table, format_value, with_unit
from core.units import AF_PER_CFS_HOUR, Units
from pumps.calc.scheduling.schedule import TRIED_ERROR_PCT, Schedule
from pumps.calc.scheduling.wording import listed, shortfall_in_words, time_in_words, visit_in_words

SWITCHES_NOTHING = "Forebay switches nothing. This is advice for the operator, who decides."
LEAST_SAVING_SHARE = 0.005  # Less than this is within the error of any pump's curve.
MOST_SHORTFALLS = 12  # that are told one by one
CENTS_BELOW_COST = 100


def title_of(inputs: PumpScheduleInputs) -> str:
    week = inputs.local_week
    last = week.time_of(week.steps) - timedelta(seconds=1)
    return f"Pump schedule for {format_value(Span(week.start.date(), last.date()))}"


@dataclass(frozen=True)
class Summary:
    inputs: PumpScheduleInputs
    schedule: Schedule
    units: Units

    def shortfalls(self) -> list[str]:
        found, week = self.schedule.shortfalls, self.inputs.local_week
        told = [shortfall_in_words(week, own, self.units) for own in found[:MOST_SHORTFALLS]]
        if len(found) > MOST_SHORTFALLS:
            told.append(f"There are {len(found) - MOST_SHORTFALLS} more, later on.")
        return told

    def trouble(self) -> str:
        """What stands above the shortfalls, if there are any."""
        if not self.schedule.shortfalls:
            return ""
        if self.schedule.is_impossible:
            return "No schedule can keep every pool within its limits."
        return "No schedule was found that keeps every pool within its limits."

    def answer(self) -> str:
        schedule = self.schedule
        cost = self._dollars(schedule.cost)
        if schedule.shortfalls or schedule.bound is None:
            return f"The schedule below falls least short of those found, and costs {cost}."
        if not any(step.pumps for lift in schedule.lifts for step in lift.steps):
            return "Nothing needs to be pumped in these days."
        # Rounded down, so that it stays true.
        scale = 100 if schedule.cost < CENTS_BELOW_COST else 1
        bound = self._dollars(floor(schedule.bound * scale) / scale)
        return (
            f"This schedule costs {cost}, {self._against_as_it_comes()}. "
            f"No schedule within the same limits can cost less than {bound}."
        )

    def _against_as_it_comes(self) -> str:
        saved, usual = self.schedule.saved_cost, self.schedule.as_it_comes_cost
        other = "pumping to meet demand as it comes"
        if abs(saved) <= LEAST_SAVING_SHARE * abs(usual) or usual <= 0:
            return f"which saves nothing against {other} ({self._dollars(usual)})"
        amount = f"{self._dollars(abs(saved))} ({abs(saved) / usual:.0%})"
        return f"which is {amount} {'less' if saved > 0 else 'more'} than {other}"

    def why_no_saving(self) -> str:
        schedule = self.schedule
        if not self.inputs.can_gain:
            return FLAT_PRICES
        is_dearer = schedule.saved_cost < -LEAST_SAVING_SHARE * abs(schedule.as_it_comes_cost)
        if is_dearer and not schedule.shortfalls:
            return (
                "Pumping as demand comes is priced with no margin and with pumps switched at any "
                "moment, as by a float switch. This schedule keeps to the switching rules."
            )
        return ""

    def margin(self) -> str:
        if self.schedule.shortfalls:
            return ""
        week, kept_pct = self.inputs.local_week, self.schedule.margin_pct
        if kept_pct:
            told = [f"It keeps room for demand being {kept_pct:g}% off for a day at a time."]
        else:
            told = ["It keeps no margin."]
        if kept_pct < week.margin_pct:
            told.append(f"There was no room for the {week.margin_pct:g}% that was asked for.")
        for pool in self.schedule.pools:
            ways = []
            if pool.empty_if_high is not None:
                when = time_in_words(week.time_of(pool.empty_if_high + 1))
                ways.append(f"fall below its lowest by {when} if demand is higher")
            if pool.full_if_low is not None:
                when = time_in_words(week.time_of(pool.full_if_low + 1))
                ways.append(f"overflow by {when} if demand is lower")
            outcome = ", or ".join(ways) or "stay within its limits to the end"
            told.append(
                f"With demand {TRIED_ERROR_PCT}% off throughout and no new plan, "
                f"{pool.name} would {outcome}."
            )
        return " ".join(told)

    def cautions(self) -> list[str]:
        visits = [visit_in_words(lift.name) for lift in self.schedule.lifts if lift.needs_a_visit]
        return [*visits, *self.inputs.cautions]

    def notes(self) -> list[str]:
        notes = list(self.inputs.notes)
        for lift in self.schedule.lifts:
            if lift.unused_pumps:
                notes.append(
                    f"{lift.name}: No way was found to run {listed(lift.unused_pumps)} within "
                    "the safe range."
                )
        notes.append(
            "Costs are for energy and for new peaks of demand at the scheduled stations. Fixed "
            "charges, and stations that follow their demand, cost the same either way."
        )
        return notes

    def stations(self) -> Table:
        columns = [
            Column("name", "Station"),
            Column("volume_af", "Pumped"),
            Column("energy_kwh", "Energy"),
            Column("peak_kw", "Peak", 0),
            Column("energy_cost", "Energy cost"),
            Column("demand_cost", "Demand charges"),
        ]
        hours = self.inputs.week.step_hours
        rows = [
            {
                "name": lift.name,
                "volume_af": sum(step.flow_cfs for step in lift.steps) * hours * AF_PER_CFS_HOUR,
                "energy_kwh": sum(step.power_kw for step in lift.steps) * hours,
                "peak_kw": max(step.power_kw for step in lift.steps),
                "energy_cost": lift.energy_cost,
                "demand_cost": lift.demand_cost,
            }
            for lift in self.schedule.lifts
        ]
        return Table("Scheduled stations", columns, rows, self.units)

    def followers(self) -> Table:
        columns = [
            Column("name", "Station"),
            Column("reason", "Why"),
            Column("pool", "A fixed draw on"),
            Column("volume_af", "Pumped"),
            Column("most_cfs", "Greatest flow"),
        ]
        rows = [vars(follower) for follower in self.inputs.followers]
        return Table("Stations that follow their demand", columns, rows, self.units)

    def _dollars(self, cost: float) -> str:
        return with_unit(
            cost, "cost", self.units, 2 if self.schedule.cost < CENTS_BELOW_COST else 0
        )
