"""All of a district's data in one ZIP file, for a manager to keep or to take elsewhere."""

import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.db.models import BinaryField, QuerySet
from django.template.loader import render_to_string
from django.utils.text import slugify

from districts.access import MANAGERS
from districts.jobs.kinds import JobKind, Progress
from districts.models import District, DistrictRow, Invitation, Job, Logo, Token, Upload, User
from districts.registers.register import REGISTERS

SECRETS = {(User, "password"), (Token, "digest"), (Invitation, "code")}
Entry = tuple[str, Iterable[bytes]]  # a name in the archive, and its content in pieces


@dataclass(frozen=True)
class Everything:
    pass


@dataclass(frozen=True)
class Exported:
    files: int
    size_bytes: int


class ExportJob(JobKind[Everything, Everything, Exported]):
    name = "export"
    access = MANAGERS

    def gather(self, district: District, parameters: Everything) -> Everything:
        return parameters

    def title(self, inputs: Everything) -> str:
        return "Export of all records"

    def run(self, job: Job, inputs: Everything, progress: Progress) -> Exported:
        entries, content = list(_entries(job.district)), io.BytesIO()
        with ZipFile(content, "w", ZIP_DEFLATED) as archive:
            for done, (name, pieces) in enumerate(entries):
                progress(done / len(entries))  # Not sooner: SQLite cannot write in mid-read.
                with archive.open(name, "w", force_zip64=True) as file:
                    file.writelines(pieces)
        self.jobs(job.district).filter(pk__lt=job.pk).delete()  # Each holds all the rest.
        job.file = content.getvalue()
        return Exported(len(entries), len(job.file))


def _entries(district: District) -> Iterator[Entry]:
    about = render_to_string("districts/setup/export.txt", {"district": district})
    yield "README.txt", [about.encode()]
    for register in REGISTERS.values():
        rows = register.listed(district)
        yield f"lists/{slugify(register.plural)}.csv", register.csv_pieces(district, rows)
        yield from register.more_exports(district)
    for rows in _tables(district):
        yield f"tables/{rows.model._meta.label_lower}.jsonl", _json_lines(rows)
    if logo := Logo.png_of(district):
        yield "logo.png", [logo]
    uploads = Upload.objects.of(district)
    for pk, name in uploads.values_list("pk", "file_name"):
        stem, dot, ending = name.rpartition(".") if "." in name else (name, "", "")
        safe_name = f"{pk}-{slugify(stem)}{dot}{slugify(ending)}"
        yield f"uploads/{safe_name}", _blob(uploads, pk, "content")
    printed = _jobs(district).filter(file__isnull=False)
    for pk, title in printed.values_list("pk", "title"):
        yield f"reports/{pk}-{slugify(title)[:100]}.pdf", _blob(printed, pk, "file")


def _tables(district: District) -> Iterator[QuerySet[Any]]:
    yield District.objects.filter(pk=district.pk)
    yield User.objects.filter(memberships__district=district)
    for model in apps.get_models():
        if issubclass(model, DistrictRow) and not model._meta.proxy:
            yield _jobs(district) if model is Job else model.objects.of(district)
            for links in model._meta.many_to_many:
                owner = {f"{links.m2m_field_name()}__district": district}
                yield getattr(model, links.name).through.objects.filter(**owner)


def _jobs(district: District) -> QuerySet[Job]:
    return Job.objects.of(district).exclude(kind=ExportJob.name)


def _json_lines(rows: QuerySet[Any]) -> Iterator[bytes]:
    names = [
        field.attname
        for field in rows.model._meta.concrete_fields
        if (rows.model, field.name) not in SECRETS and not isinstance(field, BinaryField)
    ]
    encode = json.JSONEncoder(default=str, ensure_ascii=False).encode
    for row in rows.order_by("pk").values(*names).iterator():
        yield f"{encode(row)}\n".encode()


def _blob(rows: QuerySet[Any], pk: int, field: str) -> Iterator[bytes]:
    """Fetched only when its turn comes."""
    yield from map(bytes, rows.filter(pk=pk).values_list(field, flat=True))
