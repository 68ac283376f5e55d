"""Importing a file: upload, answer its questions, commit, undo."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.common.access import ENGINEERS
from equipment.common.pages import download
from equipment.common.text import ENCODINGS
from equipment.imports import batches
from equipment.imports.choices import KINDS, Choices
from equipment.imports.splitting import LONGEST_NAME, SPLITS
from equipment.imports.uploading import NEEDS_A_TYPE
from equipment.models import EquipmentType, Import
from equipment.sheets import limits
from equipment.sheets.dates import DATE_ORDERS
from equipment.sheets.filters import PATTERN_HELP
from equipment.sheets.numbers import DECIMAL_MARKS, DOWNTIME_UNITS
from equipment.sheets.writing import write_csv
from fta_site.api.errors import NO_FIELD, about, refusal
from fta_site.api.serializing import Document, Id, JobSerializer, Plain
from fta_site.api.views import Resource
from fta_site.api.wire import Parser

OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


class ImportSerializer(JobSerializer):
    class Meta:
        model = Import
        fields = read_only_fields = [*JobSerializer.FIELDS, "type", "content", "file_name", "added", "undone_at"]


class WholeImportSerializer(ImportSerializer):
    choices = Document(read_only=True, help_text="How the file is read.")
    preview = Document(read_only=True, help_text="What a commit would do. `obstacles` names the choices still open.")

    class Meta:
        model = Import
        fields = read_only_fields = [*ImportSerializer.Meta.fields, "choices", "preview"]


class UndoneSerializer(WholeImportSerializer):
    kept_assets = serializers.ListField(child=serializers.IntegerField(), help_text="Other things name these.")
    upload_again = serializers.ListField(
        child=serializers.IntegerField(), help_text="Later imports that left out rows because this one had them."
    )

    class Meta:
        model = Import
        fields = [*WholeImportSerializer.Meta.fields, "kept_assets", "upload_again"]


class UploadSerializer(Plain):
    type = Id(
        queryset=EquipmentType.objects.all(), required=False, help_text="Leave it out for a new type, or for several."
    )
    content = serializers.ChoiceField(Import.Content.choices, default=Import.Content.RECORDS.value)
    file = serializers.FileField()
    code_book = serializers.FileField(required=False, help_text="A sheet that says what each failure code means.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["content"] == Import.Content.READINGS and not attrs.get("type"):
            raise refusal("type", NEEDS_A_TYPE)
        return attrs


class ChoicesSerializer(Plain):
    sheet = serializers.CharField(max_length=255, help_text="* for all that hold such a table.", **OPTIONAL)
    header_row = serializers.IntegerField(min_value=0, max_value=limits.MOST_ROWS, help_text="0 if none.", **OPTIONAL)
    encoding = serializers.ChoiceField(list(ENCODINGS), **OPTIONAL)
    columns = serializers.ListField(
        child=serializers.CharField(allow_blank=True), help_text='For each column, a field or "".', **OPTIONAL
    )
    date_order = serializers.ChoiceField(list(DATE_ORDERS), **OPTIONAL)
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), **OPTIONAL)
    asset_tag = serializers.CharField(max_length=100, help_text="Where no column names the asset.", **OPTIONAL)
    create_assets = serializers.BooleanField(**OPTIONAL)
    keep_repeats = serializers.BooleanField(**OPTIONAL)
    kinds = serializers.DictField(
        child=serializers.ChoiceField(list(KINDS)), required=False, help_text="By order type."
    )
    other_kind = serializers.ChoiceField(list(KINDS), help_text="For all other order types.", **OPTIONAL)
    downtime_unit = serializers.ChoiceField(DOWNTIME_UNITS, help_text="Of a bare number.", **OPTIONAL)
    where = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(max_length=1000), min_length=2, max_length=2),
        help_text=f"Filters on the rows, each a column's name and a pattern: {PATTERN_HELP}.",
        **OPTIONAL,
    )
    placeholders = serializers.ListField(
        child=serializers.CharField(max_length=100), help_text="The tags that stand for no asset.", **OPTIONAL
    )
    split = serializers.ChoiceField(SPLITS, help_text="How a file with no `type` is split into types.", **OPTIONAL)
    type_name = serializers.CharField(max_length=LONGEST_NAME, help_text="Where it is not split.", **OPTIONAL)
    type_names = serializers.DictField(
        child=serializers.CharField(max_length=LONGEST_NAME), required=False, help_text="By the preview's `groups`."
    )


class ImportFilter(filters.FilterSet):
    class Meta:
        model = Import
        fields = ["type", "content", "status"]


PREVIEWED = {200: WholeImportSerializer, 202: WholeImportSerializer}


class Imports(Resource):
    """Uploaded files of records, assets or meter readings. One is `new` until it is committed, then `finished`."""

    readers = writers = ENGINEERS
    filterset_class = ImportFilter

    def get_queryset(self) -> Any:
        return Import.objects.select_related("created_by").defer(*(["preview", "choices"] * (self.action == "list")))

    def get_serializer_class(self) -> Any:
        return ImportSerializer if self.action == "list" else WholeImportSerializer

    def get_parsers(self) -> list[Any]:
        return [Parser() if self.detail else MultiPartParser()]

    @extend_schema(request=UploadSerializer, responses={201: WholeImportSerializer, 202: WholeImportSerializer})
    def create(self, request: Request) -> Response:
        """Upload a file. A small one is previewed at once (201), and a large one or a workbook by a worker (202)."""
        given = self.given(UploadSerializer)
        file, book = given["file"], given.get("code_book")
        with about("code_book"):
            limits.check_bytes(book.size if book else 0)
        with about("file"):
            limits.check_bytes(file.size)
            code_book = (book.name, book.read()) if book else None
            batch = batches.upload(given.get("type"), given["content"], file.name, file.read(), request.user, code_book)
        if batch.status == Import.Status.FAILED:
            batches.discard(batch)
            raise refusal("file", batch.error)
        return self.shown(batch.pk, 202 if batch.is_active else 201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a file that has not been imported."""
        batches.discard(self.get_object())
        return Response(status=204)

    @extend_schema(request=ChoicesSerializer, responses=PREVIEWED)
    @action(["post"], detail=True)
    def choices(self, request: Request, pk: str) -> Response:
        """Change some of the choices, and preview the file again. Null leaves a matter to the file."""
        batch, given = self.get_object(), self.given(ChoicesSerializer)
        before = Choices(**batch.choices)
        batches.choose(batch, _changed(before, given))
        if batch.status == Import.Status.FAILED:
            error = batch.error
            batches.choose(batch, before)
            raise refusal(next(iter(given)) if len(given) == 1 else NO_FIELD, error)
        return self.shown(batch.pk, 202 if batch.is_active else 200)

    @extend_schema(request=None, responses={202: WholeImportSerializer})
    @action(["post"], detail=True)
    def commit(self, request: Request, pk: str) -> Response:
        """Store the rows as previewed."""
        batch = self.get_object()
        if batch.is_draft and not (batch.preview and (batch.status == Import.Status.NEW or batch.committing)):
            raise refusal(NO_FIELD, "The file has no preview with these choices. Post its choices again.")
        if batch.is_draft and (obstacles := batch.preview["obstacles"]):
            raise exceptions.ValidationError({choice: [question] for choice, question in obstacles.items()})
        batches.commit(batch, Choices(**batch.choices), request.user)
        return self.shown(batch.pk, 202)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop a preview or a commit that is under way. Nothing is stored."""
        return self.cancelled()

    @extend_schema(request=None, responses=UndoneSerializer)
    @action(["post"], detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        """Take out all that the import added."""
        batch = self.get_object()
        kept = [asset.pk for asset in batches.undo(batch, request.user)]
        return self.shown(batch.pk, kept_assets=kept, upload_again=[each.pk for each in batches.later_overlaps(batch)])

    @extend_schema(responses={(200, "text/csv"): str})
    @action(["get"], detail=True)
    def rejected(self, request: Request, pk: str) -> HttpResponse:
        """The rejected rows with their causes, to mend and upload again."""
        batch = self.get_object()
        if not (table := batches.rejected_rows(batch)):
            raise exceptions.NotFound("The file has not been read yet.")
        return download(write_csv(table[0], table[1:]), f"{PurePath(batch.file_name).stem} rejected rows", "csv")


def _changed(before: Choices, given: dict[str, Any]) -> Choices:
    """Another sheet has its own header, and another header its own columns."""
    if given.get("sheet", before.sheet) != before.sheet:
        before = replace(before, header_row=None, columns=None)
    if given.get("header_row", before.header_row) != before.header_row:
        before = replace(before, columns=None)
    merged = {name: getattr(before, name) | given.get(name, {}) for name in ("kinds", "type_names")}
    return replace(before, **given | merged)
