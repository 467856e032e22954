"""What a model declares to get its pages, its import and export, and its API."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar

from django.db import models
from django.db.models import Q
from django.forms import ModelForm, modelform_factory
from django.utils import timezone
from django.utils.text import capfirst

from core.tables.table import Cell, Column, Table
from core.tables.write import to_csv
from districts.access import RECORDS, Access
from districts.closed_years import REFUSAL, held_by_closed_years
from districts.forms import RowForm
from districts.models import District, DistrictRow
from districts.pickers import choice_label, naming_links
from districts.registers.cell_lists import list_to_cell
from districts.writer import FOLLOWERS

if TYPE_CHECKING:
    from districts.imports.importer import Importer

PIECE_ROWS = 2000
MOST_WORDS = 8

REGISTERS: dict[str, "Register"] = {}


class Register:
    """One of a district's lists. Its URLs are named `<model>-list`, `<model>-add` and so on."""

    model: ClassVar[type[Any]]
    path: ClassVar[str]  # under the district: "water/accounts"
    heading: ClassVar[str] = ""  # above the list, where the model's plural would not do
    purpose: ClassVar[str]  # one sentence, shown above the list
    # In files, in the API, and in the form unless it has its own. The list gives only the order:
    # the model's other editable fields are added after it, but for those in `left_out`.
    fields: ClassVar[Sequence[str]]
    left_out: ClassVar[Sequence[str]] = ()
    derived_fields: ClassVar[Sequence[str]] = ()  # also in the API, to read
    columns: ClassVar[Sequence[str]]  # in the list; the first links to the row
    computed: ClassVar[Sequence[Column]] = ()  # those of the columns that are not fields
    search: ClassVar[Sequence[str]] = ()
    filters: ClassVar[Sequence[str]] = ()
    link_filters: ClassVar[Sequence[str]] = ()  # those that only a link from another page sets
    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {}  # other headings that files use
    actions: ClassVar[Mapping[str, str]] = {}  # more buttons above the list: label to URL name
    row_actions: ClassVar[Mapping[str, str]] = {}  # the same above a row's form
    access: ClassVar[Access] = RECORDS
    form: ClassVar[type[RowForm] | None] = None
    importer: ClassVar["type[Importer] | None"] = None  # where the general one is not enough
    import_note: ClassVar[str] = ""  # other shapes of file that it takes
    importable: ClassVar[bool] = True
    typed_in: ClassVar[bool] = True  # False where rows come only from files
    addable: ClassVar[bool] = True  # False where they are edited here but begin elsewhere
    in_api: ClassVar[bool] = True
    has_detail_page: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        cls.fields = [*cls.fields, *_unlisted(cls.model, [*cls.fields, *cls.left_out])]
        REGISTERS[cls.model._meta.model_name] = register = cls()
        FOLLOWERS[cls.model] = register.changed

    @property
    def name(self) -> str:
        return self.model._meta.model_name

    @property
    def singular(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def plural(self) -> str:
        return str(self.model._meta.verbose_name_plural)

    @cached_property
    def form_class(self) -> Callable[..., ModelForm[Any]]:
        return self.form or modelform_factory(self.model, RowForm, fields=list(self.fields))

    def rows(self, district: District) -> models.QuerySet[Any]:
        fields = map(self.model._meta.get_field, self.fields)
        links = [path for field in fields if field.many_to_one for path in _naming_paths(field)]
        return self.model.objects.of(district).select_related(*links)

    def listed(self, district: District) -> models.QuerySet[Any]:
        """The rows, with whatever else their columns show."""
        return self.rows(district)

    def matching(self, rows: models.QuerySet[Any], text: str) -> models.QuerySet[Any]:
        """Those that hold every word, each in any of the fields that are searched."""
        for word in text.replace("\0", "").split()[:MOST_WORDS]:  # PostgreSQL refuses a NUL.
            matches = [Q(**{f"{field}__icontains": word}) for field in self.search]
            rows = rows.filter(Q(*matches, _connector=Q.OR))
        return rows

    def column(self, name: str) -> Column:
        computed = next((column for column in self.computed if column.key == name), None)
        return computed or Column(name, capfirst(self.model._meta.get_field(name).verbose_name))

    def cells(self, district: District, rows: Iterable[Any]) -> Iterable[dict[str, Any]]:
        """The list's rows. Worth replacing where several cells come from one calculation."""
        return ({name: self.cell(district, row, name) for name in self.columns} for row in rows)

    def cell(self, district: District, row: DistrictRow, name: str) -> Any:
        """What the list shows of a row under the column `name`."""
        linked = getattr(row, name)
        if not isinstance(linked, DistrictRow):
            return plain_value(row, name)
        register = REGISTERS.get(str(linked._meta.model_name))
        if not (register and register.has_detail_page and register.access.read >= self.access.read):
            return choice_label(linked)
        return Cell(choice_label(linked), register.row_url(district, linked))

    def export(self, district: District, rows: Iterable[Any]) -> Table:
        """Every field as the importer reads it back, or where there is none, the list as shown."""
        if not self.importable:
            columns = [self.column(name) for name in self.columns]
            return Table(
                capfirst(self.plural), columns, [*self.cells(district, rows)], district.units
            )
        columns = [self.column(name) for name in self.fields]
        values = [self.exported(district, row, self.fields) for row in rows]
        return Table(capfirst(self.plural), columns, values, district.units)

    def exported(self, district: District, row: Any, names: Sequence[str]) -> dict[str, Any]:
        """These fields of a row, as the cells of a file."""
        cells = {}
        for name in names:
            value = plain_value(row, name)
            if isinstance(value, list):
                value = list_to_cell(self.model._meta.get_field(name), vars(row), district.units)
            cells[name] = value
        return cells

    def csv_pieces(self, district: District, rows: models.QuerySet[Any]) -> Iterator[bytes]:
        """The export as CSV, a few thousand rows at a time, however many there are."""
        yield to_csv(self.export(district, [])).encode("utf-8-sig")
        remaining = rows.iterator(PIECE_ROWS)
        while piece := list(islice(remaining, PIECE_ROWS)):
            with timezone.override(district.zone):  # A response streams after its request ends.
                text = to_csv(self.export(district, piece), with_headings=False)
            yield text.encode()

    def more_exports(self, district: District) -> Iterator[tuple[str, Iterable[bytes]]]:
        """For the export of everything: files that hold what the list does not, by their names."""
        yield from ()

    def row_url(self, district: District, row: DistrictRow) -> str:
        return district.url(f"{self.name}-{'detail' if self.has_detail_page else 'edit'}", row.pk)

    def home_url(self, district: District, row: DistrictRow | None = None) -> str:
        """Where to go once `row` is saved, or without one, once it is deleted."""
        if row and row.pk and self.has_detail_page:
            return self.row_url(district, row)
        return district.url(f"{self.name}-list")

    def refusal(self, row: Any) -> str | None:
        """Why this row cannot be edited, if it cannot."""
        return None

    def refusal_to_delete(self, row: Any) -> str | None:
        if refusal := self.refusal(row):
            return refusal
        is_held = held_by_closed_years(row.district, self.model.objects.filter(pk=row.pk)).exists()
        return REFUSAL if is_held else None

    def changed(self, district: District, rows: Iterable[Any]) -> None:
        """Work out what follows from these rows. The writer gives them as they were and are."""


def _unlisted(model: Any, listed: Sequence[str]) -> list[str]:
    """The fields that a user may fill in. Secrets and worked-out values are not editable."""
    editable = [field for field in model._meta.concrete_fields if field.editable]
    return [field.name for field in editable if not field.primary_key and field.name not in listed]


def _naming_paths(link: Any) -> list[str]:
    """A link, with those that its row's name needs."""
    inner = naming_links(link.related_model)
    return [link.name, *(f"{link.name}__{name}" for name in inner)]


def plain_value(row: DistrictRow, name: str) -> Any:
    """A field as a file holds it: a choice by its label, and a linked row by its name."""
    value = getattr(row, name)
    if isinstance(value, DistrictRow):
        return value.lookup_name
    if hasattr(value, "astimezone"):
        return timezone.localtime(value)
    display = getattr(row, f"get_{name}_display", None)
    return display() if display and value not in (None, "") else value
