"""The one draft of each equipment type's tree, and the steps that can be undone on it."""

from django.conf import settings
from django.db import models

from equipment.models.types import EquipmentType, Revision
from equipment.trees import Tree
from equipment.trees.formats.json_format import read_json

__all__ = ["Draft", "DraftStep"]


class Draft(models.Model):
    """A tree in the making, which need not be valid. It is changed through `equipment.types.drafts` only."""

    type = models.OneToOneField(EquipmentType, models.CASCADE, related_name="draft")
    document = models.TextField()
    # The newest revision whose changes the draft has taken in.
    base = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="+")
    version = models.PositiveIntegerField(default=1)  # goes up with every change
    saved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    saved_at = models.DateTimeField()

    _parsed = ("", Tree(""))

    def __str__(self) -> str:
        return f"{self.type}, draft"

    @property
    def tree(self) -> Tree:
        """Every node in it has an id."""
        if self._parsed[0] != self.document:
            self._parsed = self.document, read_json(self.document)
        return self._parsed[1]


class DraftStep(models.Model):
    """A change to a draft. It holds the draft as it was before the change or, once undone, as it was after."""

    draft = models.ForeignKey(Draft, models.CASCADE, related_name="steps")
    document = models.TextField()
    base = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="+")
    description = models.TextField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    undone = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description
