"""One row of every kind in a district, for tests that go through every route."""

import json
from datetime import date, datetime, timedelta
from decimal import Decimal

from analysis.energy.reprice import RepriceJob, RepriceRequest
from analysis.findings.job import FindingsJob, FindingsRequest
from analysis.models import Action, Crop
from analysis.operating.card import CardRequest, RuleCardJob
from analysis.operating.card_layout import CardResult
from analysis.operating.what_if import Change, WhatIfJob, WhatIfRequest
from analysis.plans.daily import DailyDemandJob, DailyRequest
from analysis.plans.files import read_plan
from analysis.plans.job import DemandJob, DemandRequest
from analysis.plans.saving import save_plan
from analysis.reports.job import BoardReportJob, Report, ReportRequest
from analysis.scheduling.documents import AskedLevel, PumpScheduleRequest
from analysis.scheduling.job import PumpScheduleJob
from analysis.scheduling.worth_job import WorthJob, WorthRequest
from analysis.season.documents import SeasonRequest, WhatIf
from analysis.season.job import SeasonJob
from core.documents import to_json
from districts.imports.uploads import receive
from districts.jobs.running import start
from districts.models import Invitation, Job, Role, ServiceArea, Token
from districts.registers.register import REGISTERS
from districts.setup.export import Everything, Exported, ExportJob
from pumps.calc.bands import RuleCard
from pumps.calc.fieldtests import Measurements
from pumps.calc.hydraulics.line import Segment
from pumps.calc.scheduling.schedule import LiftSchedule, PoolSchedule, Schedule, Step
from pumps.models import Checklist, Part, PartUse, Pipeline, PumpTest, RatingBand, Task, WorkItem
from pumps.rules.job import RulesJob, RulesRequest
from pumps.stations.files import read_station
from pumps.stations.saving import save_station
from records.calc.intervals import Interval
from records.calc.tariffs import Charge, ChargeKind
from records.drops.receiving import receive_drop
from records.ledger.statements import Printed, StatementsJob, StatementsRequest
from records.models import (
    Alert,
    AllotmentChange,
    Channel,
    EnergyBudget,
    Gauge,
    GaugedVolume,
    HourRead,
    Logger,
    MapFile,
    MeteredDay,
    MeterRead,
    Order,
    Place,
    Pool,
    Reach,
    Reading,
    Route,
    SwitchingRule,
    Terms,
    Transfer,
    TurnoutShare,
)
from records.rounds.recording import record_reading
from tests.support import factories as make
from tests.support.advice import months_of
from tests.support.billing import invoice_rows
from tests.support.logs import add_channel, series

BILL_COUNT = 15  # one in 2024, and two seasons around a measured action


