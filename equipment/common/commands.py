"""What the commands share: how they refuse input and print JSON."""

import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from equipment.common.errors import InputError, MachineError
from equipment.common.full_disk import DISK_FULL, is_disk_full
from equipment.common.strict_json import strict

REFUSED = 2
# They still work, but would bury a command's own options in its help.
DJANGO_OPTIONS = {
    "--force-color",
    "--no-color",
    "--pythonpath",
    "--settings",
    "--traceback",
    "--verbosity",
    "--version",
}


class Command(BaseCommand):
    """Ends with status 2 and a plain message where input is refused."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = DJANGO_OPTIONS

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(str(error), returncode=REFUSED) from error
        except MachineError as error:
            raise CommandError(str(error)) from error
        except (DatabaseError, OSError) as error:
            if not is_disk_full(error):
                raise
            raise CommandError(DISK_FULL, returncode=REFUSED) from error

    def print_json(self, document: Any) -> None:
        self.stdout.write(json.dumps(strict(document), indent=2, allow_nan=False))
