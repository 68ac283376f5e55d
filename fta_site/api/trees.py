"""The revisions of fault trees: publishing a model, and exporting one."""

import json
from collections.abc import Container
from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.methods.results.fuzzy import Diagnosis
from equipment.common.access import ENGINEERS, PLANNERS
from equipment.common.pages import download
from equipment.editor.views.files import FORMATS
from equipment.models import EquipmentType, Revision, User
from equipment.trees import Tree, check
from equipment.trees.formats.files import write_model
from equipment.trees.formats.json_format import from_document
from equipment.trees.formats.reimport import relabelled_events, told_apart, with_kept
from equipment.types.dependent_rows import Moves, attached, orphaned_by
from equipment.types.forms import ModelFileForm
from equipment.types.revisions import freeze, identified
from fta_site.api.diagnosis import ObservationsSerializer, diagnosed
from fta_site.api.errors import ConflictError, about, refusal
from fta_site.api.serializing import Document, Id, Number, Plain, Stored, username
from fta_site.api.typed import schema_of
from fta_site.api.views import Resource

MOST_HEADER_WARNINGS = 10  # proxies refuse long headers


class TreeSerializer(Stored):
    created_by = username("created_by")

    class Meta:
        model = Revision
        fields = read_only_fields = ["id", "type", "number", "note", "created_by", "created_at"]


class WholeTreeSerializer(TreeSerializer):
    model = serializers.SerializerMethodField(help_text="A `weaklink-model/1` document.")

    class Meta:
        model = Revision
        fields = read_only_fields = [*TreeSerializer.Meta.fields, "model"]

    def get_model(self, revision: Revision) -> dict[str, Any]:
        return json.loads(revision.document)


class PublishedSerializer(TreeSerializer):
    warnings = serializers.ListField(child=serializers.CharField(), help_text="What the model's reader had to say.")

    class Meta:
        model = Revision
        fields = [*TreeSerializer.Meta.fields, "warnings"]


class Publishing(Plain):
    type = Id(queryset=EquipmentType.objects.all())
    note = serializers.CharField(max_length=5000, allow_blank=True, default="")
    base = serializers.IntegerField(
        required=False, help_text="The id of the revision that you started from. If there is a newer one, 409."
    )
    exactly = serializers.BooleanField(
        default=False, help_text="Otherwise the labels, keywords, tasks, times and costs that the model lacks are kept."
    )
    same = Document(
        default=dict, help_text="For an event that keeps its name under a new label: true if it is the same fault."
    )
    moves = Document(
        default=dict, help_text="For an event that leaves: the name of the one that takes its records, or null."
    )


class ModelDocumentSerializer(Publishing):
    model = Document(help_text="A `weaklink-model/1` document.")


class ModelFilesSerializer(Publishing):
    files = serializers.ListField(child=serializers.FileField(), min_length=1, help_text="Several for Open-PSA.")
    top = serializers.CharField(required=False, allow_blank=True, help_text="The top gate, if the file has several.")
    mission_time = Number(required=False, allow_null=True, help_text="In hours. It overrules the file.")


PUBLISHED = {200: PublishedSerializer, 201: PublishedSerializer}


class TreeFilter(filters.FilterSet):
    number = filters.NumberFilter(min_value=1, max_value=2**31, decimal_places=0)

    class Meta:
        model = Revision
        fields = ["type"]


