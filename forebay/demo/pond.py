"""The demo's pond, and a week in which scheduling its station pays."""

from datetime import date, timedelta
from decimal import Decimal

from analysis.scheduling.documents import AskedLevel, PumpScheduleRequest
from analysis.scheduling.job import PumpScheduleJob
from core.documents import to_json
from districts.jobs.running import start
from districts.models import Membership
from pumps.models import Station
from records.calc.devices import Kind
from records.models import Gauge, Pool, Reading, Site, SwitchingRule

POND_AREA = "River Bench"
STAFF_TO_AF = [[0, 0], [4, 36], [8, 80], [10, 105]]
STAFF_FT, LEVEL_AF = 6, 58
BUSY_MONTHS = (6, 7, 8)


def add_pond(manager: Membership, stations: dict[str, Station], today: date) -> None:
    district, station = manager.district, stations[POND_AREA]
    area = station.service_area
    assert area is not None
    gauge = Gauge.objects.create(
        district=district,
        name="River Pond staff",
        site=Site.RESERVOIR,
        kind=Kind.STORAGE,
        service_area=area,
        table=STAFF_TO_AF,
    )
    last_evening = district.midnight(today) - timedelta(hours=7)
    Reading.objects.create(
        district=district,
        stop=gauge,
        taken_at=last_evening,
        entered_at=last_evening,
        value=Decimal(STAFF_FT),
        rating=to_json(gauge.device.rating()),
    )
    Pool.objects.create(
        district=district, name="River Pond", service_area=area, min_af=15, max_af=100, gauge=gauge
    )
    SwitchingRule.objects.create(
        district=district,
        station=station,
        least_run_minutes=120,
        least_rest_minutes=60,
        most_starts_a_day=3,
        weekday_away_from=22,
        weekday_away_until=6,
        weekend_away_from=22,
        weekend_away_until=6,
    )
    start(PumpScheduleJob(), manager, _busy_week(manager, area.pk, today), at_once=True)


def _busy_week(manager: Membership, area_id: int, today: date) -> PumpScheduleRequest:
    """From this morning in summer, and otherwise a week of the last July."""
    district, morning = manager.district, timedelta(hours=6)
    if today.month in BUSY_MONTHS:
        levels = (AskedLevel(area_id, LEVEL_AF),)
        return PumpScheduleRequest(start=district.midnight(today) + morning, levels=levels)
    year = today.year if today.month > max(BUSY_MONTHS) else today.year - 1
    return PumpScheduleRequest(
        start=district.midnight(date(year, 7, 15)) + morning,
        levels=(AskedLevel(area_id, LEVEL_AF),),
        note=f"This is an example from the summer of {year}, when the pumps were busy.",
    )
