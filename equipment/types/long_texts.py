"""The limit on free text, for the trees that are stored. Commands on files have none."""

import json
from collections.abc import Iterator
from typing import Any

from equipment.common.errors import TooLongError
from equipment.models import Draft, Revision
from equipment.models.free_text import MOST_CHARACTERS, too_long


def refuse_long_texts(document: str, type_pk: int) -> None:
    """`document` is a tree as JSON. A text that the type's draft or a revision holds already may stay."""
    if len(document) <= MOST_CHARACTERS or not (places := dict(_long_texts(json.loads(document)))):
        return
    for model in (Draft, Revision):
        for stored in model.objects.filter(type=type_pk).values_list("document", flat=True).iterator(1):
            for text, _ in _long_texts(json.loads(stored)):
                places.pop(text, None)
    for text, place in places.items():
        raise TooLongError(f"The tree's text at {' / '.join(place)} is too long. {too_long(text)}")


def _long_texts(value: Any, place: tuple[str, ...] = ()) -> Iterator[tuple[str, tuple[str, ...]]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _long_texts(inner, (*place, key))
    elif isinstance(value, list):
        for inner in value:
            yield from _long_texts(inner, place)
    elif isinstance(value, str) and len(value) > MOST_CHARACTERS:
        yield value, place
