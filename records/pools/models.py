from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Self

from django.core.validators import MaxValueValidator
from django.db import models
from pydantic import FiniteFloat

from core.errors import Problem
from core.web.validators import ShapedJSONField, not_negative, positive
from districts.imports.models import NamedRow
from districts.land.wholes import Wholes
from districts.models import District, ServiceArea
from records.rounds.stops import Gauge, Site

MOST_AF = 5_000_000
MOST_TRAVEL_HOURS = 72


class Pool(NamedRow):
    """A whole service area's pond, reservoir or canal pool.

    The stations that supply the area fill it. Its turnouts, and the stations that draw from it,
    empty it.
    """

    service_area = models.ForeignKey(
        ServiceArea,
        models.CASCADE,
        related_name="pools",
        help_text="The stations that supply this area fill the pool, and its turnouts empty it.",
    )
    min_af = models.FloatField("least that it may hold", default=0, validators=[not_negative])
    max_af = models.FloatField(
        "most that it may hold",
        validators=[positive, MaxValueValidator(MOST_AF)],
        help_text="The room between the least and the most becomes the area's reservoir storage.",
    )
    target_af = models.FloatField(
        "target",
        null=True,
        blank=True,
        validators=[not_negative],
        help_text="What a schedule leaves in it at the end. If blank, what it held at the start.",
    )
    gauge = models.ForeignKey(
        Gauge,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="pools",
        help_text="The reservoir gauge whose readings or log say what it holds now.",
    )
    travel_hours = models.FloatField(
        default=0,
        validators=[not_negative, MaxValueValidator(MOST_TRAVEL_HOURS)],
        help_text="How long water takes from the stations to the pool.",
    )
    added_head_ft = ShapedJSONField(
        "added head",
        shape=list[tuple[FiniteFloat, FiniteFloat]],
        measures=("volume_af", "head_ft"),
        blank=True,
        help_text="Only where a fuller pool is harder to pump into. Rows of [AF held, ft added].",
    )

    def save(self, **options: Any) -> None:
        super().save(**options)
        set_storage(self.district, [self.service_area_id])

    @property
    def usable_af(self) -> float:
        return self.max_af - self.min_af

    def problems(self) -> Iterator[Problem]:
        if whole := self.service_area.part_of:
            cause = f"{self.service_area} is a part of {whole}, and a pool serves the whole"
            yield Problem(cause, column="service_area")
        if self.usable_af <= 0:
            yield Problem("this must be more than the least that it may hold", column="max_af")
        elif self.target_af is not None and not self.min_af <= self.target_af <= self.max_af:
            cause = "this must be between the least and the most that it may hold"
            yield Problem(cause, column="target_af")
        if self.gauge and self.gauge.site != Site.RESERVOIR:
            yield Problem("choose a gauge that is at a reservoir", column="gauge")
        volumes_af = [volume_af for volume_af, _ in self.added_head_ft]
        if any(later <= earlier for earlier, later in pairwise(volumes_af)):
            yield Problem("each row's volume must be more than the last's", column="added_head_ft")

    @classmethod
    def conflicts(cls, district: District, rows: Sequence[Self]) -> Iterator[tuple[Self, Problem]]:
        # By name, because the rows of a file have no ids yet.
        others = cls.objects.of(district).exclude(pk__in={row.pk for row in rows} - {None})
        pool_names = dict(others.values_list("service_area__name", "name"))
        for row in rows:
            name = pool_names.setdefault(row.service_area.name, row.name)
            if name != row.name:
                cause = f"this area already has the pool {name}; enter the two as one"
                yield row, Problem(cause, column="service_area")


def set_storage(district: District, area_ids: Iterable[int]) -> None:
    """Give these areas the room in their pools, which is what the season plan goes by."""
    usable_af = {pool.service_area_id: pool.usable_af for pool in Pool.objects.of(district)}
    for area_id in set(area_ids):
        storage_af = usable_af.get(area_id, 0)
        # Not `save`, which would stamp the area as edited and so block undoing its import.
        area = ServiceArea.objects.filter(pk=area_id).exclude(storage_af=storage_af)
        area.update(storage_af=storage_af)


def pools_of(district: District) -> dict[int, Pool]:
    """By whole area's id. An area with storage but no pool has an unsaved one, from 0 to that."""
    wholes = Wholes(district)
    pools: dict[int, Pool] = {}
    for pool in Pool.objects.of(district).select_related("service_area", "gauge"):
        # Its area may have become a part since. The whole's own pool then comes first.
        whole_id = wholes.of(pool.service_area_id)
        if whole_id == pool.service_area_id or whole_id not in pools:
            pools[whole_id] = pool
    for area in wholes.areas():
        if area.storage_af and area.pk not in pools:
            pools[area.pk] = Pool(
                district=district, name=area.name, service_area=area, max_af=area.storage_af
            )
    return pools
