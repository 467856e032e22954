"""A fix in the canals: the water that came into an area, for the water that it passed on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from analysis.actions.fitted import Worth, fitted_outcome, weighted_mean
from analysis.actions.groups import Group
from analysis.actions.outcome import Outcome
from analysis.calc.estimates import Basis, added
from analysis.calc.ranges import NOTHING, Range
from analysis.calc.savings.periods import Period
from analysis.calc.savings.saving import Saving
from analysis.calc.savings.wording import WATER
from analysis.facts.year import YearFacts
from analysis.findings.finding import Kind
from analysis.findings.sources import Sources
from analysis.models.decisions import parts_of
from core.periods import DAY

READINGS_LAG = 7 * DAY  # Until then, a month's last days may be gauged at one end alone.
PRICED_SHARE = 0.05  # of each month's water, that is taken out to find its price


def water_outcome(group: Group, area_id: int, years: Sequence[YearFacts]) -> Outcome:
    district = years[0].district
    last_day = district.today() - READINGS_LAG
    periods = [
        period
        for facts in years
        for period in _measured_months(facts, area_id)
        if period.span.overlap(group.days) == period.span and period.span.last <= last_day
    ]
    if not periods:
        reason = (
            f"Gauge all the water that enters {years[0].areas[area_id].name} and all that it "
            "delivers or passes on, month by month, for a season before the work and one after."
        )
        return Outcome.unmeasured(group.actions, reason)
    saving = Saving.of(periods, group.work)
    catching_id = _area_that_caught_its_spill(area_id, years)
    # Of an area's spills, the one that other land catches comes first, and so has the plain key.
    stops_it = any(parts_of(action.finding_key)[0] == Kind.SPILL for action in group.actions)
    worth = _worth(area_id, years, saving, made_up_in=catching_id if stops_it else None)
    outcome = fitted_outcome(district, group, saving, subject=WATER, worth=worth)
    if catching_id and not stops_it:
        caution = (
            f"This area spills into {years[0].areas[catching_id].name}. If the work cut that "
            "spill, more may now be pumped there, which is not taken off."
        )
        return replace(outcome, cautions=[*outcome.cautions, caution])
    return outcome


def _area_that_caught_its_spill(area_id: int, years: Sequence[YearFacts]) -> int | None:
    streams = years[0].flows.gauged_streams
    return next((own.target for own in streams if own.source == area_id and own.target), None)


def _measured_months(facts: YearFacts, area_id: int) -> Iterator[Period]:
    """What is lifted again counts as delivered, so a fix above is not counted here as well."""
    flows = facts.flows
    level = next(level for level in facts.records.levels if level.area.pk == area_id)
    for index, month in enumerate(facts.areas[area_id].months):
        relifted = [flows.pumped[station][index] for station in level.relifts]
        passed_on = added([month.delivered_af, *relifted, flows.stored[area_id][index]])
        if month.inflow_af.basis is Basis.MEASURED and passed_on.basis is Basis.MEASURED:
            yield Period(flows.periods[index], float(month.inflow_af), float(passed_on))


def _worth(
    area_id: int, years: Sequence[YearFacts], saving: Saving, *, made_up_in: int | None
) -> Worth:
    """At what pumping takes now, so that a repair in the same years is not counted again."""
    periods = saving.sides.after or saving.sides.before
    inflows_af = {period.span: period.used for period in periods}
    prices, energies = [], []
    for facts in years:
        sources = Sources(facts)
        volumes = [PRICED_SHARE * inflows_af.get(month, 0) for month in sources.periods]
        if not (volume_af := sum(volumes)):
            continue
        cost = sources.saving(area_id, list(map(Range.exactly, volumes)), made_up_in).cost
        if cost != NOTHING:
            prices.append((cost * (1 / volume_af), volume_af))
        if kwh_per_af := facts.areas[area_id].inflow_kwh_per_af:
            if made_up_in:
                kwh_per_af -= facts.areas[made_up_in].inflow_kwh_per_af or 0
            energies.append((Range.exactly(kwh_per_af), volume_af))
    energy = weighted_mean(energies)
    return Worth(cost=weighted_mean(prices), kwh=energy.likely if energy else None)
