"""Equipment types and their basic events."""

from typing import Any

from django.db.models import OuterRef, Subquery
from django_filters import rest_framework as filters
from rest_framework import serializers

from equipment.common.access import ENGINEERS, EVERYONE, PLANNERS
from equipment.models import BasicEvent, EquipmentType, Revision
from equipment.types.forms import TypeForm
from fta_site.api.serializing import Editable, Stored
from fta_site.api.views import EditableResource, Resource


class TypeSerializer(Editable):
    tree = serializers.IntegerField(read_only=True, allow_null=True, help_text="The id of its newest revision.")

    class Meta:
        model = EquipmentType
        fields = ["id", *TypeForm.Meta.fields, "tree"]

    def validate_mission_hours(self, hours: float) -> float:
        revision = self.instance.revision if self.instance else None
        if revision and revision.tree.mission_time and hours != self.instance.mission_hours:
            raise serializers.ValidationError("The tree states its own mission time, so change it there.")
        return hours


class TypeFilter(filters.FilterSet):
    name = filters.CharFilter()
    q = filters.CharFilter("name", "icontains", help_text="Part of the name.")


class Types(EditableResource):
    """Kinds of machine. Each has one fault tree, its assets, and the settings of its runs."""

    readers, writers = PLANNERS, ENGINEERS
    serializer_class, filterset_class = TypeSerializer, TypeFilter

    def get_queryset(self) -> Any:
        return EquipmentType.objects.annotate(
            tree=Subquery(Revision.objects.filter(type=OuterRef("pk")).values("pk")[:1])
        )


class EventSerializer(Stored):
    class Meta:
        model = BasicEvent
        fields = read_only_fields = ["id", "type", "key", "name", "label", "active", "pin_source"]


class EventFilter(filters.FilterSet):
    q = filters.CharFilter("label", "icontains", help_text="Part of the label.")

    class Meta:
        model = BasicEvent
        fields = ["type", "name", "active"]


class Events(Resource):
    """The basic events that records name. One keeps its id through revisions, and is active while in the tree."""

    readers = EVERYONE
    queryset = BasicEvent.objects.order_by("pk")
    serializer_class, filterset_class = EventSerializer, EventFilter
