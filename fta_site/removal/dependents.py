"""What rests on a row, found through the relations between models, so that a new table needs no word here."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db import models
from django.db.models import QuerySet


class Dependents(NamedTuple):
    rows: QuerySet
    loosened: str = ""  # the field that is emptied, where the rows outlive what they point at


def dependents(rows: QuerySet, above: tuple[Any, ...] = ()) -> Iterator[Dependents]:
    """All that rests on these rows, at any depth. Each comes before what it rests on, as deleting needs."""
    for relation in rows.model._meta.get_fields(include_hidden=True):
        is_key = relation.auto_created and (relation.one_to_many or relation.one_to_one)
        if not is_key or not relation.field.db_constraint or relation in above:
            continue
        resting = relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": rows})
        if not resting.exists():
            continue
        if relation.on_delete is models.SET_NULL:
            yield Dependents(resting, relation.field.name)
        else:
            yield from dependents(resting, (*above, relation))
            yield Dependents(resting)


def counted(found: list[Dependents]) -> Counter[Any]:
    """How many rows of each model would go. One row may be reached by several ways."""
    pks: dict[Any, set[Any]] = {}
    for rows, loosened in found:
        if not loosened:
            pks.setdefault(rows.model, set()).update(rows.values_list("pk", flat=True))
    return Counter({model: len(held) for model, held in pks.items()})


def remove(found: list[Dependents]) -> None:
    """Without loading the rows: a history of each of an import's thousands of records would hold up every writer."""
    for rows, loosened in found:
        if loosened:
            rows.update(**{loosened: None})
        else:
            rows._raw_delete(rows.db)
