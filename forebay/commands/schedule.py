from pathlib import Path

import click

from core.documents import to_json
from core.tables.table import Column, Table
from core.units import Units
from forebay.commands.output import (
    UNIT_SYSTEMS,
    emit,
    file_argument,
    format_option,
    refusing_bad_input,
    units_option,
)
from pumps.calc.scheduling import schedule as scheduling
from pumps.calc.scheduling.schedule import Schedule
from pumps.calc.scheduling.sheet import switchings
from pumps.calc.scheduling.week import Week
from pumps.calc.scheduling.wording import (
    listed,
    shortfall_in_words,
    switch_in_words,
    visit_in_words,
)
from pumps.schedules.files import read_week


@click.command()
@file_argument
@units_option("The units of the tables. JSON is in US units. [default: us]")
@format_option
def schedule(file: Path, system: str | None, output_format: str) -> None:
    """When to run which pumps, from a schedule FILE.

    A week that cannot be met gives the schedule that falls least short, with a warning.
    """
    with refusing_bad_input(file):
        read = read_week(file.read_bytes())
        result = scheduling.schedule(read.week)
    units = UNIT_SYSTEMS[system or "us"]
    tables = [_sheet(read.week, result, units), _costs(result, units), _pools(result, units)]
    document = to_json(result) | {"saved_cost": result.saved_cost}
    emit(output_format, tables, document, [*read.warnings, *_warnings(read.week, result, units)])


def _warnings(week: Week, result: Schedule, units: Units) -> list[str]:
    warnings = []
    if result.is_impossible:
        warnings.append("No schedule can keep within every limit. This one falls least short.")
    elif result.shortfalls:
        warnings.append("No schedule was found that keeps within every limit. This is the nearest.")
    warnings += [shortfall_in_words(week, shortfall, units) for shortfall in result.shortfalls]
    if result.margin_pct < week.margin_pct:
        warnings.append(f"There is room for a margin of only {result.margin_pct:g}%.")
    for lift in result.lifts:
        if lift.needs_a_visit:
            warnings.append(visit_in_words(lift.name))
        if lift.unused_pumps:
            pumps = listed(lift.unused_pumps)
            warnings.append(f"{lift.name}: pump {pumps} cannot run within its curve and limits.")
    return warnings


def _sheet(week: Week, result: Schedule, units: Units) -> Table:
    rows = [
        {
            "time": switch.time,
            "lift": switch.lift,
            "switch": switch_in_words(switch, units),
            "running": ", ".join(switch.running) or "none",
            "flow_cfs": switch.flow_cfs,
        }
        for switch in switchings(week, result)
    ]
    columns = [
        Column("time", "When"),
        Column("lift", "Station"),
        Column("switch", "Do"),
        Column("running", "Then running"),
        Column("flow_cfs", "Flow"),
    ]
    return Table("Operator's sheet", columns, rows, units)


def _costs(result: Schedule, units: Units) -> Table:
    columns = [
        Column("cost", "This schedule"),
        Column("bound_cost", "None can cost under"),
        Column("as_it_comes_cost", "Pumping as demand comes"),
        Column("saved_cost", "Saved"),
    ]
    row = {
        "cost": result.cost,
        "bound_cost": result.bound,
        "as_it_comes_cost": result.as_it_comes_cost,
        "saved_cost": result.saved_cost,
    }
    return Table("Cost", columns, [row], units)


def _pools(result: Schedule, units: Units) -> Table:
    columns = [
        Column("name", "Pool"),
        Column("lowest_af", "Lowest", 2),
        Column("highest_af", "Highest", 2),
        Column("end_af", "At the end", 2),
    ]
    rows = [
        {
            "name": pool.name,
            "lowest_af": min(pool.stored_af),
            "highest_af": max(pool.stored_af),
            "end_af": pool.stored_af[-1],
        }
        for pool in result.pools
    ]
    return Table("Pools", columns, rows, units)
