"""Units of measure.

Every value is stored and computed in US field units, and its name ends in that unit: `flow_cfs`,
`head_ft`, `volume_af`. `Units.of` reads the ending, so forms, tables, charts and files convert
without being told what a value is.
"""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property, lru_cache

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86_400

METRES_PER_FT = 0.3048
FT2_PER_ACRE = 43_560
GALLONS_PER_FT3 = 1728 / 231
JOULES_PER_FT_LB = 1.3558179483314
KW_PER_HP = 550 * JOULES_PER_FT_LB / 1000
GRAVITY_FT_PER_S2 = 9.80665 / METRES_PER_FT

# The customary 2.31, 3960 and 1.024 disagree by about 0.1%, so all come from one weight of water.
WATER_LB_PER_FT3 = 62.4
FT_PER_PSI = 144 / WATER_LB_PER_FT3
KW_PER_CFS_FT = WATER_LB_PER_FT3 * JOULES_PER_FT_LB / 1000
KWH_PER_AF_FT = KW_PER_CFS_FT * FT2_PER_ACRE / 3600

GPM_PER_CFS = 60 * GALLONS_PER_FT3
AF_PER_CFS_HOUR = 3600 / FT2_PER_ACRE
AF_PER_CFS_DAY = 24 * AF_PER_CFS_HOUR
AF_PER_M3 = 1 / (FT2_PER_ACRE * METRES_PER_FT**3)
LITRES_PER_FT3 = 1000 * METRES_PER_FT**3
LITRES_PER_GALLON = LITRES_PER_FT3 / GALLONS_PER_FT3
KPA_PER_PSI = 144 * JOULES_PER_FT_LB / LITRES_PER_FT3
METRES_PER_MILE = 5280 * METRES_PER_FT
MJ_PER_LANGLEY = 0.041868  # per m², by the international table calorie, as in REF-ET


class Quantity(StrEnum):
    FLOW = "flow"
    HEAD = "head"
    VOLUME = "volume"
    AREA = "area"
    DEPTH = "depth"
    POWER = "power"
    ENERGY = "energy"


@dataclass(frozen=True)
class Unit:
    """A unit whose `size` is given in stored units, and which is shown to `decimals` places."""

    symbol: str
    size: float = 1
    decimals: int = 0

    def to_stored(self, value: float | Decimal) -> float:
        return float(value) * self.size

    def from_stored(self, value: float | Decimal) -> float:
        return float(value) / self.size

    def as_typed(self, value: float | Decimal) -> float:
        """Without the tail that six stored places leave: 500 mm, and not 500.000016."""
        figure = self.from_stored(value)
        if self.size != 1 and isinstance(value, Decimal) and value.as_tuple().exponent == -6:
            shorter = (float(f"{figure:.{digits}g}") for digits in range(1, 12))
            fitting = (each for each in shorter if f"{self.to_stored(each):.6f}" == f"{value:f}")
            return next(fitting, figure)
        return figure


@dataclass(frozen=True)
class Scale(Unit):
    """A unit whose zero lies at `zero` stored units."""

    zero: float = 0

    def to_stored(self, value: float | Decimal) -> float:
        return super().to_stored(value) + self.zero

    def from_stored(self, value: float | Decimal) -> float:
        return super().from_stored(float(value) - self.zero)


# The first unit of each quantity is the stored one.
UNITS: dict[Quantity, dict[str, Unit]] = {
    Quantity.FLOW: {
        "cfs": Unit("cfs", 1, 2),
        "gpm": Unit("gpm", 1 / GPM_PER_CFS),
        "lps": Unit("L/s", 0.001 / METRES_PER_FT**3, 1),
        "m3h": Unit("m³/h", 1 / (3600 * METRES_PER_FT**3)),
        "inch-50": Unit("miner's in", 1 / 50),
        "inch-40": Unit("miner's in", 1 / 40),
        "inch-38.4": Unit("miner's in", 1 / 38.4),
    },
    Quantity.HEAD: {
        "ft": Unit("ft", 1, 1),
        "m": Unit("m", 1 / METRES_PER_FT, 1),
        "psi": Unit("psi", FT_PER_PSI, 1),
    },
    Quantity.VOLUME: {
        "af": Unit("AF", 1, 1),
        "acre-in": Unit("acre-in", 1 / 12, 1),
        "cfs-day": Unit("cfs-days", AF_PER_CFS_DAY, 1),
        "gal": Unit("gal", 1 / (FT2_PER_ACRE * GALLONS_PER_FT3)),
        "kgal": Unit("1,000 gal", 1000 / (FT2_PER_ACRE * GALLONS_PER_FT3)),
        "mgal": Unit("million gal", 1e6 / (FT2_PER_ACRE * GALLONS_PER_FT3), 3),
        "ft3": Unit("ft³", 1 / FT2_PER_ACRE),
        "m3": Unit("m³", AF_PER_M3),
        "megalitre": Unit("ML", 1000 * AF_PER_M3, 1),
    },
    Quantity.AREA: {
        "acre": Unit("acres", 1, 1),
        "ha": Unit("ha", 10_000 / (FT2_PER_ACRE * METRES_PER_FT**2), 1),
    },
    Quantity.DEPTH: {"in": Unit("in", 1, 2), "mm": Unit("mm", 1 / 25.4)},
    Quantity.POWER: {"kw": Unit("kW", 1, 1), "hp": Unit("hp", KW_PER_HP, 1)},
    Quantity.ENERGY: {"kwh": Unit("kWh"), "mwh": Unit("MWh", 1000, 1), "wh": Unit("Wh", 0.001)},
}

