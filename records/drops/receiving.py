"""Receiving a drop's files, and undoing its import."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from typing import Any

from django.core.files import File
from django.db import transaction

from core.errors import InputError
from core.tables.reading.archives import is_bundle, unbundle
from core.tables.reading.grid import MOST_UNPACKED_BYTES
from core.web.uploads import content_of
from districts.imports.models import State
from districts.imports.writing import undo
from districts.models import Drop, Membership, Upload
from districts.writer import writing
from records.drops.job import process


def receive_drop(member: Membership, files: Sequence[File[Any]]) -> Drop:
    """Keep the files, each ZIP unpacked, and review them. Raises InputError past the limits."""
    seen, size_bytes = set(), 0
    with transaction.atomic():
        drop = Drop.objects.create(district=member.district)
        for name, content in _unpacked(files):
            size_bytes += len(content)
            if size_bytes > MOST_UNPACKED_BYTES:
                limit = MOST_UNPACKED_BYTES // 10**6
                raise InputError(f"together the files are over the limit of {limit} MB; drop fewer")
            if (digest := sha256(content).digest()) not in seen:
                seen.add(digest)
                Upload.objects.create(
                    district=member.district,
                    drop=drop,
                    file_name=name.replace("\0", "")[-255:],
                    content=content,
                    uploaded_by=member.user,
                )
    process(drop, member)
    return drop


def _unpacked(files: Sequence[File[Any]]) -> Iterator[tuple[str, bytes]]:
    for file in files:
        try:
            content = content_of(file)
            yield from unbundle(content) if is_bundle(content) else [(file.name or "", content)]
        except InputError as error:
            raise InputError(f"{file.name}: {error}") from None


def undo_drop(drop: Drop) -> list[str]:
    """Undo its files, the last first. Returns what had to stay."""
    kept = []
    with writing(drop.district):
        drop.refresh_from_db()
        imported = drop.uploads.filter(state=State.IMPORTED).defer("content")
        for upload in imported.order_by("-imported_at", "-pk"):
            kept += undo(upload)
        drop.state = State.UNDONE
        drop.save()
    return kept
