"""Loads a backup: builds the tables as they were, fills them, and migrates, all in one transaction."""

import json
import time
import zipfile
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from equipment.common.errors import InputError
from equipment.models.jobs import Worker
from fta_site.backups.archive import Manifest, Table, member, opened
from fta_site.backups.tables import PASSING, kept_models, set_last_id, stored_fields
from fta_site.serving.database import connect, migrate

MADE_BY_MIGRATING = ("auth_permission", "django_content_type", "django_migrations", "django_q_schedule")
BATCH_BYTES = 1_000_000

quote = connection.ops.quote_name


def load(path: Path, overwrite: bool) -> Manifest:
    with opened(path) as (archive, manifest):
        connect()
        if not overwrite and _holds_data():
            name = connection.settings_dict["NAME"]
            raise InputError(f"The database {name} already holds data. To replace all of it, add --overwrite.")
        if _is_in_use():
            raise InputError("The site or a worker is running on this database. Stop them first.")
        try:
            # SQLite changes tables only with its checks off, and cannot turn them off inside a transaction.
            with connection.constraint_checks_disabled(), transaction.atomic():
                _drop_tables()
                _fill(archive, manifest, _build_tables(manifest))
                connection.check_constraints()
                ContentType.objects.clear_cache()
                migrate()
        except (DatabaseError, InputError) as error:
            raise InputError(f"{path}: {error}\nThe database is as it was.") from None
    return manifest


def _own_tables() -> list[str]:
    prefixes = ("django_", *(f"{label}_" for label in apps.app_configs))
    return [table for table in connection.introspection.table_names() if table.startswith(prefixes)]


def _holds_data() -> bool:
    with connection.cursor() as cursor:
        tables = [table for table in _own_tables() if not table.startswith(PASSING + MADE_BY_MIGRATING)]
        return any(cursor.execute(f"SELECT 1 FROM {quote(table)} LIMIT 1").fetchone() for table in tables)


def _is_in_use() -> bool:
    """A killed worker leaves its row behind, so look whether any still beats."""
    if Worker._meta.db_table not in _own_tables() or not Worker.any_alive():
        return False
    if any(worker.is_running_here for worker in Worker.objects.all()):
        return True
    before = set(Worker.objects.values_list("seen_at"))
    time.sleep(3 * settings.HEARTBEAT_SECONDS)
    return bool(set(Worker.objects.values_list("seen_at")) - before)


def _drop_tables() -> None:
    with connection.cursor() as cursor:
        for table in _own_tables():
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": quote(table)})


def _build_tables(manifest: Manifest) -> dict[str, Any]:
    executor = MigrationExecutor(connection)
    every = executor.migration_plan(executor.loader.graph.leaf_nodes())
    if set(manifest.migrations) - {str(migration) for migration, _ in every}:
        raise InputError(f"a newer release of Weaklink ({manifest.release}) wrote it. Upgrade this one.")
    return kept_models(executor.migrate([], plan=[step for step in every if str(step[0]) in manifest.migrations]))


def _fill(archive: zipfile.ZipFile, manifest: Manifest, by_table: dict[str, Any]) -> None:
    expected = {name: set(stored_fields(model)) for name, model in by_table.items()}
    if {table.name: set(table.columns) for table in manifest.tables} != expected:
        raise InputError("its tables are not those of the release that it names.")
    if connection.vendor == "postgresql":  # some migrations leave their foreign keys to be checked row by row
        connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")
    for table in manifest.tables:
        try:
            _fill_table(archive, table, by_table[table.name])
        except (DatabaseError, TypeError, ValidationError, ValueError) as error:
            raise InputError(f"the table {table.name} cannot be loaded: {error}") from None


def _fill_table(archive: zipfile.ZipFile, table: Table, model: Any) -> None:
    """By plain SQL, since saving a model would stamp it with the present time."""
    by_column, database = stored_fields(model), transaction.get_connection()
    fields = [by_column[column] for column in table.columns]
    columns, marks = ", ".join(map(quote, table.columns)), ", ".join(["%s"] * len(fields))

    def stored(field: Any, value: Any) -> Any:
        if value is None and isinstance(field, models.JSONField) and not field.null:
            return database.ops.adapt_json_value(None, None)
        return field.get_db_prep_save(field.to_python(value), database)

    with archive.open(member(table.name)) as file, database.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quote(table.name)}")  # a migration may have put rows there
        while lines := file.readlines(BATCH_BYTES):
            rows = [[stored(*pair) for pair in zip(fields, json.loads(line), strict=True)] for line in lines]
            cursor.executemany(f"INSERT INTO {quote(table.name)} ({columns}) VALUES ({marks})", rows)
    if (count := model._base_manager.count()) != table.rows:
        raise InputError(f"it has {count} rows, and should have {table.rows}.")
    if table.last_id:
        set_last_id(model, table.last_id)
