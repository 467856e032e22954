"""What a heading's words say: that its column holds times, tags or flags, and in which unit."""

import re
import unicodedata

from core.tables.reading.dates import US_ZONES
from core.tables.reading.unit_names import unit_code
from records.loggers.files.times import NO_OFFSET
from records.loggers.files.units import code_of_unit

TIME_WORDS = {"date", "time", "datetime", "timestamp", "tmstamp", "stamp", "ts", "epoch", "unix"}
TIME_WORDS |= {"utc", "gmt", "fecha", "hora", "datum", "zeit"}
# The times of events, which say nothing of when the columns after them were logged.
EVENT_WORDS = {"max", "min", "last", "peak", "start", "stop", "end", "alarm", "received", "run"}

# These are matched against the whole heading, without spaces or punctuation.
TAG = re.compile(
    r"(tag|point|item|channel|signal|sensor|variable|parameter|metric|measurement|series|pen)"
    r"(name|id|path|index|no)?|name|path"
)
SITE = re.compile(
    r"(site|station|location|device|logger|rtu|pump|well|gauge|gage|meter)(name|id|no|number)?"
)
VALUE = re.compile(r"(float|int|tag|data)?(values?|val)|reading|result|valor")
UNIT = re.compile(r".*units?|uom|eu|unitofmeasure")
ZONE = re.compile(r"tz(cd)?|timezone|zone|utcoffset")
QUALITY = re.compile(
    r".*(quality(code|detail)?|qualifier|qual|qc|integrity)\d*|flags?|sts\d+|[\d]+cd"
)
UNMEASURED = re.compile(
    r"|(record|rec|row|line|sample|scan|seq|serial|event)(nbr|no|num|number|id)?|no|id|index"
    r"|millitm|msec|ms|marker|agencycd|unnamed\d+|notes?|comments?|remarks?|vvalue"
)
# The U.S. Geological Survey heads a column with its parameter's number.
USGS_PARAMETERS = {
    "00060": ("discharge flow", "cfs"),
    "00065": ("stage", "ft"),
    "00062": ("reservoir level", "ft"),
    "62614": ("reservoir level", "ft"),
    "72019": ("depth to water", "ft"),
}

_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{3})")
_WORD = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HOBO_SERIALS = re.compile(r"\s*\([^()]*S/N[^()]*\)")
_USGS_SERIES = re.compile(r"\d+_(\d{5})(_\d{5})?")
_OFFSET = re.compile(r"(?:utc|gmt)\s*([-+−])\s*(\d\d?)(?::?(\d\d))?", re.IGNORECASE)
_OTHER_UNITS = re.compile(
    r"°.*|deg.*|[cfv]|volts?|[mk]?v(dc|ac)?|ma|%.*|\S+/\S+|ntu|ph|pf|mph|[hm]b?pa|mbar|inhg"
    r"|s|sec|min|counts?|bool(ean)?|unitless|kva.*"
)


def words_of(text: str) -> list[str]:
    """Lower-case words and numbers, also from tags such as RIVER.PMP03.FlowRate."""
    plain = unicodedata.normalize("NFKC", text[:200])
    return _WORD.findall(_CAMEL_HUMP.sub(" ", plain).casefold())


def is_headed(pattern: re.Pattern[str], heading: str) -> bool:
    return pattern.fullmatch("".join(words_of(heading))) is not None


def is_time_heading(heading: str) -> bool:
    words = words_of(heading)
    return len(words) <= 8 and not TIME_WORDS.isdisjoint(words)


def is_only_time_heading(heading: str) -> bool:
    """True of "Date/Time (UTC)", but not of "Run time" or "Time was changed"."""
    words = set(words_of(heading))
    return bool(words & TIME_WORDS) and words <= TIME_WORDS | {"t", "local", "ms", "s"}


def is_unit(text: str) -> bool:
    bare = text.strip("()[] ")
    return bool(code_of_unit(bare) or unit_code(bare) or _OTHER_UNITS.fullmatch(bare.lower()))


def unit_in(heading: str) -> str:
    """The unit of "Flow (gpm)", "Flow [gpm]" or "Flow, gpm", as it is written there."""
    if parameter := usgs_parameter(heading):
        return parameter[1]
    heading = _HOBO_SERIALS.sub("", heading).replace("（", "(").replace("）", ")")
    candidates = _BRACKETED.findall(heading)[::-1]
    if "," in heading:
        candidates.append(heading.rpartition(",")[2])
    return next((text.strip() for text in candidates if is_unit(text)), "")


def usgs_parameter(heading: str) -> tuple[str, str] | None:
    """What the column holds, in words, and its unit."""
    series = _USGS_SERIES.fullmatch(heading)
    return USGS_PARAMETERS.get(series[1]) if series else None


def offset_in(heading: str) -> int:
    """The seconds east of UTC that "Date Time, GMT-07:00" or "Time (MST)" gives."""
    if found := _OFFSET.search(heading):
        seconds = int(found[2]) * 3600 + int(found[3] or 0) * 60
        return seconds if found[1] == "+" else -seconds
    zones = US_ZONES.keys() & set(words_of(heading))
    # "PST/PDT" is the local clock.
    return US_ZONES[zones.pop()] * 3600 if len(zones) == 1 else NO_OFFSET


def says_utc(heading: str) -> bool:
    return bool({"utc", "gmt"} & set(words_of(heading))) and offset_in(heading) == NO_OFFSET
