from typing import Any

from django import forms

from equipment.models.plant import PlantSettings


class PlantSettingsForm(forms.ModelForm):
    class Meta:
        model = PlantSettings
        fields = ["currency", "fault_owner"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["fault_owner"].empty_label = "The first manager"  # type: ignore[attr-defined]

    def clean_currency(self) -> str:
        currency = self.cleaned_data["currency"]
        if any(character.isdigit() for character in currency):
            raise forms.ValidationError("Give only the sign or the name, such as € or EUR, with no number.")
        return currency
