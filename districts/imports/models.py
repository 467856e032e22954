from django.conf import settings
from django.db import models

from core.web.packed import PackedBinaryField
from districts.district import DistrictRow, unique_in_district


class State(models.TextChoices):
    PREVIEW = "preview", "Not imported"
    IMPORTED = "imported", "Imported"
    UNDONE = "undone", "Undone"


class Drop(DistrictRow):
    """Files that came together, and are reviewed, imported and undone together."""

    in_history = False  # Its files are.

    state = models.CharField(max_length=10, choices=State, default=State.PREVIEW)
    # The last job to review or import it.
    job = models.ForeignKey("districts.Job", models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return f"drop {self.pk}"


class Upload(DistrictRow):
    """A user's file, the answers that say how to read it, and what importing it did."""

    State = State

    in_history = False  # until it is imported

    register = models.CharField(max_length=40)
    file_name = models.CharField(max_length=255)
    content = PackedBinaryField()
    answers = models.JSONField(default=dict)
    # The file's headings, by which a later file of the same layout is given the same answers.
    layout = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.PREVIEW)
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True)
    uploaded_at = models.DateTimeField(auto_now_add=True)
    imported_at = models.DateTimeField(null=True)
    outcome = models.TextField(blank=True)
    # The last job to preview or import it.
    job = models.ForeignKey("districts.Job", models.SET_NULL, null=True, related_name="+")
    # For undo: the former values of the rows that it changed, by model and id.
    replaced = models.JSONField(default=dict)
    drop = models.ForeignKey(Drop, models.CASCADE, null=True, related_name="uploads")
    # In a drop, the kind of record that the file is read for. Blank until it has been sorted.
    holds = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["-uploaded_at"]

    def __str__(self) -> str:
        return self.file_name

    def forget_content(self) -> None:
        """Free its memory. It is fetched again if it is asked for."""
        vars(self).pop("content", None)


class ImportableRow(DistrictRow):
    """A row that remembers the import that added it, so that the import can be undone."""

    in_stamp = True

    upload = models.ForeignKey(Upload, models.SET_NULL, null=True, editable=False, related_name="+")

    class Meta:
        abstract = True


class NamedRow(ImportableRow):
    key_fields = ("name",)

    name = models.CharField(max_length=120)

    class Meta:
        abstract = True
        ordering = ["name"]
        constraints = [unique_in_district("name")]

    def __str__(self) -> str:
        return self.name
