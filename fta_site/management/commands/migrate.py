from contextlib import ExitStack
from typing import Any

from django.core.management.commands import migrate
from django.db import connection, transaction


class Command(migrate.Command):
    """Django's own, with each migration and the note that it was applied in one transaction.

    Django often writes that note afterwards, and a kill between the two leaves a database that cannot be migrated.
    """

    def handle(self, *args: Any, **options: Any) -> None:
        with ExitStack() as self.applying:
            super().handle(*args, **options)

    def migration_progress_callback(self, action: str, migration: Any = None, fake: bool = False) -> None:
        if action == "apply_start" and migration.atomic and not connection.in_atomic_block:
            # SQLite changes tables only with its checks off, and cannot turn them off inside a transaction.
            self.applying.enter_context(connection.constraint_checks_disabled())
            self.applying.enter_context(transaction.atomic())
        elif action == "apply_success":
            if connection.vendor == "postgresql":
                # It alters no table while checks of its rows are waiting, and a restore is all one transaction.
                connection.check_constraints()
            self.applying.close()
        super().migration_progress_callback(action, migration, fake)
