"""The form on which all of a logger's channels are mapped at once."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from typing import Any

from django import forms

from core.web.forms import sentence
from districts.writer import writing
from pumps.models import Pump, Station
from records.calc.logs.measures import UNITS_BY_MEASURE, Measure
from records.loggers.models import MEASURES, Channel
from records.loggers.proposals import Place, Places, Proposal
from records.rounds.stops import Gauge


def _reading_key(measure: str | None, unit: str) -> str:
    return f"{measure}:{unit}" if measure else ""


def _reading_choices() -> list[Any]:
    """A measure and its unit are one choice, so that they cannot disagree."""
    choices: list[Any] = [("", "Not used")]
    for measure, label in MEASURES.items():
        units = UNITS_BY_MEASURE[Measure(measure)]
        own = [
            (_reading_key(measure, code), f"{label} ({unit.symbol})")
            for code, unit in units.items()
        ]
        choices += own or [(_reading_key(measure, ""), label)]
    return choices


def _place_key(place: Place | None) -> str:
    if place is None:
        return ""
    return f"{place._meta.model_name}:{place.pk or f'new {place.lookup_name}'}"


def _place_label(place: Place) -> str:
    name = f"{place.station} / pump {place.name}" if isinstance(place, Pump) else place.name
    return name if place.pk else f"{name} (new)"


class MappingForm(forms.Form):
    """Proposals are filled in only for channels that no one has yet saved a choice for."""

    def __init__(
        self, data: Any, channels: Sequence[Channel], places: Places, usual_station: str
    ) -> None:
        super().__init__(data, label_suffix="")
        self.channels, self.district = channels, places.district
        station = places.station_called(usual_station)
        shown = {channel: self._shown(channel, places, station) for channel in channels}
        self.proposed = sum(
            bool(proposal.measure) and not channel.measure for channel, proposal in shown.items()
        )
        groups: dict[str, Sequence[Place]] = {
            "Stations": places.stations,
            "Pumps": places.pumps,
            "Gauges and reservoirs": places.gauges,
        }
        self.places = {_place_key(place): place for group in groups.values() for place in group}
        place_choices: list[Any] = [("", "Choose…")]
        for heading, group in groups.items():
            if group:
                place_choices.append(
                    (heading, [(_place_key(own), _place_label(own)) for own in group])
                )
        reading_choices = _reading_choices()
        for channel, proposal in shown.items():
            self.fields[f"reading{channel.pk}"] = forms.ChoiceField(
                label="It measures",
                choices=reading_choices,
                initial=_reading_key(proposal.measure, proposal.unit),
                required=False,
            )
            self.fields[f"place{channel.pk}"] = forms.ChoiceField(
                label="Of",
                choices=place_choices,
                initial=_place_key(proposal.place),
                required=False,
            )

    @staticmethod
    def _shown(channel: Channel, places: Places, station: Station) -> Proposal:
        if channel.measure:
            return Proposal(Measure(channel.measure), channel.unit, channel.place)
        return Proposal() if channel.is_reviewed else places.propose(channel, station)

    def fields_of(self, channel: Channel) -> tuple[forms.BoundField, forms.BoundField]:
        return self[f"reading{channel.pk}"], self[f"place{channel.pk}"]

    def clean(self) -> None:
        self.mapped = (
            [self._mapped(channel) for channel in self.channels] if not self.errors else []
        )

    def _mapped(self, stored: Channel) -> Channel:
        channel = copy(stored)
        measure, _, unit = self.cleaned_data[f"reading{stored.pk}"].partition(":")
        place = self.places.get(self.cleaned_data[f"place{stored.pk}"]) if measure else None
        if measure != channel.measure:  # What was said of another measure no longer holds.
            channel.zero_ft, channel.other_end_ft = 0, None
        channel.measure, channel.unit, channel.is_reviewed = measure, unit, True
        channel.station = place if isinstance(place, Station) else None
        channel.pump = place if isinstance(place, Pump) else None
        channel.gauge = place if isinstance(place, Gauge) else None
        for problem in channel.problems():
            self.add_error(f"place{stored.pk}", sentence(problem.cause))
        return channel

    def save(self) -> None:
        """A station at a time, so that no one waits for the lock while years are worked out."""
        by_station = defaultdict(list)
        for stored, channel in zip(self.channels, self.mapped, strict=True):
            if _choices_of(stored) != _choices_of(channel):
                station = channel.pump.station if channel.pump else channel.station
                by_station[station and station.key()].append(channel)
        for channels in by_station.values():
            with writing(self.district):
                for channel in channels:
                    _save_if_new(channel.pump.station if channel.pump else channel.station)
                    _save_if_new(channel.pump)
                    channel.save()


def _choices_of(channel: Channel) -> tuple[object, ...]:
    return channel.measure, channel.unit, _place_key(channel.place), channel.is_reviewed


def _save_if_new(place: Station | Pump | None) -> None:
    if place and place.pk is None:
        place.save()
