"""Files of field data on their way in. `equipment.imports.batches` moves them along."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.module_loading import import_string

from equipment.models.jobs import Job
from equipment.models.types import EquipmentType

__all__ = ["Import", "ImportFile"]


class Import(Job):
    """One uploaded file, and the batch of rows that it made.

    The job runs once for each preview and goes back to NEW. It is FINISHED only when the rows are stored.
    """

    class Content(models.TextChoices):
        RECORDS = "records", "Maintenance records"
        ASSETS = "assets", "Assets"
        READINGS = "readings", "Meter readings"

    # None where the file itself names the types, or a new one. Once it has filled only one, it is that one.
    type = models.ForeignKey(EquipmentType, models.PROTECT, null=True, related_name="imports")
    content = models.CharField(max_length=10, choices=Content, default=Content.RECORDS)
    file_name = models.CharField(max_length=255)
    # A digest of the column names, by which next month's file finds this one's choices.
    signature = models.CharField(max_length=64, blank=True, editable=False)
    choices = models.JSONField(default=dict, editable=False)
    preview = models.JSONField(default=dict, editable=False)
    committing = models.BooleanField(default=False, editable=False)
    added = models.PositiveIntegerField(default=0, editable=False)
    undone_at = models.DateTimeField(null=True, editable=False)
    undone_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def is_draft(self) -> bool:
        return self.status in (self.Status.NEW, self.Status.FAILED, self.Status.CANCELLED)

    def perform(self) -> None:
        import_string("equipment.imports.batches.perform")(self)  # by name, as that module needs this one


class ImportFile(models.Model):
    """The bulky parts of an import. They are in the database because that is all that workers share."""

    batch = models.OneToOneField(Import, models.CASCADE, primary_key=True, related_name="file")
    data = models.BinaryField()
    code_book_name = models.CharField(max_length=255, blank=True, db_default="", default="")
    code_book = models.BinaryField(null=True)
    rejected_rows = models.BinaryField(default=b"")  # compressed JSON
    overwritten = models.JSONField(default=dict)  # for each changed asset and field, the old and the new value

    def __str__(self) -> str:
        return str(self.batch)
