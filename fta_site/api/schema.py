"""What the OpenAPI schema says of every operation: its roles, its refusals and how to sign in."""

import inspect
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from equipment.models import Role
from fta_site.api.access import TokenAuthentication, roles_for

REFUSAL = {
    "description": "Refused. A 400 gives messages by field, and the others a `detail`.",
    "content": {"application/json": {"schema": {"type": "object", "additionalProperties": {}}}},
}


class Schema(AutoSchema):
    def get_description(self) -> str:
        handler = getattr(self.view, self.view.action)
        own = handler.__doc__ or (type(self.view).__doc__ if self.view.action == "list" else "")
        roles = [role.value for role in Role if role in roles_for(self.view, self.method)]
        return f"{inspect.cleandoc(own or '')}\n\nRoles: {', '.join(roles)}.".strip()

    def get_operation(self, *args: Any) -> dict[str, Any] | None:
        if operation := super().get_operation(*args):
            operation["responses"]["4XX"] = REFUSAL
        return operation


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
