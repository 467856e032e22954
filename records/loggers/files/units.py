"""The spellings of units in loggers' files, beyond those that any table may use."""

import re
from functools import cache

from core.tables.reading.unit_names import squash, unit_code
from records.calc.logs.measures import UNITS_BY_MEASURE

_SPELLINGS = {
    "cfs": "ft^3/s, ft3/sec, cuft/sec",
    "gpm": "usgpm, gal/m, gallons/min",
    "mgd": "mgal/d, mgal/day",
    "af-day": "af/d, afd, ac-ft/day, acre-ft/day",
    "lpm": "l/m, litres/min, liters/min",
    "m3h": "cmh, m^3/h",
    "m3s": "cms, cumecs, m3/sec",
    "m3-day": "m3/d",
    "megalitre-day": "ml/d, mld",
    "mgal": "mg, million gallons",
    "litre": "litres, liters, liter",
    "ft": "ft h2o, ftwc, ft msl",
    "m": "meter, metre, mh2o, mwc, masl",
    "w": "watt, watts",
    "amps": "amp, ampere, amperes",
    "hz": "hertz",
    "pct": "percent",
    "hours": "h, hr, hrs, hour",
}
_PER_INTERVAL = re.compile(r"(?P<amount>.+?)\s*/\s*\d+\s*(min|minutes|h|s)", re.IGNORECASE)


@cache
def _codes() -> dict[str, str]:
    codes = {}
    for units in UNITS_BY_MEASURE.values():
        for code, unit in units.items():
            codes[squash(code)] = code
            codes[squash(unit.symbol)] = code
    for code, spellings in _SPELLINGS.items():
        for spelling in spellings.split(", "):
            codes[squash(spelling)] = code
    return codes


def code_of_unit(text: str) -> str:
    """The code in UNITS_BY_MEASURE that the whole of `text` spells, or ""."""
    return _codes().get(squash(text)) or _codes().get(squash(unit_code(text) or ""), "")


def code_of_amount(text: str) -> str:
    """The code of "m3" in "m3/15 min", which is an amount for each interval and not a rate."""
    found = _PER_INTERVAL.fullmatch(text.strip())
    return code_of_unit(found["amount"]) if found else ""
