"""The code book: what a plant's failure codes mean."""

from collections.abc import Mapping

from django.db import models

from equipment.models.types import EquipmentType

__all__ = ["FailureCode"]


class FailureCode(models.Model):
    """It belongs to a type, since one code may mean different things on different machines. Imports write it."""

    type = models.ForeignKey(EquipmentType, models.CASCADE, related_name="codes", db_index=False)
    code = models.CharField(max_length=255)
    label = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["type", "code"], name="one_label_to_a_code")]

    def __str__(self) -> str:
        return f"{self.code}: {self.label}"

    @classmethod
    def labels(cls, type_pk: int) -> dict[str, str]:
        return dict(cls.objects.filter(type=type_pk).values_list("code", "label"))

    @classmethod
    def store(cls, type: EquipmentType, labels: Mapping[str, str]) -> None:
        rows = [cls(type=type, code=code, label=label[:255]) for code, label in labels.items() if len(code) <= 255]
        FailureCode.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=["type", "code"], update_fields=["label"]
        )
