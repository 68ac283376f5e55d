"""The job that learns from a type's confirmed failures."""

from django.db import models
from django.urls import reverse
from django.utils.module_loading import import_string

from equipment.models.jobs import Job
from equipment.models.types import EquipmentType

__all__ = ["Learning"]


class Learning(Job):
    """One round of learning, and what it found. Only the newest finished one of a type is kept."""

    type = models.ForeignKey(EquipmentType, models.CASCADE, related_name="learnings")
    then_analyse = models.BooleanField(default=False, editable=False)
    examples = models.PositiveIntegerField(default=0, editable=False)  # confirmed wordings
    accuracy = models.FloatField(null=True, editable=False)  # of the best guess, by cross-validation
    precision = models.FloatField(null=True, editable=False)  # of the guesses that were used; None if none could be
    suggestions = models.JSONField(default=list, editable=False)  # [text, event, margin] for each unsure wording

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Learning {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("assign_queue", args=[self.type_id])

    def perform(self) -> None:
        import_string("equipment.assigning.learning.learn")(self)  # by name, so that only a job loads scikit-learn
