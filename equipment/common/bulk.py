"""Storing and reading many rows quickly."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, tzinfo
from itertools import islice
from typing import Any

from django.db import connections, models, router

_ROWS_AT_ONCE = 5_000


def insert_rows(template: models.Model, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert a copy of `template` for each row, with the row's values for the named fields.

    This is several times faster than `bulk_create`, and SQLite makes every other writer wait meanwhile.
    """
    connection, meta = connections[router.db_for_write(type(template))], template._meta
    fields = {field.name: field for field in meta.concrete_fields if not field.primary_key}
    varying = [fields.pop(name) for name in names]
    fixed = [field.get_db_prep_save(field.pre_save(template, add=True), connection) for field in fields.values()]
    moments = [place for place, field in enumerate(varying) if isinstance(field, models.DateTimeField)]
    documents = [place for place, field in enumerate(varying) if isinstance(field, models.JSONField)]
    columns = [connection.ops.quote_name(str(field.column)) for field in (*varying, *fields.values())]
    marks = ", ".join(["%s"] * len(columns))
    statement = f"INSERT INTO {connection.ops.quote_name(meta.db_table)} ({', '.join(columns)}) VALUES ({marks})"
    remaining = ([*row, *fixed] for row in rows)
    with connection.cursor() as cursor:
        while chunk := list(islice(remaining, _ROWS_AT_ONCE)):
            for place in moments:
                for row in chunk:
                    row[place] = connection.ops.adapt_datetimefield_value(row[place])
            for place in documents:
                for row in chunk:
                    row[place] = row[place] and connection.ops.adapt_json_value(row[place], None)
            cursor.executemany(statement, chunk)


def read_rows(values: models.QuerySet) -> list[tuple]:
    """The rows of a `values_list` of plain columns, as the driver gives them. Pass each time through `wall_clock`.

    On SQLite, Django takes about as long to convert the values as the database does to find them.
    """
    with connections[values.db].cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        return cursor.fetchall()


def wall_clock(stored: datetime, zone: tzinfo) -> datetime:
    """What the zone's clocks showed at a stored time. From `read_rows`, SQLite gives UTC without saying so."""
    # `combine` takes a fraction of the time of `replace`.
    local = datetime.combine(stored, stored.time(), stored.tzinfo or UTC).astimezone(zone)
    return datetime.combine(local, local.time())
