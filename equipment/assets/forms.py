"""Forms and filters for assets."""

from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from equipment.common.widgets import Day, Moment
from equipment.models import Asset, EquipmentType, MeterReading

DATES = ["in_service_from", "in_service_until", "records_from", "records_until"]


class AssetForm(forms.ModelForm):
    class Meta:
        model = Asset
        fields = ["type", "tag", "name", "location", "hours_per_day", "top_cost", "down_cost", *DATES]
        widgets = {name: Day() for name in DATES}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["type"].disabled = self.instance.pk is not None  # `moving.move` changes it, with the records


class MoveForm(forms.Form):
    type = forms.ModelChoiceField(EquipmentType.objects.all(), label="To the equipment type", required=False)
    name = forms.CharField(label="Or to a new type called", max_length=200, required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and bool(given["type"]) == bool(given["name"]):
            raise forms.ValidationError("Choose a type, or give the name of a new one.")
        return given

    def destination(self) -> EquipmentType:
        return self.cleaned_data["type"] or EquipmentType.objects.get_or_create(name=self.cleaned_data["name"])[0]


class ReadingForm(forms.ModelForm):
    class Meta:
        model = MeterReading
        fields = ["at", "hours"]
        widgets = {"at": Moment()}


class AssetFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Tag, name or location", method="search")
    type = django_filters.ModelChoiceFilter(
        label="Equipment type", queryset=EquipmentType.objects.all(), empty_label="All"
    )

    def search(self, assets: QuerySet[Asset], name: str, text: str) -> QuerySet[Asset]:
        return assets.filter(Q(tag__icontains=text) | Q(name__icontains=text) | Q(location__icontains=text))
