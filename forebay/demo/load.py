"""Writing the simulated district into the database."""

from datetime import date

from django.contrib.auth.hashers import make_password
from django.db import transaction

from analysis.logged.alerts.checking import check_alerts
from core.units import KW_PER_HP
from districts.models import Account, District, Membership, Role, ServiceArea, User
from forebay.demo.canals import add_canals
from forebay.demo.energy import add_energy
from forebay.demo.fixes import add_fixes
from forebay.demo.king_hill import load_king_hill
from forebay.demo.logs import add_logs
from forebay.demo.pipelines import add_pipeline
from forebay.demo.places import add_places
from forebay.demo.planning import add_planning
from forebay.demo.pond import add_pond
from forebay.demo.rounds import add_terms
from forebay.demo.simulation import World, simulate
from forebay.demo.upkeep import add_upkeep
from forebay.demo.water import add_water
from pumps.calc.hydraulics.energy import MOTOR_SIZES_HP
from pumps.models import Station
from pumps.stations.saving import save_station

LOGINS = {
    "manager": Role.MANAGER,
    "office": Role.STAFF,
    "rider": Role.RIDER,
    "rider2": Role.RIDER,
    "board": Role.BOARD,
    "grower": Role.WATER_USER,
}


@transaction.atomic
def load_demo(password: str, today: date | None = None, with_faults: bool = True) -> District:
    district = District.objects.create(
        name="Sagebrush Irrigation District",
        slug="sagebrush",
        time_zone="America/Boise",
        sample_notice="Sample data: this district and its records are invented.",
    )
    today = today or district.today()
    world = simulate(today.year, with_faults)
    members = _add_people(district, password)
    areas = {
        area.name: ServiceArea.objects.create(
            district=district,
            name=area.name,
            travel_hours=area.accounts // 10,
            conveyance_pct=round(100 * (1 - area.seepage - area.spill)),
        )
        for area in world.areas
    }
    stations = _add_stations(district, world, areas)
    add_energy(district, world, stations, today)
    add_water(district, world, stations, [members["rider"], members["rider2"]], today)
    add_terms(district, today)
    add_upkeep(district, world, stations, today)
    add_pipeline(district)
    add_canals(world, stations)
    add_logs(world, stations, today)
    add_fixes(members["manager"], world, stations)
    add_planning(members["manager"], world, stations, today)
    if with_faults:
        add_pond(members["manager"], stations, today)
    add_places(district, stations)
    check_alerts(district)

    first, second = Account.objects.of(district)[:2]
    members["grower"].accounts.add(first)
    members["board"].accounts.add(second)
    load_king_hill([members[name] for name in ("manager", "office", "board")])
    return district


def _add_people(district: District, password: str) -> dict[str, Membership]:
    hashed = make_password(password)  # once, since hashing is slow on purpose
    members = {}
    for username, role in LOGINS.items():
        user = User.objects.create(username=username, name=f"Demo {username}", password=hashed)
        members[username] = Membership.objects.create(district=district, user=user, role=role)
    return members


def _add_stations(
    district: District, world: World, areas: dict[str, ServiceArea]
) -> dict[str, Station]:
    stations = {}
    for area in world.areas:
        stations[area.name] = station = save_station(district, area.station)
        station.service_area = areas[area.name]
        station.draws_from = areas.get(area.draws_from or "")
        station.head_ft = round(1.1 * area.station.system_curve[0].head_ft)
        station.save()
        for pump in station.pumps.all():
            most_hp = max(power_kw for *_, power_kw in pump.curve) / KW_PER_HP
            pump.hours_run = 9000 + 1300 * (7 * int(pump.name) % 10)
            pump.motor_hp = next(size for size in MOTOR_SIZES_HP if size >= 0.93 * most_hp)
            pump.save()
    return stations
