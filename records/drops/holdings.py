"""Working out what a file holds, and which importer takes that."""

from contextlib import suppress

from core.errors import InputError
from core.tables.layout import Answers, Parsed
from core.tables.reading.grid import Sheet
from core.tables.reading.header import find_header
from core.tables.reading.headings import Matcher
from core.tables.reading.interview import GUESSING, Interview
from core.tables.reading.sheets import is_marked_up_table
from core.workbooks.listing import Listing
from districts.imports.importer import Importer, importer_for, with_what_is_known
from districts.models import District
from districts.registers.register import REGISTERS, Register
from pumps.models import Station
from records.drops.roll import RollImporter
from records.energy.files.espi import is_xml
from records.energy.files.interval_table import holds_interval_readings
from records.loggers.files import Likelihood, log_likelihood
from records.loggers.importer import LogImporter
from records.models import Gauge
from records.office.files.bills import tables_of_bills
from records.office.files.roles import Roles
from records.office.files.roll import is_a_roll, roll_roles
from records.office.files.subjects import energy_evidence, water_evidence
from records.office.files.water import tables_of_water
from records.office.files.water.sites import DELIVERED, PUMPED, names_gauges, sites_of
from records.office.files.workbook import listings_of, sheets_of
from records.weather.files import holds_weather

ROLL, BILLS, DELIVERIES, GAUGED, WEATHER = "roll", "bill", "delivery", "gaugedvolume", "weatherday"
LOG, NOTHING = "log", "nothing"
USUAL = {
    BILLS: "Power bills or interval readings",
    DELIVERIES: "Water delivered",
    GAUGED: "Water pumped or gauged",
    ROLL: "A roll of accounts and land",
    "pumptest": "Pump tests",
    WEATHER: "Daily weather",
    LOG: "A logger's or SCADA values",
}
# Things are imported before the records that name them. Lists that are not here go in between.
FIRST = (
    "servicearea",
    "station",
    "pump",
    "tariff",
    "powermeter",
    ROLL,
    "account",
    "parcel",
    "route",
    "turnout",
    "gauge",
)
LAST = (GAUGED, BILLS, DELIVERIES, LOG)
FEWEST_PUMP_TEST_COLUMNS = 5


def choices() -> dict[str, str]:
    others = {name: each.plural.capitalize() for name, each in _other_registers().items()}
    return (
        USUAL
        | dict(sorted(others.items(), key=lambda pair: pair[1]))
        | USUAL
        | {NOTHING: "Leave it out"}
    )


def _other_registers() -> dict[str, Register]:
    own_readers = (BILLS, DELIVERIES, GAUGED, WEATHER, "meteredday")
    return {
        name: each
        for name, each in REGISTERS.items()
        if each.importable and name not in own_readers
    }


def register_of(holds: str) -> Register:
    return REGISTERS[{ROLL: "account", LOG: "loggedblock"}.get(holds, holds)]


def turn_of(holds: str) -> int:
    if holds in FIRST:
        return FIRST.index(holds)
    return len(FIRST) + (1 + LAST.index(holds) if holds in LAST else 0)


def importer_of(holds: str, district: District, answers: Answers) -> Importer:
    answers = {GUESSING: "yes", **answers}
    if holds == LOG:
        return LogImporter(district, answers)
    if holds == ROLL:
        return RollImporter(register_of(holds), district, with_what_is_known(district, answers))
    return importer_for(register_of(holds), district, answers)


