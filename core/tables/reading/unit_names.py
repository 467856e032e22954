"""The ways in which people spell units, and the units in which each field may come."""

import re
import unicodedata
from functools import cache, lru_cache

from core.units import DOLLARS, INSTRUMENT_UNITS, UNITS, Quantity, Unit, Units, quantity_of

MINERS_INCH = "miners-inch"

# Each unit's code and symbol are spellings too. Spaces, dots and hyphens do not matter.
_SPELLINGS = {
    "cfs": "ft3/s, cu ft/s, cusec, cusecs, second feet, sec ft, cubic feet per second",
    "gpm": "gal/min, gallons per minute",
    "lps": "l/sec, litres per second, liters per second",
    "m3h": "m3/hr, cubic metres per hour, cubic meters per hour",
    MINERS_INCH: "miner's in, miner's inch, miner's inches",
    "ft": "feet, foot, ft/acre, af/acre, af/ac",
    "m": "metres, meters",
    "psi": "psig",
    "kPa": "kilopascal, kilopascals",
    "bar": "bars, barg",
    "ft/s": "fps, ft/sec, feet per second",
    "m/s": "m/sec, metres per second, meters per second",
    "L": "litre, litres, liter, liters",
    "ppb": "µg/l, ug/l",
    "af": "acre feet, acre foot, acre ft, ac ft, ac feet, a/f",
    "acre-in": "acre inch, acre inches, ac in",
    "cfs-day": "cfs d, cfsd, sfd, second foot days, sec ft days",
    "gal": "gals, gallon, gallons",
    "kgal": "kgals, 1000 gals, 1000 gallons, thousand gallons, gal x 1000, gallons x 1000",
    "mgal": "mg, million gal, million gallons",
    "ft3": "cf, cu ft, cubic feet",
    "m3": "cu m, cubic metres, cubic meters, kl, kilolitres",
    "megalitre": "megalitres, megaliter, megaliters",
    "acre": "ac, acreage",
    "ha": "hectare, hectares",
    "in": "inch, inches",
    "mm": "millimetres, millimeters",
    "kw": "kilowatt, kilowatts",
    "hp": "horsepower",
    "kwh": "kwhs, kwhr, kwhrs, kilowatt hour, kilowatt hours",
    "mwh": "megawatt hours",
    "wh": "watt hours",
    "$": "usd, us$, dollars",
    "cents": "¢",
    "%": "pct, percent",
}
# Known so that a heading that names one is refused, where an unknown word would be asked about.
_FOREIGN = "therms, therm, ccf, mcf, btu, mmbtu, kva, kvah, kvar, kvarh, mw, gwh, mgd"

_WORD = re.compile(r"[^\W_]+|[$%¢/]")


def words(text: str) -> list[str]:
    """Lower-case words, with the signs that units use."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return _WORD.findall(plain.replace("'", "").replace("’", ""))


@lru_cache(maxsize=10_000)
def squash(text: str) -> str:
    """Text as it is compared: without case, spaces or punctuation."""
    return "".join(words(text))


@cache
def unit_options(name: str) -> dict[str, Unit]:
    """By code, the units in which the value called `name` may be given. The stored one is first."""
    if quantity := quantity_of(name):
        return UNITS[quantity]
    for ending, units in INSTRUMENT_UNITS.items():
        if f"_{name}".endswith(f"_{ending}"):
            return units
    systems = [Units(), Units.metric(), *(Units(volume=code) for code in UNITS[Quantity.VOLUME])]
    options = {unit.symbol: unit for system in systems if (unit := system.of(name))}
    if DOLLARS in options.values():
        options["cents"] = Unit("cents", 0.01)
    return options


@cache
def _codes() -> dict[str, str]:
    codes: dict[str, str] = {}
    for name in Units().ratio_endings:
        codes |= {squash(symbol): symbol for symbol in unit_options(name)}
    for units in (*INSTRUMENT_UNITS.values(), *UNITS.values()):
        for code, unit in units.items():
            codes |= {squash(code): code, squash(unit.symbol): code}
    for code, spellings in _SPELLINGS.items():
        codes |= {squash(spelling): code for spelling in [code, *spellings.split(", ")]}
    return codes | {each: each for each in _FOREIGN.split(", ")}


def unit_code(text: str) -> str | None:
    """The code of the unit that the whole of `text` spells."""
    parts = words(text)
    ratio = "".join("/" if word == "per" else word for word in parts)
    return _codes().get("".join(parts)) or _codes().get(ratio)


def suits(code: str, name: str) -> bool:
    """Whether the value called `name` can be given in the unit `code`."""
    if code == MINERS_INCH:
        return quantity_of(name) is Quantity.FLOW
    return code in unit_options(name)


def find_units(text: str) -> tuple[list[str], list[str]]:
    """The codes of the units named in `text`, and its other words."""
    codes: list[str] = []
    others: list[str] = []
    rest = words(text)
    while rest:
        # The longest spelling wins, so that "cfs days" is not taken for "cfs".
        for length in range(min(len(rest), 6), 0, -1):
            if code := unit_code(" ".join(rest[:length])):
                break
        is_preposition = code == rest[0] == "in" and len(rest) > 1  # "Volume in AF"
        if code and not is_preposition:
            codes.append(code)
        elif not code:
            others.append(rest[0])
        rest = rest[length:]
    return codes, others
