"""Forms and filters for maintenance records."""

import hashlib
import secrets
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone

from equipment.common.formatting import percent
from equipment.common.widgets import Day, Moment, lines
from equipment.models import Asset, BasicEvent, EquipmentType, Record


def events_of(asset: Asset, keeping: int | None = None) -> QuerySet[BasicEvent]:
    return BasicEvent.objects.filter(Q(active=True) | Q(pk=keeping), type=asset.type_id)


def degree_name(degree: float | None) -> str:
    names = {None: "Completely", 1.0: "Completely", 0.5: "Partly"}
    return names.get(degree) or f"Partly ({percent(degree)})"


class NewRecordForm(forms.ModelForm):
    """Sent twice with the same content, it makes one record."""

    token = forms.CharField(widget=forms.HiddenInput, required=False, initial=lambda: secrets.token_hex(16))

    class Meta:
        model = Record
        fields = ["kind", "at", "event", "degree", "downtime_hours", "cost", "order_number", "description"]
        widgets = {"at": Moment(), "description": lines()}
        help_texts = {"degree": "For a failure only: from just above 0 to 1. Leave it empty for a complete one."}

    def __init__(self, asset: Asset, **kwargs: Any) -> None:
        super().__init__(instance=Record(asset=asset, at=timezone.now()), **kwargs)
        self.fields["event"].queryset = events_of(asset)  # type: ignore[attr-defined]

    def record(self) -> Record:
        # The content is part of the key, so that going back and reporting something else is not taken for a repeat.
        sent = sorted((name, self.data.get(name)) for name in self.fields)
        if self.cleaned_data["token"]:
            self.instance.external_id = (
                "form:" + hashlib.sha256(repr([self.instance.asset_id, sent]).encode()).hexdigest()
            )
        return self.instance


class ReportForm(NewRecordForm):
    """What a technician fills in on a phone."""

    event = forms.ModelChoiceField(
        BasicEvent.objects.none(),
        label="What failed?",
        required=False,
        blank=True,
        empty_label="Not sure, or something else",
        widget=forms.RadioSelect,
    )
    degree = forms.TypedChoiceField(label="How badly?", coerce=float, widget=forms.RadioSelect)

    class Meta(NewRecordForm.Meta):
        fields = ["event", "degree", "at", "downtime_hours", "description"]
        labels = {"at": "When?", "downtime_hours": "Hours out of use, if known", "description": "Note"}

    def __init__(self, asset: Asset, **kwargs: Any) -> None:
        super().__init__(asset, **kwargs)
        events = revision.tree.events.values() if (revision := asset.type.revision) else ()
        degrees = {degree for event in events for degree in event.degrees or ()} or {0.5}
        choices = [(f"{degree:g}", degree_name(degree)) for degree in sorted(degrees | {1.0}, reverse=True)]
        self.fields["degree"].choices = choices  # type: ignore[attr-defined]
        self.initial["degree"] = self.initial.get("degree") or "1"


class CorrectionForm(forms.ModelForm):
    reason = forms.CharField(label="Reason for the correction", max_length=500)

    class Meta(NewRecordForm.Meta):
        fields = ["asset", *NewRecordForm.Meta.fields]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        asset = self.instance.asset
        self.fields["asset"].queryset = Asset.objects.filter(type=asset.type_id)  # type: ignore[attr-defined]
        self.fields["event"].queryset = events_of(asset, self.instance.event_id)  # type: ignore[attr-defined]

    def clean_at(self) -> Any:
        """The picker shows no seconds, and losing them would make the row new to the next import."""
        typed, stored = self.cleaned_data["at"], self.instance.at
        return stored if typed == stored.replace(second=0, microsecond=0) else typed


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500)


class RecordFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Search", method="search")
    type = django_filters.ModelChoiceFilter(
        "asset__type", label="Equipment type", queryset=EquipmentType.objects.all(), empty_label="All"
    )
    kind = django_filters.ChoiceFilter(choices=Record.Kind.choices, empty_label="All", label="Kind")
    since = django_filters.DateFilter("at", "date__gte", label="From", widget=Day())
    until = django_filters.DateFilter("at", "date__lte", label="To", widget=Day())
    show = django_filters.ChoiceFilter(
        label="Only",
        method="only",
        empty_label="Any",
        choices=[("unassigned", "Not assigned"), ("withdrawn", "Withdrawn")],
    )
    asset = django_filters.ModelChoiceFilter(queryset=Asset.objects.all(), widget=forms.HiddenInput)
    event = django_filters.ModelChoiceFilter(queryset=BasicEvent.objects.all(), widget=forms.HiddenInput)
    batch = django_filters.NumberFilter(widget=forms.HiddenInput, max_value=2**31)

    def search(self, records: QuerySet[Record], name: str, text: str) -> QuerySet[Record]:
        found = Q(description__icontains=text) | Q(event__label__icontains=text)
        return records.filter(found | Q(asset__tag__iexact=text) | Q(order_number=text))

    def only(self, records: QuerySet[Record], name: str, which: str) -> QuerySet[Record]:
        return records.filter(withdrawn=True) if which == "withdrawn" else records.filter(event=None)
