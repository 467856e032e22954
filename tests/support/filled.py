"""A district in which every field of every importable list has a value in some row."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial

from core.documents import to_json
from districts.registers.register import REGISTERS
from pumps.calc.fieldtests import Fuel, Measurements
from pumps.calc.hydraulics.line import Segment
from records.calc.intervals import Interval
from records.calc.tariffs import Charge, ChargeKind
from records.models import MeteredDay, Reading
from records.rounds.recording import record_reading

# What a spreadsheet or a reader is likeliest to spoil.
NOTE = '=Gate 007, "stuck"; peña'
SPRING, SUMMER, AUTUMN = date(2024, 4, 2), date(2024, 7, 9), date(2024, 10, 3)
JUNE = {"start": date(2024, 6, 1), "end": date(2024, 6, 30)}
JULY = {"start": date(2024, 7, 1), "end": date(2024, 7, 31)}


def fill(district, rider):
    add = partial(_add, district)
    area, account, neighbour = _land(add)
    station, pump = _pumps(add, area)
    _pump_tests(add, pump)
    _upkeep(add, pump)
    _energy(add, district, station, pump)
    turnout, gauge = _stops(add, rider, area, account, station)
    _water(add, rider, turnout, gauge, neighbour)
    _canals(add, area)
    _plans(add, area)
    _actions(add, district, rider, area, pump)
    _loggers(add, pump, gauge)
    _pools(add, area, station)


def _pools(add, area, station):
    staff = add("gauge", name="Staff", site="reservoir", kind="storage", table=[[0, 0], [8, 40]])
    add(
        "pool",
        name="Bench pond",
        service_area=area,
        min_af=4,
        max_af=36,
        target_af=20,
        gauge=staff,
        travel_hours=1.5,
        added_head_ft=[[4, 0], [36, 6.5]],
    )
    add(
        "switchingrule",
        station=station,
        least_run_minutes=120,
        least_rest_minutes=45,
        most_starts_a_day=3,
        weekday_away_from=22,
        weekday_away_until=6,
        weekend_away_from=0,
        weekend_away_until=24,
        control_from=15,
        control_until=19,
        control_days="not-sunday",
        control_first_month=6,
        control_last_month=9,
        control_first_day=SUMMER,
        control_last_day=AUTUMN,
    )


def _loggers(add, pump, gauge):
    logger = add("logger", name="RTU 007", clock="standard", stamps="end", silent_after_hours=6)
    add = partial(add, "channel", logger=logger)
    add(name="P1 amps", unit_in_file="A", measure="amps", unit="amps", pump=pump, volts=480)
    add(name="Battery")
    add(
        name="Sump",
        measure="intake-level",
        unit="m",
        station=pump.station,
        multiplier=0.01,
        zero_ft=2.5,
        other_end_ft=110,
        lowest=1,
        highest=900,
        stands_for_hours=48,
    )
    add(name="Main", measure="flow", unit="gpm", gauge=gauge)


def _add(district, register_name, /, **values):
    """A row as a form would save it: under its rules, and with all that follows from it."""
    register = REGISTERS[register_name]
    row = register.model(district=district, **values)
    row.full_clean(exclude=[field.name for field in row._meta.fields if not field.editable])
    row.save()
    register.changed(district, [row])
    return row


def _actions(add, district, rider, area, pump):
    meter = REGISTERS["powermeter"].rows(district).get(number="0042")
    add(
        "action",
        title="Move to Schedule 25",
        saves="tariff",
        station=pump.station,
        pump=pump,
        service_area=area,
        meter=meter,
        old_tariff=meter.tariff,
        state="done",
        given_to=rider,
        raised_on=SPRING,
        put_off_until=SUMMER,
        reason=NOTE,
        done_on=SUMMER,
        cost=Decimal("120.50"),
        forecast_cost=900,
        forecast_low_cost=700,
        forecast_high_cost=1100,
        forecast_demand_cost=50,
        forecast_capital_cost=100,
        finding_key="repair pump:1",
    )


def _land(add):
    whole = add("servicearea", name="Upper bench", irrigated_acres=640.5, crop_need_af=1200)
    add("servicearea", name="Lateral 7", part_of=whole, conveyance_pct=85, travel_hours=6)
    add("servicearea", name="Pond", storage_af=40, note=NOTE)
    account = add(
        "account",
        language="es",
        number="007",
        name="Sage Farm",
        service_area=whole,
        contact="1 Rd\nID",
    )
    neighbour = add("account", number="8")
    town = {"city": "Terreton", "state": "ID", "postal_code": "03450", "email": "a@example.org"}
    add("billingaddress", account=account, care_of="c/o Lee", street="1 Rd", **town)
    held = {"held_from": date(2020, 1, 1), "held_until": date(2030, 12, 31)}
    parcel = add(
        "parcel", name="0012-3", account=account, acres=80.25, tenure="tenant", tenant="Lee", **held
    )
    add("parcelcrop", parcel=parcel, year=2024, crop="Beans")
    return whole, account, neighbour


def _pumps(add, area):
    add("station", name="River", system_curve=[[0, 20], [10, 24], [20, 35]])
    station = add(
        "station",
        name="Bench lift",
        service_area=area,
        draws_from=add("servicearea", name="Main canal"),
        head_ft=110,
        efficiency_pct=68,
        spill="none",
        station_loss_ft=2.5,
        head_tolerance=0.04,
        cycles=True,
    )
    pump = add(
        "pump",
        station=station,
        name="1",
        motor_hp=100,
        control="vfd",
        available=False,
        hours_run=120,
        loss_ft=1.5,
        min_flow_cfs=1,
        forbidden_cfs=[[2, 2.5]],
        max_power_kw=80,
        min_speed=0.65,
        drive_efficiency=0.95,
        use_tests=False,
        rebuilt_on=SPRING,
        repair_cost=Decimal("9000.50"),
        curve_is_estimated=True,
        curve=[[1, 140, 25], [4, 120, 52], [7, 80, 68]],
    )
    segments = [to_json(Segment(pipe="pvc-pip-41", size_in=10, length_ft=900))]
    add("pipeline", name="Drain", flow_cfs=2, rise_ft=12, segments=segments, service="wastewater")
    add(
        "pipeline",
        name="Main",
        station=station,
        flow_cfs=2,
        lift_ft=8,
        delivery_psi=30,
        yearly_hours=1500,
        formula="darcy-weisbach",
        segments=segments,
        profile=[[0, 10], [900, 40]],
    )
    return station, pump


def _pump_tests(add, pump):
    electric = [
        Measurements(power_kw=50 + flow * 4, lift_ft=10, discharge_psi=55 - 4 * flow, flow_cfs=flow)
        for flow in (2.0, 3.0)
    ]
    add(
        "pumptest",
        pump=pump,
        date=SPRING,
        points=to_json(electric),
        motor_hp=100,
        rated_volts=460,
        rated_amps=118,
        pump_type="Turbine",
        at_full_speed=True,
        accepted=True,
        note=NOTE,
    )
    diesel = Measurements(fuel=Fuel.DIESEL, fuel_gal=5, fuel_minutes=60, head_ft=100, flow_cfs=3)
    add(
        "pumptest",
        pump=pump,
        date=SUMMER,
        points=to_json([diesel]),
        cost_per_gal=3.5,
        at_full_speed=False,
    )
    gas = Measurements(gas_ft3=800, fuel_minutes=60, head_ft=100, flow_cfs=3)
    add("pumptest", pump=pump, date=AUTUMN, points=to_json([gas]), cost_per_mcf=6.25)
    add("ratingband", up_to_hp=12.5, fair_pct=41, good_pct=51, excellent_pct=61)


def _upkeep(add, pump):
    add(
        "workitem",
        title="Repack",
        pump=pump,
        place="Bay 2",
        raised_on=SPRING,
        due_on=AUTUMN,
        done_on=SUMMER,
        cost=Decimal("120.50"),
        note=NOTE,
    )
    add(
        "task",
        title="Grease",
        pump=pump,
        place="Bay 2",
        every_days=30,
        every_hours=500,
        last_done_on=SPRING,
        last_done_hours=100,
    )
    part = add(
        "part",
        name="Seal",
        fits="All",
        counted=9,
        counted_on=SPRING,
        least=2,
        unit_cost=Decimal("14.25"),
    )
    add("partuse", part=part, quantity=2, used_on=SUMMER, pump=pump, work="Repack")
    add("checklist", name="Gates", kind="audit", purpose=NOTE, questions=["Greased?", NOTE])


def _energy(add, district, station, pump):
    tariff = add("tariff", name="Schedule 24", utility="Valley Power")
    add(
        "tariffversion",
        tariff=tariff,
        effective_from=SPRING,
        ratchet_pct=60,
        ratchet_months=6,
        charges=to_json([Charge("Energy", ChargeKind.ENERGY, Decimal("0.05"))]),
        ratchet_season=[6, 7],
        power_factor_pct=90,
        tax_pct=Decimal("6.125"),
        holidays="Labor Day, Jul 24",
        not_understood=["A rider"],
    )
    meter = add(
        "powermeter",
        number="0042",
        name="Bench",
        station=station,
        pump=pump,
        duty="supply",
        bill_dates="read-opens",
        season_first_month=3,
        season_last_month=11,
        in_service_from=date(2020, 1, 1),
        in_service_until=date(2030, 1, 1),
        connected_hp=110,
        tariff=tariff,
        tariff_from=SPRING,
    )
    add(
        "bill",
        meter=meter,
        kwh=Decimal("9000.5"),
        peak_kw=75,
        power_factor=0.85,
        cost=Decimal("540.25"),
        note=NOTE,
        settled=True,
        on_peak_kwh=1000,
        mid_peak_kwh=2000,
        off_peak_kwh=3000,
        super_off_peak_kwh=2500,
        start_is_estimated=True,
        **JULY,
    )
    add("bill", meter=meter, kwh=0, cost=-12, note="Credit", **JULY)
    add("bill", meter=meter, kwh=7000, **JUNE)
    midnight = datetime(2024, 7, 4, tzinfo=district.zone)
    hours = [
        Interval(meter.number, midnight + timedelta(hours=hour), 3600, Decimal(9), Decimal("0.5"))
        for hour in range(3)
    ]
    add("meteredday", meter=meter, day=midnight.date(), **MeteredDay.values_for(hours))
    add(
        "meterread",
        meter=meter,
        read_on=SUMMER,
        dial=5,
        multiplier=40,
        new_meter=True,
    )
    add("hourread", pump=pump, read_on=SUMMER, hours=130.5, new_meter=True)
    add("energybudget", year=2024, cost=500, kwh=9000, station=station)
    add("energybudget", year=2024, cost=400, duty="supply")
    add("energybudget", year=2024, cost=300, meter=meter)


def _stops(add, rider, area, account, station):
    route = add("route", name="North", rider=rider)
    placed = {"service_area": area, "route": route, "note": NOTE}
    checked = {"condition": "fair", "checked_on": SPRING, "most_flow_cfs": 90}
    devices = [
        {"kind": "totalizer", "unit": "gal", "multiplier": 100, "digits": 5},
        {"kind": "orifice", "unit": "in", "width_ft": 2, "height_ft": 0.5},
        {"kind": "power-law", "unit": "cm", "coefficient_cfs": 0.02, "exponent": 1.5},
        {"kind": "table", "table": [[0.1, 0.2], [1, 9]], "log_table": True},
    ]
    turnouts, gauges = [], []
    for position, device in enumerate(devices, 1):
        values = {"position": position, **placed, **checked, **device}
        turnouts.append(
            add(
                "turnout",
                name=f"T{position}",
                account=account,
                travel_hours=2,
                **values,
            )
        )
        gauges.append(add("gauge", name=f"G{position}", site="station", station=station, **values))
    add("gauge", name="Tail spill", site="wasteway", spills_to=area, kind="flow")
    return turnouts[1], gauges[0]


def _water(add, rider, turnout, gauge, neighbour):
    account, district = turnout.account, turnout.district
    add(
        "turnoutshare",
        turnout=turnout,
        account=neighbour,
        share_pct=40,
        held_from=SPRING,
        held_until=AUTUMN,
    )
    add(
        "delivery",
        account=account,
        turnout=turnout,
        volume_af=Decimal("40.125"),
        is_estimate=True,
        for_all_turnouts=True,
        note=NOTE,
        **JUNE,
    )
    add("delivery", account=neighbour, volume_af=12, **JULY)
    add("delivery", account=neighbour, volume_af=0, **JUNE)
    add("gaugedvolume", gauge=gauge, volume_af=300, is_estimate=True, note=NOTE, **JULY)
    add("gaugedvolume", gauge=gauge, volume_af=250, **JUNE)
    morning = datetime(2024, 8, 5, 6, 30, tzinfo=district.zone)
    evening = morning + timedelta(hours=12)
    add(
        "order",
        turnout=turnout,
        account=account,
        starts_at=morning,
        ends_at=evening,
        flow_cfs=2,
        note=NOTE,
    )
    # These give deliveries and gauged volumes of their own, which are exported beside the totals.
    for stop, taken_at, values in (
        (turnout, morning, {"value": Decimal(9), "tail": Decimal("1.5"), "note": NOTE}),
        (turnout, evening, {"value": Decimal(0)}),
        (gauge, morning, {"value": Decimal(10), "new_meter": True}),
        (gauge, evening, {"value": Decimal(5000)}),
    ):
        record_reading(
            Reading(district=district, stop=stop, taken_at=taken_at, confirmed=True, **values),
            rider,
        )
    add(
        "terms",
        year=2024,
        allotment_af_per_acre=4,
        carry_over_pct=50,
        most_carried_af_per_acre=1,
        cost_per_acre=9,
        tiers=[["0", "12"], ["2", "20"]],
    )
    add("allotmentchange", on=SUMMER, af_per_acre=Decimal("-0.5"), reason=NOTE)
    add("transfer", on=SUMMER, giver=account, taker=neighbour, volume_af=5, reason=NOTE)


def _canals(add, area):
    reach = add(
        "reach",
        name="Mile 1",
        service_area=area,
        length_ft=5280,
        top_width_ft=12,
        lining_cost_per_ft=45,
        lining_saves_pct=80,
        lined_on=AUTUMN,
    )
    add(
        "seepagetest",
        reach=reach,
        tested_on=SPRING,
        method="known",
        known_loss_cfs=1.5,
        surface_width_ft=10,
        drop_in=2,
        hours=24,
        evaporation_in=0.2,
        inflow_cfs=30,
        outflow_cfs=25,
        turnouts_cfs=3,
        daily_seepage_in=6,
        wetted_perimeter_ft=14,
        note=NOTE,
    )


def _plans(add, area):
    weather = add(
        "weatherstation", name="Kimberly", latitude=42.5, elevation_ft=3900, wind_height_ft=10
    )
    for day in (1, 2):
        add(
            "weatherday",
            station=weather,
            day=date(2024, 7, day),
            tmax_f=90 + day,
            tmin_f=55,
            dewpoint_f=45,
            rh_max_pct=80,
            rh_min_pct=20,
            rh_mean_pct=45,
            vapour_kpa=1.02,
            solar_ly=700,
            wind_mph=5.5,
            rain_in=0.1,
            alfalfa_et_in=0.35,
            grass_et_in=0.28,
        )
    season = {
        "planting": "04-01",
        "full_cover": "05-10",
        "harvest": "10-10",
        "cuttings": ["06-20"],
        "root_min_ft": 2,
        "root_max_ft": 5,
        "allowable_depletion": 0.55,
    }
    curve = [[0, 0.2], [100, 1]]
    crop = add(
        "crop",
        name="Hay",
        reference="grass",
        source="Invented",
        basal=True,
        to_cover=curve,
        after_cover=[[0, 1], [100, 0.9]],
        after_cover_scale="percent",
        regrowth=curve,
        first_store=0.5,
        caveat=NOTE,
        **season,
    )
    plan = add("cropplan", name="Recorded", service_area=area, weather=weather)
    add(
        "cropplan",
        name="Typed",
        first_month=7,
        last_month=7,
        efficiencies=[0.9, 0.7],
        reference="grass",
        reference_et_in=[4, 4.2],
        reference_et_sd_in=[0.3, 0.4],
        other_et_in=[5, 5.3],
        other_et_sd_in=[0.4, 0.5],
        rain_in=[0.2, 0.1],
        alfalfa_to_grass=1.3,
    )
    add(
        "planting",
        plan=plan,
        crop=crop,
        acres=120,
        name="East",
        method="pivot",
        efficiency_pct=82,
        texture="silt",
        root_start="04-05",
        root_full="06-01",
        available_water_in_per_ft=2,
        max_evaporation_in=0.4,
        drying_days=4,
        wetted_fraction=0.8,
        **season,
    )
