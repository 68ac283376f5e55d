"""How bodies and pages travel."""

import json
import math
import re
from typing import IO, Any

from rest_framework import negotiation, pagination, parsers, renderers
from rest_framework.exceptions import ParseError

from equipment.common.strict_json import strict

MOST_DEPTH = 20
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class Parser(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return read(stream.read())
        except ValueError as error:
            raise ParseError(f"The body cannot be read as JSON: {error}") from None


def read(text: bytes | str) -> Any:
    """JSON that is safe to walk and to store. Raises ValueError."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise ValueError(f"it is nested more than {MOST_DEPTH} deep") from None
    _check(document, ())
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {key[:100]!a} is given twice")
        found[key] = value
    return found


def _check(value: Any, path: tuple[str | int, ...]) -> None:
    if len(path) > MOST_DEPTH:
        raise ValueError(f"it is nested more than {MOST_DEPTH} deep")
    fault = ""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            _check(key, path)
            _check(item, (*path, key))
    elif isinstance(value, str):
        fault = "a NUL or half a surrogate pair" if UNSTORABLE.search(value) else ""
    elif value is not None and (abs(value) > 1e308 or math.isnan(value)):
        fault = "a number that is too large, or NaN"
    if fault:
        raise ValueError(f"{'.'.join(map(str, path))[:200] or 'it'} holds {fault}")


class Renderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        return super().render(strict(data), None, renderer_context)


class Negotiation(negotiation.DefaultContentNegotiation):
    """Each address has one form, so a client that accepts only the file it asked for is not turned away."""

    def select_renderer(self, request: Any, renderers: list[Any], format_suffix: Any = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    page_size_query_description = "100 by default, and at most 1,000."
    max_page_size = 1000
