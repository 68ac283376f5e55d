"""The forms of schedules."""

from typing import Any

from django import forms

from analysis.models import Schedule, Term
from analysis.models.schedules import Action
from analysis.schedules import scheduling
from equipment.models import Asset, BasicEvent, EquipmentType, User


class ScheduleForm(forms.ModelForm):
    types = forms.ModelMultipleChoiceField(
        EquipmentType.objects.none(), label="Equipment", widget=forms.CheckboxSelectMultiple
    )

    class Meta:
        model = Schedule
        fields = ["hours", "title"]
        help_texts = {"hours": "The hours that your people can give to inspections and planned replacements."}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        analysed = [run.type_id for run in scheduling.usable_runs()]
        self.fields["types"].queryset = EquipmentType.objects.filter(pk__in=analysed)  # type: ignore[attr-defined]
        self.fields["types"].initial = analysed


class HoursForm(forms.ModelForm):
    class Meta:
        model = Schedule
        fields = ["hours"]


class RulingForm(forms.Form):
    asset = forms.ModelChoiceField(Asset.objects.none(), label="On", required=False, empty_label="All assets")
    decision = forms.ChoiceField(
        label="What is to be done?",
        widget=forms.RadioSelect,
        choices=[
            (scheduling.PIN, "Pin it as it is now"),
            (Action.INSPECT, "Inspect it at another interval"),
            (Action.REPLACE, "Replace it at an age"),
            (Action.NOTHING, "No task: let it run until it fails"),
            (scheduling.FREE, "Let Weaklink choose again"),
        ],
    )
    weeks = forms.IntegerField(
        label="Interval or age, in weeks",
        required=False,
        min_value=0,
        max_value=5200,
        help_text="An inspection can be every 1, 2, 4, 12, 24, 48 or 96 weeks.",
    )
    reason = forms.CharField(required=False, max_length=500, help_text="It is kept with the schedule.")

    def __init__(self, event: BasicEvent, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["asset"].queryset = Asset.objects.filter(type=event.type_id)  # type: ignore[attr-defined]


class HandForm(forms.ModelForm):
    assigned_to = forms.ModelChoiceField(
        User.objects.filter(is_active=True).order_by("username"),
        label="Its inspections go to",
        required=False,
        empty_label="Whoever takes them",
    )

    class Meta:
        model = Term
        fields = ["assigned_to"]
