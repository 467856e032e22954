"""The events in the last weeks of a station's log."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from urllib.parse import urlencode

import numpy as np

from analysis.calc.logged.events import DrySpell, dry_spells, new_peaks
from analysis.calc.logged.parts import PartSource
from analysis.calc.logged.slipping import slip
from analysis.calc.ranges import roughly
from analysis.logged.alerts.demand import billing_periods, peak_cost, shared_load
from analysis.logged.alerts.event import Event
from analysis.logged.gathering import LoggedStation, days_logged_at
from analysis.logged.words import pumps_called
from core.periods import DAY, Span
from core.tables.table import counted, format_value, with_unit
from core.units import KW_PER_HP
from pumps.calc.station import Control
from pumps.models import Pump, Station
from records.calc.logs.days import QUARTER_HOURS
from records.calc.logs.places import first_known
from records.models import Alert

READ_DAYS = 120  # to know what is usual
WATCHED_DAYS = 21
MOST_AT_A_STATION = 5
AROUND = timedelta(hours=6)  # of an event, on its chart
LEAST_PEAK_COST = 25


def station_events(station: Station) -> list[Event]:
    """The latest few. They are cut before any is raised, so that no later check raises the rest."""
    days = days_logged_at(station)
    if days is None:
        return []
    read = Span(max(days.first, days.last - (READ_DAYS - 1) * DAY), days.last)
    watched = Span(max(days.first, days.last - (WATCHED_DAYS - 1) * DAY), days.last)
    logged = LoggedStation(station, read, keep_zeros=True)  # A dead meter is worth an alert too.
    since = station.district.midnight(watched.first)
    found = [*_slips(logged), *_dry(logged), *_peaks(logged, watched)]
    recent = [event for event in found if (event.ended_at or since) > since]
    recent.sort(key=lambda event: event.ended_at or since)
    return recent[-MOST_AT_A_STATION:]


def _slips(logged: LoggedStation) -> Iterator[Event]:
    station, district = logged.station, logged.station.district
    company = np.sum([own.running > 0 for own in logged.pumps.values()], axis=0)
    for pump, own in logged.pumps.items():
        found = slip(own, logged.quarters, company, is_fixed=pump.control == Control.FIXED)
        if found is None:
            continue
        first, last = (logged.span.first + days * DAY for days in (found.first_day, found.last_day))
        same_within = READ_DAYS * DAY
        if pump.rebuilt_on and pump.rebuilt_on < first:  # To slip again after a rebuild is news.
            same_within = min(same_within, first - pump.rebuilt_on - DAY)
        page = district.url("station-performance", station.pk)
        yield Event(
            kind=Alert.Kind.SLIPPING,
            subject=f"pump:{pump.pk}",
            began_at=district.midnight(first),
            ended_at=district.midnight(last + DAY),
            text=f"Pump {pump.name} at {station} is slipping. Since {format_value(first)} it has "
            f"taken more energy for its water, lately {found.worse_pct:.0f}% more than it did at "
            "the same head and speed. Check its flow meter and its intake, and then test it.",
            url=f"{page}?year={district.year_of(last).number}",
            same_within=same_within,
        )


def _dry(logged: LoggedStation) -> Iterator[Event]:
    """By each pump's own meters, and by the station's for the pumps that have none."""
    station, whole = logged.station, logged.whole
    by_station = np.zeros(len(logged.quarters))
    others = []
    for pump, own in logged.pumps.items():
        if own.flow.source is PartSource.OWN and own.power.source in (
            PartSource.OWN,
            PartSource.AMPS,
        ):
            for spell in dry_spells(
                own.flow.figures, own.power.figures, own.running, _rated_kw(pump)
            ):
                yield _dry_event(logged, spell, f"pump:{pump.pk}", f"Pump {pump.name} at {station}")
        elif not (own.running == 0).all():
            by_station = np.fmax(by_station, np.nan_to_num(own.running, nan=1))
            others.append(pump)
    if others or not logged.pumps:
        running = by_station if others else whole.running
        rated_kw = min(filter(None, map(_rated_kw, others)), default=None)
        power_kw = first_known([whole.power_kw, whole.amps_kw])
        for spell in dry_spells(whole.flow_cfs, power_kw, running, rated_kw):
            yield _dry_event(logged, spell, f"station:{station.pk}", station.name)


def _rated_kw(pump: Pump) -> float | None:
    if pump.curve:
        return float(max(power_kw for _, _, power_kw in pump.curve))
    return pump.motor_hp and pump.motor_hp * KW_PER_HP


def _dry_event(logged: LoggedStation, spell: DrySpell, subject: str, name: str) -> Event:
    began_at, ended_at = _moment(logged, spell.first), _moment(logged, spell.last + 1)
    power = with_unit(spell.mean_kw, "kw", logged.station.district.units, 0)
    hours = counted(round(spell.quarters * QUARTER_HOURS), "hour")
    return Event(
        kind=Alert.Kind.NO_FLOW,
        subject=subject,
        began_at=began_at,
        ended_at=ended_at,
        text=f"{name} drew {power} with no flow for {hours}, from {format_value(began_at)}. Look "
        "for a closed valve, a lost prime or a dead flow meter.",
        url=_chart_url(logged.station, began_at, ended_at),
        same_within=DAY,
    )


def _peaks(logged: LoggedStation, watched: Span) -> Iterator[Event]:
    station, units = logged.station, logged.station.district.units
    load = shared_load(logged)
    running = [logged.pumps[pump].running for pump in load.pumps]
    edges = np.append(logged.quarters.day_starts, len(logged.quarters)).tolist()
    for period in billing_periods(load.meter, watched):
        days = period.overlap(logged.span)
        assert days is not None
        first_day = (days.first - logged.span.first).days
        quarters = slice(edges[first_day], edges[first_day + days.days])
        for peak in new_peaks(load.power_kw, running, quarters):
            began_at = _moment(logged, peak.quarter)
            started = pumps_called(load.pumps[place].name for place in peak.pumps)
            text = (
                f"Starting {started} at {station} on {format_value(began_at)} raised this billing "
                f"period's peak from {with_unit(peak.earlier_kw, 'kw', units, 0)} to "
                f"{with_unit(peak.peak_kw, 'kw', units, 0)}."
            )
            cost = peak_cost(load.meter, period, began_at, peak)
            if cost >= LEAST_PEAK_COST:
                text += (
                    f" That adds about {with_unit(roughly(cost), 'cost', units, 0)} to the bill."
                )
            yield Event(
                kind=Alert.Kind.NEW_PEAK,
                subject=f"station:{station.pk}",
                began_at=began_at,
                ended_at=_moment(logged, peak.quarter + 1),
                text=text,
                url=_chart_url(station, began_at, began_at),
                same_within=timedelta(minutes=15),
            )


def _moment(logged: LoggedStation, quarter: int) -> datetime:
    return datetime.fromtimestamp(int(logged.quarters.edges[quarter]), logged.station.district.zone)


def _chart_url(station: Station, first: datetime, last: datetime) -> str:
    ends = {"from": f"{first - AROUND:%Y-%m-%dT%H:%M}", "to": f"{last + AROUND:%Y-%m-%dT%H:%M}"}
    return f"{station.district.url('station-log', station.pk)}?{urlencode(ends)}"
