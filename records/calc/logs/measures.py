"""What a channel may measure, and the units in which it may be logged."""

from enum import StrEnum

from core.units import (
    FT_PER_PSI,
    KPA_PER_PSI,
    METRES_PER_FT,
    UNITS,
    Quantity,
    Unit,
)


class Measure(StrEnum):
    FLOW = "flow"
    TOTALIZER = "totalizer"  # a volume that only rises
    VOLUME = "volume"  # what passed in each interval
    STAGE = "stage"  # read through its gauge's rating
    LEVEL = "level"  # of a reservoir
    INTAKE_LEVEL = "intake-level"
    DEPTH_TO_WATER = "depth-to-water"  # in a well
    INTAKE_PRESSURE = "intake-pressure"
    OUTLET_LEVEL = "outlet-level"
    PRESSURE = "pressure"  # at the discharge
    HEAD = "head"
    POWER = "power"
    ENERGY_TOTAL = "energy-total"  # a register that only rises
    ENERGY = "energy"  # what was used in each interval
    AMPS = "amps"
    SPEED = "speed"
    RUNNING = "running"  # on or off
    HOUR_METER = "hour-meter"


class Clock(StrEnum):
    """What times that give no offset are in."""

    LOCAL = "local"  # the district's, with daylight saving
    STANDARD = "standard"  # the district's standard time, all year
    SUMMER = "summer"  # its daylight time, all year
    UTC = "utc"


class Stamps(StrEnum):
    """Which end of its interval a value's time marks."""

    START = "start"
    END = "end"


_FLOWS, _VOLUMES = UNITS[Quantity.FLOW], UNITS[Quantity.VOLUME]

# By code. Each `size` is in cfs, AF, feet of water, kW or kWh.
FLOW_UNITS = {
    "cfs": _FLOWS["cfs"],
    "gpm": _FLOWS["gpm"],
    "mgd": Unit("MGD", _FLOWS["gpm"].size * 1e6 / 1440, 2),
    "af-day": Unit("AF/day", 1 / _VOLUMES["cfs-day"].size, 2),
    "lps": _FLOWS["lps"],
    "lpm": Unit("L/min", _FLOWS["lps"].size / 60),
    "m3h": _FLOWS["m3h"],
    "m3s": Unit("m³/s", _FLOWS["m3h"].size * 3600, 3),
    "m3-day": Unit("m³/day", _FLOWS["m3h"].size / 24),
    "megalitre-day": Unit("ML/day", _FLOWS["m3h"].size * 1000 / 24, 2),
    "inch-50": Unit("miner's in, 50 to a cfs", _FLOWS["inch-50"].size),
    "inch-40": Unit("miner's in, 40 to a cfs", _FLOWS["inch-40"].size),
}
VOLUME_UNITS = {
    **_VOLUMES,
    "litre": Unit("L", _VOLUMES["m3"].size / 1000),
}
LENGTH_UNITS = {
    "ft": Unit("ft", 1, 2),
    "in": Unit("in", 1 / 12, 1),
    "m": Unit("m", 1 / METRES_PER_FT, 2),
    "cm": Unit("cm", 0.01 / METRES_PER_FT),
    "mm": Unit("mm", 0.001 / METRES_PER_FT),
}
PRESSURE_UNITS = {
    "psi": UNITS[Quantity.HEAD]["psi"],
    "kpa": Unit("kPa", FT_PER_PSI / KPA_PER_PSI),
    "bar": Unit("bar", 100 * FT_PER_PSI / KPA_PER_PSI, 2),
    "ft": LENGTH_UNITS["ft"],
    "m": LENGTH_UNITS["m"],
}
POWER_UNITS = {**UNITS[Quantity.POWER], "w": Unit("W", 0.001), "mw": Unit("MW", 1000, 3)}
SPEED_UNITS = {"hz": Unit("Hz", 1, 1), "rpm": Unit("rpm"), "pct": Unit("%", 1, 1)}

UNITS_BY_MEASURE: dict[Measure, dict[str, Unit]] = {
    Measure.FLOW: FLOW_UNITS,
    Measure.TOTALIZER: VOLUME_UNITS,
    Measure.VOLUME: VOLUME_UNITS,
    Measure.STAGE: LENGTH_UNITS,
    Measure.LEVEL: LENGTH_UNITS,
    Measure.INTAKE_LEVEL: LENGTH_UNITS,
    Measure.DEPTH_TO_WATER: LENGTH_UNITS,
    Measure.INTAKE_PRESSURE: PRESSURE_UNITS,
    Measure.OUTLET_LEVEL: LENGTH_UNITS,
    Measure.PRESSURE: PRESSURE_UNITS,
    Measure.HEAD: PRESSURE_UNITS,
    Measure.POWER: POWER_UNITS,
    Measure.ENERGY_TOTAL: UNITS[Quantity.ENERGY],
    Measure.ENERGY: UNITS[Quantity.ENERGY],
    Measure.AMPS: {"amps": Unit("A", 1, 1)},
    Measure.SPEED: SPEED_UNITS,
    Measure.RUNNING: {},
    Measure.HOUR_METER: {"hours": Unit("hours", 1, 1)},
}

# Dials that only rise. What counts is how fast.
REGISTERS = frozenset({Measure.TOTALIZER, Measure.ENERGY_TOTAL, Measure.HOUR_METER})
# What passed in each interval.
AMOUNTS = frozenset({Measure.VOLUME, Measure.ENERGY})
# These move smoothly, and may be below zero. All the others fall to nothing when a pump stops.
HEIGHTS = frozenset(
    {
        Measure.STAGE,
        Measure.LEVEL,
        Measure.INTAKE_LEVEL,
        Measure.DEPTH_TO_WATER,
        Measure.INTAKE_PRESSURE,
        Measure.OUTLET_LEVEL,
        Measure.PRESSURE,
        Measure.HEAD,
    }
)
