"""Brings the database and this release into step."""

from django.apps import apps
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from equipment.common.errors import InputError


def connect() -> None:
    try:
        connection.introspection.table_names()
    except DatabaseError as error:
        raise InputError(f"The database {connection.settings_dict['NAME']} cannot be opened: {error}") from None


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
    open_database()
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
