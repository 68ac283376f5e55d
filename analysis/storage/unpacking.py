"""Querying packed items as if they were rows.

They are unpacked into a temporary table, which belongs to one connection and ends with the request. Reading an old
list therefore stores nothing and waits for no writer.
"""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

from django.core.signals import request_finished
from django.db import connection
from django.db.models import QuerySet
from django.db.models.sql.datastructures import BaseTable

from analysis.storage.packing import item_columns
from equipment.common.transactions import snapshot_transaction

TABLE = "unpacked_items"


class Unpacked(BaseTable):
    """The temporary table under the real one's name, so that filters and joins need not know of it."""

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return f"{TABLE} {compiler.quote_name_unless_alias(self.table_alias)}", ()


def unpacked(items: QuerySet, runs: Sequence[Any]) -> QuerySet:
    """`items`, which has no filter yet, over a table that holds the items of these runs."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite" and not connection.in_atomic_block and not _has_table():
            cursor.execute("PRAGMA temp_store = MEMORY")  # so that a full disk does not stop it
        cursor.execute(f"CREATE TEMP TABLE IF NOT EXISTS {TABLE} AS SELECT * FROM {items.model._meta.db_table} LIMIT 0")
        connection.unpacked_on = connection.connection  # type: ignore[attr-defined]
        for run in runs:
            cursor.execute(f"SELECT 1 FROM {TABLE} WHERE run_id = %s LIMIT 1", [run.pk])
            if not cursor.fetchall():
                _fill(cursor, run)
    items = items.all()
    items.query.base_table_class = Unpacked
    return items


def _fill(cursor: Any, run: Any) -> None:
    columns = item_columns(run)
    names = ", ".join(map(connection.ops.quote_name, ["run_id", *columns]))
    rows = zip(repeat(run.pk), *columns.values())
    if connection.vendor == "sqlite":
        with snapshot_transaction():
            cursor.executemany(f"INSERT INTO {TABLE} ({names}) VALUES (%s{', %s' * len(columns)})", rows)
    else:
        with cursor.copy(f"COPY {TABLE} ({names}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def _has_table() -> bool:
    return connection.connection is not None and getattr(connection, "unpacked_on", None) is connection.connection


def _discard(**signal: Any) -> None:
    """Closing the connection gives back the table's memory, which dropping the table would not."""
    if _has_table() and not connection.in_atomic_block:
        connection.close()


request_finished.connect(_discard)
