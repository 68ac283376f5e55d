"""The headers that every response carries, and the limits that every request meets."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from analysis.storage.parts import ArchivedError
from equipment.common.errors import TooLongError
from equipment.common.full_disk import DISK_FULL, is_disk_full, note_full_disk
from equipment.common.rate_limit import RateLimit, client_address
from fta_site.serving.logs import PRIVATE_PATH

Respond = Callable[[HttpRequest], HttpResponse]

# Styles may be inline because bars and charts are sized that way. Scripts may not.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def guard_headers(respond: Respond) -> Respond:
    def with_headers(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        if PRIVATE_PATH.match(request.path):
            # Sends the site's name and never the path. With no-referrer, forms would fail the check of their origin.
            response["Referrer-Policy"] = "strict-origin"
            response["X-Robots-Tag"] = "noindex"
            add_never_cache_headers(response)
        return response

    return with_headers


def limit_requests(respond: Respond) -> Respond:
    def within_limits(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest("The address holds a NUL")  # which PostgreSQL cannot even compare with
        if settings.MOST_REQUESTS_A_MINUTE and request.path != "/healthz":
            limit, sender = RateLimit("requests", settings.MOST_REQUESTS_A_MINUTE, 60), sender_of(request)
            if limit.exceeded(sender):
                return limit.refusal(sender)
        return respond(request)

    return within_limits


class NameTheCause(MiddlewareMixin):
    """Answers in words where a view fails for a reason that is no fault of the code's."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if is_disk_full(error):
            note_full_disk()
            title, words, status = "The server’s disk is full", f"{DISK_FULL} Tell an administrator.", 507
        elif isinstance(error, ArchivedError):
            title, words, status = "This analysis is archived", str(error), 410
        elif isinstance(error, TooLongError):
            title, words, status = "That text is too long", str(error), 400
        else:
            return None
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": words}, status=status)
        return render(request, "fta_site/cause.html", {"title": title, "words": words}, status=status)


def sender_of(request: HttpRequest) -> object:
    """A browser, a token, or a stranger on one page, so that a runaway script stops nobody else at its address."""
    if SESSION_KEY in request.session:
        return request.session.session_key
    return client_address(request), request.headers.get("Authorization") or request.path
