"""Refusals, as responses that name the field."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.core.exceptions import ValidationError as DjangoValidationError
from django.db import IntegrityError
from rest_framework import exceptions, views
from rest_framework.response import Response

from analysis.storage.parts import ArchivedError
from equipment.common.errors import InputError

NO_FIELD = "non_field_errors"


class ConflictError(exceptions.APIException):
    status_code = 409
    default_detail = "Another request changed the same thing at the same moment. Nothing was stored, so try again."


class GoneError(exceptions.APIException):
    status_code = 410


class TooLargeError(exceptions.APIException):
    status_code = 413


@contextmanager
def about(field: str) -> Iterator[None]:
    """Lay an InputError to this field."""
    try:
        yield
    except InputError as error:
        raise exceptions.ValidationError({field: str(error).splitlines()}) from None


def refusal(field: str, *messages: str) -> exceptions.ValidationError:
    return exceptions.ValidationError({field: list(messages)})


def by_field(error: DjangoValidationError | exceptions.ValidationError) -> dict[str, Any]:
    if isinstance(error, exceptions.ValidationError):
        return error.detail if isinstance(error.detail, dict) else {NO_FIELD: error.detail}
    fields = error.message_dict if hasattr(error, "error_dict") else {NO_FIELD: error.messages}
    return {NO_FIELD if field == "__all__" else field: messages for field, messages in fields.items()}


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    match error:
        case ArchivedError():
            error = GoneError(str(error))
        case InputError():
            error = refusal(NO_FIELD, *str(error).splitlines())
        case DjangoValidationError():
            error = exceptions.ValidationError(by_field(error))
        case IntegrityError() if "unique" in str(error).lower():  # validation had passed, so it lost a race
            error = ConflictError()
        case RequestDataTooBig():
            error = TooLargeError(f"Files aside, a body may have {settings.DATA_UPLOAD_MAX_MEMORY_SIZE:,} bytes.")
        case SuspiciousOperation():  # too many fields or files
            error = exceptions.ParseError(str(error))
    return views.exception_handler(error, context)
