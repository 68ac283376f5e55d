"""What a technician fills in on a phone."""

from datetime import datetime
from typing import Any

from django import forms

from equipment.common.widgets import Moment, lines
from equipment.models import Asset
from equipment.records.fields import WaitedField
from equipment.records.forms import NewRecordForm


class ReportForm(NewRecordForm):
    words = forms.CharField(required=False, max_length=500)  # what was typed to find the fault
    waited = WaitedField()
    at = forms.DateTimeField(label="When, if not just now?", required=False, widget=Moment())

    class Meta(NewRecordForm.Meta):
        fields = ["event", "degree", "found_by_inspection", "repaired", "at", "downtime_hours", "description"]
        widgets = {"description": lines(2)}
        labels = {
            **NewRecordForm.Meta.labels,
            "downtime_hours": "Hours out of use, if known",
            "description": "Note",
        }

    def __init__(self, asset: Asset, **kwargs: Any) -> None:
        super().__init__(asset, **kwargs)
        self.initial["at"] = None  # the page may have been open for hours
        self.initial["degree"] = self.initial.get("degree") or "1"

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        at: datetime | None = given.get("at") or given.get("waited")
        given["at"] = at or self.instance.at
        if not given.get("event") and not given.get("description"):
            given["description"] = given.get("words", "")
        return super().clean()
