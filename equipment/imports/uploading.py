"""The form that takes a file."""

from typing import Any

from django import forms

from equipment.models import EquipmentType
from equipment.models.imports import Import
from equipment.sheets import limits

NEEDS_A_TYPE = "Meter readings need the equipment type of their assets."


class SheetField(forms.FileField):
    def validate(self, file: Any) -> None:
        super().validate(file)
        try:
            limits.check_bytes(file.size if file else 0)
        except ValueError as error:
            raise forms.ValidationError(f"{file.name}: {error}.") from None


class ExportForm(forms.Form):
    """All that the first page asks."""

    file = SheetField(
        label="Export of work orders",
        help_text=f"CSV, text, .xlsx, .xlsb, .xls or .ods, up to {limits.MOST_BYTES // 1_000_000} MB and "
        f"{limits.MOST_ROWS:,} rows. Nothing is imported until you have seen the preview.",
    )
    code_book = SheetField(
        label="Code book, if you have one", required=False, help_text="A sheet that says what each failure code means."
    )


class UploadForm(ExportForm):
    type = forms.ModelChoiceField(
        EquipmentType.objects.all(),
        label="Equipment type",
        required=False,
        empty_label="A new type, or the several that the file holds",
    )
    content = forms.ChoiceField(
        choices=Import.Content.choices, initial=Import.Content.RECORDS, widget=forms.RadioSelect, label="The file holds"
    )

    field_order = ["type", "content"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["file"].label = "File"

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("content") == Import.Content.READINGS and given.get("type", "") is None:
            self.add_error("type", NEEDS_A_TYPE)
        return given
