"""A model that another program holds as dictionaries and lists."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from equipment.common.errors import InputError
from equipment.trees import Tree, check
from equipment.trees.formats.json_format import from_document


def read_document(document: Any, warnings: list[str], top: str | None, mission_time: float | None) -> Tree:
    """The checked tree. Tuples, other mappings and NumPy's values count as what JSON would make of them."""
    try:
        plain = json.loads(json.dumps(document, default=_plain))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the model cannot be written as JSON: {error}") from None
    tree = from_document(plain, warnings)
    hours = tree.mission_time if mission_time is None else mission_time
    return check(replace(tree, top=top or tree.top, mission_time=hours))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"it holds a value of the type {type(value).__name__}")
