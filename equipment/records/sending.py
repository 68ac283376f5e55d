"""The server's side of forms that a phone keeps until it has a signal (static/weaklink/floor/sending.js).

The script asks for JSON, and takes nothing but `{"saved": address}` as leave to forget a form. Without the script
these are ordinary forms.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render

from equipment.common.errors import InputError

HEADER = "X-Kept-Form"  # "now" while its sender watches, and "later" once it has had to wait


def accepted(request: HttpRequest, address: str, thanks: str) -> HttpResponse:
    if request.headers.get(HEADER) != "later":
        messages.success(request, thanks)
    return JsonResponse({"saved": address}) if HEADER in request.headers else redirect(address)


def shown(request: HttpRequest, template: str, form: forms.BaseForm, **context: Any) -> HttpResponse:
    """The form's page, or for the script the reasons why it was refused."""
    if HEADER in request.headers and form.is_bound:
        return JsonResponse({"refused": {name: list(errors) for name, errors in form.errors.items()}}, status=400)
    return render(request, template, {"form": form, **context})


@contextmanager
def refusals_into(form: forms.BaseForm) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        form.add_error(None, str(error))
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        for name, texts in by_field.items():
            form.add_error(name if name in form.fields else None, ValidationError(texts))
