"""The overview's filter."""

from django import forms

from analysis.overview.scopes import Scope
from equipment.common.widgets import Day
from equipment.models import Asset, EquipmentType


class ScopeForm(forms.Form):
    type = forms.ModelChoiceField(
        EquipmentType.objects.all(), label="Equipment type", required=False, empty_label="All"
    )
    location = forms.CharField(required=False, max_length=200)
    since = forms.DateField(label="From", required=False, widget=Day())
    until = forms.DateField(label="To", required=False, widget=Day())
    asset = forms.ModelChoiceField(Asset.objects.select_related("type"), required=False, widget=forms.HiddenInput)

    def scope(self) -> Scope:
        """What can be read of the filter. The form shows the rest as errors."""
        self.is_valid()
        return Scope(**{name: value for name, value in self.cleaned_data.items() if name in ScopeForm.base_fields})


class RecordsForm(ScopeForm):
    fault = forms.CharField(required=False, strip=False, widget=forms.HiddenInput)
    all_work = forms.BooleanField(label="Other work too", required=False)
    order = forms.ChoiceField(
        label="First",
        required=False,
        choices=[("", "The latest"), ("cost", "The costliest"), ("downtime", "The longest down")],
    )
