"""The upload, and the questions about an uploaded file."""

from dataclasses import replace
from typing import Any

from django import forms

from equipment.common.text import ENCODINGS
from equipment.imports.batches import PLANS
from equipment.imports.choices import Choices
from equipment.models import Asset, EquipmentType, Record
from equipment.models.imports import Import
from equipment.sheets import limits
from equipment.sheets.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from equipment.sheets.numbers import DECIMAL_MARKS

AS_SHOWN = ("", "As the file shows")
DATE_ORDERS = {
    DAY_FIRST: "Day first: 03/04/2025 is 3 April",
    MONTH_FIRST: "Month first: 03/04/2025 is 4 March",
    YEAR_FIRST: "Year first: 25-04-03 is 3 April",
}


class UploadForm(forms.Form):
    type = forms.ModelChoiceField(EquipmentType.objects.all(), label="Equipment type", empty_label="Choose…")
    content = forms.ChoiceField(
        choices=Import.Content.choices, initial=Import.Content.RECORDS, widget=forms.RadioSelect, label="The file holds"
    )
    file = forms.FileField(
        help_text=f"CSV, text, .xlsx, .xlsb, .xls or .ods, up to {limits.MOST_BYTES // 1_000_000} MB and "
        f"{limits.MOST_ROWS:,} rows. Nothing is imported until you have seen the preview."
    )

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        try:
            limits.check_bytes(file.size)
        except ValueError as error:
            raise forms.ValidationError(f"{file.name}: {error}.") from None
        return file


