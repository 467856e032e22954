"""The demo's invented utility: the tariff that most meters are on, and one by time of use."""

from datetime import date
from decimal import Decimal

from core.documents import to_json
from districts.models import District
from records.calc.tariffs import ALL_HOURS, Charge, ChargeKind
from records.models import Tariff, TariffVersion

COST_PER_KWH = ("0.049", "0.051", "0.054", "0.058")  # in each year, the oldest first
SERVICE = Charge("Service charge", ChargeKind.FIXED, Decimal(25))
PEAK_HOURS = tuple(range(15, 21))


def add_tariffs(district: District, first_year: int, with_cheaper: bool) -> tuple[Tariff, Tariff]:
    """The standard one, and the one by time of use."""
    standard, timed = (
        Tariff.objects.create(district=district, name=name, utility="Invented Power")
        for name in ("Irrigation service", "Irrigation time of use")
    )
    demand = Charge("Demand", ChargeKind.DEMAND, Decimal("7.5"))
    for year, price in enumerate(COST_PER_KWH, first_year):
        _add_prices(
            standard,
            date(year, 1, 1),
            [Charge("Energy", ChargeKind.ENERGY, Decimal(price)), demand, SERVICE],
        )
    off_peak = tuple(hour for hour in ALL_HOURS if hour not in PEAK_HOURS)
    charges = [
        Charge(
            "On peak",
            ChargeKind.ENERGY,
            Decimal("0.128"),
            weekday_hours=PEAK_HOURS,
            weekend_hours=(),
        ),
        Charge("Off peak", ChargeKind.ENERGY, Decimal("0.052"), weekday_hours=off_peak),
        Charge("Demand", ChargeKind.DEMAND, Decimal("2.25" if with_cheaper else "7.5")),
        SERVICE,
    ]
    _add_prices(timed, None, charges)
    return standard, timed


def _add_prices(tariff: Tariff, since: date | None, charges: list[Charge]) -> None:
    TariffVersion.objects.create(
        district=tariff.district, tariff=tariff, effective_from=since, charges=to_json(charges)
    )
