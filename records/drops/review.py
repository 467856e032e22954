"""Reading a drop's files, and trying their imports one after another."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from core.errors import InputError
from core.tables.layout import Parsed
from core.tables.reading.interview import GUESSING, Interview
from core.workbooks import FILE_NAME
from districts.imports.importer import Importer
from districts.imports.job import read_upload
from districts.imports.preview import Preview, describe
from districts.models import Upload
from records.drops.holdings import NOTHING, WEATHER, importer_of
from records.office.files.workbook import listings_of, sheets_of

# Trying every answer means reading the file again for each.
MOST_BYTES_TRIED = 2_000_000
MOST_ANSWERS_TRIED = 18
UNSORTED = "Forebay cannot tell what this holds. Say what it is, and point at its data if need be."
WHOLE_FILES = (
    "This is JSON. Add a tariff from it under Energy > Tariffs, a station under Pumps > Stations, "
    "or a crop plan under Planning."
)


@dataclass(frozen=True)
class FileReview:
    upload: int
    file_name: str
    holds: str
    preview: Preview
    # By question and then by answer, what the file would add up to.
    outcomes: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def will_import(self) -> bool:
        return self.preview.ready and bool(self.preview.effects)


@dataclass(frozen=True)
class Review:
    files: list[FileReview]
    imported: bool = False

    @property
    def effects(self) -> list[str]:
        """What the user approves. If any of it has changed by then, nothing is written."""
        return [
            f"{file.upload}: {line}"
            for file in self.files
            if file.will_import
            for line in (*file.preview.effects, file.preview.control_total)
        ]


class FileReading:
    """One file, read before the district is locked and planned once those before it are in."""

    def __init__(self, upload: Upload) -> None:
        self.upload = upload
        self.importer: Importer | None = None
        self.parsed = Parsed()
        self.outcomes: dict[str, dict[str, str]] = {}
        if upload.holds not in ("", NOTHING):
            self._read()

    def _importer_with(self, answers: dict[str, str]) -> Importer:
        return importer_of(self.upload.holds, self.upload.district, answers)

    def _read(self) -> None:
        importer_with = partial(importer_of, self.upload.holds, self.upload.district)
        self.importer, self.parsed = read_upload(self.upload, self.upload.answers, importer_with)

    def try_other_answers(self) -> None:
        content = bytes(self.upload.content)
        budget = min(MOST_BYTES_TRIED // max(len(content), 1), 2 * MOST_ANSWERS_TRIED)
        for question in self.parsed.questions:
            if question.is_guess and 1 < len(question.options) <= min(budget, MOST_ANSWERS_TRIED):
                budget -= len(question.options)
                totals = dict(self._totals(content, question.key, list(question.options)))
                if len(set(totals.values())) > 1:
                    self.outcomes[question.key] = totals

    def _totals(self, content: bytes, key: str, options: list[str]) -> Iterator[tuple[str, str]]:
        for option in options:
            importer = self._importer_with(
                {FILE_NAME: self.upload.file_name, **self.upload.answers, key: option}
            )
            importer.parsed = importer.read(content)
            if importer.parsed.ready and (total := importer.control_total()):
                yield option, total

    def plan(self) -> FileReview:
        upload = self.upload
        if self.importer is None:
            preview = _unread(upload)
        else:
            if upload.holds == WEATHER:
                self._read()  # Whose weather it is depends on the files before it.
            self.importer.make_plan(self.parsed)
            preview = describe(self.importer)
        return FileReview(upload.pk, upload.file_name, upload.holds, preview, self.outcomes)


def _unread(upload: Upload) -> Preview:
    """For a file that is left out, or that could not be sorted: its sheets, or why it has none."""
    parsed, content = Parsed(), bytes(upload.content)
    if upload.holds != NOTHING:
        with Interview(parsed, {GUESSING: "yes"}) as interview:
            if content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith((b"{", b"[{")):
                raise InputError(WHOLE_FILES)
            listings_of(sheets_of(content, interview), interview)
            raise InputError(UNSORTED)
    return Preview(
        ready=False,
        effects=[],
        unchanged=0,
        control_total="",
        questions=[],
        problems=list(map(str, parsed.problems)),
        warnings=[],
        skipped=[],
        sample=[],
        views=parsed.views,
    )
