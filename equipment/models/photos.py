"""Photos of what was found."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from equipment.models.records import Record

__all__ = ["Photo"]


class Photo(models.Model):
    """A JPEG that `equipment.records.photos` made. It is in the database, so every backup and machine has it."""

    record = models.ForeignKey(Record, models.PROTECT, related_name="photos")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    # Last, because SQLite reaches a column only through those before it.
    thumbnail = models.BinaryField()
    image = models.BinaryField()
    history = HistoricalRecords(excluded_fields=["thumbnail", "image"])

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.record)

    def get_absolute_url(self) -> str:
        return reverse("photo", args=[self.pk])
