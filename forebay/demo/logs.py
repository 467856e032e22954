"""The log of the station whose operators do not follow its rules, with a logger's usual faults."""

from datetime import date

import numpy as np

from core.arrays import Flags, Floats
from core.periods import Span
from core.units import AF_PER_CFS_DAY, FT_PER_PSI, GPM_PER_CFS
from districts.models import District
from forebay.demo.layout import Area
from forebay.demo.simulation import SEED, Season, World
from pumps.calc.rules import Request, Rule, best_rules, rules_for
from pumps.models import Station
from records.calc.logs.days import Quarters
from records.calc.logs.measures import Clock, Measure
from records.calc.logs.series import Series, overlaid
from records.loggers.months import channels_changed
from records.loggers.store import new_blocks
from records.models import Channel, LoggedBlock, Logger

LOGGED_AREA = "Pillar Flat"
LOGGED_SEASONS = 2
NOISE = 0.008
SHUT_VALVE_KW = 21
GAUGE_ABOVE_RIVER_FT = 6
PRESSURE, FLOW = "Header pressure", "Main flow"
FAVOURITES = ("6", "7", "9")
QUARTERS_A_DAY = 96


def add_logs(world: World, stations: dict[str, Station], today: date) -> None:
    area = next(area for area in world.areas if area.name == LOGGED_AREA)
    station, rng = stations[area.name], np.random.default_rng(SEED)
    district = station.district
    seasons = [season for season in world.seasons if season.dates[0] < today][-LOGGED_SEASONS:]
    logs = [_season_log(district, area, season, today, rng) for season in seasons]

    logger = Logger.objects.create(district=district, name=f"{station} SCADA", clock=Clock.STANDARD)
    channels = [
        Channel(
            name=PRESSURE,
            measure=Measure.PRESSURE,
            unit="psi",
            unit_in_file="psi",
            station=station,
            other_end_ft=-GAUGE_ABOVE_RIVER_FT,
        ),
        Channel(name=FLOW, measure=Measure.FLOW, unit="gpm", unit_in_file="gpm", station=station),
    ]
    for pump in station.pumps.all():
        for measure, written in ((Measure.FLOW, "gpm"), (Measure.POWER, "kW")):
            name, unit = f"P{pump.name} {measure}", written.lower()
            channels.append(
                Channel(name=name, measure=measure, unit=unit, unit_in_file=written, pump=pump)
            )
    for channel in channels:
        channel.district, channel.logger = district, logger
        channel.save()
        series = overlaid([log[channel.name] for log in logs])
        LoggedBlock.objects.bulk_create(new_blocks(channel, series))
    channels_changed(district, channels)


def _season_log(
    district: District, area: Area, season: Season, today: date, rng: np.random.Generator
) -> dict[str, Series]:
    dates = [day for day in season.dates if day < today]
    quarters = Quarters.of(Span(dates[0], dates[-1]), district.zone)
    flows_cfs = season.pumped_af[area.name][: len(dates)] / AF_PER_CFS_DAY
    names = [f"P{pump.name} {word}" for pump in area.station.pumps for word in ("flow", "power")]
    values = {name: np.zeros(len(quarters)) for name in (PRESSURE, FLOW, *names)}

    ends = [*quarters.day_starts[1:], len(quarters)]
    for start, end, ways in zip(quarters.day_starts, ends, _ways(area, flows_cfs), strict=True):
        best, habitual = ways
        # The habit lasts for as much of the day as gives the power that the bills are for.
        extra_kw = _kw(habitual) - _kw(best)
        share = min(area.habit * _kw(best) / extra_kw, 1) if extra_kw > 0 else 0
        change = start + round(share * (end - start))
        _run(values, slice(start, change), habitual)
        _run(values, slice(change, end), best)
    noisy = {
        name: (figures * rng.normal(1, NOISE, len(figures))).round(1)
        for name, figures in values.items()
    }
    is_logged = _plant_faults(noisy, len(quarters))
    return {name: Series(quarters.edges[:-1], own).where(is_logged) for name, own in noisy.items()}


def _ways(area: Area, flows_cfs: Floats) -> list[tuple[Rule, Rule]]:
    """For each day: the best pumps, and those that run when the favourites are left on."""
    station = area.station
    requests = [Request(flow_cfs, running=FAVOURITES) for flow_cfs in flows_cfs.tolist()]
    pairs = zip(best_rules(station, flows_cfs), rules_for(station, requests), strict=True)
    return [(best, habitual if habitual.feasible else best) for best, habitual in pairs]


def _kw(rule: Rule) -> float:
    return rule.power_kw or 0


def _run(values: dict[str, Floats], quarters: slice, rule: Rule) -> None:
    values[PRESSURE][quarters] = ((rule.head_ft or 0) - GAUGE_ABOVE_RIVER_FT) / FT_PER_PSI
    values[FLOW][quarters] = rule.demand_cfs * GPM_PER_CFS
    for pump in rule.pumps:
        values[f"P{pump.name} flow"][quarters] = pump.flow_cfs * GPM_PER_CFS
        values[f"P{pump.name} power"][quarters] = pump.power_kw


def _plant_faults(values: dict[str, Floats], quarters: int) -> Flags:
    """Returns which quarters were logged at all."""
    day, is_logged = QUARTERS_A_DAY, np.ones(quarters, bool)
    if quarters > 60 * day:
        is_logged[40 * day : 41 * day + 20] = False  # The radio was down.
        values[FLOW][50 * day] *= 12
        values[FLOW][55 * day : 57 * day] = values[FLOW][55 * day]
    if quarters > 10 * day:
        # A pump that was not needed was started against a shut valve, and forgotten.
        night = slice(quarters - 6 * day, quarters - 6 * day + 20)
        idle = [name for name in values if "power" in name and not values[name][night].any()]
        values[idle[-1]][night] = SHUT_VALVE_KW
    return is_logged
