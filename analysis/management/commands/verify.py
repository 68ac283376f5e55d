"""`weaklink verify`."""

from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.db import connection

from analysis.models import Run
from analysis.runs.verification import verify
from equipment.common import commands
from equipment.common.errors import InputError


class Command(commands.Command):
    help = "Checks the stored runs' digests. Ends with status 1 if any was changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--replay", action="store_true", help="also compute each run again, and compare")

    def handle(self, *args: Any, **options: Any) -> None:
        if Run._meta.db_table not in connection.introspection.table_names():
            raise InputError(f"{connection.settings_dict['NAME']}: this database holds no Weaklink installation")
        faults = 0
        for finding in verify(options["replay"]):
            self.stdout.write(finding.message)
            faults += finding.is_fault
        if faults:
            raise CommandError(f"{faults} of the checks failed.")
        newest = Run.objects.light().finished().order_by("sequence").last()
        self.stdout.write(f"Runs checked: {Run.objects.finished().count()}. All are intact.")
        if newest:
            self.stdout.write(f"Newest digest: {newest.digest}")
