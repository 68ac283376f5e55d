"""Forms for an equipment type and its model file."""

from typing import Any

from django import forms

from equipment.common.errors import InputError
from equipment.common.widgets import lines
from equipment.models import EquipmentType
from equipment.trees import Tree
from equipment.trees.formats.files import MAX_MODEL_BYTES, READERS, ModelSource, read_model


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class ModelFiles(forms.FileField):
    widget = SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> dict[str, bytes]:
        files = [file for upload in data or [None] if (file := super(ModelFiles, self).clean(upload))]
        return {file.name: file.read(MAX_MODEL_BYTES + 1) for file in files}


class ModelFileForm(forms.Form):
    """After validation, `tree` is the uploaded tree, if any, and `warnings` what its reader had to say."""

    files = ModelFiles(  # type: ignore[assignment]  # the form's fields are gathered before its own `files` is set
        label="Model file",
        help_text=f"Ends in {', '.join(READERS)}. Choose all the files of an Open-PSA model together.",
    )
    top = forms.CharField(label="Top gate", required=False, help_text="Only if the file has several.")
    mission_time = forms.FloatField(
        label="Hours in one mission",
        required=False,
        min_value=0.001,
        max_value=1e6,
        help_text="Overrules the file. An Open-PSA file that states none is read for a year, 8,760 hours.",
    )

    tree: Tree | None = None
    warnings: list[str] = []
    no_place: set[str] = set()  # the keys of the fields that the file cannot give

    def clean(self) -> dict[str, Any]:
        if files := self.cleaned_data.get("files"):
            top, hours = self.cleaned_data.get("top") or None, self.cleaned_data.get("mission_time")
            source = ModelSource(files, top, hours, beside=files.get)
            try:
                self.tree, self.warnings, self.no_place = read_model(source), source.warnings, source.no_place
            except InputError as error:
                self.add_error("files", str(error))
        return self.cleaned_data


class NewTypeForm(ModelFileForm):
    name = forms.CharField(max_length=200, required=False, help_text="Leave it empty to take the name in the file.")

    field_order = ["name", "files", "top"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["files"].required = False

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        name = cleaned["name"] = cleaned.get("name") or (self.tree.name[:200] if self.tree else "")
        if not name and not self.errors:
            self.add_error("name", "Give a name, or choose a model file.")
        elif EquipmentType.objects.filter(name=name).exists():
            self.add_error("name", f"There is already an equipment type called {name}. Give this one another name.")
        return cleaned


class TypeForm(forms.ModelForm):
    class Meta:
        model = EquipmentType
        fields = [
            "name",
            "description",
            "top_cost",
            "down_cost",
            "labour_rate",
            "mission_hours",
            "horizon_days",
            "run_every_days",
            "confidence",
            "incident_gap_hours",
            "half_life_days",
        ]
        labels = {"run_every_days": "Days between analyses"}
        widgets = {"description": lines()}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        revision = self.instance.revision if self.instance.pk else None
        if revision and revision.tree.mission_time:
            del self.fields["mission_hours"]
