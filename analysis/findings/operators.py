"""What a station's log says of the operators' choice of pumps."""

from dataclasses import replace

from analysis.calc.ranges import Range
from analysis.findings.finding import Finding, Kind
from analysis.findings.resting import pumps_to_rest
from analysis.findings.study import Study
from analysis.logged.against_rules import AgainstRules
from analysis.logged.performance import performance_in
from analysis.logged.words import choice_with_cost
from pumps.models import Station
from records.loggers.logs import mapped_channels, station_id_of

MOST_CHOICES = 3


def logged_choices(study: Study) -> dict[int, AgainstRules]:
    """By station id. A district with no logs pays one query for this."""
    station_ids = {station_id_of(channel) for channel in mapped_channels(study.district)}
    found = {}
    for station_id in filter(None, station_ids):
        if performance := performance_in(study.facts, station_id):
            found[station_id] = performance.rules
    return found


def follow_the_rules(study: Study, station: Station, rules: AgainstRules) -> Finding | None:
    """None where the log cannot put dollars on the choice of pumps."""
    price, say = rules.cost_per_kwh, study.say
    if price is None or not rules.choices or rules.is_close:
        return None
    choices = [
        choice_with_cost(choice, rules, study.district.units)
        for choice in rules.choices[:MOST_CHOICES]
    ]
    assumptions = (
        "The station lifts the same water, with its pumps as worn. It costs nothing. The log "
        f"covers {rules.seen_pct:.0f}% of the year's energy, and the rest is taken to be like it."
    )
    if station.cycles:
        assumptions += " Its storage can even out a day's flow."
    saving = rules.yearly_kwh * price
    working = f"{say(rules.yearly_kwh.likely, 'kwh')} × {say(price.likely, 'cost_per_kwh')}"
    if rested_cost := _rested_cost(study, station):
        saving = (saving - Range.exactly(rested_cost)).not_below_zero()
        working += f", less the {say(rested_cost, 'cost')} from resting its worn pump"
    finding = Finding.of(
        Kind.RULES,
        f"Run the pumps at {station} by its rules",
        saving,
        evidence=f"Its log shows that {'; '.join(choices)}.",
        working=working,
        assumptions=assumptions,
        url=study.url("station-performance", station.pk),
        saved_cost_by_station={station.pk: saving.likely},
        about=[f"station:{station.pk}"],
        to_measure=f"Test the pumps at {station}, and check its flow meter.",
    )
    if rules.stands_for_the_year:
        return finding
    return replace(finding, is_in_doubt=True, to_measure=f"Log more of the season at {station}.")


def _rested_cost(study: Study, station: Station) -> float:
    """The rules rest a worn pump too, and that saving must not be promised twice."""
    return sum(
        finding.saved_cost_by_station.get(station.pk, 0)
        for finding in pumps_to_rest(study)
        if finding.is_advice
    )
