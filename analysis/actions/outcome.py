"""What came of one action, or of several that are measured together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from analysis.calc.ranges import Range, capital_recovery_factor, summed
from analysis.calc.savings.verdicts import Hopes, Verdict
from analysis.calc.savings.wording import range_in_words, when_known
from analysis.models.actions import Action, Saves
from core.charts.chart import Chart
from core.tables.table import Table, with_unit
from core.units import Units
from districts.models import District


@dataclass(frozen=True)
class Outcome:
    """`saved_` figures are for the days `measured`, and `yearly_cost` for a usual year."""

    actions: list[Action]
    verdict: Verdict
    answer: str
    known_by: date | None = None
    measured_from: date | None = None
    measured_through: date | None = None
    saved_kwh: Range | None = None
    saved_af: Range | None = None
    saved_cost: Range | None = None
    yearly_kwh: Range | None = None
    yearly_cost: Range | None = None
    cautions: list[str] = field(default_factory=list)
    method: list[str] = field(default_factory=list)
    table: Table | None = None
    chart: Chart | None = None

    @classmethod
    def unmeasured(cls, actions: list[Action], reason: str) -> "Outcome":
        return cls(actions, Verdict.UNMEASURED, f"The saving cannot be measured. {reason}")

    @property
    def title(self) -> str:
        return "; ".join(action.title for action in self.actions)

    @property
    def done_on(self) -> date:
        return max(action.done_on or date.min for action in self.actions)

    @property
    def promised_cost(self) -> Range | None:
        return promise_of(self.actions)

    @property
    def cost(self) -> float | None:
        costs = [float(action.cost) for action in self.actions if action.cost is not None]
        return sum(costs) if costs else None


def promise_of(actions: Sequence[Action]) -> Range | None:
    forecasts = [action.forecast for action in actions if action.forecast]
    return summed(forecasts) if forecasts else None


def hopes_of(actions: Sequence[Action], district: District) -> Hopes:
    """In dollars a year. A lower peak is not measured, so it is not held against the work."""
    is_water = actions[0].saves == Saves.WATER
    life_years = district.lining_life_years if is_water else district.repair_life_years
    cost = sum(float(action.cost or 0) for action in actions)
    to_pay = cost * capital_recovery_factor(district.interest_pct, life_years)
    promise = promise_of(actions)
    if promise is None:
        return Hopes(to_pay=to_pay)
    demand_cost = sum(float(action.forecast_demand_cost or 0) for action in actions)
    return Hopes(
        promised=max(promise.likely - demand_cost, 0),
        least_promised=max(promise.low - demand_cost, 0),
        to_pay=max(to_pay - demand_cost, 0),
    )


def verdict_in_words(
    actions: Sequence[Action],
    verdict: Verdict,
    units: Units,
    *,
    yearly_cost: Range | None,
    known_by: date | None = None,
) -> str:
    if verdict is Verdict.TOO_EARLY:
        return f"It is too early to tell. {when_known(known_by)}"
    if verdict is Verdict.UNMEASURED:
        return (
            "The saving, if any, is too small to tell from the scatter. Reading the flow meter on "
            "the days that the power meter is read would narrow the range."
        )
    opening = {
        Verdict.PROVEN: "The saving is proven",
        Verdict.FELL_SHORT: "It fell short",
        Verdict.DID_NOT_PAY: "It did not pay",
    }[verdict]
    if yearly_cost is None:
        return f"{opening}."
    if yearly_cost.low > 0:
        text = f"{opening}: it saves {range_in_words(yearly_cost, 'cost', units, ' a year')}"
    elif yearly_cost.high > 0:
        most = with_unit(yearly_cost.rounded().high, "cost", units, 0)
        text = f"{opening}: it saves at most {most} a year, and perhaps nothing"
    else:
        text = f"{opening}: it saves nothing"
    if promise := promise_of(actions):
        text += f", where {with_unit(promise.likely, 'cost', units, 0)} was promised"
    return f"{text}."
