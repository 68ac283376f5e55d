"""Assets and their meter readings."""

from typing import Any

from django.db import transaction
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.assets import forms as pages
from equipment.assets.moving import move
from equipment.common.access import ENGINEERS, EVERYONE, Roles
from equipment.models import Asset, EquipmentType, MeterReading
from fta_site.api.errors import about
from fta_site.api.serializing import Editable
from fta_site.api.views import EditableResource, Resource


class AssetSerializer(Editable):
    class Meta:
        model = Asset
        fields = ["id", *pages.AssetForm.Meta.fields]

    @transaction.atomic
    def update(self, instance: Asset, validated_data: dict[str, Any]) -> Asset:
        type = validated_data.pop("type", instance.type)
        instance = super().update(instance, validated_data)
        with about("type"):
            if type != instance.type:
                move([instance], type, self.context["request"].user)
        return instance


class AssetFilter(pages.AssetFilter):
    class Meta:
        model = Asset
        fields = ["tag", "location"]


class Assets(EditableResource):
    """The machines. A tag is unique within a type. Changing `type` moves the asset with its records."""

    readers, writers = EVERYONE, ENGINEERS
    queryset = Asset.objects.all()
    serializer_class, filterset_class = AssetSerializer, AssetFilter


class ReadingSerializer(Editable):
    class Meta:
        model = MeterReading
        fields = ["id", "asset", "at", "hours"]


class ReadingFilter(filters.FilterSet):
    type = filters.ModelChoiceFilter("asset__type", queryset=EquipmentType.objects.all())
    since = filters.DateFilter("at", "date__gte")
    until = filters.DateFilter("at", "date__lte")

    class Meta:
        model = MeterReading
        fields = ["asset"]


class Readings(mixins.DestroyModelMixin, Resource):
    """Hour meters, newest first."""

    readers = EVERYONE
    queryset = MeterReading.objects.all()
    serializer_class, filterset_class = ReadingSerializer, ReadingFilter

    @property
    def writers(self) -> Roles:  # type: ignore[override]
        return ENGINEERS if self.detail else EVERYONE

    @extend_schema(responses={200: ReadingSerializer, 201: ReadingSerializer})
    def create(self, request: Request) -> Response:
        """Add a reading. One that is stored already is answered with 200."""
        given = self.given(ReadingSerializer)
        if known := MeterReading.objects.filter(**given).first():
            return self.shown(known.pk)
        return self.shown(MeterReading.objects.create(**given).pk, 201)
