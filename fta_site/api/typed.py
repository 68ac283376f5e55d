"""The OpenAPI schema of a document, from the TypedDict that declares it."""

from typing import Any

from drf_spectacular.plumbing import resolve_type_hint


def schema_of(document: type) -> dict[str, Any]:
    return _tidied(resolve_type_hint(document))


def _tidied(schema: Any) -> Any:
    """Required keys come from a set, and are sorted so that the schema is the same from one start to the next."""
    if isinstance(schema, list):
        return [_tidied(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    tidied = {key: _tidied(value) for key, value in schema.items()}
    if isinstance(tidied.get("required"), list):
        tidied["required"].sort()
    if tidied.get("nullable") and "oneOf" in tidied:  # OpenAPI 3.0 takes `nullable` only beside a type
        tidied["oneOf"][0]["nullable"] = tidied.pop("nullable")
    return tidied
