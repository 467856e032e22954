"""Which clock a log keeps, and which end of an interval its times mark."""

from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from core.tables.reading.interview import Interview
from core.units import HOUR_S
from records.calc.logs.measures import Clock, Stamps
from records.calc.logs.series import Seconds
from records.loggers.files.headings import words_of
from records.loggers.files.instants import Change, changes_during, instants, second_hour
from records.loggers.files.times import NO_OFFSET
from records.loggers.files.tracks import Track

CLOCKS = {
    Clock.LOCAL.value: "Local time, which changes for daylight saving",
    Clock.STANDARD.value: "Standard time all year",
    Clock.SUMMER.value: "Daylight time all year",
    Clock.UTC.value: "UTC",
}
STAMPS = {
    Stamps.START.value: "The start of its interval, or the moment it was read",
    Stamps.END.value: "The end of its interval",
}
# With no zone given, these between them know the hours that most of the world repeats.
STAND_IN_ZONES = (
    "America/Denver",
    "Europe/London",
    "Europe/Paris",
    "Europe/Helsinki",
    "Australia/Sydney",
)


def decide_clock(tracks: list[Track], zone: tzinfo | None, interview: Interview) -> Clock:
    usual = interview.reply("usual_clock", CLOCKS)
    guess = usual or (Clock.STANDARD if tracks[0].header.is_campbell else Clock.LOCAL)
    inferred = _evident_clock(tracks, zone)
    if inferred is Clock.STANDARD and usual not in (None, Clock.LOCAL) and _lack_offsets(tracks):
        # That the clock did not change in spring does not show which fixed clock it is.
        inferred = Clock(guess)
    question = "Which clock does the logger keep?"
    return Clock(_ask(interview, "clock", question, CLOCKS, inferred=inferred, guess=guess))


def decide_stamps(tracks: list[Track], interview: Interview) -> Stamps:
    words = set(words_of(tracks[0].time_heading))
    inferred = None
    if tracks[0].header.is_campbell or words & {"end", "ending"}:
        inferred = Stamps.END
    elif words & {"start", "starting", "begin", "beginning"}:
        inferred = Stamps.START
    guess = interview.reply("usual_stamps", STAMPS) or Stamps.START
    question = "What does each value's time mark?"
    return Stamps(_ask(interview, "stamps", question, STAMPS, inferred=inferred, guess=guess))


def _ask(
    interview: Interview,
    key: str,
    question: str,
    options: dict[str, str],
    *,
    inferred: str | None,
    guess: str,
) -> str:
    if inferred is None and interview.unattended:
        inferred = guess
    return interview.ask(key, question, options, inferred and str(inferred), str(guess)) or guess


def instants_of(tracks: list[Track], zone: tzinfo | None, clock: Clock) -> list[Seconds]:
    """For each track. An offset in the file outranks the clock."""
    all_say_utc = all(track.says_utc for track in tracks)
    if zone is None:
        zone = _stand_in_zone(tracks) if clock is Clock.LOCAL else UTC
    results = []
    for track in tracks:
        own_clock = Clock.UTC if track.says_utc and not all_say_utc else clock
        utc = track.wall - track.offsets
        is_plain = track.offsets == NO_OFFSET
        utc[is_plain] = instants(track.wall[is_plain], zone, own_clock)
        results.append(utc)
    return results


def _lack_offsets(tracks: list[Track]) -> bool:
    return any((track.offsets == NO_OFFSET).any() for track in tracks)


def _evident_clock(tracks: list[Track], zone: tzinfo | None) -> Clock | None:
    if not _lack_offsets(tracks):
        return _clock_of_offsets(tracks[0], zone)
    if all(track.says_utc for track in tracks):
        return Clock.UTC
    if zone is None:
        return None if _stand_in_zone(tracks) is UTC else Clock.LOCAL
    signs = set()
    for track in tracks:
        for change in changes_during(track.wall, zone):
            signs.add(_sign_at(track.wall, change))
    signs.discard(None)
    return signs.pop() if len(signs) == 1 else None


def _clock_of_offsets(track: Track, zone: tzinfo | None) -> Clock:
    """The clock that the offsets agree with, for the logger's later files that may have none."""
    if zone is not None and track.offsets.any():
        for clock in (Clock.LOCAL, Clock.STANDARD, Clock.SUMMER):
            if np.array_equal(instants(track.wall, zone, clock), track.wall - track.offsets):
                return clock
    return Clock.UTC


def _sign_at(wall: Seconds, change: Change) -> Clock | None:
    """What the times around one change of the clocks show."""
    if change.shift < 0:
        return Clock.LOCAL if _repeats_the_hour(wall, change) else None
    near = np.unique(wall[(wall >= change.start - 3 * HOUR_S) & (wall <= change.stop + 3 * HOUR_S)])
    # The last interval before the change may be stamped 02:00, but then there is no 03:00.
    has_both_ends = change.start in near and change.stop in near
    if has_both_ends or ((near > change.start) & (near < change.stop)).any():
        return Clock.STANDARD
    steps = np.diff(near)
    if len(steps) < 2 or not near[0] < change.start < near[-1]:
        return None
    step_across = steps[np.searchsorted(near, change.start, side="right") - 1]
    is_one_step = steps.min() <= HOUR_S and step_across - change.shift <= np.median(steps)
    return Clock.LOCAL if is_one_step and step_across > change.shift else None


def _repeats_the_hour(wall: Seconds, change: Change) -> bool:
    """And that hour alone, as overlapping downloads repeat the hours around it too."""
    if not len(second_hour(wall, change)):
        return False
    near = wall[(wall >= change.start - HOUR_S) & (wall <= change.stop + HOUR_S)]
    times, counts = np.unique(near, return_counts=True)
    is_inside = (times >= change.start) & (times < change.stop)
    copies_outside = counts[~is_inside].min() if (~is_inside).any() else 1
    return bool(copies_outside == 1 or counts[is_inside].max() > copies_outside)


def _stand_in_zone(tracks: list[Track]) -> tzinfo:
    """A zone that keeps both of the file's repeated hours, if it has them, or else UTC."""
    for track in tracks:
        for zone in map(ZoneInfo, STAND_IN_ZONES):
            for change in changes_during(track.wall, zone):
                if change.shift < 0 and _repeats_the_hour(track.wall, change):
                    return zone
    return UTC
