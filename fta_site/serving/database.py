"""Brings the database and this release into step."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.apps import apps
from django.core.management import call_command
from django.db import DatabaseError, connection, connections
from django.db.migrations.executor import MigrationExecutor

from equipment.common.errors import InputError
from equipment.common.full_disk import DISK_FULL, is_disk_full


def connect() -> None:
    try:
        connection.introspection.table_names()
    except DatabaseError as error:
        cause = DISK_FULL if is_disk_full(error) else error
        raise InputError(f"The database {connection.settings_dict['NAME']} cannot be opened: {cause}") from None


@contextmanager
def kept_open() -> Iterator[None]:
    """SQLite removes a file that even reading needs as its last connection closes. A full disk cannot make it anew."""
    with closing(connections.create_connection("default")) as spare:
        if spare.vendor == "sqlite":
            spare.introspection.table_names()
        yield


def open_database() -> MigrationExecutor:
    connect()
    executor = MigrationExecutor(connection)
    loader = executor.loader
    replaced = {old for migration in loader.replacements.values() for old in migration.replaces}
    unknown = set(loader.applied_migrations) - set(loader.disk_migrations) - replaced
    if any(app in apps.app_configs for app, _ in unknown):
        raise InputError("The database was written by a newer release of Weaklink. Upgrade this one.")
    return executor


def is_up_to_date() -> bool:
    executor = open_database()
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate() -> None:
    if not is_up_to_date():
        _require_right_to_create()
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _require_right_to_create() -> None:
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT has_schema_privilege(current_schema(), 'CREATE'), current_database(), current_user")
        may_create, name, role = cursor.fetchone()
    if not may_create:
        raise InputError(
            f"The role {role} may not create tables in the database {name}. "
            f'Its administrator can allow that with: ALTER DATABASE "{name}" OWNER TO "{role}"'
        )
