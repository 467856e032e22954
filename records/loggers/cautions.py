"""What keeps a station's channels from counting, and what would put that right."""

from collections.abc import Iterator
from dataclasses import dataclass

from pumps.models import Station
from records.calc.logs.measures import Measure
from records.calc.logs.places import FLOWS, INTAKES, OUTLETS, POWERS
from records.loggers.logs import channels_at
from records.loggers.models import Channel
from records.rounds.stops import Site


@dataclass(frozen=True)
class Caution:
    text: str
    advice: str
    url: str


def cautions(station: Station) -> Iterator[Caution]:
    channels = list(channels_at(station))
    yield from _about_the_lift(station, channels)
    yield from _about_pumps_left_out(station, channels)
    district = station.district
    if any(channel.measure in POWERS for channel in channels):
        shared = station.meters.filter(pump=None, in_service_until=None).count()
        if not station.meters.exists():
            yield Caution(
                f"{station} has no power meter on record, so its logged energy is in no total.",
                "Add its meter, or link it to the station.",
                f"{district.url('powermeter-add')}?station={station.pk}",
            )
        elif shared > 1:
            yield Caution(
                f"{station} has several power meters, so its log cannot stand in for their bills.",
                "Say which pump each meter is for.",
                f"{district.url('powermeter-list')}?station={station.pk}",
            )
    has_own_flow = any(own.measure in FLOWS and not own.gauge for own in channels)
    if has_own_flow and station.gauges.filter(site=Site.STATION).count() > 1:
        yield Caution(
            f"{station} has several gauges, so only a channel that is mapped to one of them adds "
            "to its water.",
            "See the gauges.",
            district.url("gauge-list"),
        )


def _about_the_lift(station: Station, channels: list[Channel]) -> Iterator[Caution]:
    intakes = [channel for channel in channels if channel.measure in INTAKES]
    outlets = [channel for channel in channels if channel.measure in OUTLETS]
    ends = intakes or outlets
    has_head = any(channel.measure == Measure.HEAD for channel in channels)
    if ends and not (has_head or (intakes and outlets)):
        if all(channel.other_end_ft is None for channel in ends):
            yield Caution(
                f"Only one end of the lift at {station} is logged, so there is no efficiency yet.",
                f"Give the height of the other end under {ends[0]}.",
                station.district.url("channel-edit", ends[0].pk),
            )
    elif ends and not has_head and not any(channel.zero_ft for channel in intakes + outlets):
        yield Caution(
            f"Both ends of the lift at {station} are taken to be measured from the same height.",
            f"If they are not, give the height of the zero of {outlets[0]}.",
            station.district.url("channel-edit", outlets[0].pk),
        )


def _about_pumps_left_out(station: Station, channels: list[Channel]) -> Iterator[Caution]:
    pumps = list(station.pumps.filter(available=True))
    for noun, measures in (("water", FLOWS), ("energy", POWERS)):
        own = [channel for channel in channels if channel.measure in measures]
        lacking = [pump.name for pump in pumps if pump not in {channel.pump for channel in own}]
        if own and lacking and all(channel.pump for channel in own):
            yield Caution(
                f"The {noun} of {station} is not known, since no channel gives that of pump "
                f"{', '.join(lacking)}.",
                "If a pump never runs, mark it out of service.",
                station.district.url("station-detail", station.pk),
            )
