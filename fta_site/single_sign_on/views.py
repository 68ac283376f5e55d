import logging
from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from equipment.common.access import public
from equipment.common.errors import InputError
from fta_site.single_sign_on import protocol
from fta_site.single_sign_on.identities import account_for

logger = logging.getLogger(__name__)

# The provider is asked only at sign-in, so this is how long someone whom it has removed can go on.
SESSION_LIFE = timedelta(hours=12)
NEXT = "after_single_sign_on"


@public
@require_GET
@never_cache
def begin(request: HttpRequest) -> HttpResponse:
    if settings.OIDC_PROVIDER is None:
        return redirect("login")
    site = settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
    wanted = request.GET.get("next", "")
    request.session[NEXT] = wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else "/"
    try:
        return protocol.begin(settings.OIDC_PROVIDER, request, site + reverse("single_sign_on_return"))
    except protocol.ProviderError as error:
        return _failed(request, error)


@public
@require_GET
@never_cache
def come_back(request: HttpRequest) -> HttpResponse:
    if settings.OIDC_PROVIDER is None:
        return redirect("login")
    try:
        claims = protocol.finish(settings.OIDC_PROVIDER, request)
    except protocol.ProviderError as error:
        return _failed(request, error)
    try:
        user = account_for(settings.OIDC_PROVIDER, claims)
    except InputError as error:
        logger.warning("Single sign-on refused %r, whose groups are %.500r: %s", claims.username, claims.groups, error)
        messages.error(request, str(error))
        return redirect("login")
    address = request.session.pop(NEXT, "/")
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    request.session.set_expiry(timezone.now() + SESSION_LIFE)
    return redirect(address)


def _failed(request: HttpRequest, error: protocol.ProviderError) -> HttpResponse:
    logger.warning("Single sign-on failed at the provider: %.500r", str(error))
    messages.error(
        request,
        "Single sign-on did not go through. Try again, or sign in with a password if you have one. "
        "An administrator finds the cause in the server’s log.",
    )
    return redirect("login")
