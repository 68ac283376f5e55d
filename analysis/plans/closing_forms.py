"""The forms of doing inspections."""

from typing import Any

import django_filters
from django import forms

from analysis.models import Inspection, Plan, Schedule
from equipment.common.widgets import Day, lines
from equipment.models import User
from equipment.records.fields import PhotosField, RepairedField, TokenField, WaitedField

Outcome = Inspection.Outcome
FOUND = [
    (Outcome.GOOD, "Good: nothing wrong"),
    (Outcome.DEGRADED, "Degraded: a defect, but the part still works"),
    (Outcome.FAILED, "Failed: the part cannot do its job"),
]


class CloseForm(forms.Form):
    outcome = forms.ChoiceField(label="What did you find?", choices=FOUND, widget=forms.RadioSelect)
    repaired = RepairedField()
    broke_down = forms.BooleanField(
        label="It had already caused a breakdown",
        required=False,
        help_text="Leave this clear if nobody knew of the fault before you looked.",
    )
    note = forms.CharField(required=False, widget=lines(), max_length=5000)
    photos = PhotosField()
    token = TokenField()
    waited = WaitedField()

    def __init__(self, may_call_off: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if may_call_off:
            self.fields["outcome"].choices = [*FOUND, (Outcome.CALLED_OFF, "Called off: not inspected")]  # type: ignore[attr-defined]


class PackFilter(django_filters.FilterSet):
    person = django_filters.ModelChoiceFilter(
        "assigned_to", label="Person", queryset=User.objects.filter(is_active=True), empty_label="Everyone"
    )
    due_by = django_filters.DateFilter("due", "lte", label="Due by", widget=Day())
    plan = django_filters.ModelChoiceFilter("plan_item__plan", queryset=Plan.objects.all(), widget=forms.HiddenInput)
    schedule = django_filters.ModelChoiceFilter(
        "scheduled__schedule", queryset=Schedule.objects.all(), widget=forms.HiddenInput
    )
