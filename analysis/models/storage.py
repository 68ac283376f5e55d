"""The tables behind `analysis.storage`."""

from django.db import models

from equipment.models import Asset, BasicEvent
from equipment.models.frozen import Frozen

__all__ = ["Chunk", "Mention", "Piece"]


class Chunk(Frozen):
    """Compressed bytes, kept once however many runs hold them."""

    fingerprint = models.BigIntegerField(db_index=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"Chunk {self.pk}"


class Piece(Frozen):
    """A chunk's place in a part of a run."""

    run = models.ForeignKey("analysis.Run", models.PROTECT, related_name="+", db_index=False)
    part = models.CharField(max_length=10)
    position = models.PositiveIntegerField()
    chunk = models.ForeignKey(Chunk, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "part", "position"], name="one_chunk_to_a_position")]

    def __str__(self) -> str:
        return f"Piece {self.position} of the {self.part} of run {self.run_id}"


class Mention(Frozen):
    """An asset or an event that a run names. It stands in for the foreign keys that packed content cannot have."""

    asset = models.OneToOneField(Asset, models.PROTECT, null=True, related_name="+")
    event = models.OneToOneField(BasicEvent, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"A run names {self.asset or self.event}"
