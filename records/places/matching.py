"""Which of a file's shapes belong to which records, and saving them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice

from core.tables.table import counted
from districts.history.recording import entry_for
from districts.models import District, HistoryEntry
from districts.writer import writing
from records.models import MapFile, Place
from records.places.files.shapes import Feature, Geometry, joined
from records.places.kinds import KINDS, Kind, Names

BATCH = 500


@dataclass(frozen=True)
class Match:
    """The shapes that share a name are joined: a canal is often drawn in many pieces."""

    kind: Kind
    ids: dict[str, int]
    matched: dict[str, Geometry]  # by the record's name
    unmatched: list[tuple[str, Geometry]]  # with their text in the field


class Matcher:
    def __init__(self, district: District, features: list[Feature]) -> None:
        self.features = features
        self.names = {code: Names(district, kind) for code, kind in KINDS.items()}
        self.values: dict[str, set[str]] = defaultdict(set)  # by field
        for feature in features:
            for field, text in feature.fields.items():
                self.values[field].add(text)

    def counts(self) -> dict[tuple[str, str], int]:
        """By kind and field, how many records the field names. Pairs with none are left out."""
        counts = {}
        for code, names in self.names.items():
            for field, texts in self.values.items():
                if found := set(map(names.find, texts)) - {None}:
                    counts[code, field] = len(found)
        return counts

    def best_guess(self) -> tuple[str, str]:
        """With no match at all, the field that is most likely to label the shapes."""
        if counts := self.counts():
            return max(counts, key=lambda pair: counts[pair])
        fields = sorted(self.values, key=lambda field: "name" not in field.lower())
        geometry = self.features[0].geometry
        code = "stop"
        if geometry.polygons:
            code = "parcel"
        elif geometry.lines:
            code = "reach"
        return code, next(iter(fields), "")

    def match(self, code: str, field: str) -> Match:
        names, pieces, unmatched = self.names[code], defaultdict(list), []
        for feature in self.features:
            text = feature.fields.get(field, "")
            if name := names.find(text):
                pieces[name].append(feature.geometry)
            else:
                unmatched.append((text, feature.geometry))
        matched = {name: joined(geometries) for name, geometries in pieces.items()}
        return Match(KINDS[code], names.ids, matched, unmatched)


def save_match(file: MapFile, match: Match, keep_unmatched: bool) -> None:
    """A record's new shape takes the place of its old one."""
    district, kind = file.district, match.kind
    places = []
    for name, geometry in match.matched.items():
        owner = {f"{kind.field}_id": match.ids[name]}
        places.append(Place(district=district, geometry=geometry.as_geojson(), **owner))
    background = match.unmatched if keep_unmatched else []
    for label, geometry in background:
        shape = geometry.as_geojson()
        places.append(Place(district=district, background_of=file, label=label, geometry=shape))
    outcomes = []
    if match.matched:
        outcomes.append(f"Placed {counted(len(match.matched), kind.singular, kind.plural)}.")
    if background:
        outcomes.append(f"Added {counted(len(background), 'background shape')}.")
    with writing(district):
        names = iter(match.matched)
        while batch := list(islice(names, BATCH)):
            kind.places_of(district, batch).delete()
        Place.objects.bulk_create(places, batch_size=BATCH)
        file.outcome = " ".join(outcomes)
        file.save(update_fields=["outcome", "updated_at"])
        entry_for(file, HistoryEntry.Action.ADDED, note=file.outcome).save()
