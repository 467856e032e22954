"""Stations that would pay less by pumping at other hours, into storage that they have or lack."""

from collections.abc import Iterator

from analysis.calc.ranges import roughly
from analysis.findings.finding import Finding, Gap, Kind
from analysis.findings.gaps import MOST_NAMES
from analysis.findings.study import Study
from analysis.scheduling.worth_results import GroupWorth, MoreStorage, Option
from analysis.scheduling.worth_words import storage_sentence, to_measure, with_tariff
from core.tables.table import counted

ASSUMED = (
    "Someone switches the pumps by each week's schedule, and the pools may be used between their "
    "limits. Prices are today's. No saving of energy is counted."
)


def schedules(study: Study) -> Iterator[Finding]:
    for group in study.worth.groups if study.worth else ():
        other = group.other_tariff
        if other:
            yield _scheduled(study, group, other)
        # A sure change of tariff holds the schedule's saving too, so the two are one finding.
        if group.options and not (other and other.is_sure):
            yield _scheduled(study, group, group.options[0])
        yield from (_stored(study, size) for size in group.storage if size.is_suggested)


def scheduling_gaps(study: Study) -> Iterator[Gap]:
    if study.worth is None:
        return
    url = study.url("schedule-worth")
    for left_out in study.worth.left_out[:MOST_NAMES]:
        yield Gap(
            f"What a schedule would save at {left_out.station} is not known. {left_out.reason}", url
        )
    if count := study.worth.unstudied:
        stations = counted(count, "more station")
        yield Gap(f"Only the dearest stations were scheduled here. Look at {stations}.", url)


def _scheduled(study: Study, group: GroupWorth, option: Option) -> Finding:
    say, saved = study.say, option.saved_cost
    kind, title = Kind.SCHEDULE, f"Pump by a schedule at {group.name}"
    about = [f"station:{pk}" for pk in group.station_ids]
    about += [f"meter:{pk}" for pk in group.meter_ids]
    evidence = "Storage lets the pumps run when power costs less."
    assumptions = ASSUMED
    if option.tariff:
        kind, title = Kind.SCHEDULE_TARIFF, f"{title}, {with_tariff(option)}"
        about.append(f"tariff:{option.tariff_id}")
        alone = say(roughly(abs(option.unscheduled_cost)), "cost")
        outcome = "save only" if option.unscheduled_cost > 0 else "cost an extra"
        evidence += f" Without a schedule, {option.tariff} would {outcome} {alone} a year."
        assumptions += " The utility allows the move."
    if group.already_saved_cost >= 0.01 * group.paid_cost:
        already = say(roughly(group.already_saved_cost), "cost")
        evidence += f" The {already} a year that their hours save already is not counted."
    return Finding.of(
        kind,
        title,
        saved,
        evidence=evidence,
        working=f"{say(group.paid_cost, 'cost')} − {say(group.paid_cost - saved.likely, 'cost')}",
        assumptions=assumptions,
        url=study.url("schedule-worth"),
        saved_cost_by_station=_shared_out(option),
        about=about,
        to_measure=to_measure(option.doubt, group.name),
        is_in_doubt=bool(option.doubt),
    )


def _shared_out(option: Option) -> dict[int, float]:
    """One station may pay more so that another pays much less, and `ranked` takes no loss."""
    gains = {pk: cost for pk, cost in option.saved_cost_by_station.items() if cost > 0}
    whole_cost = sum(gains.values())
    return {pk: option.saved_cost.likely * cost / whole_cost for pk, cost in gains.items()}


def _stored(study: Study, size: MoreStorage) -> Finding:
    """Always a lead, since it has no price."""
    return Finding.of(
        Kind.STORAGE,
        f"Add storage in {size.area}",
        size.saved_cost,
        evidence=storage_sentence(size, study.district.units),
        working="",
        assumptions=ASSUMED,
        url=study.url("schedule-worth"),
        about=[f"area:{size.area_id}"],
        to_measure=f"Get a price for storage in {size.area}.",
        is_in_doubt=True,
    )
