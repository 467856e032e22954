"""A station's log, checked against its bills, its gauges and itself."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analysis.calc.logged.agreement import Amounts, Pair, against_rates, against_records
from analysis.logged.gathering import LoggedStation
from analysis.operating.baseline import AGREES_WITHIN
from core.arrays import Floats
from core.periods import Span
from core.tables.table import counted, with_unit
from core.units import AF_PER_CFS_HOUR
from pumps.calc.station import Spill
from records.calc.logs.places import first_known, summed
from records.models import Bill, GaugedVolume, Site

SHUT_PERCENTILE = 20


class Against(StrEnum):
    BILLS = "bills"
    GAUGES = "gauges"
    STATION_POWER = "station-power"  # the sum of the pumps, against the station's own channel
    STATION_FLOW = "station-flow"
    CURVES = "curves"  # the power of the pumps that ran, against what their curves give


@dataclass(frozen=True)
class LogCheck:
    against: Against
    agrees: bool
    text: str


# What is logged, what the other witness says, their unit, and what to look at if they differ.
WORDS = {
    Against.BILLS: (
        "The log shows {logged}, and the bills {other}",
        "kwh",
        "Check the power channels' units and multipliers, and what else is on the meter.",
    ),
    Against.GAUGES: (
        "The log shows {logged}, and the gauges' records {other}",
        "af",
        "Check the flow channels' units, and have the flow meter tested.",
    ),
    Against.STATION_POWER: (
        "The pumps' power adds up to {logged}, and the station's own to {other}",
        "kwh",
        "Check that every pump has its channel, in the right unit.",
    ),
    Against.STATION_FLOW: (
        "The pumps' flows add up to {logged}, and the station's own to {other}",
        "af",
        "One of the flow meters is wrong, or some water returns through a bypass.",
    ),
    Against.CURVES: (
        "The pumps that ran took {logged}, and their curves give {other}",
        "kwh",
        "Measure the lift and test the pumps.",
    ),
}


def checks_of(logged: LoggedStation) -> list[LogCheck]:
    """Only those for which there is a second witness."""
    whole, quarters = logged.whole, logged.quarters
    own, pumps = logged.log.log.own(logged.station), list(logged.log.pumps.values())
    power_kw = first_known([whole.counted_kw, whole.amps_kw])
    pairs = {
        Against.BILLS: against_bills(logged, power_kw),
        Against.GAUGES: against_records(
            whole.counted_cfs * AF_PER_CFS_HOUR, quarters, _gauged(logged)
        ),
    }
    if len(pumps) > 1:  # An only pump is given its station's channels.
        pumps_kw = summed([pump.counted_kw for pump in pumps], len(quarters))
        pumps_cfs, station_cfs = logged.flows_both_ways
        # Idle pumps are known to give nothing even where they have no meter, which proves nothing.
        is_working = np.any([pump.running > 0 for pump in pumps], axis=0)
        pairs[Against.STATION_POWER] = against_rates(
            pumps_kw[is_working], own.counted_kw[is_working]
        )
        pairs[Against.STATION_FLOW] = against_rates(
            pumps_cfs[is_working] * AF_PER_CFS_HOUR, station_cfs[is_working] * AF_PER_CFS_HOUR
        )
    return [check(logged, against, pair) for against, pair in pairs.items() if pair]


def _shows_a_bypass(logged: LoggedStation) -> bool:
    """A wrong meter is off all the time. A bypass is shut whenever the pumps fit the demand."""
    station, (pumps_cfs, station_cfs) = logged.station, logged.flows_both_ways
    is_flowing = (pumps_cfs > 0) & (station_cfs > 0)
    if station.spill != Spill.BYPASS or not is_flowing.any():
        return False
    least_ratio = np.percentile(pumps_cfs[is_flowing] / station_cfs[is_flowing], SHUT_PERCENTILE)
    return bool(abs(least_ratio - 1) <= station.district.station_error_pct / 200)


def against_bills(logged: LoggedStation, power_kw: Floats) -> Pair | None:
    """The bills themselves, since the year's facts take in the log."""
    span = logged.span
    bills = Bill.objects.filter(meter__station=logged.station).select_related("meter")
    by_meter = defaultdict(list)
    for bill in bills.filter(end__gte=span.first, start__lte=span.last):
        by_meter[bill.meter_id].append((bill.span, float(bill.kwh)))
    return against_records(power_kw, logged.quarters, list(by_meter.values()))


def _gauged(logged: LoggedStation) -> list[Amounts]:
    volumes = GaugedVolume.objects.filter(gauge__station=logged.station, gauge__site=Site.STATION)
    volumes = volumes.filter(end__gte=logged.span.first, start__lte=logged.span.last)
    by_gauge = defaultdict(list)
    for gauge_id, start, end, volume_af in volumes.values_list(
        "gauge", "start", "end", "volume_af"
    ):
        by_gauge[gauge_id].append((Span(start, end), float(volume_af)))
    return list(by_gauge.values())


def check(logged: LoggedStation, against: Against, pair: Pair) -> LogCheck:
    district = logged.station.district
    figures, name, advice = WORDS[against]
    within = district.station_error_pct / 100 if name == "af" else AGREES_WITHIN
    text = figures.format(
        logged=with_unit(pair.logged, name, district.units),
        other=with_unit(pair.other, name, district.units),
    )
    text += f", over the same {counted(max(round(pair.days), 1), 'day')}."
    if pair.agrees(within):
        return LogCheck(against, agrees=True, text=f"{text} They agree.")
    if against is Against.STATION_FLOW and pair.logged > pair.other and _shows_a_bypass(logged):
        text += " The gap comes and goes, so it is water through the bypass, not a meter's error."
        return LogCheck(against, agrees=True, text=text)
    return LogCheck(against, agrees=False, text=f"{text} That is too far apart. {advice}")
