"""The panel's forms."""

from typing import Any

from django import forms
from django.db.models import Q

from equipment.common.widgets import lines
from surveys.models import Expert, ExpertClass

Aspect = ExpertClass.Aspect


class ExpertForm(forms.ModelForm):
    class Meta:
        model = Expert
        fields = ["name", "email", "position", "years", "education", "score_override", "override_reason", "active"]
        widgets = {"override_reason": lines(2)}


class ClassRows(forms.BaseModelFormSet):
    """The classes of one aspect."""

    aspect: str

    def save_new(self, form: forms.ModelForm, commit: bool = True) -> ExpertClass:
        form.instance.aspect = self.aspect
        return super().save_new(form, commit)

    def add_fields(self, form: forms.ModelForm, index: int | None) -> None:
        super().add_fields(form, index)
        for name, field in form.fields.items():
            field.widget.attrs["aria-label"] = "Remove" if name == "DELETE" else field.label
        if "name" in form.fields:
            form.fields["name"].required = True
        else:
            form.fields["from_years"].initial = None

    def clean(self) -> None:
        if any(self.errors):
            return
        kept = [form.cleaned_data for form in self.forms if form.cleaned_data and form not in self.deleted_forms]
        keys = [row.get("name", "").casefold() or row["from_years"] for row in kept]
        if not keys or len(set(keys)) < len(keys):
            raise forms.ValidationError("Keep at least one class here, and no two alike.")
        for form in self.deleted_forms:
            row = form.instance
            if row.pk and (expert := Expert.objects.filter(Q(position=row) | Q(education=row)).first()):
                raise forms.ValidationError(f"“{row}” cannot be removed while {expert} is in that class.")


def class_rows(aspect: Aspect, **bound: Any) -> ClassRows:
    fields = ["from_years" if aspect == Aspect.SERVICE else "name", "points"]
    make = forms.modelformset_factory(ExpertClass, formset=ClassRows, fields=fields, can_delete=True, extra=1)
    rows: Any = make(queryset=ExpertClass.objects.filter(aspect=aspect), prefix=aspect.value, **bound)
    rows.aspect = aspect.value
    return rows