class ChoicesForm(forms.Form):
    """Built from the stored preview, and asking only what that file raises."""

    def __init__(self, batch: Import, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.preview, self.before = batch.preview, Choices(**batch.choices)
        self.asked = [name for name in ("sheet", "date_order", "decimal") if name in self.preview["obstacles"]]
        self._add_reading()
        self._add_columns(batch)
        if batch.content != Import.Content.ASSETS:
            self._add_assets(batch)
        if self.preview["repeats"]:
            options = [("keep", "Import them: each is a separate order"), ("drop", "Leave them out")]
            initial = "keep" if self.before.keep_repeats else "drop"
            self._select("repeats", "What should become of them?", options, initial, widget=forms.RadioSelect)
        if "order_types" in self.preview:
            self._add_kinds()

    def _select(self, name: str, label: str, options: Any, initial: Any, **more: Any) -> None:
        self.fields[name] = forms.ChoiceField(label=label, choices=options, initial=initial, required=False, **more)

    def _add_reading(self) -> None:
        preview, before = self.preview, self.before
        if len(preview["sheets"]) > 1:
            self._select("sheet", "Sheet", [(name, name) for name in preview["sheets"]], preview["sheet"])
        for name, label, options in (
            ("date_order", "How are the dates written?", DATE_ORDERS),
            ("decimal", "What is the decimal mark?", DECIMAL_MARKS),
        ):
            if name in self.asked:
                likely = [
                    option for option in options.items() if option[0] in preview["obstacles"][name] or len(options) < 3
                ]
                self._select(name, label, likely, None, widget=forms.RadioSelect)
            else:
                self._select(name, label, [AS_SHOWN, *options.items()], getattr(before, name))
        for name in self.asked:
            self.fields[name].help_text = preview["obstacles"][name]
        if preview["guessed_encoding"] or before.encoding:
            self._select("encoding", "Text encoding", [("", "The best guess"), *ENCODINGS.items()], before.encoding)
        self.fields["header_row"] = forms.IntegerField(
            min_value=0,
            max_value=limits.MOST_ROWS,
            required=False,
            initial=preview["header_row"],
            help_text="The row with the column names, or 0 if there is none.",
        )

    def _add_columns(self, batch: Import) -> None:
        options = [("", "Not used"), *((field.name, field.label) for field in PLANS[batch.content].layout.fields)]
        uses = self.before.columns or [""] * len(self.preview["header"])
        for index, (name, use) in enumerate(zip(self.preview["header"], uses, strict=False)):
            self._select(f"column_{index}", name, options, use)

    def _add_assets(self, batch: Import) -> None:
        if "asset" not in (self.before.columns or []):
            self.fields["asset_tag"] = forms.CharField(
                label="Which asset are all these rows about?",
                help_text="No column names one. Give the tag of an asset, or a new tag to create it.",
                max_length=100,
                required=False,
                initial=self.before.asset_tag,
                widget=forms.TextInput({"list": "asset-tags", "autocomplete": "off"}),
            )
            self.tags = Asset.objects.filter(type=batch.type).values_list("tag", flat=True)[:2000]
            self.asked.append("asset_tag")
        elif count := self.preview["unknown_tag_count"]:
            self.fields["create_assets"] = forms.BooleanField(
                label="Create this asset" if count == 1 else f"Create these {count:,} assets",
                help_text="Otherwise the rows are rejected.",
                required=False,
                initial=self.before.create_assets,
            )

    def _add_kinds(self) -> None:
        options = [("", "Choose…"), *Record.Kind.choices]
        for index, each in enumerate(self.preview["order_types"]):
            unnamed = "No order type" if "order_type" in (self.before.columns or []) else "All rows"
            self._select(f"kind_{index}", each["name"] or unnamed, options, self.before.kinds.get(each["name"]))
        if self.preview["order_type_count"] > 1:
            self._select("other_kind", "Every type that is not set above", options, self.before.other_kind)

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.asked]

    def settings(self) -> list[forms.BoundField]:
        names = ("sheet", "header_row", "date_order", "decimal", "encoding")
        return [self[name] for name in names if name in self.fields and name not in self.asked]

    def columns(self) -> list[tuple[forms.BoundField, list[str]]]:
        return [(self[f"column_{index}"], samples) for index, samples in enumerate(self.preview["samples"])]

    def order_types(self) -> list[tuple[forms.BoundField, dict[str, Any]]]:
        return [(self[f"kind_{index}"], each) for index, each in enumerate(self.preview.get("order_types", []))]

    def choices(self) -> Choices:
        given, before = self.cleaned_data, self.before
        kinds = {each["name"]: given[field.name] for field, each in self.order_types()}
        choices = replace(
            before,
            columns=[given[field.name] for field, _ in self.columns()],
            kinds={name: kind for name, kind in (before.kinds | kinds).items() if kind},
            create_assets=given.get("create_assets", before.create_assets),
            keep_repeats=given["repeats"] == "keep" if given.get("repeats") else before.keep_repeats,
            **{
                name: given.get(name) or None
                for name in ("sheet", "encoding", "date_order", "decimal", "asset_tag", "other_kind")
            },
        )
        if (choices.sheet or self.preview["sheet"]) != self.preview["sheet"]:
            return replace(choices, header_row=None, columns=None)
        if given["header_row"] != self.preview["header_row"]:
            return replace(choices, header_row=given["header_row"], columns=None)
        return choices

    def reads_differently(self) -> bool:
        """Whether the answers change how the file is read, so that the preview on the page no longer holds."""
        now = self.choices()
        names = ("header_row", "encoding", "columns", "date_order", "decimal", "asset_tag")
        return any(getattr(now, name) != getattr(self.before, name) for name in names)

    def unanswered(self) -> list[str]:
        """What still stands in the way of a commit."""
        obstacles, now = dict(self.preview["obstacles"]), self.choices()
        obstacles.pop("sheet", None)  # the form has named one
        unset = [str(field.label) for field, each in self.order_types() if not now.kind_of(each["name"])]
        unlisted = self.preview.get("order_type_count", 0) > len(self.order_types())
        obstacles.pop("kinds", None)
        if unset == ["All rows"]:
            obstacles["kinds"] = "Say what these records are."
        elif unset or (unlisted and not now.other_kind):
            obstacles["kinds"] = f"Say what each order type is. Not yet set: {', '.join(unset) or 'the rarer types'}."
        return list(obstacles.values())
