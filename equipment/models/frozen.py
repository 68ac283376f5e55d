"""Rows that never change once they count as a record."""

from typing import Any

from django.db import models


class FrozenError(Exception):
    """Code tried to change or delete what must stay as it is."""


class FrozenQuerySet(models.QuerySet):
    model: Any

    def update(self, **values: Any) -> int:
        self._refuse_frozen()
        return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        self._refuse_frozen()
        return super().delete()

    def _refuse_frozen(self) -> None:
        if self.filter(self.model.frozen_when).exists():
            raise FrozenError(f"{self.model._meta.verbose_name_plural} cannot be changed or deleted")


class Frozen(models.Model):
    """Refuses to save or delete a stored row that matches `frozen_when` (by default, any)."""

    frozen_when = models.Q()

    objects = FrozenQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self._refuse_if_frozen()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self._refuse_if_frozen()
        return super().delete(*args, **kwargs)

    def _refuse_if_frozen(self) -> None:
        if self.pk is not None:
            FrozenQuerySet(type(self)).filter(pk=self.pk)._refuse_frozen()