def populate(district, text):
    """Returns the rows by the names that URLs give them. `text` is in everything a user types."""
    members = {role: make.add_member(district, role) for role in Role}
    manager = members[Role.MANAGER]
    area = ServiceArea.objects.create(district=district, name=text, note=text)
    account = make.add_account(district, text, acres=80, name=text, service_area=area, contact=text)
    route = Route.objects.create(district=district, name=text, rider=members[Role.RIDER])
    turnout = make.add_turnout(district, text, account=account, route=route, position=1, note=text)
    station = save_station(
        district, read_station((make.EXAMPLES / "station-mixed.json").read_bytes()).station
    )
    station.name, station.service_area = text, area
    station.head_ft, station.efficiency_pct = 10, 70
    station.save()
    station.pumps.filter(name="P2").update(name=text)
    tariff = make.add_tariff(district, text, Charge(text, ChargeKind.ENERGY, Decimal("0.05")))
    meter = make.add_meter(district, text, name=text, station=station, tariff=tariff)
    start_at = datetime(2024, 7, 4, tzinfo=district.zone)
    day = MeteredDay.values_for(
        [
            Interval(text, start_at + timedelta(hours=hour), 3600, Decimal(9), None)
            for hour in range(3)
        ]
    )
    plan = save_plan(district, read_plan((make.EXAMPLES / "plan-beans.json").read_bytes()))
    plan.plantings.update(name=text)
    Crop.objects.filter(plantings__plan=plan).update(name=text, source=text, caveat=text)
    weather = make.add_weather(district, text, {2024: 0.3})
    by_day = make.add_plan(district, f"{text} by day", first_month=7, last_month=7)
    pump = station.pumps.get(name=text)
    points = [
        Measurements(power_kw=50 + flow * 4, lift_ft=10, discharge_psi=55 - 4 * flow, flow_cfs=flow)
        for flow in (2.0, 3.0, 4.0)
    ]
    part = Part.objects.create(district=district, name=text, fits=text, least=1)
    checklist = Checklist.objects.create(
        district=district, name=text, purpose=text, questions=[text]
    )
    Token.issue(manager, text)
    manager.accounts.add(account)
    gauge = Gauge.objects.create(
        district=district,
        name=f"{text} spill",
        site="wasteway",
        kind="table",
        table=[[0, 0], [1, 9]],
    )
    july = {"district": district, "start": date(2024, 7, 1), "end": date(2024, 7, 31)}
    on = {"district": district, "on": date(2024, 7, 9), "reason": text}
    reading = Reading(district=district, stop=turnout, value=Decimal(5), note=text)

    rows = {
        "members": members,
        "membership": members[Role.STAFF],
        "invitation": Invitation.objects.create(district=district, name=text, role=Role.RIDER),
        "export": _printed(manager, ExportJob(), Everything(), Exported(1, 4)),
        "token": manager.tokens.get(),
        "servicearea": area,
        "account": account,
        "parcel": account.parcels.get(),
        "parcelcrop": account.parcels.get().crops.create(
            district=district, year=2024, crop=text[:80]
        ),
        "drop": receive_drop(
            manager, [make.as_file(f'Pump,Month,kWh,"{text}"\n"{text}",May 2024,5,"{text}"', text)]
        ),
        "route": route,
        "turnout": turnout,
        "station": station,
        "pump": pump,
        "powermeter": meter,
        "bill": make.add_bill(meter, "2024-07-01", "2024-07-31", 9000, 540, note=text),
        "delivery": make.add_delivery(account, "2024-07-01", "2024-07-31", 400, note=text),
        "tariff": tariff,
        "tariffversion": tariff.versions.get(),
        "energybudget": EnergyBudget.objects.create(
            district=district, year=2024, cost=500, station=station
        ),
        "meteredday": MeteredDay.objects.create(
            district=district, meter=meter, day=start_at.date(), **day
        ),
        "meterread": MeterRead.objects.create(
            district=district, meter=meter, read_on=date(2024, 8, 1), dial=5
        ),
        "hourread": HourRead.objects.create(
            district=district, pump=pump, read_on=date(2024, 8, 1), hours=5
        ),
        "reprice": start(
            RepriceJob(), manager, RepriceRequest(tariff.pk, 2024, 2024), at_once=True
        ),
        "gauge": gauge,
        "gaugedvolume": GaugedVolume.objects.create(gauge=gauge, volume_af=3, note=text, **july),
        "turnoutshare": TurnoutShare.objects.create(
            district=district, turnout=turnout, account=account, share_pct=40
        ),
        "order": Order.objects.create(
            district=district, turnout=turnout, starts_at=start_at, flow_cfs=2, note=text
        ),
        "terms": Terms.objects.create(
            district=district,
            year=2024,
            allotment_af_per_acre=4,
            cost_per_acre=9,
            tiers=[["0", "12"]],
        ),
        "allotmentchange": AllotmentChange.objects.create(af_per_acre=-1, **on),
        "transfer": Transfer.objects.create(taker=account, volume_af=5, **on),
        "workitem": WorkItem.objects.create(district=district, title=text, pump=pump),
        "pipeline": Pipeline.objects.create(
            district=district,
            name=text,
            station=station,
            flow_cfs=2,
            segments=[to_json(Segment(pipe="pvc-pip-41", size_in=10, length_ft=900))],
            profile=[[0, 10], [900, 40]],
        ),
        "reach": (
            reach := Reach.objects.create(
                district=district, name=text, service_area=area, length_ft=900
            )
        ),
        "seepagetest": reach.tests.create(
            district=district, method="known", known_loss_cfs=9, note=text
        ),
        "findings": start(FindingsJob(), manager, FindingsRequest(2024), at_once=True),
        "statements": _printed(manager, StatementsJob(), StatementsRequest(2024), Printed(1)),
        "pumptest": PumpTest.objects.create(
            district=district, pump=pump, note=text, points=to_json(points)
        ),
        "ratingband": RatingBand.objects.of(district).first(),
        "task": Task.objects.create(district=district, title=text, pump=pump, every_hours=500),
        "part": part,
        "partuse": PartUse.objects.create(district=district, part=part, pump=pump, work=text),
        "checklist": checklist,
        "self-audit": Checklist.objects.of(district).filter(kind="audit").first(),
        "inspection": checklist.filled.create(
            district=district,
            on=date(2024, 7, 1),
            place=text,
            replies=[{"question": text, "reply": "no", "note": text}],
        ),
        "reading": record_reading(reading, manager),
        "cropplan": plan,
        "crop": plan.plantings.get().crop,
        "weatherstation": weather,
        "weatherday": weather.days.first(),
        "daily-demand": start(DailyDemandJob(), manager, DailyRequest(by_day.pk), at_once=True),
        "season": start(
            SeasonJob(),
            manager,
            SeasonRequest(2024, (plan.pk,), what_ifs=(WhatIf(text[:60]),)),
            at_once=True,
        ),
        "planting": plan.plantings.get(),
        "rules": start(RulesJob(), manager, RulesRequest(station.pk, (4.4, 30, 99)), at_once=True),
        "what-if": start(
            WhatIfJob(),
            manager,
            WhatIfRequest(station.pk, Change.DRIVE, ((30, 100),), 0.06, pump="P4"),
            at_once=True,
        ),
        "rule-card": _printed(
            manager, RuleCardJob(), CardRequest(station.pk), CardResult(RuleCard(0, 1), 0, None)
        ),
        "demand": start(DemandJob(), manager, DemandRequest(plan.pk), at_once=True),
        "board-report": _printed(
            manager, BoardReportJob(), ReportRequest(2024), Report(date(2024, 8, 1), text, [], [])
        ),
    }
    rows["action"] = _measured_action(station, meter, text, manager)
    rows["pool"] = Pool.objects.create(district=district, name=text, service_area=area, max_af=40)
    rows["switchingrule"] = SwitchingRule.objects.create(district=district, station=station)
    asked = PumpScheduleRequest(start_at, days=1, levels=(AskedLevel(area.pk, 20),), note=text)
    rows["pump-schedule"] = _scheduled(manager, asked)
    rows["schedule-worth"] = start(WorthJob(), manager, WorthRequest(2024), at_once=True)
    rows |= _logs(station, pump, gauge, text)
    rows["mapfile"] = _mapped(rows, text)
    rows |= invoice_rows(manager, account, text)
    for name, register in REGISTERS.items():
        if register.importable:
            rows[f"{name}-preview"] = receive(manager, register, make.as_file(f"{text}\n", text))
    return rows


