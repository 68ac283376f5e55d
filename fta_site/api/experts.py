"""The panel of experts."""

from typing import Any

from django_filters import rest_framework as filters
from rest_framework import serializers

from equipment.common.access import ENGINEERS
from fta_site.api.serializing import Editable, Stored
from fta_site.api.views import EditableResource, Resource
from surveys.experts.forms import ExpertForm
from surveys.models import Expert, ExpertClass


def _class_of(aspect: str) -> serializers.Field:
    classes = ExpertClass.objects.filter(aspect=aspect)
    return serializers.SlugRelatedField("name", queryset=classes, help_text="The name of an expert class.")


class WithClasses(Resource):
    readers = writers = ENGINEERS

    def initial(self, *args: Any, **kwargs: Any) -> None:
        super().initial(*args, **kwargs)
        ExpertClass.start_table()


class ExpertClassSerializer(Stored):
    class Meta:
        model = ExpertClass
        fields = read_only_fields = ["id", "aspect", "name", "from_years", "points"]


class ExpertClassFilter(filters.FilterSet):
    class Meta:
        model = ExpertClass
        fields = ["aspect"]


class ExpertClasses(WithClasses):
    """The table that scores experts by position, years of service and education."""

    queryset = ExpertClass.objects.order_by("aspect", "-points", "pk")
    serializer_class, filterset_class = ExpertClassSerializer, ExpertClassFilter


class ExpertSerializer(Editable):
    position, education = _class_of("position"), _class_of("education")

    class Meta:
        model = Expert
        fields = ["id", *ExpertForm.Meta.fields]


class ExpertFilter(filters.FilterSet):
    class Meta:
        model = Expert
        fields = ["name", "active"]


class Experts(WithClasses, EditableResource):
    """The people who answer surveys. They have no account."""

    queryset = Expert.objects.select_related("position", "education")
    serializer_class, filterset_class = ExpertSerializer, ExpertFilter
