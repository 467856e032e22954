"""Whether a dropped file is a log, judged by its first rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from itertools import islice

import numpy as np

from core.errors import InputError
from core.tables.layout import Parsed
from core.tables.reading.interview import GUESSING, Interview
from core.units import DAY_S, HOUR_S
from records.calc.logs.measures import Measure
from records.calc.logs.series import Seconds
from records.loggers.files.headings import words_of
from records.loggers.files.meaning import WEATHER, guess_meaning
from records.loggers.files.reading import read_tracks
from records.loggers.files.sources import Line, Source, sources_of
from records.loggers.files.tracks import Track

ROWS_READ = 1500
TABS_READ = 5
# What a power company's download may hold.
ELECTRICAL = {Measure.POWER, Measure.ENERGY, Measure.ENERGY_TOTAL}

_OFFICE_WORDS = re.compile(
    r"\b(rider|turnout|headgate|account|acct|customer|grower|parcel|order\w*|request\w*|invoice"
    r"|read by|reader|tester|initials)\b"
)
# No power company counts in these, whatever else its download holds.
_IRRIGATION_VOLUMES = re.compile(r"\b(af|acre|ac ft|acft|megalit\w+)\b")
_TAG_WORDS = re.compile(r"\b(tag|tagname|tagpath|point)\b")


class Likelihood(Enum):
    NO = auto()
    MAYBE = auto()  # a log, unless another reader knows it for its own
    SURE = auto()


def log_likelihood(content: bytes) -> Likelihood:
    interview = Interview(Parsed(), {GUESSING: "yes"})
    try:
        sources = sources_of(content, interview)[:TABS_READ]
        tops = [replace(source, lines=partial(_top, source)) for source in sources]
        tracks = read_tracks(tops, interview)
    except InputError:
        return Likelihood.NO

    steps: Seconds = np.concatenate([np.diff(np.unique(track.wall)) for track in tracks])
    is_sub_daily = len(steps) > 0 and np.median(steps) < DAY_S - HOUR_S
    measures = _measures_in(tracks)
    if tracks[0].header.is_campbell:
        is_named_daily = re.search("day|daily|24", tracks[0].header.table_name.lower())
        is_daily = not is_sub_daily if len(steps) else bool(is_named_daily)
        return Likelihood.MAYBE if is_daily and not measures else Likelihood.SURE

    headings = " ".join(word for name in tracks[0].header.names for word in words_of(name))
    has_time_of_day = any((track.wall % DAY_S).any() for track in tracks)
    if not has_time_of_day:
        return Likelihood.NO
    if _OFFICE_WORDS.search(headings):
        is_logged = len(steps) >= 24 and _is_logged_by_a_machine(steps)
        return Likelihood.MAYBE if is_logged else Likelihood.NO
    if _TAG_WORDS.search(headings) and "value" in headings and "service" not in headings:
        return Likelihood.SURE
    if not is_sub_daily:
        return Likelihood.NO
    if _is_logged_by_a_machine(steps) and (
        _speak_of_pumping(measures, headings) or _IRRIGATION_VOLUMES.search(headings)
    ):
        return Likelihood.SURE
    return Likelihood.MAYBE


def _top(source: Source) -> Iterator[Line]:
    return islice(source.lines(), ROWS_READ)


def _measures_in(tracks: list[Track]) -> set[Measure]:
    columns = [column for track in tracks for column in track.columns]
    meanings = [guess_meaning(column.name, column.unit) for column in columns]
    return {meaning.measure for meaning in meanings if meaning.measure}


def _is_logged_by_a_machine(steps: Seconds) -> bool:
    """A person reads a gauge a few times a day, and never at even steps."""
    usual = np.median(steps)
    is_even = np.mean(np.abs(steps - usual) <= 5) > 0.5
    return bool((is_even and usual <= HOUR_S) or (len(steps) >= 24 and (is_even or usual <= 900)))


def _speak_of_pumping(measures: set[Measure], headings: str) -> bool:
    telling = measures - ELECTRICAL - {Measure.VOLUME, Measure.HOUR_METER}
    if measures & ELECTRICAL and not re.search(r"\b(pump|pmp|motor|p \d+)\b", headings):
        # A revenue meter may also give its amps, its hertz and a status.
        telling -= {Measure.AMPS, Measure.SPEED, Measure.RUNNING}
    if WEATHER.search(headings):
        # A weather station has a pressure, a speed, an elevation and inches of this and that.
        telling &= {Measure.FLOW, Measure.STAGE, Measure.AMPS, Measure.TOTALIZER}
    return bool(telling)
