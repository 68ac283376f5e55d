"""Who is asking, and whether their role may."""

from typing import Any

from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from equipment.common.access import Roles, may
from equipment.common.rate_limit import RateLimit, client_address
from equipment.models import User
from fta_site.models import Token

WRONG_TOKENS = RateLimit("wrong API tokens", 20, 600)


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        if token := Token.use(secret.strip()):  # first, so that the limit never stops a right one
            return token.user, token
        if WRONG_TOKENS.exceeded(address := client_address(request)):
            wait = int(WRONG_TOKENS.refusal(address)["Retry-After"])
            raise exceptions.Throttled(wait, "Too many wrong tokens have come from this address.")
        raise exceptions.AuthenticationFailed("This token is unknown or revoked, or its account is no longer active.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def roles_for(view: Any, method: str) -> Roles:
    """A view that names no `readers` or `writers` is closed to all."""
    return getattr(view, "readers" if method in ("GET", "HEAD") else "writers", frozenset())


class HasRole(BasePermission):
    message = "Your role may not do this."

    def has_permission(self, request: Request, view: Any) -> bool:
        if request.user.is_authenticated and request.method not in view.allowed_methods:
            raise exceptions.MethodNotAllowed(request.method)
        return may(request.user, roles_for(view, request.method))
