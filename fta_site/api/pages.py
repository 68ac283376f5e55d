"""Beside the resources: the tokens page, the schema, its viewer, and the answer to a wrong address."""

from functools import cache

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

from equipment.common.access import ADMINISTRATORS, EVERYONE, Request, allow, may, public
from equipment.common.pages import paged, posted
from fta_site.models import Token


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name"]
        help_texts = {"name": "Such as the name of the program that will use it."}


def _revocable(request: Request) -> QuerySet[Token]:
    return Token.objects.all() if may(request.user, ADMINISTRATORS) else Token.objects.filter(user=request.user)


@allow(EVERYONE)
@never_cache
def tokens(request: Request) -> HttpResponse:
    """A new secret is shown in the answer to the POST, since a redirect would have to keep it somewhere."""
    form, secret = TokenForm(**posted(request)), ""
    if form.is_valid():
        form, secret = TokenForm(), Token.issue(request.user, form.cleaned_data["name"])
    listed = _revocable(request).select_related("user").order_by(F("revoked_at").desc(nulls_first=True), "-pk")
    context = {"form": form, "secret": secret, "page": paged(request, listed)}
    return render(request, "fta_site/api/tokens.html", context)


@allow(EVERYONE)
@require_POST
def token_revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(_revocable(request), pk=pk)
    token.revoke()
    messages.success(request, f"The token “{token.name}” no longer works.")
    return redirect("api_tokens")


@public
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_schema(), content_type="application/json")


@cache
def _schema() -> bytes:
    return OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={})


@public
@require_safe
def viewer(request: HttpRequest) -> HttpResponse:
    return render(request, "fta_site/api/viewer.html")


@public
@csrf_exempt
def wrong_address(request: HttpRequest, rest: str) -> HttpResponse:
    """A write is never redirected: its client would follow with a GET, and take the list's 200 for success."""
    if request.method in ("GET", "HEAD") and not rest.endswith("/"):
        return redirect(request.get_full_path(force_append_slash=True))
    detail = "There is no such address. Each ends in a slash, and /api/v1/docs/ lists them."
    return JsonResponse({"detail": detail}, status=404)
