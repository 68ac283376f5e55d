"""The limit on text that people write. What was stored before there was one may stay, and may be shortened."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

MOST_CHARACTERS = 100_000  # some forty pages, and three times what a spreadsheet's cell holds


def too_long(text: str) -> str:
    return f"It has {len(text):,} characters, and a text may have {MOST_CHARACTERS:,} at most."


class FreeText(models.TextField):
    """Forms, the API and imports all validate through the model's field, so the limit stands here once."""

    def run_validators(self, value: str) -> None:
        if value and _length(value) > MOST_CHARACTERS:
            raise ValidationError(too_long(value), code="max_length")
        super().run_validators(value)

    def clean(self, value: Any, model_instance: Any) -> Any:
        if isinstance(value, str) and len(value) > MOST_CHARACTERS and model_instance.pk:
            stored = type(model_instance)._base_manager.filter(pk=model_instance.pk).values_list(self.name, flat=True)
            if _length(value) <= _length(stored.first() or ""):
                return value
        return super().clean(value, model_instance)

    def deconstruct(self) -> Any:
        """To migrations it is a plain text field, since the column is the same."""
        name, _, arguments, options = super().deconstruct()
        return name, "django.db.models.TextField", arguments, options


def _length(text: str) -> int:
    return len(text) - text.count("\r\n")  # a browser sends each line break as two characters
