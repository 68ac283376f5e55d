"""Packing an old run's items: they leave their table for a part of the run, with their ids."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet

from analysis.storage.columns import columns_of, pack_columns, unpack_columns
from analysis.storage.parts import ITEMS, locked_chain, model_beside, read_part, write_part
from equipment.common.bulk import read_rows

# Only these point at a run without needing its items or its content to stay.
NEED_NOTHING = {"analysis.Item", "analysis.Piece", "analysis.WhatIf"}


def free(runs: QuerySet) -> QuerySet:
    """Those of the runs on which no row of any other table rests, either itself or by way of an item."""
    for model, path in ((runs.model, ""), (model_beside(runs.model, "Item"), "__run")):
        for holder, field in _pointing_at(model):
            runs = runs.filter(~Exists(holder._base_manager.filter(**{field + path: OuterRef("pk")})))
    return runs


def _pointing_at(model: Any) -> Iterator[tuple[Any, str]]:
    for relation in model._meta.get_fields(include_hidden=True):
        is_key = relation.auto_created and (relation.one_to_many or relation.one_to_one)
        if is_key and relation.field.db_constraint and relation.related_model._meta.label not in NEED_NOTHING:
            yield relation.related_model, relation.field.name


def with_rows(runs: QuerySet) -> QuerySet:
    """Those of the runs that have rows in the table of items."""
    return runs.filter(Exists(model_beside(runs.model, "Item").objects.filter(run=OuterRef("pk"))))


def pack_old_runs(of_one_type: QuerySet, newest_kept: int) -> None:
    """Pack all but the newest of these runs, where nothing rests on them. Each has a transaction of its own."""
    chained = of_one_type.exclude(sequence=None).order_by("-sequence")
    kept = list(chained.values_list("pk", flat=True)[:newest_kept])
    for run in with_rows(free(chained.exclude(pk__in=kept))).only("pk").reverse():
        pack(run)


def pack(run: Any) -> None:
    columns = item_columns(run)
    chunks = pack_columns(columns)
    if unpack_columns(chunks) != columns:  # no item's figure should be NaN, but its rows are worth more than the room
        return
    own = type(run)._base_manager.filter(pk=run.pk)
    with locked_chain(run):
        list(own.select_for_update().values_list("pk"))
        if with_rows(free(own)).exists():
            write_part(run, ITEMS, chunks)
            mention(run, "asset", columns["asset_id"])
            mention(run, "event", columns["event_id"])
            remove_rows(run)


def item_columns(run: Any) -> dict[str, list[Any]]:
    """The run's items in order of rank, packed or not."""
    item = model_beside(run, "Item")
    names = [field.attname for field in item._meta.concrete_fields if field.name != "run"]
    # Rows first: if they are packed meanwhile, the part is there by the time that it is read.
    rows = read_rows(item.objects.filter(run=run).order_by("rank").values_list(*names))
    if chunks := read_part(run, ITEMS):
        return with_defaults(item, unpack_columns(chunks))
    return columns_of(names, rows)


def with_defaults(item: Any, columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """With the columns that items have gained since these were packed."""
    fields = [field for field in item._meta.concrete_fields if field.name != "run"]
    return {field.attname: columns.get(field.attname) or [field.get_default()] * len(columns["id"]) for field in fields}


def remove_rows(run: Any) -> None:
    """In one statement: Django's own deletion would load every item to look for what rests on it."""
    table = connection.ops.quote_name(model_beside(run, "Item")._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table} WHERE run_id = %s", [run.pk])


def mention(run: Any, field: str, pks: Iterable[int]) -> None:
    """Keep the assets or events that a run names from being deleted."""
    model = model_beside(run, "Mention")
    known = model.objects.exclude(**{field: None}).values_list(field, flat=True)
    model.objects.bulk_create(model(**{f"{field}_id": pk}) for pk in sorted(set(pks) - set(known)))
