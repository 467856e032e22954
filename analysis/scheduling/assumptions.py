"""What a reader should know of the stations and pools behind a schedule."""

from analysis.scheduling.layout import Movable
from core.tables.table import counted
from districts.land.wholes import Wholes
from pumps.models import Station
from records.models import Gauge, Pool, Site
from records.pools.switching import rule_of

SAME_STORAGE_AF = 0.01


def station_notes(own: Movable) -> list[str]:
    station, rule = own.station, rule_of(own.station)
    limits = (
        f"Each pump runs at least {counted(rule.least_run_minutes, 'minute')}, rests at least "
        f"{rule.least_rest_minutes} and starts at most {counted(rule.most_starts_a_day, 'time')} "
        "a day."
    )
    if rule.pk is None:
        limits += " This is assumed, as is someone to switch at any hour: it has no switching rule."
    notes = [limits]
    if rule.weekday_away_from is not None or rule.weekend_away_from is not None:
        notes.append("Nothing is switched in the hours when nobody is there.")
    if rule.control_from is not None:
        hours = f"{rule.control_from:02}:00 to {rule.control_until:02}:00"
        notes.append(f"Nothing runs from {hours} on the days of load control.")
    for pump in own.curves.pumps:
        if not pump.available:
            notes.append(f"Pump {pump.name} is left out: it is out of service.")
    notes += [*station.curve_notes(), *own.prices.notes]
    return [f"{station}: {' '.join(notes)}"]


def pool_cautions(pool: Pool, wholes: Wholes, area_id: int) -> list[str]:
    cautions, area = [], wholes.rows[area_id]
    if abs(area.storage_af - pool.usable_af) > SAME_STORAGE_AF:
        cautions.append(
            f"The reservoir storage of {area} is no longer the room in {pool}. This schedule goes "
            "by the pool, and the season plan by the area. Save the pool again to make them agree."
        )
    for station in Station.objects.of(pool.district).filter(service_area=None):
        if wholes.of(station.draws_from_id) == area_id:
            cautions.append(
                f"{station} draws from {area} but supplies no service area, so what it takes from "
                f"{pool} is left out. Open Pumps > Links to say what it feeds."
            )
    gauges = Gauge.objects.of(pool.district).select_related("service_area", "station__service_area")
    for gauge in gauges.filter(site__in=(Site.CANAL_HEAD, Site.RECOVERY, Site.WASTEWAY)):
        fed_id = gauge.spills_to_id if gauge.site == Site.WASTEWAY else gauge.area_id
        if wholes.of(fed_id) == area_id:
            cautions.append(
                f"Water also reaches {area} through {gauge}. This schedule pumps all of the "
                f"demand, so {pool} will be fuller than shown while that flows."
            )
    return cautions
