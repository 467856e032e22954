"""The steps of reading a log, in order."""

from core.errors import InputError
from core.tables.layout import Answers
from core.tables.reading.interview import NO_ANSWERS, Interview
from records.energy.files.clocks import ask_zone
from records.loggers.files.clocks import decide_clock, decide_stamps, instants_of
from records.loggers.files.dating import decide_date_order
from records.loggers.files.gathering import GatheredTable
from records.loggers.files.joining import join_columns
from records.loggers.files.parsed import ParsedLog
from records.loggers.files.sources import Source, sources_of
from records.loggers.files.tables import gather_tables
from records.loggers.files.tracks import Track, tracks_of

NO_RECORDS = (
    "no records were found; a log needs a column of dates and times, such as 2024-06-25 14:30, "
    "and a column of numbers"
)


def read_log(content: bytes, answers: Answers = NO_ANSWERS) -> ParsedLog:
    """A logger's or SCADA system's file. Bad input is reported in the result, never raised."""
    parsed = ParsedLog()
    with Interview(parsed, answers) as interview:
        # The zone is the district's, and is not put to the user as a question about the file.
        zone = ask_zone(Interview(ParsedLog(), answers))
        tracks = read_tracks(sources_of(content, interview), interview)
        parsed.logger_name = tracks[0].header.logger_name
        parsed.clock = decide_clock(tracks, zone, interview)
        parsed.stamps = decide_stamps(tracks, interview)
        times = instants_of(tracks, zone, parsed.clock)
        if not parsed.open_questions:
            parsed.columns = join_columns(tracks, times, interview)
    return parsed


def read_tracks(sources: list[Source], interview: Interview) -> list[Track]:
    """Raises InputError if there are none."""
    tables: list[GatheredTable] = []
    for source in sources:
        own_tables = gather_tables(source, interview)
        if source.name and not own_tables:
            interview.warn(f'The tab "{source.name}" has no dated records, and was left out.')
        tables += own_tables
    times = [gathered.times for table in tables for gathered in table.blocks]
    # While the question is open the rest is still read, so that all can be asked at once.
    order = decide_date_order(times, interview) or "mdy"
    tracks = tracks_of(tables, order, interview)
    if not tracks:
        parsed = interview.parsed
        causes = [warning.removesuffix(".") for warning in parsed.warnings[:3]]
        raise InputError(NO_RECORDS, *parsed.skipped[:3], *causes)
    return tracks
