"""Equipment types, the frozen revisions of their trees, and the basic events that outlive a revision."""

import uuid
from functools import cached_property
from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.urls import reverse
from simple_history.models import HistoricalRecords

from equipment.models.free_text import FreeText
from equipment.models.frozen import Frozen
from equipment.trees import Tree
from equipment.trees.formats.json_format import read_json


def between(least: float, most: float) -> list[Any]:
    return [MinValueValidator(least), MaxValueValidator(most)]


class TypesInSight(models.Manager["EquipmentType"]):
    """One that is out of sight is reached only from a row that points at it, or by `_base_manager`."""

    def get_queryset(self) -> models.QuerySet["EquipmentType"]:
        return super().get_queryset().filter(out_of_sight=False)


class EquipmentType(models.Model):
    """A kind of machine: one fault tree, the assets built to it, and how they are analysed."""

    name = models.CharField(max_length=200, unique=True)
    description = FreeText(blank=True)
    top_cost = models.FloatField(
        "cost of a breakdown",
        null=True,
        blank=True,
        validators=between(0, 1e15),
        help_text="What one breakdown costs beyond its repair, for assets that have no figure of their own.",
    )
    down_cost = models.FloatField(
        "cost of an hour of breakdown",
        null=True,
        blank=True,
        validators=between(0, 1e15),
        help_text="What each hour of standing still costs, for assets that have no figure of their own.",
    )
    labour_rate = models.FloatField(
        "cost of an hour of inspecting",
        null=True,
        blank=True,
        validators=between(0, 1e15),
        help_text="It prices the inspection tasks that state no cost. Left empty, they cost only their hours.",
    )
    mission_hours = models.FloatField(
        "hours in one mission",
        default=8,
        validators=between(0.001, 1e6),
        help_text="The shift, flight or demand that probabilities refer to, where the tree states none.",
    )
    horizon_days = models.FloatField(
        "planning horizon in days",
        default=90,
        validators=between(1, 3660),
        help_text="How far ahead the inspection list looks.",
    )
    confidence = models.FloatField(
        default=0.9, validators=between(0.5, 0.999), help_text="Of the intervals that come from records."
    )
    incident_gap_hours = models.FloatField(
        "incident gap in hours",
        default=0,
        validators=between(0, 8760),
        help_text="Orders on one part that are this close, or on one date, count as one failure.",
    )
    half_life_days = models.FloatField(
        "half-life of records in days",
        null=True,
        blank=True,
        validators=between(1, 36600),
        help_text="History this old counts half. Leave it empty to count all history alike.",
    )
    run_every_days = models.PositiveSmallIntegerField(
        "days between scheduled runs",
        null=True,
        blank=True,
        default=1,
        validators=between(1, 366),
        help_text="1 is nightly. If nothing has changed, it waits until the list is a week old. Empty is never.",
    )
    # Replaced whenever an input of a run changes, so that a run knows at a glance if it is out of date.
    state = models.UUIDField(default=uuid.uuid4, editable=False)
    out_of_sight = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords(excluded_fields=["state"])

    objects = TypesInSight()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.state = uuid.uuid4()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("type", args=[self.pk])

    @classmethod
    def mark_changed(cls, pk: int) -> None:
        """Call this last in any transaction that writes a run's inputs in bulk."""
        cls.objects.filter(pk=pk).update(state=uuid.uuid4())

    @property
    def revision(self) -> "Revision | None":
        """The newest revision: the one that runs use."""
        return Revision.objects.filter(type=self).first()


class RunInput(models.Model):
    """Something that runs are computed from. Saving or deleting it puts its type's runs out of date."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            EquipmentType.mark_changed(self.type_pk)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            EquipmentType.mark_changed(self.type_pk)
            return super().delete(*args, **kwargs)

    @property
    def type_pk(self) -> int:
        return self.type_id  # type: ignore[attr-defined]


class Revision(Frozen, RunInput):
    """A published tree. Every node in it has an id."""

    type = models.ForeignKey(EquipmentType, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    document = models.TextField()
    note = models.TextField(blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["type", "number"], name="one_revision_to_a_number")]

    def __str__(self) -> str:
        return f"{self.type}, revision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.pk])

    @cached_property
    def tree(self) -> Tree:
        return read_json(self.document)

    @property
    def mission_hours(self) -> float:
        return self.tree.mission_time or self.type.mission_hours


class BasicEvent(RunInput):
    """A basic event across revisions: what records and answers are attached to."""

    class Source(models.TextChoices):
        STATED = "stated", "The value stated in the tree"
        EXPERTS = "experts", "The experts"
        RECORDS = "records", "The records"

    type = models.ForeignKey(EquipmentType, models.PROTECT, related_name="events")
    key = models.CharField(max_length=255)  # the node's `id`
    name = models.CharField(max_length=255)  # as in the last revision that held it
    label = models.TextField()
    active = models.BooleanField(default=True)  # a cause in the newest revision
    pin_source = models.CharField("pinned to", max_length=10, choices=Source, blank=True)
    pin_reason = FreeText("reason", blank=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["label"]
        constraints = [models.UniqueConstraint(fields=["type", "key"], name="one_event_to_a_key")]

    def __str__(self) -> str:
        return self.label