class Trees(Resource):
    """The published revisions of fault trees, newest first. They never change."""

    readers, writers = PLANNERS, ENGINEERS
    queryset = Revision.objects.select_related("created_by").defer("document").order_by("-pk")
    filterset_class = TreeFilter

    def get_serializer_class(self) -> Any:
        return WholeTreeSerializer if self.action == "retrieve" else TreeSerializer

    @extend_schema(request=ModelDocumentSerializer, responses=PUBLISHED)
    def create(self, request: Request) -> Response:
        """Publish a model as the type's next revision. If the newest holds the same, that is given, with 200."""
        given, warnings = self.given(ModelDocumentSerializer), list[str]()
        with about("model"):
            return self._published(check(from_document(given["model"], warnings)), given, warnings)

    @extend_schema(request=ModelFilesSerializer, responses=PUBLISHED)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Publish a model file of any format that Weaklink reads."""
        given, form = self.given(ModelFilesSerializer), ModelFileForm(request.data, request.FILES)
        if not (form.is_valid() and form.tree):
            raise serializers.ValidationError(form.errors)
        with about("files"):
            return self._published(form.tree, given, form.warnings, form.no_place)

    @extend_schema(
        parameters=[OpenApiParameter("extension", location="path", enum=list(FORMATS))],
        responses={(200, "application/json"): dict, (200, "*/*"): bytes},
    )
    @action(["get"], detail=True, url_path=f"export/(?P<extension>{'|'.join(FORMATS)})")
    def export(self, request: Request, pk: str, extension: str) -> HttpResponse:
        """The tree as a file. The header `Weaklink-Warnings` is a JSON list of what the format cannot hold."""
        revision, warnings = self.get_object(), list[str]()
        with about("extension"):
            response = download(write_model(revision.tree, f"model.{extension}", warnings), str(revision), extension)
        response["Weaklink-Warnings"] = json.dumps([text[:200] for text in warnings[:MOST_HEADER_WARNINGS]])
        return response

    @extend_schema(request=ObservationsSerializer, responses={200: schema_of(Diagnosis)})
    @action(["post"], detail=True)
    def diagnosis(self, request: Request, pk: str) -> Response:
        """From the degrees of failure observed at some events to those of every gate. It stores nothing."""
        return Response(diagnosed(self.get_object(), self.given(ObservationsSerializer)))

    def _published(
        self, tree: Tree, given: dict[str, Any], warnings: list[str], no_place: Container[str] = ()
    ) -> Response:
        revision, is_new = _publish(tree, given, self.request.user, no_place, warnings)
        return self.shown(revision.pk, 201 if is_new else 200, warnings=warnings)


@transaction.atomic
def _publish(
    read: Tree, given: dict[str, Any], user: User, no_place: Container[str], warnings: list[str]
) -> tuple[Revision, bool]:
    """As the import page does, with its questions answered in the request. Says whether the revision is new."""
    type = EquipmentType.objects.select_for_update().get(pk=given["type"].pk)
    newest = type.revision
    if "base" in given and given["base"] != (newest.pk if newest else None):
        raise ConflictError(f"The newest is {newest or 'none'}, which is not the one given as the base.")
    tree, before = identified(type, read), newest.tree if newest else Tree("")
    relabelled = relabelled_events(before, read, tree)
    tree = _settled(type, tree, relabelled, given["same"])
    if not given["exactly"]:
        tree = with_kept(before, tree, no_place, warnings)
    if newest and tree == before:
        return newest, False
    return freeze(type, tree, user, given["note"], _moves(type, tree, given["moves"])), True


def _settled(type: EquipmentType, tree: Tree, relabelled: list[str], same: dict[str, Any]) -> Tree:
    names = {tree.events[name].id: name for name in relabelled}
    questions = [
        f"“{event}” has {summary}. In the model, {name} is “{tree.label(name)}”. "
        f"Set {name} to true if it is the same fault, or to false."
        for event, summary in attached(type, names)
        if not isinstance(same.get(name := names[event.key]), bool)
    ]
    if questions:
        raise refusal("same", *questions)
    return told_apart(tree, {name for name in relabelled if same.get(name) is False})


def _moves(type: EquipmentType, tree: Tree, moves: dict[str, Any]) -> Moves:
    removed, answers = orphaned_by(type, tree), [None, *tree.causes]
    questions = [
        f"“{event}” leaves the tree with {summary}. "
        f"Set {event.name} to the name of the event that takes them, or to null to stop counting them."
        for event, summary in removed
        if moves.get(event.name, "") not in answers
    ]
    if questions:
        raise refusal("moves", *questions)
    return {event.key: tree.events[to].id for event, _ in removed if (to := moves[event.name])}
