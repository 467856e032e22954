"""The outcome of a saving that is measured by a fit, whether of energy or of water."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.actions.charts import expected_and_actual
from analysis.actions.groups import Group
from analysis.actions.outcome import Outcome, hopes_of, verdict_in_words
from analysis.calc.ranges import Range, summed
from analysis.calc.savings import wording
from analysis.calc.savings.outlook import Outlook
from analysis.calc.savings.saving import Refusal, Saving
from analysis.calc.savings.verdicts import NO_HOPES, Verdict, judge
from core.tables.table import with_unit
from districts.models import District


@dataclass(frozen=True)
class Worth:
    """Of each kWh, or each acre-foot, that is saved."""

    cost: Range | None
    kwh: float | None


def weighted_mean(prices: Sequence[tuple[Range, float]]) -> Range | None:
    whole = sum(weight for _, weight in prices)
    if whole <= 0:
        return None
    return summed(price * (weight / whole) for price, weight in prices)


def fitted_outcome(
    district: District, group: Group, saving: Saving, *, subject: wording.Subject, worth: Worth
) -> Outcome:
    units, actions = district.units, group.actions
    cautions = wording.cautions(saving, subject)
    if saving.refusal is Refusal.TOO_FEW_BEFORE:
        return Outcome.unmeasured(actions, wording.refusal_in_words(saving, subject))

    yearly_use = Outlook(saving).yearly_use
    yearly_bill = yearly_use * worth.cost.likely if worth.cost else 0
    hopes = hopes_of(actions, district).times(1 / yearly_bill) if yearly_bill > 0 else NO_HOPES
    judgement = judge(saving, hopes, today=group.until)
    verdict, known_by = judgement.verdict, judgement.known_by
    table = wording.periods_table(saving, subject, units)
    chart = expected_and_actual(saving, subject, units)
    if saving.refusal:
        reason = wording.refusal_in_words(saving, subject)
        outcome = Outcome.unmeasured(actions, reason)
        if verdict is Verdict.TOO_EARLY:
            answer = f"It is too early to tell. {reason} {wording.when_known(known_by)}"
            outcome = Outcome(actions, verdict, answer, known_by)
        return replace(outcome, cautions=cautions, table=table, chart=chart)

    yearly = saving.share * yearly_use
    yearly_cost = yearly * worth.cost if worth.cost else None
    opening = verdict_in_words(actions, verdict, units, yearly_cost=yearly_cost, known_by=known_by)
    method = wording.method(saving, subject, units)
    if worth.cost:
        price = with_unit(worth.cost.likely, f"cost_per_{subject.ending}", units)
        usual = with_unit(yearly_use, subject.ending, units, 0)
        method.append(
            f"What is saved is worth {price}, at the marginal price of power and with no credit "
            f"for a lower peak. A year's saving is the same share of a usual year's {usual}."
        )
    else:
        cautions.append("The bills have no costs, so the saving has no worth in dollars.")
    return Outcome(
        actions,
        verdict,
        answer=f"{opening} {wording.so_far(saving, subject, units)}",
        known_by=known_by,
        measured_from=saving.span_after.first,
        measured_through=saving.span_after.last,
        saved_kwh=saving.saved * worth.kwh if worth.kwh else None,
        saved_af=saving.saved if subject is wording.WATER else None,
        saved_cost=saving.saved * worth.cost if worth.cost else None,
        yearly_kwh=yearly * worth.kwh if worth.kwh else None,
        yearly_cost=yearly_cost,
        cautions=cautions,
        method=method,
        table=table,
        chart=chart,
    )
