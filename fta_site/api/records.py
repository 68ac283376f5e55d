"""Maintenance records."""

from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.common.access import EVERYONE
from equipment.models import Asset, BasicEvent, Import, Record, User
from equipment.models.records import API_PREFIX
from equipment.records import forms as pages
from equipment.records import repairs, writing
from equipment.records.columns import PLAIN_VALUES
from fta_site.api.errors import NO_FIELD, by_field, refusal
from fta_site.api.pushing import Faults, RefusedRowsError, push
from fta_site.api.serializing import Moment, Plain, Stored, username
from fta_site.api.views import Resource

MOST_ROWS = 5000
ORDER = {"external_id": "WO-101", "asset_tag": "FP-1", "at": "2024-04-02T09:30:00Z", "description": "Seal leaking"}


def _id(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(required=False, min_value=1, max_value=2**53, **options)


class RecordSerializer(Stored):
    external_id = serializers.CharField(
        source="senders_id", allow_null=True, help_text="The sender's own id, if it came through the API."
    )
    type = serializers.IntegerField(source="asset.type_id")
    asset_tag = serializers.CharField(source="asset.tag")
    event_name = serializers.CharField(source="event.name", allow_null=True)
    assigned_by = serializers.CharField(allow_null=True, help_text="`person`, `code`, `keyword` or `learned`.")
    created_by = username("created_by")
    owner = username("owner")
    repaired_by = username("repaired_by")
    other_columns = serializers.DictField(
        child=serializers.CharField(), allow_null=True, help_text="The rest of an imported row, by column."
    )

    class Meta:
        model = Record
        fields = [
            *("id", "external_id", "type", "asset", "asset_tag", "event", "event_name", *PLAIN_VALUES),
            *("assigned_by_hand", "assigned_by", "withdrawn", "batch", "created_by"),
            *("owner", "repaired_at", "repaired_by", "repair_note", "other_columns"),
        ]


class NewRecordSerializer(Stored):
    """Ids are plain numbers here, and `push` looks them up for all the rows together."""

    external_id = serializers.CharField(
        required=False, allow_null=True, max_length=190, help_text="Your own id. With it, sending again is safe."
    )
    asset = _id(help_text="Give this or `asset_tag`.")
    asset_tag = serializers.CharField(required=False, max_length=100)
    type = _id(help_text="Needed only where several equipment types have the tag.")
    event = _id(allow_null=True, help_text="Without this or `event_name`, the tree's keywords decide.")
    event_name = serializers.CharField(required=False, allow_null=True, allow_blank=True, max_length=255)

    class Meta:
        model = Record
        fields = ["external_id", "asset", "asset_tag", "type", "event", "event_name", *PLAIN_VALUES]
        validators: list[Any] = []


class ReasonSerializer(Plain):
    reason = serializers.CharField(max_length=500, help_text="It is kept in the record's history.")


class CorrectionSerializer(ReasonSerializer, Stored):
    class Meta:
        model = Record
        fields = ["reason", "asset", "event", *PLAIN_VALUES]

    def validate_asset(self, asset: Asset) -> Asset:
        if asset.type_id != self.instance.asset.type_id:
            raise serializers.ValidationError("A record can move only to an asset of the same equipment type.")
        return asset

    def validate_event(self, event: BasicEvent | None) -> BasicEvent | None:
        if event and event not in pages.events_of(self.instance.asset, self.instance.event_id):
            raise serializers.ValidationError(f"{event} is not in the tree of {self.instance.asset}.")
        return event


class RepairSerializer(Plain):
    at = Moment(required=False, help_text="When the repair was done. Without it, now.")
    note = serializers.CharField(required=False, allow_blank=True, max_length=5000)


class OwnerSerializer(Plain):
    to = serializers.SlugRelatedField("username", queryset=User.objects.filter(is_active=True))


class PushedRowSerializer(Plain):
    id = serializers.IntegerField()
    created = serializers.BooleanField()
    event = serializers.IntegerField(allow_null=True)


class PushedSerializer(Plain):
    created = serializers.IntegerField()
    known = serializers.IntegerField()
    rows = PushedRowSerializer(many=True, help_text="In the order sent.")


class RecordFilter(pages.RecordFilter):
    show = None
    asset_tag = filters.CharFilter("asset__tag")
    external_id = filters.CharFilter(method="sent_as")
    batch = filters.ModelChoiceFilter(queryset=Import.objects.only("pk"), help_text="The id of an import.")
    unassigned = filters.BooleanFilter("event", "isnull")
    withdrawn = filters.BooleanFilter()
    open = filters.BooleanFilter(method="is_open", help_text="Faults that wait for a repair, on assets in service.")

    class Meta:
        model = Record
        fields = ["order_number", "code", "found_by_inspection"]

    def is_open(self, found: Any, name: str, wanted: bool) -> Any:
        return (found.filter if wanted else found.exclude)(pk__in=Record.objects.open_faults())

    def sent_as(self, found: Any, name: str, text: str) -> Any:
        return found.filter(external_id=API_PREFIX + text).exclude(external_id="")


class Records(Resource):
    """Maintenance records, newest first. They are corrected or withdrawn, and never deleted."""

    readers = writers = EVERYONE
    queryset = Record.objects.select_related("asset", "event", "created_by", "owner", "repaired_by")
    serializer_class, filterset_class = RecordSerializer, RecordFilter

    @extend_schema(
        request=NewRecordSerializer,
        responses={200: RecordSerializer, 201: RecordSerializer},
        examples=[OpenApiExample("A work order", ORDER, request_only=True)],
    )
    def create(self, request: Request) -> Response:
        """Add a record. A known `external_id` gives 200 with the same content, and 409 with other content."""
        try:
            [(record, created)] = push({0: self.given(NewRecordSerializer)}, request.user)
        except RefusedRowsError as error:
            return Response(error.faults[0], 409 if error.only_clashes else 400)
        return self.shown(record.pk, 201 if created else 200)

    @extend_schema(
        request=NewRecordSerializer(many=True),
        responses={200: PushedSerializer, 201: PushedSerializer},
        filters=False,
        examples=[OpenApiExample("Work orders", ORDER, request_only=True)],
    )
    @action(["post"], detail=False)
    def bulk(self, request: Request) -> Response:
        """Add up to 5,000 records, all or none. A refusal lists `rows`, each with its `index` and `errors`."""
        if not isinstance(request.data, list) or len(request.data) > MOST_ROWS:
            raise refusal(NO_FIELD, f"Send a list of at most {MOST_ROWS:,} records.")
        reader, rows, faults = NewRecordSerializer(), {}, Faults()
        for index, row in enumerate(request.data):
            try:
                rows[index] = reader.run_validation(row)
            except exceptions.ValidationError as error:
                faults[index] = by_field(error)
        try:
            pushed = push(rows, request.user, faults)
        except RefusedRowsError as error:
            refused = [{"index": index, "errors": errors} for index, errors in error.faults.items()]
            return Response({"detail": "Nothing was stored.", "rows": refused}, 409 if error.only_clashes else 400)
        lines = [{"id": record.pk, "created": created, "event": record.event_id} for record, created in pushed]
        new = sum(each.created for each in pushed)
        return Response({"created": new, "known": len(pushed) - new, "rows": lines}, 201 if new else 200)

    @extend_schema(request=CorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct a record, giving a `reason`. Engineers may correct any, and others those that they entered."""
        record = self._correctable()
        given = self.given(CorrectionSerializer, instance=record, partial=True)
        if not (reason := given.pop("reason", "")):
            raise refusal("reason", "Give a reason: it is kept in the record's history.")
        if changes := {name: value for name, value in given.items() if getattr(record, name) != value}:
            for name, value in changes.items():
                setattr(record, name, value)
            writing.correct(record, request.user, reason)
        return self.shown(record.pk)

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Keep a record on file, but stop counting it."""
        return self._set_withdrawn(True)

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def restore(self, request: Request, pk: str) -> Response:
        """Count a withdrawn record again."""
        return self._set_withdrawn(False)

    @extend_schema(request=RepairSerializer)
    @action(["post"], detail=True)
    def repair(self, request: Request, pk: str) -> Response:
        """Close an open fault, whose part counts as renewed from then. Sending it again changes nothing."""
        fault = self.get_object()
        repairs.repair(fault, request.user, **self.given(RepairSerializer))
        return self.shown(fault.pk)

    @extend_schema(request=OwnerSerializer)
    @action(["post"], detail=True)
    def assign(self, request: Request, pk: str) -> Response:
        """Hand an open fault to an account, by its username. Planners may, and so may its owner."""
        fault = self.get_object()
        if not repairs.may_hand_over(request.user, fault):
            raise exceptions.PermissionDenied("Only its owner, an engineer or a manager may hand a fault over.")
        repairs.hand_over(fault, self.given(OwnerSerializer)["to"], request.user)
        return self.shown(fault.pk)

    def _set_withdrawn(self, withdrawn: bool) -> Response:
        record = self._correctable()
        changing = Record.objects.filter(pk=record.pk).exclude(withdrawn=withdrawn)
        writing.correct_many(changing, self.request.user, self.given(ReasonSerializer)["reason"], withdrawn=withdrawn)
        return self.shown(record.pk)

    def _correctable(self) -> Record:
        if not writing.may_correct(self.request.user, record := self.get_object()):
            raise exceptions.PermissionDenied("Only an engineer may change a record that someone else entered.")
        return record
