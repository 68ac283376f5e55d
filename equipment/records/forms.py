"""Forms and filters for maintenance records."""

from typing import Any

import django_filters
from django import forms
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from equipment.common.formatting import percent
from equipment.common.widgets import Day, Moment, lines
from equipment.models import Asset, BasicEvent, EquipmentType, Record, User
from equipment.records import photos, writing
from equipment.records.columns import IN_THE_FORM
from equipment.records.fields import PhotosField, RepairedField, TokenField, sending_key


def events_of(asset: Asset, keeping: int | None = None) -> QuerySet[BasicEvent]:
    return BasicEvent.objects.filter(Q(active=True) | Q(pk=keeping), type=asset.type_id)


def degree_name(degree: float | None) -> str:
    names = {None: "Completely", 1.0: "Completely", 0.5: "Partly"}
    return names.get(degree) or f"Partly ({percent(degree)})"


class NewRecordForm(forms.ModelForm):
    """Sent twice with the same content, it makes one record."""

    token = TokenField()
    repaired = RepairedField()
    photos = PhotosField()

    class Meta:
        model = Record
        fields = IN_THE_FORM
        widgets = {"at": Moment(), "description": lines()}
        labels = {"event": "Fault", "found_by_inspection": "Found before it caused a breakdown"}
        help_texts = {
            "degree": "For a failure only: from just above 0 to 1. Leave it empty for a complete one.",
            "found_by_inspection": "",
            "repaired": "",
        }

    def __init__(self, asset: Asset, **kwargs: Any) -> None:
        super().__init__(instance=Record(asset=asset, at=timezone.now()), **kwargs)
        self.fields["event"].queryset = events_of(asset)  # type: ignore[attr-defined]
        self.initial["repaired"] = "no"

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        is_failure = given.get("kind", Record.Kind.FAILURE) == Record.Kind.FAILURE
        if not is_failure:  # the page hides these questions then
            given |= {"repaired": True, "found_by_inspection": False}
        elif not (self.errors or any(given.get(name) for name in ("event", "description", "code", "photos"))):
            raise forms.ValidationError("Say what is wrong: choose a fault, or describe it in a few words.")
        return given

    def save_as(self, user: User) -> Record:
        self.instance.external_id = sending_key(self, self.instance.asset_id)
        with transaction.atomic():
            record, _ = writing.add(self.instance, user)
            photos.attach(record, self.cleaned_data["photos"], user)
        return record


class CorrectionForm(forms.ModelForm):
    repaired = RepairedField()
    reason = forms.CharField(label="Reason for the correction", max_length=500)

    class Meta(NewRecordForm.Meta):
        fields = ["asset", *NewRecordForm.Meta.fields]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        asset = self.instance.asset
        self.fields["asset"].queryset = Asset.objects.filter(type=asset.type_id)  # type: ignore[attr-defined]
        self.fields["event"].queryset = events_of(asset, self.instance.event_id)  # type: ignore[attr-defined]
        self.initial["repaired"] = "yes" if self.instance.repaired else "no"
        self.fields["repaired"].empty_value = self.instance.repaired  # type: ignore[attr-defined]
        self.fields["repaired"].help_text = "When it was reported. For a later repair, use Record the repair instead."
        if self.instance.repaired_at:  # Reopen takes that back
            del self.fields["repaired"]

    def clean_at(self) -> Any:
        """The picker shows no seconds, and losing them would make the row new to the next import."""
        typed, stored = self.cleaned_data["at"], self.instance.at
        shown = stored.replace(second=0, microsecond=0)
        if "at_fold" not in self.data:  # so nothing says which of two like times is meant
            typed_clock, shown_clock = map(timezone.make_naive, (typed, shown))
            return stored if typed_clock == shown_clock else typed
        return stored if typed == shown else typed


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500)


class OwnerForm(forms.Form):
    owner = forms.ModelChoiceField(User.objects.filter(is_active=True), label="Hand it to")


class PhotosForm(forms.Form):
    photos = PhotosField("Add photos", required=True)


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
        choices=[
            ("unassigned", "Not assigned"),
            ("open", "Not repaired"),
            ("found", "Found by inspection"),
            ("withdrawn", "Withdrawn"),
        ],
    )
    asset = django_filters.ModelChoiceFilter(queryset=Asset.objects.all(), widget=forms.HiddenInput)
    event = django_filters.ModelChoiceFilter(queryset=BasicEvent.objects.all(), widget=forms.HiddenInput)
    batch = django_filters.NumberFilter(widget=forms.HiddenInput, max_value=2**31)

    def search(self, records: QuerySet[Record], name: str, text: str) -> QuerySet[Record]:
        found = Q(description__icontains=text) | Q(event__label__icontains=text)
        return records.filter(found | Q(asset__tag__iexact=text) | Q(order_number=text) | Q(code__iexact=text))

    def only(self, records: QuerySet[Record], name: str, which: str) -> QuerySet[Record]:
        conditions = {
            "unassigned": Q(event=None),
            "open": Q(pk__in=Record.objects.unrepaired()),
            "found": Q(found_by_inspection=True),
            "withdrawn": Q(withdrawn=True),
        }
        return records.filter(conditions[which])