DOLLARS = Unit("$", 1, 2)

_LITRES = Unit("L", 1 / LITRES_PER_GALLON, 1)
_KILOWATTS = Unit("kW", 1 / KW_PER_HP, 1)

# What instruments and nameplates read, by ending and code. The stored unit is first and the metric
# one second; only files use the rest.
INSTRUMENT_UNITS: dict[str, dict[str, Unit]] = {
    "psi": {
        "psi": Unit("psi", 1, 1),
        "kPa": Unit("kPa", 1 / KPA_PER_PSI),
        "bar": Unit("bar", 100 / KPA_PER_PSI, 2),
        "ft": Unit("ft", 1 / FT_PER_PSI, 1),
        "m": Unit("m", 1 / (FT_PER_PSI * METRES_PER_FT), 1),
    },
    "fps": {"ft/s": Unit("ft/s", 1, 2), "m/s": Unit("m/s", 1 / METRES_PER_FT, 2)},
    "totalizer_gal": {
        "gal": Unit("gal"),
        "m3": Unit("m³", 1000 / LITRES_PER_GALLON, 1),
        "L": _LITRES,
        "kgal": Unit("1,000 gal", 1000, 1),
        "ft3": Unit("ft³", GALLONS_PER_FT3),
        "af": Unit("AF", FT2_PER_ACRE * GALLONS_PER_FT3, 3),
    },
    "fuel_gal": {"gal": Unit("gal", 1, 1), "L": _LITRES},
    "gas_ft3": {"ft3": Unit("ft³"), "m3": Unit("m³", 1 / METRES_PER_FT**3, 1)},
    "cost_per_gal": {"$/gal": Unit("$/gal", 1, 2), "$/L": Unit("$/L", LITRES_PER_GALLON, 3)},
    "cost_per_mcf": {"$/Mcf": Unit("$/Mcf", 1, 2), "$/m³": Unit("$/m³", LITRES_PER_FT3, 3)},
    "motor_hp": {"hp": Unit("hp"), "kw": _KILOWATTS},
    "hp": {"hp": Unit("hp", 1, 1), "kw": _KILOWATTS},
    "ml_per_min": {"mL/min": Unit("mL/min", 1, 1)},
    "ppb": {"ppb": Unit("ppb", 1, 2)},
}

_KG_PER_LB = 0.45359237
_KN_PER_LB = JOULES_PER_FT_LB / METRES_PER_FT / 1000
_FT2_PER_M2 = 1 / METRES_PER_FT**2

CELSIUS = Scale("°C", 1.8, 1, zero=32)
MEGAJOULES = Unit("MJ/m²", 1 / MJ_PER_LANGLEY, 1)
METRES_A_SECOND = Unit("m/s", 3600 / METRES_PER_MILE, 1)

