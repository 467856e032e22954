"""What scheduling, more storage and another tariff are worth over a year.

See docs/methods/scheduling-worth.md.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from django.utils.text import get_text_list

from analysis.facts.year import YearFacts
from analysis.scheduling.worth_options import Options
from analysis.scheduling.worth_results import GroupWorth, LeftOut, Worth
from analysis.scheduling.worth_sites import Site, linked_groups, site_of
from analysis.scheduling.worth_storage import StorageStudy
from analysis.scheduling.worth_trials import Plan, Trials
from core.errors import InputError
from districts.jobs.kinds import Progress
from pumps.models import Station
from records.models import Tariff
from records.pools.models import pools_of

MOST_STATIONS = 40
MOST_LINKED = 8  # in one group. Those that cost the least are left as they run.
MOST_AREAS = 3  # of a group, for which more storage is tried


def has_storage(facts: YearFacts) -> bool:
    """Without a query, since every pool gives its room to its area."""
    return any(area.storage_af for area in facts.records.wholes.rows.values())


def worth_of(
    facts: YearFacts,
    progress: Progress = lambda _: None,
    *,
    most_stations: int = MOST_STATIONS,
    only_with_storage: bool = False,
) -> Worth:
    """The groups with storage come first, and among them the dearest."""
    district, wholes = facts.district, facts.records.wholes
    storage_af = {area_id: pool.usable_af for area_id, pool in pools_of(district).items()}
    tariffs = list(Tariff.objects.of(district).prefetch_related("versions"))

    def lacks_storage(stations: Sequence[Station]) -> bool:
        return not any(wholes.of(station.service_area_id) in storage_af for station in stations)

    groups = sorted(linked_groups(facts), key=lacks_storage)
    if only_with_storage:
        groups = [stations for stations in groups if not lacks_storage(stations)]
    found, left_out, studied, unstudied = [], [], 0, 0
    for done, stations in enumerate(groups):
        room = min(most_stations - studied, MOST_LINKED)
        dearest = sorted(stations, key=lambda own: -(facts.stations[own.pk].cost.value or 0))
        unstudied += len(dearest[room:])
        sites = []
        for station in dearest[:room]:
            try:
                sites.append(site_of(facts, station))
            except InputError as error:
                left_out.append(LeftOut(station.pk, station.name, str(error)))
        if sites:
            studied += len(sites)
            tick = partial(progress, done / len(groups))
            found.append(_group(facts, sites, storage_af, tariffs, tick))
    return Worth(str(facts.year), found, left_out, unstudied)


def _group(
    facts: YearFacts,
    sites: list[Site],
    storage_af: Mapping[int, float],
    tariffs: Sequence[Tariff],
    tick: Callable[[], None],
) -> GroupWorth:
    """`sites` has the dearest first."""
    wholes = facts.records.wholes
    supplied_ids = {wholes.of(own.service_area_id) for own in facts.records.stations}
    trials = Trials(sites, set(filter(None, supplied_ids)), tick)
    options = Options(trials, Plan(storage_af), tariffs)
    study = StorageStudy(options)
    area_ids = list(dict.fromkeys(site.target_id for site in sites))[:MOST_AREAS]
    moving = sorted((site.station for site in options.sites), key=lambda station: station.name)
    names = [station.name for station in moving] or sorted(site.station.name for site in sites)
    return GroupWorth(
        name=str(get_text_list(names, "and")),
        station_ids=tuple(station.pk for station in moving),
        meter_ids=tuple(site.billed.meter.pk for site in options.sites),
        paid_cost=options.paid_cost(),
        already_saved_cost=max(options.paid_cost("as_it_comes") - options.paid_cost(), 0),
        options=list(options.all()),
        storage=[size for area_id in area_ids for size in study.sizes_for(wholes.rows[area_id])],
    )
