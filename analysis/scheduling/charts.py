"""Price, power and each pool's level, on one axis of time."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

from core.charts.chart import PALETTE, Chart, Colour, Panel, Series, Style
from core.tables.table import Column, Table
from core.units import Units
from pumps.calc.scheduling.schedule import Schedule
from pumps.calc.scheduling.week import Week

DESCRIPTION = "The price of power, each station's power, and what each pool holds, step by step"


class _Lines:
    """The chart's table, gathered a column at a time."""

    def __init__(self, week: Week) -> None:
        self.columns = [Column("time", "Time")]
        # Clock times without their zone, which is what both ways of drawing show as given.
        self.rows: list[dict[str, Any]] = [
            {"time": week.time_of(step).replace(tzinfo=None)} for step in range(week.steps + 1)
        ]

    def add(self, ending: str, label: str, values: Sequence[float]) -> str:
        key = f"line{len(self.columns)}_{ending}"
        self.columns.append(Column(key, label))
        for row, value in zip(self.rows, values, strict=False):
            row[key] = value
        return key


def schedule_chart(week: Week, schedule: Schedule, units: Units) -> Chart:
    lines = _Lines(week)
    is_alone = len(week.lifts) == 1
    is_one_price = len({lift.cost_per_kwh for lift in week.lifts}) == 1
    prices, powers = [], []
    for lift, planned, colour in zip(week.lifts, schedule.lifts, cycle(PALETTE), strict=False):
        if not is_one_price:
            key = lines.add("cost_per_kwh", f"Price at {lift.name}", lift.cost_per_kwh)
            prices.append(Series(key, colour, Style.LINE, lift.name))
        elif not prices:
            key = lines.add("cost_per_kwh", "Price", lift.cost_per_kwh)
            prices.append(Series(key, Colour.MONEY, Style.LINE))
        key = lines.add("kw", lift.name, [step.power_kw for step in planned.steps])
        powers.append(Series(key, Colour.ENERGY if is_alone else colour, Style.LINE, lift.name))

    panels = [Panel("Price", prices), Panel("Power", powers)]
    for pool, levels in zip(week.pools, schedule.pools, strict=True):
        held = lines.add("af", pool.name, [pool.start_af, *levels.stored_af])
        series = [Series(held, Colour.WATER, Style.LINE, "Water held")]
        for word, limit_af in (("least", pool.min_af), ("most", pool.max_af)):
            key = lines.add("af", f"{pool.name}, {word}", [limit_af] * len(lines.rows))
            series.append(Series(key, Colour.GREY, Style.DASHED, "Limits"))
        panels.append(Panel(pool.name, series))
    table = Table("The schedule, step by step", lines.columns, lines.rows, units)
    return Chart(table, panels, DESCRIPTION)