# Of weather and design calculations, by ending: the stored unit, then the metric one.
PAIRED_UNITS: dict[str, tuple[Unit, Unit]] = {
    **dict.fromkeys(("tmax_f", "tmin_f", "dewpoint_f"), (Unit("°F", 1, 1), CELSIUS)),
    "vapour_kpa": (Unit("kPa", 1, 2), Unit("kPa", 1, 2)),
    "solar_ly": (Unit("langleys"), MEGAJOULES),
    "wind_mph": (Unit("mph", 1, 1), METRES_A_SECOND),
    "volume_gal": (Unit("gal"), INSTRUMENT_UNITS["totalizer_gal"]["m3"]),
    "area_ft2": (Unit("ft²"), Unit("m²", _FT2_PER_M2, 1)),
    "gal_per_min": (Unit("gpm", 1, 2), Unit("L/min", _LITRES.size, 2)),
    "gal_per_day": (Unit("gal/day"), Unit("L/day", _LITRES.size)),
    "gpd_per_ft2": (Unit("gal/day per ft²"), Unit("L/day per m²", _LITRES.size / _FT2_PER_M2)),
    "gpd_per_acre": (
        Unit("gal/day per acre"),
        Unit("L/day per ha", _LITRES.size / UNITS[Quantity.AREA]["ha"].size),
    ),
    "hp_hours": (Unit("hp·h"), Unit("kWh", _KILOWATTS.size)),
    "force_lb": (Unit("lb"), Unit("kN", 1 / _KN_PER_LB)),
    "psf": (Unit("lb/ft²"), Unit("kPa", 144 / KPA_PER_PSI, 1)),
    "psi_per_ft": (Unit("psi/ft", 1, 3), Unit("kPa/m", METRES_PER_FT / KPA_PER_PSI, 2)),
    "lb_per_ft3": (Unit("lb/ft³", 1, 1), Unit("kg/m³", METRES_PER_FT**3 / _KG_PER_LB)),
    "lb_per_sec": (Unit("lb/s", 1, 2), Unit("kg/s", 1 / _KG_PER_LB, 2)),
    "viscosity_cp": (Unit("cP", 1, 2), Unit("mPa·s", 1, 2)),
    "time_min": (Unit("min", 1, 1), Unit("min", 1, 1)),
    "time_sec": (Unit("s", 1, 1), Unit("s", 1, 1)),
}

_QUANTITY_BY_ENDING = {
    "cfs": Quantity.FLOW,
    "ft": Quantity.HEAD,
    "af": Quantity.VOLUME,
    "acres": Quantity.AREA,
    "in": Quantity.DEPTH,
    "kw": Quantity.POWER,
    "kwh": Quantity.ENERGY,
}


def quantity_of(name: str) -> Quantity | None:
    """The quantity that a name such as `volume_af` holds. Ratios and plain names hold none."""
    words = name.split("_")
    return None if words[-2:-1] == ["per"] else _QUANTITY_BY_ENDING.get(words[-1])


@dataclass(frozen=True)
class Units:
    """The units in which someone works, as codes from `UNITS`."""

    flow: str = "cfs"
    head: str = "ft"
    volume: str = "af"
    area: str = "acre"
    depth: str = "in"
    power: str = "kw"
    energy: str = "kwh"

    @classmethod
    def metric(cls, flow: str = "lps") -> "Units":
        return cls(flow=flow, head="m", volume="megalitre", area="ha", depth="mm")

    def __getitem__(self, quantity: Quantity) -> Unit:
        return UNITS[quantity][getattr(self, quantity)]

    def of(self, name: str) -> Unit | None:
        """The unit in which to show the value called `name`, if it has one."""
        return _unit_of(self, name)

    @property
    def ratio_endings(self) -> list[str]:
        return [ending for ending in self._other_endings if "_per_" in ending] + ["cost"]

    @cached_property
    def _other_endings(self) -> dict[str, Unit]:
        volume = self[Quantity.VOLUME]
        in_mm = self.depth == "mm"
        instruments = {
            ending: [*units.values()][1 if in_mm and len(units) > 1 else 0]
            for ending, units in INSTRUMENT_UNITS.items()
        }
        fuel, gas = instruments["fuel_gal"], instruments["gas_ft3"]
        return {
            **instruments,
            "gal_per_af": Unit(f"{fuel.symbol}/{volume.symbol}", fuel.size / volume.size, 1),
            "ft3_per_af": Unit(f"{gas.symbol}/{volume.symbol}", gas.size / volume.size),
            "kwh_per_af": Unit(f"kWh/{volume.symbol}", 1 / volume.size),
            "cost_per_af": Unit(f"$/{volume.symbol}", 1 / volume.size, 2),
            "cost_per_acre": Unit(
                "$/ha" if self.area == "ha" else "$/acre", 1 / self[Quantity.AREA].size, 2
            ),
            "cost_per_ft": Unit("$/m", METRES_PER_FT, 2) if in_mm else Unit("$/ft", 1, 2),
            "cost_per_kwh": Unit("$/kWh", 1, 4),
            "cost_per_hour": Unit("$/h", 1, 2),
            "af_per_acre": Unit("mm", 0.001 / METRES_PER_FT) if in_mm else Unit("ft", 1, 2),
            "in_per_ft": Unit("mm/m", 0.012) if in_mm else Unit("in/ft", 1, 2),
            "cost": DOLLARS,
            "pct": Unit("%", 1, 1),
        }


@lru_cache(maxsize=4096)  # A table asks for every cell.
def _unit_of(units: Units, name: str) -> Unit | None:
    if quantity := quantity_of(name):
        return units[quantity]
    for ending, unit in units._other_endings.items():
        if f"_{name}".endswith(f"_{ending}"):
            return unit
    for ending, (stored, metric) in PAIRED_UNITS.items():
        if f"_{name}".endswith(f"_{ending}"):
            return metric if units.depth == "mm" else stored
    return None