def what_it_holds(content: bytes, district: District) -> list[str]:
    """One kind of record or, for a workbook, several. Empty where there is no telling."""
    if is_xml(content) and not is_marked_up_table(content):
        return [BILLS]
    likelihood = log_likelihood(content)
    if likelihood is Likelihood.SURE:
        return [LOG]
    if holds_interval_readings(content):
        return [BILLS]
    may_be_a_log = [LOG] if likelihood is Likelihood.MAYBE else []
    interview = Interview(Parsed(), {GUESSING: "yes"})
    with suppress(InputError):
        sheets = sheets_of(content, interview)
        fits = _fits_of_lists(sheets, district)
        if exact := [
            name for name, (matched, columns) in fits.items() if _is_its_own(name, matched, columns)
        ]:
            return exact[:1]
        if holds_weather(content):
            return [WEATHER]
        if may_be_a_log:
            return may_be_a_log
        listings = listings_of(sheets, interview)
        likely = [name for name, (matched, columns) in fits.items() if matched * 2 > columns]
        return _in_workbook(listings, district, interview) or likely[:1] or _nearest(listings)
    return [WEATHER] if holds_weather(content) else may_be_a_log


def _fits_of_lists(sheets: list[Sheet], district: District) -> dict[str, tuple[int, int]]:
    """For each list whose needed columns are there, how many of the headings it knows, and of
    how many. The best come first."""
    tops = [Sheet(sheet.name, sheet.rows[:15]) for sheet in sheets if any(sheet.rows[:15])][:1]
    fits = {}
    for name, register in _other_registers().items() if tops else ():
        fields = importer_for(register, district, {}).fields()
        with suppress(InputError):
            header = find_header(tops, fields, Interview(Parsed(), {}))
            needed = [field for field in fields if field.required]
            if header.matches > 1 and Matcher(needed).count(header.headings) == len(needed):
                fits[name] = header.matches, len(list(filter(None, header.headings)))
    return dict(sorted(fits.items(), key=lambda pair: -pair[1][0]))


def _is_its_own(name: str, matched: int, columns: int) -> bool:
    """A list's own export, or a tester's sheet, whose kW and flows would pass for other things."""
    if name == "pumptest":
        return matched >= FEWEST_PUMP_TEST_COLUMNS
    return matched == columns > 4


def _in_workbook(listings: list[Listing], district: District, interview: Interview) -> list[str]:
    bills = tables_of_bills(listings, interview)[0]
    water = tables_of_water(listings, interview)[0]
    rolls = [roles for each in listings if is_a_roll(roles := roll_roles(each, interview))]
    # A roll may give each account's water right, and a season's summary its acres.
    plainly_rolls = [roles.listing for roles in rolls if roles.has("parcel", "address")]
    water = [
        roles for roles in water if not _is_undated(roles) or roles.listing not in plainly_rolls
    ]
    water = [roles for roles in water if not roles.is_guessed or not (rolls or bills)]
    water = [roles for roles in water if water_evidence(roles.listing) or roles.has("account")]
    # Bare figures under stations' names could be anything, and as bills would replace real ones.
    bills = [
        roles
        for roles in bills
        if energy_evidence(roles.listing) or not (water or roles.is_guessed)
    ]
    taken = [roles.listing for roles in (*bills, *water)]

    holds = []
    if any(roles.listing not in taken and roles.has("acres", "address") for roles in rolls):
        holds.append(ROLL)
    if bills:
        holds.append(BILLS)
    stations = [
        *Station.objects.of(district).values_list("name", flat=True),
        *Gauge.objects.of(district).values_list("name", flat=True),
    ]
    sites = set()
    for roles, site in sites_of(water, stations).items():
        # Its gauges may not be on record yet, but in another file of this drop.
        sites.add(PUMPED if site is None and names_gauges(roles) else site)
    if sites - {DELIVERED, None}:
        holds.append(GAUGED)
    if sites & {DELIVERED, None}:
        holds.append(DELIVERIES)
    return holds


def _is_undated(roles: Roles) -> bool:
    return not roles.has("start", "end", "date", "month") and not roles.listing.entries[0].when


def _nearest(listings: list[Listing]) -> list[str]:
    """So that the user is shown the sheet, and has only to point at what is missing."""
    energy, water = sum(map(energy_evidence, listings)), sum(map(water_evidence, listings))
    if energy == water:
        return []
    return [BILLS if energy > water else DELIVERIES]
