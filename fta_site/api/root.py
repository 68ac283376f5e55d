"""The API's first address."""

from django.conf import settings
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.common.access import EVERYONE
from equipment.models import User
from fta_site.api.serializing import Stored
from fta_site.api.views import Endpoint


class AccountSerializer(Stored):
    time_zone = serializers.SerializerMethodField(help_text="The plant's. A time sent with no offset is read in it.")

    class Meta:
        model = User
        fields = read_only_fields = ["username", "role", "time_zone"]

    def get_time_zone(self, user: User) -> str:
        return settings.TIME_ZONE


class Root(Endpoint):
    readers = EVERYONE

    @extend_schema(operation_id="account", tags=["account"], responses=AccountSerializer)
    def account(self, request: Request) -> Response:
        """Whose token this is."""
        return Response(AccountSerializer(request.user).data)
