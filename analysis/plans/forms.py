"""The forms of plans and inspections."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from analysis.models import Inspection, Item, Plan, PlanItem
from equipment.common.widgets import Day
from equipment.models import User


class PlanForm(forms.ModelForm):
    class Meta:
        model = Plan
        fields = ["hours", "title"]


class HoursForm(forms.ModelForm):
    class Meta:
        model = Plan
        fields = ["hours"]


class DecisionForm(forms.Form):
    items = forms.ModelMultipleChoiceField(Item.objects.all(), error_messages={"required": "Tick at least one item."})
    decision = forms.ChoiceField(choices=PlanItem.Decision.choices)
    reason = forms.CharField(required=False, max_length=500)


class AssignForm(forms.Form):
    inspections = forms.ModelMultipleChoiceField(
        Inspection.objects.none(), error_messages={"required": "Tick at least one item."}
    )
    to = forms.ModelChoiceField(
        User.objects.filter(is_active=True).order_by("username"),
        label="Assign the ticked items to",
        empty_label="Choose…",
    )
    due = forms.DateField(label="Due by", widget=Day(), initial=lambda: timezone.localdate() + timedelta(days=14))

    def __init__(self, plan: Plan, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["inspections"].queryset = Inspection.objects.filter(plan_item__plan=plan)  # type: ignore[attr-defined]
