"""The station file: one station as JSON, in units of its own choosing."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool

from core.documents import read_document
from core.units import KW_PER_HP, Quantity, Units
from pumps.calc.checks import check_station, curve_warnings
from pumps.calc.station import Control, CurvePoint, Pump, Spill, Station, SystemPoint

LARGEST_MOTOR = 500_000  # in hp or kW


@dataclass(frozen=True)
class StationFile:
    station: Station
    units: Units
    warnings: tuple[str, ...]


def read_station(content: bytes) -> StationFile:
    """Read and check a station file, or raise InputError with every problem found."""
    return station_file(read_document(StationEntry, content))


def station_file(document: "StationEntry") -> StationFile:
    """Of a station that may lie within another file."""
    units = Units(**document.units.model_dump())
    cfs, ft = units[Quantity.FLOW].to_stored, units[Quantity.HEAD].to_stored
    station = Station(
        name=document.name,
        system_curve=tuple(SystemPoint(cfs(q), ft(h)) for q, h in document.system_curve),
        pumps=tuple(_pump(entry, units) for entry in document.pumps),
        station_loss_ft=ft(document.station_loss),
        spill=document.spill,
        head_tolerance=document.head_tolerance,
    )
    check_station(station)
    warnings = [
        f'pump "{pump.name}": {warning}'
        for pump in station.pumps
        for warning in curve_warnings(pump.curve, units)
    ]
    warnings += [
        f'pump "{entry.name}": {key} is ignored, because its control is not "vfd"'
        for entry in document.pumps
        for key in ("min_speed", "drive_efficiency")
        if key in entry.model_fields_set and entry.control != Control.VFD
    ]
    return StationFile(station, units, tuple(warnings))


def row_of(*names: str) -> BeforeValidator:
    def check(row: Any) -> Any:
        if not isinstance(row, list) or len(row) != len(names):
            raise ValueError(f"expected [{', '.join(names)}]")
        return row

    return BeforeValidator(check)


_any_case = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)

# Strict, so that true or "1,200" is never taken for a figure.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, str_strip_whitespace=True)


class _Units(Entry):
    flow: Annotated[Literal["gpm", "cfs", "lps", "m3h"], _any_case]
    head: Annotated[Literal["ft", "m"], _any_case]
    power: Annotated[Literal["hp", "kw"], _any_case]


class _Pump(Entry):
    name: str
    curve: list[Annotated[tuple[Number, Number, Number], row_of("flow", "head", "power")]]
    control: Annotated[Control, _any_case] = Control.FIXED
    loss: Number = 0
    min_flow: Number = 0
    forbidden: list[Annotated[tuple[Number, Number], row_of("low flow", "high flow")]] = []
    available: StrictBool = True
    max_power: Number | None = None
    motor_size: Annotated[Number, Field(gt=0, le=LARGEST_MOTOR)] | None = None
    min_speed: Number = Pump.min_speed
    drive_efficiency: Number = Pump.drive_efficiency
    hours_run: Number = 0


class StationEntry(Entry):
    name: str = "Station"
    units: _Units
    system_curve: list[Annotated[tuple[Number, Number], row_of("flow", "head")]]
    pumps: list[_Pump]
    station_loss: Number = 0
    spill: Annotated[Spill, _any_case] = Spill.BYPASS
    head_tolerance: Number = 0


def _pump(entry: _Pump, units: Units) -> Pump:
    cfs, ft = units[Quantity.FLOW].to_stored, units[Quantity.HEAD].to_stored
    kw = units[Quantity.POWER].to_stored
    return Pump(
        name=entry.name,
        curve=tuple(CurvePoint(cfs(q), ft(h), kw(p)) for q, h, p in entry.curve),
        control=entry.control,
        loss_ft=ft(entry.loss),
        min_flow_cfs=cfs(entry.min_flow),
        forbidden_cfs=tuple((cfs(low), cfs(high)) for low, high in entry.forbidden),
        available=entry.available,
        max_power_kw=None if entry.max_power is None else kw(entry.max_power),
        min_speed=entry.min_speed,
        drive_efficiency=entry.drive_efficiency,
        hours_run=entry.hours_run,
        motor_hp=_motor_hp(entry.motor_size, units),
    )


def _motor_hp(size: float | None, units: Units) -> float | None:
    if size is None:
        return None
    return size * (units[Quantity.POWER].size / KW_PER_HP)
