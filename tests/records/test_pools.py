from datetime import date

import pytest
from django.core.exceptions import ValidationError

from districts.models import District, ServiceArea
from records.models import Pool, SwitchingRule
from records.pools.models import pools_of
from records.pools.switching import switching_of
from tests.support.factories import Import
from tests.support.ponds import Bench, hour


@pytest.fixture
def bench(district):
    return Bench(district)


def storage():
    return dict(ServiceArea.objects.values_list("name", "storage_af"))


def test_an_areas_storage_follows_its_pool(bench, office):
    district = bench.district
    flat = ServiceArea.objects.create(district=district, name="Flat")
    assert storage() == {"Bench": 10, "Flat": 0}
    moved = {"name": "Pond", "service_area": flat.pk, "min_af": 1, "max_af": 9, "travel_hours": 0}
    office.post(district.url("pool-edit", bench.pool.pk), moved)
    assert storage() == {"Bench": 0, "Flat": 8}

    content = "Pool,Service area,Most that it may hold (AF)\nTank,Bench,30\n"
    Import(office, district, "pool", content).confirm()
    assert storage() == {"Bench": 30, "Flat": 8}


def test_a_metric_district_types_its_added_head_in_megalitres_and_metres(bench, office):
    District.objects.update(unit_system="metric")
    typed = {"name": "Pond", "service_area": bench.area.pk, "min_af": 0, "max_af": 20}
    typed |= {"travel_hours": 0, "added_head_ft": "0 0\n12.3348 3.048"}
    office.post(bench.district.url("pool-edit", bench.pool.pk), typed)
    assert Pool.objects.get().added_head_ft == [[0, 0], pytest.approx([10, 10], rel=1e-5)]


def test_storage_with_no_pool_is_a_pool_from_zero(bench):
    flat = ServiceArea.objects.create(district=bench.district, name="Flat", storage_af=40)
    ServiceArea.objects.create(district=bench.district, name="Dry")
    limits = {pk: (own.min_af, own.max_af) for pk, own in pools_of(bench.district).items()}
    assert limits == {bench.area.pk: (2, 12), flat.pk: (0, 40)}


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "already has the pool Pond"),
        ({"min_af": 9}, "more than the least"),
        ({"target_af": 10}, "between the least and the most"),
        ({"added_head_ft": [[5, 1], [5, 2]]}, "more than the last"),
    ],
)
def test_a_pool_that_cannot_be_is_refused(bench, values, words):
    pool = Pool(district=bench.district, name="Tank", service_area=bench.area, max_af=9, **values)
    with pytest.raises(ValidationError, match=words):
        pool.full_clean(exclude=["upload"])


def switching(bench, first_hour, steps, minutes=60, **rule):
    SwitchingRule.objects.create(district=bench.district, station=bench.station, **rule)
    return switching_of(bench.station, hour(first_hour), minutes, steps)


def test_nobody_is_there_on_friday_night_or_saturday(bench):
    away = {"weekday_away_from": 22, "weekday_away_until": 6}
    away |= {"weekend_away_from": 0, "weekend_away_until": 24}
    assert switching(bench, 4 * 24, 48, **away).unattended_steps == (*range(6), *range(22, 48))


@pytest.mark.parametrize(
    ("when", "days"),
    [
        ({"control_days": "weekdays"}, range(5)),
        ({"control_first_month": 11, "control_last_month": 6}, []),
        ({"control_first_day": date(2024, 7, 9), "control_last_day": date(2024, 7, 10)}, [1, 2]),
    ],
)
def test_load_control_keeps_to_its_days(bench, when, days):
    stopped = switching(bench, 0, 168, control_from=15, control_until=17, **when).stopped_steps
    assert stopped == tuple(24 * day + own for day in days for own in (15, 16))
