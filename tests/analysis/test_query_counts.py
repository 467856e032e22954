"""The heavy work takes a fixed number of queries, however many stations and accounts there are."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.findings.job import find
from analysis.reports.job import BoardReportJob, ReportRequest
from core.documents import to_json
from districts.jobs.running import start
from districts.models import ServiceArea
from pumps.calc.fieldtests import Measurements
from pumps.models import PumpTest
from records.calc.tariffs import Charge, ChargeKind
from records.models import Reach, Tariff, Terms
from tests.support import factories as make

CURVE = [[0, 160, 60], [10, 110, 130], [16, 40, 140]]
PINNED = {"balance": 50, "fleet": 43, "ledger": 31, "findings": 56, "board report": 83}


def add_area(district, number):
    """One of everything that the work goes through."""
    name = f"No. {number}"
    area = ServiceArea.objects.create(district=district, name=name, conveyance_pct=80)
    station = make.add_station(district, name, [("P", "fixed", CURVE)], service_area=area)
    points = to_json([Measurements(power_kw=170, head_ft=100, flow_cfs=10)])
    pump = station.pumps.get()
    PumpTest.objects.create(district=district, pump=pump, date=date(2024, 6, 1), points=points)
    meter = make.add_meter(district, name, station=station, tariff=Tariff.objects.first())
    gauge = make.add_gauged(district, name, 500, site="station", station=station).gauge
    for start_day, end_day in (("05-01", "05-31"), ("06-01", "06-30")):
        days = {"start": f"2024-{start_day}", "end": f"2024-{end_day}"}
        gauge.volumes.create(district=district, volume_af=500, **days)
        make.add_bill(meter, *days.values(), 110_000, 11_000)
    make.add_bill(meter, "2024-07-01", "2024-07-31", 110_000, 15_000)
    make.add_gauged(district, f"Tail {number}", 150, site="wasteway", service_area=area)
    reach = Reach.objects.create(district=district, name=name, service_area=area, length_ft=1000)
    flows = {"inflow_cfs": 20, "outflow_cfs": 15, "turnouts_cfs": 3}
    reach.tests.create(
        district=district, tested_on=date(2024, 7, 9), method="inflow-outflow", **flows
    )
    make.add_plan(district, name, service_area=area, first_month=7, last_month=7)
    for acres in (20, 100, 150):
        account = make.add_account(district, f"{number}-{acres}", acres, service_area=area)
        make.add_delivery(account, "2024-07-01", "2024-07-31", 100)


def queries_of(work, office, manager):
    district = manager.district
    with CaptureQueriesContext(connection) as queries:
        if work == "findings":
            assert find(district, district.year(2024)).findings
        elif work == "board report":
            assert start(BoardReportJob(), manager, ReportRequest(2024), at_once=True).file
        else:
            assert office.get(district.url(work), {"year": 2024}).status_code == 200
    # A job's notes of its progress, and the vendors' ways with transactions, are not its reading.
    # PostgreSQL reads a long result through a cursor that it declares.
    return sum(query["sql"].startswith(("SELECT", "DECLARE")) for query in queries)


@pytest.mark.parametrize("work", PINNED)
def test_queries_are_pinned_and_do_not_grow(office, manager, district, work):
    make.add_weather(district, "Airport", {2023: 0.3, 2024: 0.32})
    for name, price in (("Usual", "0.10"), ("Cheaper", "0.08")):
        make.add_tariff(district, name, Charge("Energy", ChargeKind.ENERGY, Decimal(price)))
    for year in (2023, 2024):
        Terms.objects.create(
            district=district, year=year, allotment_af_per_acre=3, carry_over_pct=50
        )
    add_area(district, 0)
    queries_of(work, office, manager)  # The weather is read once in a process.
    counts = []
    for numbers in ([1], range(2, 7)):
        for number in numbers:
            add_area(district, number)
        counts.append(queries_of(work, office, manager))
    assert counts == [PINNED[work]] * 2
