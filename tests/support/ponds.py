"""A district with a pond, small enough to work by hand."""

from datetime import datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from analysis.scheduling.documents import AskedLevel, PumpScheduleRequest
from analysis.scheduling.job import PumpScheduleJob
from core.documents import to_json
from districts.models import ServiceArea
from records.calc.tariffs import ALL_HOURS, Charge, ChargeKind
from records.models import Gauge, Order, Pool, Reading
from tests.support import factories as make

MONDAY = datetime(2024, 7, 8, tzinfo=ZoneInfo("America/Boise"))
# Against 100 ft it gives 12.1 cfs, which is 1 AF an hour, for 140 kW.
CURVE = [[0, 140, 80], [6.05, 128, 112], [12.1, 100, 140], [18.15, 50, 150]]
PEAK_HOURS = (14, 15, 16, 17, 18, 19)
ON_PEAK, OFF_PEAK = 0.2, 0.05
KIND = PumpScheduleJob()


def timed_tariff(district):
    rest = tuple(hour for hour in ALL_HOURS if hour not in PEAK_HOURS)
    charges = [
        Charge(name, ChargeKind.ENERGY, Decimal(str(price)), weekday_hours=on, weekend_hours=on)
        for name, price, on in (("Peak", ON_PEAK, PEAK_HOURS), ("Off", OFF_PEAK, rest))
    ]
    return make.add_tariff(district, "Timed", *charges)


class Bench:
    """Lift fills Pond, which holds from 2 to 12 AF and serves one turnout."""

    def __init__(self, district):
        self.district = district
        self.tariff = timed_tariff(district)
        self.area, self.station, self.turnout = self.add_level("Bench", "Lift")
        self.pool = self.add_pool(self.area, "Pond")

    def add_level(self, area_name, station_name, draws_from=None, **area_fields):
        district = self.district
        area = ServiceArea.objects.create(district=district, name=area_name, **area_fields)
        pumps = [("1", "fixed", CURVE), ("2", "fixed", CURVE)]
        station = make.add_station(
            district, station_name, pumps, service_area=area, draws_from=draws_from
        )
        make.add_meter(district, station_name, station=station, tariff=self.tariff)
        account = make.add_account(district, area_name, service_area=area)
        return area, station, make.add_turnout(district, area_name, account=account)

    def add_pool(self, area, name):
        return Pool.objects.create(
            district=self.district, name=name, service_area=area, min_af=2, max_af=12
        )

    def order(self, flow_cfs, first_hour=-24, last_hour=None, turnout=None):
        return Order.objects.create(
            district=self.district,
            turnout=turnout or self.turnout,
            flow_cfs=flow_cfs,
            starts_at=hour(first_hour),
            ends_at=None if last_hour is None else hour(last_hour),
        )

    def gauge(self):
        """Each foot on its staff is 2 AF."""
        if self.pool.gauge is None:
            self.pool.gauge = Gauge.objects.create(
                district=self.district,
                name="Staff",
                site="reservoir",
                kind="storage",
                table=[[0, 0], [7, 14]],
            )
            self.pool.save()
        return self.pool.gauge

    def read(self, staff_ft, taken_at):
        gauge = self.gauge()
        Reading.objects.create(
            district=self.district,
            stop=gauge,
            taken_at=taken_at,
            value=Decimal(staff_ft),
            rating=to_json(gauge.device.rating()),
        )

    def request(self, **changes):
        areas = ServiceArea.objects.of(self.district).filter(storage_af__gt=0)
        levels = tuple(AskedLevel(area.pk, 7) for area in areas)
        return PumpScheduleRequest(**{"start": MONDAY, "days": 1, "levels": levels} | changes)

    def gather(self, **changes):
        return KIND.gather(self.district, self.request(**changes))


def hour(number):
    return MONDAY + timedelta(hours=number)