def _mapped(rows, text):
    """Puts one of everything on the map, and returns a file that waits at its preview."""
    district = rows["station"].district
    corners = [[-115.2, 42.9], [-115.19, 42.9], [-115.19, 42.91], [-115.2, 42.9]]
    line = {"type": "LineString", "coordinates": corners[:2]}
    feature = {"type": "Feature", "properties": {"name": text}, "geometry": line}
    file = {"district": district, "file_name": text, "content": json.dumps(feature).encode()}
    imported = MapFile.objects.create(**file, outcome="Added 1 background shape.")
    for owner, geometry in (
        ({"station": rows["station"]}, {"type": "Point", "coordinates": corners[0]}),
        ({"stop": rows["turnout"]}, {"type": "Point", "coordinates": corners[1]}),
        ({"stop": rows["gauge"]}, {"type": "Point", "coordinates": corners[2]}),
        ({"reach": rows["reach"]}, line),
        ({"parcel": rows["parcel"]}, {"type": "Polygon", "coordinates": [corners]}),
        ({"background_of": imported, "label": text}, line),
    ):
        Place.objects.create(district=district, geometry=geometry, **owner)
    return MapFile.objects.create(**file)


def _scheduled(manager, asked):
    """Every pump runs all day, since solving and printing would take seconds."""
    job = start(PumpScheduleJob(), manager, asked)
    week = PumpScheduleJob().inputs(job).week
    (lift,), (pool,) = week.lifts, week.pools
    steps = (Step(tuple(pump.name for pump in lift.station.pumps), 2, 40),) * week.steps
    result = Schedule(
        cost=48,
        bound=47,
        as_it_comes_cost=52,
        lifts=(LiftSchedule(lift.name, steps, energy_cost=48, demand_cost=0),),
        pools=(PoolSchedule(pool.name, (20,) * week.steps, empty_if_high=3),),
    )
    job.state, job.file, job.result = Job.State.DONE, b"%PDF", to_json(result)
    job.save()
    return job


def _logs(station, pump, gauge, text):
    def add(place, measure, unit, level):
        values = [-9999, *(level * (1 + quarter % 5 / 100) for quarter in range(200))]
        return add_channel(place, measure, unit, series("2024-09-02T00:00-06:00", values))

    channel = add(pump, "flow", "cfs", 4)
    add(pump, "power", "kw", 60)
    add(station, "head", "ft", 110)
    add(gauge, "stage", "ft", 0.5)
    Channel.objects.filter(pk=channel.pk).update(name=text[:200], unit_in_file=text[:40])
    Logger.objects.filter(pk=channel.logger_id).update(name=text)
    alert = Alert.objects.create(
        district=station.district,
        kind=Alert.Kind.NO_FLOW,
        event="no-flow",
        text=text,
        path="pumps/",
        began_at=datetime(2024, 9, 2, tzinfo=station.district.zone),
    )
    return {"logger": channel.logger, "channel": channel, "alert": alert}


def _measured_action(station, meter, text, manager):
    """Long before the other records, with enough of its own for a chart and a verdict."""
    district = station.district
    gauge = Gauge.objects.create(
        district=district, name=f"{text} meter", site="station", station=station
    )
    for year, kwh_per_af in ((2014, 20), (2015, 16)):
        for month, af in zip(months_of(year), (30, 60, 90, 110, 95, 65, 35), strict=True):
            gauge.volumes.create(district=district, start=month.first, end=month.last, volume_af=af)
            kwh = af * kwh_per_af + 9 * (month.first.month % 3)
            make.add_bill(meter, str(month.first), str(month.last), kwh, Decimal(kwh) / 20)
    return Action.objects.create(
        district=district,
        title=text,
        station=station,
        state="done",
        given_to=manager,
        reason=text,
        done_on=date(2015, 2, 1),
        forecast_cost=90,
    )


def _printed(manager, kind, parameters, result):
    """Marked done without setting the PDF, which takes a second."""
    job = start(kind, manager, parameters)
    job.state, job.file, job.result = Job.State.DONE, b"%PDF", to_json(result)
    job.save()
    return job
