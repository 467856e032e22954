"""From a logger's file to the blocks that it adds. Values on record are not added again."""

import re
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import PurePath

import numpy as np

from core.errors import InputError
from core.names import tidied
from core.tables.layout import Answers, Parsed, Question
from core.tables.table import counted, format_value
from core.workbooks import FILE_NAME
from districts.imports.importer import Importer
from districts.imports.plan import Plan
from districts.models import District
from districts.registers.register import REGISTERS
from records.calc.logs.measures import Clock, Stamps
from records.calc.logs.series import Series, overlaid
from records.loggers.files import LoggedColumn, ParsedLog, read_log
from records.loggers.models import Channel, LoggedBlock, Logger
from records.loggers.naming import ChannelFinder
from records.loggers.store import BLOCK_S, blocks_between, new_blocks, news_for

CHANNELS_COMPARED = 5  # with those on record, to tell whether a file is from another logger
DATES_IN_NAMES = re.compile(r"[\W_]*(?<!\d)(?:19|20)\d\d(?:[-_. ]?\d\d){0,5}(?!\d)|\s*\(\d+\)$")


@dataclass(frozen=True)
class PackedColumn:
    """A drop holds all its files at once, so each is packed as soon as it is read."""

    name: str
    unit: str
    blocks: list[LoggedBlock]  # unsaved, and of no channel yet
    known: int  # how many of its values are not missing

    @classmethod
    def of(cls, column: LoggedColumn) -> "PackedColumn":
        blocks = [LoggedBlock().hold(piece) for piece in column.series.pieces(BLOCK_S)]
        known = int(np.count_nonzero(~np.isnan(column.series.values)))
        return cls(column.name, column.unit, blocks, known)

    @property
    def series(self) -> Series:
        return overlaid([block.series for block in self.blocks])


