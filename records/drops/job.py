"""Reviewing and importing a drop, as a job."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Sum
from django.db.models.functions import Length

from core.errors import InputError
from core.tables.table import counted
from districts.access import OFFICE
from districts.imports.job import AT_ONCE_BYTES
from districts.imports.models import State
from districts.imports.writing import write
from districts.jobs.kinds import JobKind, Progress, named_row
from districts.jobs.running import start
from districts.models import District, Drop, Job, Membership, Upload
from districts.writer import writing
from records.drops.holdings import register_of, turn_of, what_it_holds
from records.drops.review import FileReading, Review


@dataclass(frozen=True)
class DropRequest:
    drop: int
    # The review's effects, as the user approved them. Without them, nothing is written.
    approved: list[str] | None = None


@dataclass(frozen=True)
class DropInputs:
    request: DropRequest
    file_count: int


class DropJob(JobKind[DropRequest, DropInputs, Review]):
    name = "drop"
    access = OFFICE

    def gather(self, district: District, parameters: DropRequest) -> DropInputs:
        drop = named_row(Drop, district, parameters.drop, "drop")
        if drop.state != State.PREVIEW:
            raise InputError("these files have already been imported")
        return DropInputs(parameters, drop.uploads.count())

    def title(self, inputs: DropInputs) -> str:
        doing = "Reading" if inputs.request.approved is None else "Importing"
        return f"{doing} {counted(inputs.file_count, 'file', 'files')}"

    def run(self, job: Job, inputs: DropInputs, progress: Progress) -> Review:
        drop = Drop.objects.get(pk=inputs.request.drop)
        approved = inputs.request.approved
        if drop.state != State.PREVIEW:  # An earlier attempt died after its commit.
            return Review([], imported=True)
        for upload in drop.uploads.filter(holds="").defer("content").order_by("pk"):
            _sort(upload)
            upload.forget_content()
            progress(0.1)
        uploads = sorted(
            drop.uploads.defer("content"), key=lambda upload: (turn_of(upload.holds), upload.pk)
        )
        readings = []
        for upload in uploads:
            readings.append(FileReading(upload))
            if approved is None:
                readings[-1].try_other_answers()
            upload.forget_content()
            progress(0.2 + 0.5 * len(readings) / len(uploads))
        if approved is None and len(readings) == 1:
            return Review([readings[0].plan()])
        with writing(drop.district):
            return _one_after_another(drop, readings, approved)


def _sort(upload: Upload) -> None:
    """A workbook that holds several kinds of record is read once for each."""
    content = bytes(upload.content)
    for position, holds in enumerate(what_it_holds(content, upload.district)):
        if position:
            upload = Upload(
                district=upload.district,
                drop=upload.drop,
                file_name=upload.file_name,
                content=content,
                uploaded_by=upload.uploaded_by,
            )
        upload.holds, upload.register = holds, register_of(holds).name
        upload.save(update_fields=None if position else ["holds", "register", "updated_at"])


def _one_after_another(
    drop: Drop, readings: list[FileReading], approved: list[str] | None
) -> Review:
    """Each file is held against what those before it will have added, by really adding that.

    Unless the whole is what was approved, it is all rolled back.
    """
    drop.refresh_from_db(fields=["state"])
    if drop.state != State.PREVIEW:
        return Review([], imported=True)
    files = []
    for reading in readings:
        files.append(reading.plan())
        is_needed = approved is not None or reading is not readings[-1]
        if files[-1].will_import and reading.importer and is_needed:
            reading.upload.outcome = "\n".join(files[-1].preview.effects)
            write(reading.upload, reading.importer.plan)
    if not approved or Review(files).effects != approved:
        transaction.set_rollback(True)
        return Review(files)
    drop.state = State.IMPORTED
    drop.save(update_fields=["state", "updated_at"])
    return Review(files, imported=True)


def process(drop: Drop, member: Membership, approved: list[str] | None = None) -> None:
    """Review the drop or, given the effects that its review listed, import it."""
    size_bytes = drop.uploads.aggregate(total=Sum(Length("content"), default=0))["total"]
    job = start(DropJob(), member, DropRequest(drop.pk, approved), size_bytes <= AT_ONCE_BYTES)
    Drop.objects.filter(pk=drop.pk).update(job=job)
