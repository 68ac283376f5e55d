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
        fields = ["type", "tag", "location", "hours_per_day", "top_cost", "down_cost", *DATES]
        widgets = {name: Day() for name in DATES}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["type"].disabled = self.instance.pk is not None  # its records name that type's events


class ReadingForm(forms.ModelForm):
    class Meta:
        model = MeterReading
        fields = ["at", "hours"]
        widgets = {"at": Moment()}


class AssetFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Tag or location", method="search")
    type = django_filters.ModelChoiceFilter(
        label="Equipment type", queryset=EquipmentType.objects.all(), empty_label="All"
    )

    def search(self, assets: QuerySet[Asset], name: str, text: str) -> QuerySet[Asset]:
        return assets.filter(Q(tag__icontains=text) | Q(location__icontains=text))
