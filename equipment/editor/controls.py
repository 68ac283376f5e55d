"""The controls of the editor's forms, and the one that each kind of field gets."""

from typing import Any

from django import forms

from equipment.common.errors import InputError
from equipment.common.widgets import lines
from equipment.trees import Quantity
from equipment.trees.fields import Field, Holder, Kind
from equipment.trees.quantities import TYPED, write_number, write_quantity
from equipment.trees.units import Measure


class Line(forms.CharField):
    """One line of text."""

    def __init__(self, label: str, help_text: str = "", required: bool = False, **kwargs: Any) -> None:
        super().__init__(label=label, help_text=help_text, required=required, **kwargs)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return "".join(str(initial or "").splitlines()).strip() != "".join(str(data or "").splitlines()).strip()


class Number(Line):
    """One number, with or without a unit. Whether it is in range is for the tree's checks to say."""

    def __init__(
        self, label: str, help_text: str = "", measure: Measure = Measure.NUMBER, default: float | None = None
    ) -> None:
        super().__init__(label, help_text)
        self.measure, self.default = measure, default

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.read(text) if text else self.default
        except InputError as error:
            raise forms.ValidationError(f"{error}.") from None

    def read(self, text: str) -> float | Quantity:
        return TYPED.one(text, self.measure)


class Range(Number):
    def read(self, text: str) -> Quantity:
        return TYPED.quantity(text, self.measure)


class Keywords(forms.CharField):
    widget = lines(2)
    between = "\n"

    def _rules(self, text: Any) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, str(text or "").split(self.between))))

    def clean(self, value: Any) -> tuple[str, ...]:
        return self._rules(super().clean(value))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self._rules(initial) != self._rules(data)


class TextsInLine(Keywords):
    widget = forms.TextInput()  # type: ignore[assignment]
    between = ";"


def control_of(field: Field) -> forms.Field:
    """A guide that only repeats the question, or says what to write in a sheet, is left out."""
    guide = "" if field.key.startswith("task") else field.guide
    match field.kind:
        case Kind.FLAG:
            return forms.BooleanField(label=field.question, required=False)
        case Kind.TEXTS:
            return TextsInLine(label=field.question, help_text=guide, required=False)
        case Kind.NUMBER:
            return Number(field.question, guide, field.measure, field.default)
        case Kind.QUANTITY:
            return Range(field.question, guide, field.measure)
    return Line(field.question, guide, max_length=60 if field.kind is Kind.NAME else 2000)


def text_of(field: Field, holder: Holder) -> Any:
    """What the field's control holds. Where its question asks for hours, the number stands alone."""
    value = field.of(holder)
    if field.kind is Kind.TEXTS:
        return "; ".join(value)
    if field.kind is Kind.NUMBER and (value is None or "hours" in field.question.lower()):
        return write_number(value)
    if field.kind is Kind.NUMBER:
        return write_quantity(Quantity.point(value), field.measure)
    return write_quantity(value, field.measure) if field.kind is Kind.QUANTITY else value
