"""Backtests of the list on a type's history."""

from django.db import models
from django.urls import reverse
from django.utils.module_loading import import_string

from equipment.models import EquipmentType, Job

__all__ = ["Backtest"]


class Backtest(Job):
    """How the list would have done on one equipment type's own history. Only the newest one is kept."""

    type = models.ForeignKey(EquipmentType, models.CASCADE, related_name="backtests")
    items = models.PositiveSmallIntegerField("items an asset", default=5)
    state = models.UUIDField(null=True, editable=False)  # the type's, when its records were read
    result = models.JSONField(default=dict, editable=False)

    class Meta:
        db_table = "analysis_replay"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Backtest {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("replay", args=[self.type_id])

    def perform(self) -> None:
        import_string("analysis.backtests.computing.compute")(self)  # by name, as that module needs this one
