"""What an administrator sets for the whole plant."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

__all__ = ["PlantSettings"]


class PlantSettings(models.Model):
    """There is at most one row."""

    currency = models.CharField(
        max_length=8,
        blank=True,
        help_text="A sign such as € or A$, or a short name such as EUR or kr. It labels every cost, and converts none.",
    )
    fault_owner = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"is_active": True},
        verbose_name="owner of new open faults",
        help_text="This person sees to each new fault, or hands it on.",
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = verbose_name_plural = "plant settings"

    def __str__(self) -> str:
        return "The plant"

    def get_absolute_url(self) -> str:
        return reverse("plant_settings")

    @classmethod
    def current(cls) -> "PlantSettings":
        return cls.objects.filter(pk=1).first() or cls(pk=1)
