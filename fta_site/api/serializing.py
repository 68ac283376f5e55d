"""The bases of all serializers: they refuse what Django REST framework would pass over or round."""

import copy
import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fta_site.api import wire

YEARS = range(1900, 3000)


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(number := super().to_internal_value(data)):
            self.fail("invalid")
        return number


class Moment(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        with suppress(OverflowError):
            if (moment := super().to_internal_value(value)).year in YEARS:
                return moment.astimezone(UTC)  # a local time in the hour that comes twice equals no stored one
        raise serializers.ValidationError(f"The year must be from {YEARS[0]} to {YEARS[-1]}.")


class Id(serializers.PrimaryKeyRelatedField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.pk_field = serializers.IntegerField()  # or 1.5 would be taken for 1


@extend_schema_field({"type": "object", "additionalProperties": {}})
class Document(serializers.JSONField):
    """A JSON object. In a multipart body it comes as text."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        try:
            document = wire.read(data) if isinstance(data, str) else data
        except ValueError as error:
            raise serializers.ValidationError(f"This cannot be read as JSON: {error}") from None
        if not isinstance(document, dict):
            raise serializers.ValidationError("This must be a JSON object.")
        return document


class Plain(serializers.Serializer):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields][:20]):
            known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
            raise serializers.ValidationError({key: [f"There is no such field. Use: {known}."] for key in unknown})
        return super().to_internal_value(data)


class Stored(Plain, serializers.ModelSerializer):
    serializer_related_field = Id
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.FloatField: Number,
        models.DateTimeField: Moment,
    }

    def get_fields(self) -> dict[str, Any]:
        """A read-only choice can be blank too, and the schema must say so."""
        fields = super().get_fields()
        for column in self.Meta.model._meta.fields:
            if column.blank and isinstance(field := fields.get(column.name), serializers.ChoiceField):
                field.allow_blank = True
        return fields


class Editable(Stored):
    """Held to the model's own rules, as a model form is."""

    def get_unique_together_validators(self) -> list[Any]:
        return []  # the model's constraints say it better

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        row = copy.copy(self.instance) if self.instance else self.Meta.model()
        for name, value in attrs.items():
            setattr(row, name, value)
        row.full_clean(exclude=[field.name for field in row._meta.fields if not field.editable])
        return attrs

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        changed = {name: value for name, value in validated_data.items() if getattr(instance, name) != value}
        return super().update(instance, changed) if changed else instance  # a save puts runs out of date


def username(source: str) -> serializers.Field:
    return serializers.CharField(source=f"{source}.username", read_only=True, allow_null=True)


class JobSerializer(Stored):
    url = serializers.SerializerMethodField(help_text="Poll this until `active` is false.")
    active = serializers.BooleanField(source="is_active", read_only=True)
    waiting_for_worker = serializers.SerializerMethodField(help_text="It is active, and no worker is alive.")
    created_by = username("created_by")

    FIELDS = [
        *("id", "url", "status", "active", "waiting_for_worker", "progress", "step", "error"),
        *("created_by", "created_at", "started_at", "finished_at"),
    ]

    def get_url(self, job: Any) -> str:
        return self.context["view"].reverse_action("detail", args=[job.pk])

    def get_waiting_for_worker(self, job: Any) -> bool:
        if job.is_active and "lacks_worker" not in self.context:  # asked once for a whole page
            self.context["lacks_worker"] = job.lacks_worker
        return job.is_active and self.context["lacks_worker"]
