"""A first guess at what a column measures, from its name and unit."""

import re
from dataclasses import dataclass
from itertools import pairwise

from records.calc.logs import measures
from records.calc.logs.measures import UNITS_BY_MEASURE, Measure
from records.loggers.files.headings import unit_in, usgs_parameter, words_of
from records.loggers.files.units import code_of_amount, code_of_unit


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b({words})\b")


# Each is searched for in a name's words, in lower case with one space between them.
WEATHER = _any_of(
    r"rain\w*|precip\w*|wind|ws|gust|solar|slr|radiation|humid\w*|rh|dew\w*|baro\w*|bp|atm\w*"
    r"|air|vapou?r|et[ors]*|evap\w*|snow|soil"
)
_NOT_MEASURED = _any_of(
    r"batt?\w*|volts?|voltage|\w?temp\w*|price|cost|tariff|set ?point|sp|setpt|target|cmd|command"
    r"|alarm|alm|fault|fail\w*|trip|warning|limit|min|max|minimum|maximum|std|tm[xn]|storage"
    r"|stored|factor|pf|kvar\w*|kvah?|reactive|apparent|starts|vibration|gate|valve|signal|door"
)
_TOTAL = _any_of(r"total\w*|totl?|cum\w*|accum\w*|register|reading|meter|counter|odometer|fqi?")
_STORED = _any_of(r"tank|reservoir|res|pond|tunnel|pool|lake")
_INTAKE = _any_of(r"intake|suction|suct?|inlet|sump|forebay|wet ?well|river")
_OUTLET = _any_of(r"outlet|discharge|disch|afterbay|outfall")
_DEPTH = _any_of(r"depth to water|dtw|(?<!wet )well|groundwater|pumping (water )?level")
_STAGE = _any_of(r"stage|ga[u]?ge? (height|ht)|gh|staff|weir|flume|canal")
_HEAD = _any_of(r"head|tdh|lift")
_INFLOW = _any_of(r"inflow|influent|incoming|flow in$")
_FLOW = _any_of(r"(in|out)?flow\w*|flw|q|fi?t|caudal")
_PRESSURE = _any_of(r"press\w*|pres|pi?t")
_LEVEL = _any_of(r"level|lvl|lev|elev\w*|li?t|depth|nivel")
_HOURS = _any_of(r"run ?time|run ?hours|run ?hrs|hour ?meter|hours|hrs|etm")
_SPEED = _any_of(r"speed|spd|freq\w*|vfd")
_RUNNING = _any_of(r"run|running|status|state|sts|on|on off")
_PUMP = re.compile(r"\b(?:pump|pmp|p|well|booster|motor|bomba) (?:no )?(\d+(?:\.\d+)?|[a-h]\b)")
_NUMBER_AFTER_PUMP = re.compile(r"\bpump(?: [a-z]+){1,2} (\d{1,2}(?:\.\d+)?)\b(?! min)")
_MINUTES = re.compile(r"(\d|\bgal|\bl|\bper) min\b")  # which is no minimum
_OTHER_UNITS = re.compile(r"m[av]|v(olts?|[ad]c)?|(°|deg) ?[cf]|mph|m/s|ft/s", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
# Too short, or too like other words, to be taken for units inside a name.
_NOT_UNITS_IN_NAMES = {"in", "a", "h", "l", "w", "mg", "meter", "hour", "cf"}


@dataclass(frozen=True)
class Meaning:
    measure: Measure | None = None
    unit: str = ""  # a code of UNITS_BY_MEASURE, or "" if it is not known
    pump: str = ""  # the label that the name gives, such as "3" or "1.2"
    is_inflow: bool = False  # water that arrives, and was not pumped here


def guess_meaning(name: str, unit: str) -> Meaning:
    """The unit outranks the words: "Pump efficiency" in kW is power."""
    unit = unit.strip() or unit_in(name)
    if parameter := usgs_parameter(name):
        name = parameter[0]
    bare_name = _BRACKETS.sub(lambda part: "" if unit and unit in part[0] else part[0], name)
    text = " ".join(words_of(bare_name.removesuffix(f", {unit}")))
    pump = _pump_in(text)
    is_other = _NOT_MEASURED.search(_MINUTES.sub("", text)) or WEATHER.search(text)
    if is_other or _OTHER_UNITS.fullmatch(unit):
        return Meaning(pump=pump)

    measure: Measure | None
    if code := code_of_amount(unit):
        measure = Measure.ENERGY if code in UNITS_BY_MEASURE[Measure.ENERGY] else Measure.VOLUME
    elif code := code_of_unit(unit) if unit else _unit_in_words(name):
        measure = _by_unit(code, text)
    else:
        measure = _by_words(text)
    if measure is None:
        return Meaning(pump=pump)
    is_water = measure in (Measure.FLOW, Measure.VOLUME, Measure.TOTALIZER)
    if not code and not unit and measure in (Measure.AMPS, Measure.HOUR_METER):
        code = next(iter(UNITS_BY_MEASURE[measure]))
    return Meaning(
        measure=measure,
        unit=code if code in UNITS_BY_MEASURE[measure] else "",
        pump=pump,
        is_inflow=is_water and _INFLOW.search(text) is not None,
    )


def _pump_in(text: str) -> str:
    found = _PUMP.search(text) or _NUMBER_AFTER_PUMP.search(text)
    return re.sub(r"^0+(?=\d)", "", found[1]).upper() if found else ""


def _unit_in_words(name: str) -> str:
    """The unit that ends a tag such as P3_kW or Flow_m3h_Avg."""
    parts = re.split(r"[\s_.:-]+", name.lower())
    # The longest spelling wins, so that "ac ft" is not taken for feet.
    pairs = [f"{first} {second}" for first, second in pairwise(parts) if first and second]
    rates = [pair.replace(" ", "/") for pair in pairs]
    for word in [*rates[::-1], *pairs[::-1], *parts[::-1], *words_of(name)[::-1]]:
        # FT101 is a flow transmitter, and M1 a motor.
        is_tag_prefix = word in ("ft", "m") and re.search(rf"(?<![a-z]){word}[-_]?\d", name.lower())
        if word not in _NOT_UNITS_IN_NAMES and not is_tag_prefix and (code := code_of_unit(word)):
            return code
    return ""


def _by_unit(code: str, text: str) -> Measure | None:
    if code in measures.FLOW_UNITS:
        return Measure.FLOW
    if code in measures.VOLUME_UNITS:
        return _kind_of_volume(text)
    if code in measures.POWER_UNITS:
        return Measure.POWER
    if code in UNITS_BY_MEASURE[Measure.ENERGY]:
        return Measure.ENERGY_TOTAL if _is_register(text) else Measure.ENERGY
    if code in measures.LENGTH_UNITS and not _PRESSURE.search(text):
        return _kind_of_level(text)
    if code in measures.PRESSURE_UNITS:
        return _kind_of_pressure(text)
    if code == "pct":
        return Measure.SPEED if _SPEED.search(text) else None
    return {"amps": Measure.AMPS, "hours": Measure.HOUR_METER}.get(code) or _speed(code, text)


def _speed(code: str, text: str) -> Measure | None:
    is_of_the_supply = re.search(r"\b(line|grid|mains)\b", text)
    return Measure.SPEED if code in measures.SPEED_UNITS and not is_of_the_supply else None


def _by_words(text: str) -> Measure | None:
    if _HOURS.search(text):
        return Measure.HOUR_METER
    if re.search(r"\benergy\b", text):
        return Measure.ENERGY_TOTAL if _is_register(text) else Measure.ENERGY
    if re.search(r"\b(totali[sz]er|vol|volume|flow total|flow tot)\b", text):
        return _kind_of_volume(text)
    if _FLOW.search(text):
        return Measure.FLOW
    if _PRESSURE.search(text):
        return _kind_of_pressure(text)
    if _LEVEL.search(text) or _HEAD.search(text) or re.search(r"\b(stage|dtw|gh|height)\b", text):
        return _kind_of_level(text)
    if re.search(r"\b(power|pwr|demand)\b", text):
        return Measure.POWER
    if re.search(r"\bcurrent\b", text):
        return Measure.AMPS
    if _SPEED.search(text) and not _RUNNING.search(text):
        return Measure.SPEED
    return Measure.RUNNING if _RUNNING.search(text) else None


def _is_register(text: str) -> bool:
    # Campbell ends a name with _Tot for the sum over each interval.
    return _TOTAL.search(text.removesuffix(" tot")) is not None


def _kind_of_volume(text: str) -> Measure | None:
    if _is_register(text):
        return Measure.TOTALIZER
    is_stored = _STORED.search(text) and not _FLOW.search(text) and "pumped" not in text
    return None if is_stored else Measure.VOLUME


def _kind_of_pressure(text: str) -> Measure:
    if _HEAD.search(text) and not _OUTLET.search(text) and not _INTAKE.search(text):
        return Measure.HEAD
    is_intake = _INTAKE.search(text.replace("river", "")) and not _OUTLET.search(text)
    return Measure.INTAKE_PRESSURE if is_intake else Measure.PRESSURE


def _kind_of_level(text: str) -> Measure:
    kinds = (
        (_STAGE, Measure.STAGE),
        (_HEAD, Measure.HEAD),
        (_DEPTH, Measure.DEPTH_TO_WATER),
        (_OUTLET, Measure.OUTLET_LEVEL),
        (_INTAKE, Measure.INTAKE_LEVEL),
    )
    return next((measure for words, measure in kinds if words.search(text)), Measure.LEVEL)
