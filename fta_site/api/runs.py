"""Runs, and the inspection list that they make."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.inspection_list import listing
from analysis.methods.results import Result
from analysis.models import Item, Run
from analysis.runs.starting import start_run
from equipment.common.access import PLANNERS
from equipment.models import EquipmentType
from fta_site.api.errors import ConflictError, about
from fta_site.api.serializing import Document, Id, JobSerializer, Plain, Stored
from fta_site.api.typed import schema_of
from fta_site.api.views import Endpoint, Resource


class RunSerializer(JobSerializer):
    tree = serializers.IntegerField(source="revision_id", read_only=True, allow_null=True)
    out_of_date = serializers.BooleanField(source="is_out_of_date", read_only=True)
    archived_in = serializers.CharField(read_only=True, help_text="The file that its content has moved to, if any.")
    summary = Document(read_only=True, help_text="The top event's range, the warnings and the length of the list.")

    class Meta:
        model = Run
        fields = read_only_fields = [
            *JobSerializer.FIELDS,
            *("type", "tree", "requested_by", "out_of_date", "summary", "sequence", "previous_digest", "digest"),
            "archived_in",
        ]


class StartSerializer(Plain):
    type = Id(queryset=EquipmentType.objects.all())


class ItemSerializer(Stored):
    class Meta:
        model = Item
        fields = "__all__"


class ListLineSerializer(Plain):
    place = serializers.IntegerField()
    score = serializers.FloatField(allow_null=True, help_text="What the list is ranked by.")
    interval = serializers.ListField(child=serializers.FloatField(), allow_null=True, help_text="Of the score.")
    why = serializers.CharField()
    firmness = serializers.CharField()
    disagreement = serializers.CharField()
    type = serializers.IntegerField(source="run.type_id")
    out_of_date = serializers.BooleanField(
        source="run.is_out_of_date", help_text="Its run's inputs have changed, or it is over a week old."
    )
    item = ItemSerializer()


class ScopeSerializer(Plain):
    type = serializers.IntegerField(required=False)
    asset = serializers.IntegerField(required=False)
    tag = serializers.CharField(required=False)
    location = serializers.CharField(required=False)
    only = serializers.ChoiceField(list(listing.ONLY), required=False)


class ListQuerySerializer(ScopeSerializer):
    """For the schema. `listing.ListForm` does the checking."""

    by = serializers.ChoiceField(list(listing.SCORES.items()), required=False)
    blend = serializers.ChoiceField(listing.BLENDS, required=False)


class RunFilter(filters.FilterSet):
    current = filters.BooleanFilter(method="newest", help_text="Each equipment type's newest finished run.")

    class Meta:
        model = Run
        fields = ["type", "status"]

    def newest(self, runs: Any, name: str, wanted: bool) -> Any:
        return runs.current() if wanted else runs.exclude(pk__in=Run.objects.current().values("pk"))


lists_items = extend_schema(parameters=[ListQuerySerializer], responses=ListLineSerializer(many=True), filters=False)


def _ranked(view: Endpoint, runs: Sequence[Run], today: bool = False) -> Response:
    form = listing.ListForm(view.request.query_params, runs, today)
    view.allow_only(form.fields)
    if form.errors:
        raise serializers.ValidationError(form.errors)
    items = view.paginate_queryset(form.items)
    lines = listing.rows(items, form.runs, form.ranking, view.paginator.page.start_index())
    return view.get_paginated_response(ListLineSerializer(list(lines), many=True).data)


class Runs(Resource):
    """Analyses, newest first. None can be edited or deleted."""

    readers = writers = PLANNERS
    queryset = Run.objects.light().select_related("created_by")
    serializer_class, filterset_class = RunSerializer, RunFilter

    @extend_schema(request=StartSerializer, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Start a run. If one of the type is still queued, that one is given."""
        with about("type"):
            return self.shown(start_run(self.given(StartSerializer)["type"], request.user).pk, 202)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop a run that is queued or running."""
        return self.cancelled()

    @extend_schema(responses={200: schema_of(Result)})
    @action(["get"], detail=True)
    def result(self, request: Request, pk: str) -> HttpResponse:
        """The `weaklink-result/1` document, as it is stored."""
        return HttpResponse(self._finished().result_text, content_type="application/json")

    @extend_schema(responses=dict)
    @action(["get"], detail=True)
    def snapshot(self, request: Request, pk: str) -> HttpResponse:
        """All that the run was computed from."""
        return HttpResponse(self._finished().snapshot_text, content_type="application/json")

    @lists_items
    @action(["get"], detail=True)
    def items(self, request: Request, pk: str) -> Response:
        """This run's inspection list."""
        return _ranked(self, [self._finished()])

    def _finished(self) -> Run:
        if (run := self.get_object()).status != Run.Status.FINISHED:
            raise ConflictError(f"The run has no results, since its status is {run.status}.")
        return run


class InspectionList(Endpoint):
    """What to inspect first, across the fleet, from each equipment type's newest finished run."""

    readers = PLANNERS

    @lists_items
    def list(self, request: Request) -> Response:
        return _ranked(self, list(Run.objects.light().current()), today=True)