class LogImporter(Importer):
    def __init__(self, district: District, answers: Answers) -> None:
        answers = {"time_zone": district.time_zone, **answers}
        super().__init__(REGISTERS["loggedblock"], district, answers)
        self.columns: list[PackedColumn] = []
        self.named = ""  # by the file itself
        self.clock, self.stamps = Clock.LOCAL, Stamps.START

    def read(self, content: bytes) -> Parsed:
        parsed = self._read(content, self.answers)
        # What a file leaves in doubt is taken to be as its logger's earlier files were.
        known = self._chosen() or next(iter(self._alike()), None)
        guessed = {question.key for question in parsed.questions if question.is_guess}
        if known and guessed & {"clock", "stamps"}:
            usual = {"usual_clock": known.clock, "usual_stamps": known.stamps}
            if (known.clock, known.stamps) != (self.clock, self.stamps):
                parsed = self._read(content, {**usual, **self.answers})
        return parsed

    def _read(self, content: bytes, answers: Answers) -> ParsedLog:
        parsed = read_log(content, answers)
        self.columns = [PackedColumn.of(column) for column in parsed.columns if len(column.series)]
        self.named, self.clock, self.stamps = parsed.logger_name, parsed.clock, parsed.stamps
        parsed.columns = []
        return parsed

    def control_total(self) -> str:
        if not self.columns:
            return ""
        values = counted(sum(column.known for column in self.columns), "value")
        first, last = (
            format_value(datetime.fromtimestamp(moment, self.district.zone))
            for moment in self._first_and_last()
        )
        return f"{values} in {counted(len(self.columns), 'channel')}, from {first} to {last}"

    def _first_and_last(self) -> tuple[int, int]:
        return (
            min(column.blocks[0].first_s for column in self.columns),
            max(column.blocks[-1].last_s for column in self.columns),
        )

    def make_plan(self, parsed: Parsed) -> Plan:
        self.parsed = parsed
        self.plan = Plan(
            questions=list(parsed.questions),
            problems=list(parsed.problems),
            warnings=list(parsed.warnings),
        )
        if parsed.ready and self.columns:
            try:
                self._plan_values(self._logger())
            except InputError as error:
                self.plan.problems += error.problems
        return self.plan

    def _plan_values(self, logger: Logger) -> None:
        finder, replaced = ChannelFinder(logger), {}
        stored = logger.channels.all() if logger.pk else []
        overlapping = blocks_between(stored, *self._first_and_last()).order_by()
        overlapped = set(overlapping.values_list("channel", flat=True).distinct())
        for column in self.columns:
            channel = finder.find(column.name, column.unit)
            if channel.pk is None:
                self._add_channel(channel, column)
            if channel.pk in overlapped:
                found = news_for(channel, column.series)
                blocks = new_blocks(channel, found.series)
                self.plan.unchanged += found.repeated
                if found.differing:
                    replaced[channel.name] = found.differing
            else:
                blocks = column.blocks
            for block in blocks:
                block.pk, block.district, block.channel = None, self.district, channel
                self.plan.add(block)
        if replaced:
            values = counted(sum(replaced.values()), "value on record is", "values on record are")
            self.plan.warnings.append(
                f"{values} replaced, in {', '.join(list(replaced)[:CHANNELS_COMPARED])}. "
                f"Check that this file is from {logger}, and that its clock is read rightly."
            )

    def _add_channel(self, channel: Channel, column: PackedColumn) -> None:
        self.plan.add(channel)
        if channel.logger.pk and channel.name == f"{column.name} ({column.unit})":
            self.plan.warnings.append(
                f"{column.name} is now in {column.unit}, which it was not before. It is kept "
                "apart, as a new channel."
            )

    def _logger(self) -> Logger:
        """The user's choice; else one that the file is like, and does not contradict."""
        on_record = {logger.name: logger for logger in Logger.objects.of(self.district)}
        new_name = self._free_name({tidied(name) for name in on_record})
        fitting = [logger for logger in self._alike() if not self._contradicts(logger)]
        reply = self.answers.get("logger")
        has_replied = reply in on_record or reply == new_name
        answer = str(reply) if has_replied else fitting[0].name if fitting else new_name
        if on_record:
            is_sure = has_replied or (bool(fitting) and self._is_named_for(fitting[0]))
            options = {name: name for name in on_record} | {new_name: f"A new logger, {new_name}"}
            self.plan.questions.append(
                Question("logger", "Which logger is this from?", options, answer, not is_sure)
            )
        if answer not in on_record:
            logger = Logger(
                district=self.district, name=answer, clock=self.clock, stamps=self.stamps
            )
            self.plan.add(logger)
            return logger
        logger = on_record[answer]
        if logger.stamps != self.stamps:
            self.plan.warnings.append(
                f"{logger} is set to stamp {logger.get_stamps_display().lower()}, unlike this "
                "file. Its setting is followed."
            )
        return logger

    def _chosen(self) -> Logger | None:
        return Logger.objects.of(self.district).filter(name=self.answers.get("logger")).first()

    @property
    def _own_name(self) -> str:
        stem = DATES_IN_NAMES.sub("", PurePath(self.answers.get(FILE_NAME, "")).stem)
        return (self.named or stem.replace("_", " ").strip(" -") or "Logger")[:110].strip()

    def _free_name(self, taken: set[str]) -> str:
        names = (f"{self._own_name} {n}" if n > 1 else self._own_name for n in count(1))
        return next(name for name in names if tidied(name) not in taken)

    def _is_named_for(self, logger: Logger) -> bool:
        return tidied(logger.name) == tidied(self._own_name)

    def _alike(self) -> list[Logger]:
        """Those of its name, and then those that have most of its channels."""
        names, scored = {column.name for column in self.columns}, []
        for logger in Logger.objects.of(self.district).prefetch_related("channels"):
            shared = len(names & {channel.name for channel in logger.channels.all()})
            if self._is_named_for(logger) or (2 * shared > len(names) and self._may_be(logger)):
                scored.append(((self._is_named_for(logger), shared, logger.pk), logger))
        return [logger for _, logger in sorted(scored, key=lambda pair: pair[0], reverse=True)]

    def _may_be(self, logger: Logger) -> bool:
        """Loggers that run one program have the same channels, but each gives its own name."""
        return not self.named or tidied(logger.name).startswith(tidied(self.named))

    def _contradicts(self, logger: Logger) -> bool:
        """Whether it has other values for the same times, as another station's logger would."""
        channels = {channel.name: channel for channel in logger.channels.all()}
        shared = [column for column in self.columns if column.name in channels]
        differing = agreeing = 0
        for column in shared[:CHANNELS_COMPARED]:
            series = column.series
            telling = series.where(np.nan_to_num(series.values) != 0)  # All idle pumps agree.
            found = news_for(channels[column.name], telling)
            differing, agreeing = differing + found.differing, agreeing + found.repeated
        return differing > agreeing
