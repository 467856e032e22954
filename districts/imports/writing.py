"""Writing an import's plan, and undoing it."""

from collections import Counter
from copy import copy
from graphlib import TopologicalSorter
from types import NoneType
from typing import Any

from django.apps import apps
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from districts.access import acting_as
from districts.history.recording import Action, differences, entry_for
from districts.imports.plan import Change, Plan
from districts.imports.preview import rows_counted
from districts.models import HistoryEntry, ImportableRow, Upload
from districts.registers.register import REGISTERS
from districts.writer import BATCH, Writer, writing

# Storing 50 MB again would hold the lock for seconds.
ALL_BUT_THE_FILE = [
    field.name for field in Upload._meta.concrete_fields if field.name not in ("id", "content")
]


def write(upload: Upload, plan: Plan) -> None:
    with writing(upload.district) as writer:
        for model in _linked_first(plan.added):
            for row in plan.added[model]:
                row.upload_id = upload.pk
            writer.add(model, plan.added[model])
        with acting_as(None):  # Their history is written below, in bulk.
            for change in plan.changed:
                former = upload.replaced.setdefault(change.row._meta.label, {})
                former[change.row.pk] = _as_text(change)
                change.row.save()
        entries = [_entry(change, upload) for change in plan.changed]
        note = " ".join(upload.outcome.splitlines())
        entries.append(entry_for(upload, Action.IMPORTED, note=note))
        HistoryEntry.objects.bulk_create(entries, batch_size=BATCH)
        # Before the time is noted, so that undo does not take what follows for a later edit.
        writer.follow_up()
        upload.state, upload.imported_at = Upload.State.IMPORTED, timezone.now()
        upload.save(update_fields=ALL_BUT_THE_FILE)


def undo(upload: Upload) -> list[str]:
    """Remove what the import added and restore what it changed. Returns what had to stay.

    A row stays where it has been edited since, or where later records or a closed year rest on it.
    """
    with writing(upload.district) as writer:
        kept = _restore_changed(upload, writer) + _remove_added(upload, writer)
        upload.state = Upload.State.UNDONE
        upload.save(update_fields=ALL_BUT_THE_FILE)
        entry_for(upload, Action.UNDONE).save()
    return [rows_counted(count, model) for model, count in kept.items()]


def _restore_changed(upload: Upload, writer: Writer) -> Counter[Any]:
    kept: Counter[Any] = Counter()
    entries = []
    for label, former in upload.replaced.items():
        model = apps.get_model(label)
        for row in model.objects.in_bulk(former).values():
            restored = None
            if row.updated_at <= upload.imported_at:
                restored = writer.put_back(row, _from_text(row, former[str(row.pk)]))
            if restored is None:
                kept[model] += 1
            else:
                values, note = differences(row, restored), f"Undoing {upload}."
                entries.append(entry_for(row, Action.CHANGED, values=values, note=note))
    HistoryEntry.objects.bulk_create(entries, BATCH)
    return kept


def _remove_added(upload: Upload, writer: Writer) -> Counter[Any]:
    kept: Counter[Any] = Counter()
    models = [register.model for register in REGISTERS.values()]
    importable = [model for model in models if issubclass(model, ImportableRow)]
    for model in reversed(_linked_first(importable)):
        added = model.objects.filter(upload=upload)
        writer.remove(_unused(added.filter(updated_at__lte=upload.imported_at)))
        kept[model] += added.update(upload=None)
    return kept


def _linked_first(models: Any) -> list[Any]:
    links = {
        model: {other for other in models if other is not model and _links_to(model, other)}
        for model in models
    }
    return list(TopologicalSorter(links).static_order())


def _links_to(model: Any, other: Any) -> bool:
    targets = (field.related_model for field in model._meta.fields if field.related_model)
    return any(target._meta.concrete_model is other._meta.concrete_model for target in targets)


def _entry(change: Change, upload: Upload) -> HistoryEntry:
    values = differences(_with(change.row, change.before), change.row)
    return entry_for(change.row, Action.CHANGED, values=values, note=f"From {upload}.")


def _as_text(change: Change) -> dict[str, Any]:
    before = {**change.before, "updated_at": change.row.updated_at}
    plain = (str, int, float, list, NoneType)
    return {
        name: value if isinstance(value, plain) else str(value) for name, value in before.items()
    }


def _from_text(row: Any, former: dict[str, Any]) -> dict[str, Any]:
    values = {}
    for name, value in former.items():
        field = row._meta.get_field(name)
        if field.related_model and not field.related_model.objects.filter(pk=value).exists():
            value = None  # What it linked to has been deleted since.
        values[name] = field.to_python(value)
    return values


def _with(row: Any, values: dict[str, Any]) -> Any:
    other = copy(row)
    for name, value in values.items():
        setattr(other, name, value)
    return other


def _unused(rows: QuerySet[Any]) -> QuerySet[Any]:
    for link in rows.model._meta.related_objects:
        users = link.related_model.objects.filter(**{link.field.name: OuterRef("pk")})
        rows = rows.exclude(Exists(users))
    return rows
