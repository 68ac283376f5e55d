"""The one access check. Every view says who may use it, and one that does not is closed to all."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from equipment.common.roles import Role

if TYPE_CHECKING:
    from equipment.models import User

View = TypeVar("View", bound=Callable[..., Any])
Roles = frozenset[Role]

ADMINISTRATORS = frozenset({Role.ADMINISTRATOR})
ENGINEERS = ADMINISTRATORS | {Role.ENGINEER}
MANAGERS = ADMINISTRATORS | {Role.MANAGER}
PLANNERS = ENGINEERS | MANAGERS
EVERYONE = frozenset(Role)


class Request(HttpRequest):
    """A request that has passed the check."""

    user: "User"
    htmx: Any


def allow(roles: Roles | None) -> Callable[[View], View]:
    """Open a view to these roles. Put it above any other decorator."""

    def mark(view: View) -> View:
        view.allowed_roles = roles  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    """Open a view to anyone, signed in or not."""
    return allow(None)(view)


def may(user: Any, roles: Roles) -> bool:
    return user.is_authenticated and user.role in roles


def roles_of(view: Callable[..., Any]) -> Roles | None:
    """Who may use a view. None means that it is public."""
    return getattr(view, "allowed_roles", frozenset())


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *args: Any) -> HttpResponse | None:
        roles = roles_of(view)
        if roles is None or may(request.user, roles):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied
        if "HX-Request" in request.headers:  # or the sign-in page would be swapped into a corner of this one
            return HttpResponse(headers={"HX-Refresh": "true"}, status=401)
        return redirect_to_login(request.get_full_path())


def abilities(request: HttpRequest) -> dict[str, Any]:
    """For templates: `can.engineer`, `can.manage`, `can.plan` and `can.administer`."""
    user = getattr(request, "user", None)
    groups = {"engineer": ENGINEERS, "manage": MANAGERS, "plan": PLANNERS, "administer": ADMINISTRATORS}
    return {"can": {name: user is not None and may(user, roles) for name, roles in groups.items()}}
