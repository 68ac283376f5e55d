"""What happened to an asset."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator
from simple_history.models import HistoricalRecords

from equipment.common.moments import when
from equipment.models.assets import Asset
from equipment.models.free_text import FreeText
from equipment.models.types import BasicEvent, RunInput, between
from equipment.trees.assignment import Basis

API_PREFIX = "api:"  # keeps a sender's ids apart from those that forms make


class RecordQuerySet(models.QuerySet):
    def in_sight(self) -> "RecordQuerySet":
        return self.exclude(asset__in=Asset._base_manager.exclude(out_of_sight=False, type__out_of_sight=False))

    def unrepaired(self) -> "RecordQuerySet":
        return self.filter(repaired=False, kind="failure", withdrawn=False)

    def open_faults(self) -> "RecordQuerySet":
        """The unrepaired faults that someone must still see to: those of assets in service."""
        return self.unrepaired().in_sight().exclude(asset__in_service_until__lt=timezone.localdate())


def _person(name: str) -> models.ForeignKey:
    # With no index, which every imported row would pay for.
    options: dict[str, Any] = {"null": True, "blank": True, "editable": False, "related_name": "+", "db_index": False}
    return models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, verbose_name=name, **options)


class Record(RunInput):
    """A record is corrected or withdrawn through `equipment.records.writing`, which keeps the old values."""

    class Kind(models.TextChoices):
        FAILURE = "failure", "Failure or repair"
        REPLACEMENT = "replacement", "Planned replacement"
        INSPECTION = "inspection", "Inspection"
        OTHER = "other", "Other work"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="records", db_index=False)
    at = models.DateTimeField("when")
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.FAILURE)
    event = models.ForeignKey(
        BasicEvent, models.PROTECT, null=True, blank=True, related_name="records", verbose_name="basic event"
    )
    # Codes, keywords and learning may assign, and assign again, only what no person has.
    assigned_by_hand = models.BooleanField(default=False, editable=False)
    matched_by = models.CharField(max_length=10, blank=True, editable=False)  # which of those three did
    unit_replaced = models.BooleanField("the whole unit was replaced", default=False, editable=False)
    degree = models.FloatField("degree of failure", null=True, blank=True, validators=between(0.001, 1))
    found_by_inspection = models.BooleanField(
        default=False, help_text="The fault was found before it showed itself, so it was no breakdown."
    )
    code = models.CharField("failure code", max_length=255, blank=True)
    description = FreeText(blank=True)
    downtime_hours = models.FloatField("downtime in hours", null=True, blank=True, validators=between(0, 1e6))
    cost = models.FloatField(null=True, blank=True, validators=between(-1e15, 1e15))
    order_number = models.CharField(max_length=100, blank=True)
    order_type = models.CharField(max_length=100, blank=True)
    # The cells of its row in an export that no field holds, by their columns' names. Nothing changes them.
    other_columns = models.JSONField(null=True, blank=True, editable=False)
    repaired = models.BooleanField(
        default=True, db_default=True, help_text="A fault that is not repaired stays open until someone repairs it."
    )
    # The rest is only for a fault that was open: `equipment.records.repairs` sets it.
    owner = _person("owner")
    repaired_at = models.DateTimeField(null=True, blank=True, editable=False)
    repaired_by = _person("repaired by")
    repair_note = models.TextField("what was done", blank=True, editable=False, db_default="", default="")
    withdrawn = models.BooleanField(default=False, editable=False)
    # Set by whoever sends the record (a form, a CMMS), so that sending it twice makes one.
    external_id = models.CharField(max_length=200, blank=True, editable=False)
    batch = models.ForeignKey("equipment.Import", models.PROTECT, null=True, editable=False, related_name="records")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    history = HistoricalRecords(excluded_fields=["matched_by", "other_columns", "batch", "external_id", "created_by"])

    objects = RecordQuerySet.as_manager()

    class Meta:
        ordering = ["-at", "-pk"]
        indexes = [
            models.Index(fields=["asset", "at"]),
            models.Index(fields=["at"], condition=models.Q(repaired=False), name="unrepaired_records"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["external_id"], condition=~models.Q(external_id=""), name="one_record_to_an_external_id"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {self.asset}, {timezone.localdate(self.at)}"

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.pk])

    def clean(self) -> None:
        """The rules for a record from any source. With `asset` and `event` set as objects it makes no query."""
        if self.asset_id is None or self.at is None:
            return
        if self.event and self.event.type_id != self.asset.type_id:
            raise ValidationError({"event": f"{self.event} is not in the tree of {self.asset}."})
        day, start = timezone.localdate(self.at), self.asset.in_service_from
        if self.at > timezone.now() + timedelta(days=1):  # a day's grace for a clock in another zone
            raise ValidationError({"at": f"{day} is in the future."})
        if start and day < start:
            raise ValidationError({"at": f"{day} is before {self.asset} entered service on {start}."})
        if self.repaired_at and self.repaired_at < self.at:
            raise ValidationError({"at": f"{day} is after its repair on {when(self.repaired_at)}."})

    @property
    def headline(self) -> str:
        """What is wrong, in a few words."""
        return self.event.label if self.event else Truncator(self.description).chars(80) or "Cause not known"

    @property
    def senders_id(self) -> str | None:
        """The id under which it was pushed through the API."""
        return self.external_id.removeprefix(API_PREFIX) if self.external_id.startswith(API_PREFIX) else None

    @property
    def is_open(self) -> bool:
        return self.kind == self.Kind.FAILURE and not self.repaired and not self.withdrawn

    @property
    def assigned_by(self) -> Basis | None:
        """What its event rests on. Records from before `matched_by` had only keywords."""
        if self.event_id is None:
            return None
        return Basis.PERSON if self.assigned_by_hand else Basis(self.matched_by or Basis.KEYWORD)

    @property
    def type_pk(self) -> int:
        return self.asset.type_id
