"""The bases of all API views."""

from collections.abc import Callable, Collection
from typing import Any

from django.urls import reverse
from django_filters import BooleanFilter
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.common.access import Roles, public
from fta_site.api.errors import ConflictError, refusal


class Endpoint(viewsets.GenericViewSet):
    """`readers` may GET, and `writers` may do the rest. An action can name others."""

    readers: Roles = frozenset()
    writers: Roles = frozenset()
    filterset_class: Any = None
    http_method_names = ["get", "head", "post", "patch", "delete"]
    lookup_value_regex = "[0-9]{1,18}"

    @classmethod
    def as_view(cls, *args: Any, **kwargs: Any) -> Callable[..., Any]:
        return public(super().as_view(*args, **kwargs))  # the middleware knows no tokens; `HasRole` does the check

    def filter_queryset(self, queryset: Any) -> Any:
        if self.detail:
            return queryset
        self.allow_only(filters := self.filterset_class.base_filters)
        for name, text in self.request.query_params.items():
            # django-filter would take any other word for no filter at all.
            if isinstance(filters.get(name), BooleanFilter) and text.lower() not in ("true", "false", "1", "0", ""):
                raise refusal(name, "Give true or false.")
        return super().filter_queryset(queryset)

    def allow_only(self, filters: Collection[str]) -> None:
        """A misspelt filter would otherwise select everything."""
        known = [*filters, "page", "page_size"]
        if unknown := [name for name in self.request.query_params if name not in known][:20]:
            message = f"There is no such filter. Use: {', '.join(known)}."
            raise serializers.ValidationError({name: [message] for name in unknown})

    def given(self, serializer_class: type[serializers.Serializer], **options: Any) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data, context=self.get_serializer_context(), **options)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def shown(self, pk: int, status: int = 200, **more: Any) -> Response:
        """The row as it is now stored."""
        data = self.get_serializer(self.get_queryset().get(pk=pk)).data
        headers = {"Location": self.reverse_action("detail", args=[pk])} if status != 200 else {}
        return Response({**data, **more}, status, headers=headers)

    def reverse_action(self, url_name: str, *args: Any, **kwargs: Any) -> str:
        return self.request.build_absolute_uri(reverse(f"api:{self.basename}-{url_name}", *args, **kwargs))

    def cancelled(self) -> Response:
        job = self.get_object()
        if not job.cancel() and job.status != job.Status.CANCELLED:
            raise ConflictError("It is not queued or running, so there is nothing to cancel.")
        return self.shown(job.pk)


class Resource(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    pass


class EditableResource(Resource):
    def create(self, request: Request) -> Response:
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        return self.shown(serializer.save().pk, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        serializer = self.get_serializer(self.get_object(), data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        return self.shown(serializer.save().pk)
