"""The machines themselves, and their hour meters."""

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from equipment.common.moments import when
from equipment.models.types import EquipmentType, RunInput, between


class AssetsInSight(models.Manager["Asset"]):
    def get_queryset(self) -> models.QuerySet["Asset"]:
        # Not a join, or locking an asset would lock its type too.
        return super().get_queryset().filter(out_of_sight=False, type__in=EquipmentType.objects.all())


class Asset(RunInput):
    """One unit of an equipment type."""

    type = models.ForeignKey(EquipmentType, models.PROTECT, related_name="assets", verbose_name="equipment type")
    tag = models.CharField(max_length=100)
    name = models.CharField(max_length=200, blank=True, db_default="", default="")
    location = models.CharField(
        max_length=200, blank=True, help_text="From the widest place to the narrowest, such as North / Mill / Line 2."
    )
    in_service_from = models.DateField(null=True, blank=True)
    in_service_until = models.DateField(
        null=True, blank=True, help_text="A retired asset's history still counts, but it leaves the inspection list."
    )
    records_from = models.DateField(
        "records complete from", null=True, blank=True, help_text="If its early history is missing."
    )
    records_until = models.DateField(
        "records complete until", null=True, blank=True, help_text="If its recent history is missing."
    )
    hours_per_day = models.FloatField("hours of use a day", default=24, validators=between(0.001, 24))
    top_cost = models.FloatField(
        "cost of a breakdown",
        null=True,
        blank=True,
        validators=between(0, 1e15),
        help_text="What one breakdown of this asset costs. Leave it empty to take the type's figure.",
    )
    down_cost = models.FloatField(
        "cost of an hour of breakdown",
        null=True,
        blank=True,
        validators=between(0, 1e15),
        help_text="Leave it empty to take the type's figure.",
    )
    batch = models.ForeignKey("equipment.Import", models.PROTECT, null=True, editable=False, related_name="assets")
    out_of_sight = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords(excluded_fields=["batch"])

    objects = AssetsInSight()

    class Meta:
        ordering = ["tag", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["type", "tag"],
                name="one_asset_to_a_tag",
                violation_error_message="This equipment type already has an asset with that tag.",
            )
        ]

    def __str__(self) -> str:
        return self.tag

    def get_absolute_url(self) -> str:
        return reverse("asset", args=[self.pk])

    def clean(self) -> None:
        for first, last in (("in_service_from", "in_service_until"), ("records_from", "records_until")):
            start, end = getattr(self, first), getattr(self, last)
            if start and end and end < start:
                raise ValidationError({last: f"{end} is before the start, {start}."})


class MeterReading(RunInput):
    """An asset's hours of use up to a moment."""

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="readings")
    at = models.DateTimeField("read at")
    hours = models.FloatField(validators=between(0, 1e7))
    batch = models.ForeignKey("equipment.Import", models.PROTECT, null=True, editable=False, related_name="readings")
    history = HistoricalRecords(excluded_fields=["batch"])

    class Meta:
        ordering = ["-at", "-pk"]

    def __str__(self) -> str:
        return f"{self.asset} at {self.hours:,.12g} h on {when(self.at)}"

    @property
    def type_pk(self) -> int:
        return self.asset.type_id
