"""Positions are kept apart from the records, so that moving one outdates no figure."""

from urllib.parse import urlsplit

from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q

from core.web.packed import PackedBinaryField
from districts.district import DistrictRow
from districts.models import Parcel
from pumps.models import Station
from records.canals.models import Reach
from records.rounds.stops import Stop

OWNERS = ("station", "stop", "reach", "parcel", "background_of")
# The host goes into the page's security policy, so it may hold nothing but a name and a port.
TILE_ADDRESS = (
    r"\Ahttps?://[A-Za-z0-9][A-Za-z0-9.-]*(:[0-9]{1,5})?/"
    r"(?=.*\{z\})(?=.*\{x\})(?=.*\{y\})([^\s{}\\]|\{[xyz]\})+\Z"
)


class MapFile(DistrictRow):
    """A GIS file as it came."""

    in_history = False  # until it is imported

    file_name = models.CharField(max_length=255)
    content = PackedBinaryField()
    outcome = models.TextField(blank=True)  # blank until it is imported

    def __str__(self) -> str:
        return self.file_name


def _has_one_owner() -> Q:
    condition = Q()
    for owner in OWNERS:
        condition |= Q(**{f"{name}__isnull": name != owner for name in OWNERS})
    return condition


class Place(DistrictRow):
    """The GeoJSON geometry, in WGS84, of one record or of one of a file's background shapes."""

    station = models.OneToOneField(Station, models.CASCADE, null=True, related_name="+")
    stop = models.OneToOneField(Stop, models.CASCADE, null=True, related_name="+")
    reach = models.OneToOneField(Reach, models.CASCADE, null=True, related_name="+")
    parcel = models.OneToOneField(Parcel, models.CASCADE, null=True, related_name="+")
    background_of = models.ForeignKey(MapFile, models.CASCADE, null=True, related_name="shapes")
    label = models.CharField(max_length=120, blank=True)  # of a background shape
    geometry = models.JSONField("position")

    class Meta:
        verbose_name = "place on the map"
        verbose_name_plural = "places on the map"
        constraints = [
            models.CheckConstraint(condition=_has_one_owner(), name="records_place_one_owner")
        ]

    def __str__(self) -> str:
        return str(self.station or self.stop or self.reach or self.parcel or self.label)


class Imagery(DistrictRow):
    """The tile server behind a district's map. A district without this row has none."""

    address = models.CharField(
        "address of the tiles",
        max_length=500,
        validators=[
            RegexValidator(
                TILE_ADDRESS, "Give an address such as https://maps.example.org/{z}/{x}/{y}.png."
            )
        ],
    )
    credit = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = "map imagery"
        constraints = [models.UniqueConstraint(fields=["district"], name="records_imagery_key")]

    def __str__(self) -> str:
        return f"imagery from {self.host}"

    @property
    def host(self) -> str:
        return urlsplit(self.address).netloc

    @property
    def origin(self) -> str:
        return f"{urlsplit(self.address).scheme}://{self.host}"
