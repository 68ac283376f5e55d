"""Which tables a backup holds, and what SQLite and PostgreSQL do differently with them."""

from typing import Any

from django.db import connection, models
from django.db.migrations.state import ProjectState

# These belong to running processes, or are signed with a secret key that the next installation may not have.
PASSING = ("axes_", "django_q_ormq", "django_q_task", "django_session", "equipment_installation", "equipment_worker")


def kept_models(state: ProjectState) -> dict[str, Any]:
    """By table, as the migrations of `state` define them: without hooks or frozen rows, and of any release."""
    every = state.apps.get_models(include_auto_created=True)
    stored = {model._meta.db_table: model for model in every if model._meta.managed and not model._meta.proxy}
    return {table: model for table, model in sorted(stored.items()) if not table.startswith(PASSING)}


def stored_fields(model: Any) -> dict[str, Any]:
    return {field.column: field for field in model._meta.local_concrete_fields if not field.generated}


def last_id(model: Any) -> int:
    if not isinstance(model._meta.pk, models.AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _sequence(model))
        given = (cursor.fetchone() or [0])[0] or 0
    return max(given, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0)


def set_last_id(model: Any, value: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [model._meta.db_table, value])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_sequence(model), value])


def _sequence(model: Any) -> list[str]:
    return [connection.ops.quote_name(model._meta.db_table), model._meta.pk.column]
