"""The questions about an uploaded file."""

from dataclasses import replace
from typing import Any

from django import forms

from equipment.common.text import ENCODINGS
from equipment.imports import splitting
from equipment.imports.batches import PLANS
from equipment.imports.choices import KINDS, Choices
from equipment.models import Asset, EquipmentType
from equipment.models.imports import Import
from equipment.sheets import limits
from equipment.sheets.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from equipment.sheets.numbers import DECIMAL_MARKS, DOWNTIME_UNITS
from equipment.sheets.stacking import EVERY_SHEET

AS_SHOWN = ("", "As the file shows")
DATE_ORDERS = {
    DAY_FIRST: "Day first: 03/04/2025 is 3 April",
    MONTH_FIRST: "Month first: 03/04/2025 is 4 March",
    YEAR_FIRST: "Year first: 25-04-03 is 3 April",
}
SPLITS = {
    splitting.WHOLE: "One kind: all the assets can share a fault tree",
    splitting.BY_PREFIX: "Several, told apart by the letters in their tags",
    splitting.BY_COLUMN: "Several, told apart by the column of equipment types",
}


class ChoicesForm(forms.Form):
    """Built from the stored preview, and asking only what that file raises."""

    def __init__(self, batch: Import, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.preview, self.before = batch.preview, Choices(**batch.choices)
        self.roles = self.before.columns or [""] * len(self.preview["header"])
        self.asked = [name for name in ("sheet", "date_order", "decimal") if name in self.preview["obstacles"]]
        self._add_reading()
        self._add_columns(batch)
        self._add_filters()
        if batch.type is None:
            self._add_types()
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

    def _text(self, name: str, label: str, initial: str | None, longest: int, among: str = "", **more: Any) -> None:
        widget = forms.TextInput({"list": among, "autocomplete": "off"} if among else {})
        self.fields[name] = forms.CharField(
            label=label, initial=initial, max_length=longest, required=False, widget=widget, **more
        )

    def _add_reading(self) -> None:
        preview, before = self.preview, self.before
        if len(preview["sheets"]) > 1:
            options = [(EVERY_SHEET, "All that hold such a table"), *((name, name) for name in preview["sheets"])]
            self._select("sheet", "Sheet", options, preview["sheet"])
        for name, label, ways in (
            ("date_order", "How are the dates written?", DATE_ORDERS),
            ("decimal", "What is the decimal mark?", DECIMAL_MARKS),
        ):
            if name in self.asked:
                likely = [way for way in ways.items() if way[0] in preview["obstacles"][name] or len(ways) < 3]
                self._select(name, label, likely, None, widget=forms.RadioSelect)
            else:
                self._select(name, label, [AS_SHOWN, *ways.items()], getattr(before, name))
        for name in self.asked:
            self.fields[name].help_text = preview["obstacles"][name]
        self._add_downtime_unit()
        if preview["guessed_encoding"] or before.encoding:
            self._select("encoding", "Text encoding", [("", "The best guess"), *ENCODINGS.items()], before.encoding)
        self.fields["header_row"] = forms.IntegerField(
            min_value=0,
            max_value=limits.MOST_ROWS,
            required=False,
            initial=preview["header_row"],
            help_text="The row with the column names, or 0 if there is none.",
        )

    def _add_downtime_unit(self) -> None:
        units = [(unit, unit.capitalize()) for unit in DOWNTIME_UNITS]
        if self.preview.get("assumed_hours"):
            samples = ", ".join(self.preview["samples"][self.roles.index("downtime_hours")])
            hint = f"The column {self.preview['assumed_hours']} begins with {samples}, and nothing shows its unit."
            label = "What is the downtime counted in?"
            self._select("downtime_unit", label, units, None, widget=forms.RadioSelect, help_text=hint)
            self.asked.append("downtime_unit")
        elif "downtime_hours" in self.roles:
            self._select("downtime_unit", "Unit of the downtime", [AS_SHOWN, *units], self.before.downtime_unit)

    def _add_columns(self, batch: Import) -> None:
        unused = "Only kept" if batch.content == Import.Content.RECORDS else "Not used"
        options = [("", unused), *((field.name, field.label) for field in PLANS[batch.content].layout.fields)]
        for index, (name, use) in enumerate(zip(self.preview["header"], self.roles, strict=False)):
            self._select(f"column_{index}", name, options, use)

    def _add_filters(self) -> None:
        """Those that there are, and room for one more."""
        for index, (column, pattern) in enumerate([*(self.before.where or []), ("", "")]):
            names = dict.fromkeys(filter(None, [*self.preview["header"], column]))
            self._select(f"where_{index}", "In the column", [("", "Choose…"), *((n, n) for n in names)], column)
            self._text(f"pattern_{index}", "Take the rows that hold", pattern, 500)

    def _add_types(self) -> None:
        before, longest = self.before, splitting.LONGEST_NAME
        has_column = "equipment_type" in self.roles or before.split == splitting.BY_COLUMN
        options = [option for option in SPLITS.items() if has_column or option[0] != splitting.BY_COLUMN]
        self._select("split", "The file holds", options, before.split, widget=forms.RadioSelect)
        if before.split == splitting.WHOLE:
            hint = "A new name makes a new equipment type."
            self._text("type_name", "Name of the equipment type", before.type_name, longest, "types", help_text=hint)
        for index, group in enumerate(self._groups()):
            self._text(
                f"type_{index}", group["group"] or "The others", before.type_of(group["group"]), longest, "types"
            )
        self.type_names = EquipmentType.objects.values_list("name", flat=True)[:2000]

    def _add_assets(self, batch: Import) -> None:
        count = self.preview["unknown_tag_count"]
        if "asset" not in self.roles:
            hint = "No column names one. Give the tag of an asset, or a new tag to create it."
            label = "Which asset are all these rows about?"
            self._text("asset_tag", label, self.before.asset_tag, 100, "asset-tags", help_text=hint)
            self.tags = Asset.objects.filter(type=batch.type_id or 0).values_list("tag", flat=True)[:2000]
            self.asked.append("asset_tag")
        elif count and (batch.type or self.preview.get("has_stored_assets")):
            self.fields["create_assets"] = forms.BooleanField(
                label="Create this asset" if count == 1 else f"Create these {count:,} assets",
                help_text="Otherwise the rows are rejected.",
                required=False,
                initial=self.before.create_assets,
            )
        proposed, stated = self.preview.get("placeholders", {}), self.before.placeholders
        if proposed:
            self.fields["real_tags"] = forms.MultipleChoiceField(
                label="Tick any that is a real asset",
                choices=[(tag, f"{tag} ({rows:,} row{'s' * (rows > 1)})") for tag, rows in proposed.items()],
                initial=[tag for tag in proposed if stated is not None and tag not in stated],
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def _add_kinds(self) -> None:
        options = [("", "Choose…"), *KINDS.items()]
        unnamed = "No order type" if "order_type" in self.roles else "All rows"
        for index, each in enumerate(self.preview["order_types"]):
            proposed = None if self.before.other_kind else each.get("proposed")
            self._select(
                f"kind_{index}", each["name"] or unnamed, options, self.before.kinds.get(each["name"], proposed)
            )
        if self.preview["order_type_count"] > 1:
            self._select("other_kind", "Every type that is not set above", options, self.before.other_kind)

    def _groups(self) -> list[dict[str, Any]]:
        return [] if self.before.split in (None, splitting.WHOLE) else self.preview.get("groups", [])

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.asked]

    def settings(self) -> list[forms.BoundField]:
        names = ("sheet", "header_row", "date_order", "decimal", "downtime_unit", "encoding")
        return [self[name] for name in names if name in self.fields and name not in self.asked]

    def columns(self) -> list[tuple[forms.BoundField, list[str]]]:
        return [(self[f"column_{index}"], samples) for index, samples in enumerate(self.preview["samples"])]

    def filters(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"where_{at}"], self[f"pattern_{at}"]) for at in range(len(self.before.where or []) + 1)]

    def groups(self) -> list[tuple[forms.BoundField, dict[str, Any]]]:
        return [(self[f"type_{index}"], group) for index, group in enumerate(self._groups())]

    def order_types(self) -> list[tuple[forms.BoundField, dict[str, Any]]]:
        return [(self[f"kind_{index}"], each) for index, each in enumerate(self.preview.get("order_types", []))]

    def clean(self) -> dict[str, Any]:
        for column, pattern in self.filters():
            if self.cleaned_data.get(pattern.name) and not self.cleaned_data.get(column.name):
                self.add_error(column.name, "Choose the column that this pattern is for.")
        return self.cleaned_data

    def choices(self) -> Choices:
        given, before = self.cleaned_data, self.before
        kinds = {each["name"]: given[field.name] for field, each in self.order_types()}
        names = {group["group"]: given[field.name] for field, group in self.groups() if given[field.name]}
        singles = ("sheet", "encoding", "date_order", "decimal", "downtime_unit", "asset_tag", "other_kind")
        choices = replace(
            before,
            columns=[given[field.name] for field, _ in self.columns()],
            where=[
                [given[column.name], given[pattern.name]] for column, pattern in self.filters() if given[pattern.name]
            ],
            placeholders=self._placeholders(),
            split=given.get("split") or before.split,
            type_name=given.get("type_name") or before.type_name,
            type_names=before.type_names | names,
            kinds={name: kind for name, kind in (before.kinds | kinds).items() if kind},
            create_assets=given.get("create_assets", before.create_assets),
            keep_repeats=given["repeats"] == "keep" if given.get("repeats") else before.keep_repeats,
            **{name: given.get(name) or None for name in singles},
        )
        if (choices.sheet or self.preview["sheet"]) != self.preview["sheet"]:
            return replace(choices, header_row=None, columns=None, where=None)
        if given["header_row"] != self.preview["header_row"]:
            return replace(choices, header_row=given["header_row"], columns=None, where=None)
        if "equipment_type" in choices.columns and "equipment_type" not in self.roles:  # type: ignore[operator]
            return replace(choices, split=splitting.BY_COLUMN)
        return choices

    def _placeholders(self) -> list[str] | None:
        if "real_tags" not in self.changed_data:
            return self.before.placeholders
        return [tag for tag in self.preview["placeholders"] if tag not in self.cleaned_data["real_tags"]]

    def reads_differently(self) -> bool:
        """Whether the answers change how the file is read, so that the preview on the page no longer holds."""
        now = self.choices()
        names = ("header_row", "encoding", "columns", "date_order", "decimal", "asset_tag", "placeholders", "split")
        has_other_filters = (now.where or []) != (self.before.where or [])
        return has_other_filters or any(getattr(now, name) != getattr(self.before, name) for name in names)

    def unanswered(self) -> list[str]:
        """What still stands in the way of a commit."""
        obstacles, now = dict(self.preview["obstacles"]), self.choices()
        obstacles.pop("sheet", None)  # the form has named one
        if "downtime_unit" in self.asked and not now.downtime_unit:
            obstacles["downtime_unit"] = "Say what the downtime is counted in."
        unset = [str(field.label) for field, each in self.order_types() if not now.kind_of(each["name"])]
        unlisted = self.preview.get("order_type_count", 0) > len(self.order_types())
        obstacles.pop("kinds", None)
        if unset == ["All rows"]:
            obstacles["kinds"] = "Say what these records are."
        elif unset or (unlisted and not now.other_kind):
            obstacles["kinds"] = f"Say what each order type is. Not yet set: {', '.join(unset) or 'the rarer types'}."
        return list(obstacles.values())
