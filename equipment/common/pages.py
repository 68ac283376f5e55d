"""What the views of every app share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from equipment.common.errors import InputError

PAGE_SIZE = 50
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
}


def paged(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Page:
    """The page of `rows` that the address asks for. Draw its links with parts/pages.html."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


def download(content: bytes | str, name: str, extension: str) -> HttpResponse:
    """A file to save. `name` may be users' text."""
    stem = re.sub(r"[^\w\-]+", " ", name).strip(" -")[:100] or "weaklink"
    response = HttpResponse(content, content_type=CONTENT_TYPES.get(extension, "application/octet-stream"))
    response["Content-Disposition"] = content_disposition_header(True, f"{stem}.{extension}") or ""
    return response


def form_page(request: HttpRequest, form: Any, title: str, button: str = "Save", **context: Any) -> HttpResponse:
    """A page that is one form. `context` may give a `lead` sentence and a `back` address."""
    return render(request, "form_page.html", {"form": form, "title": title, "button": button, **context})


def posted(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form on a POST and leave it unbound otherwise."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    if not form.is_valid():
        raise InputError("\n".join(f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items()))
    return form.cleaned_data


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
