"""`weaklink verify`."""

from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Count

from analysis.models import Run
from analysis.runs.verification import EVERY_RUN, require_installation, verify
from equipment.common import commands
from equipment.common.errors import InputError


class Command(commands.Command):
    help = "Checks the stored runs' digests. Ends with status 1 if any was changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--replay", action="store_true", help="also compute each run again, and compare")
        parser.add_argument("--from", dest="first", type=int, metavar="RUN", help="the first run to check, by number")
        parser.add_argument("--to", dest="last", type=int, metavar="RUN", help="the last run to check, by number")

    def handle(self, *args: Any, first: int | None, last: int | None, **options: Any) -> None:
        require_installation()
        numbers = range(first or EVERY_RUN.start, EVERY_RUN.stop if last is None else last + 1)
        runs = Run.objects.finished().filter(pk__gte=numbers.start, pk__lt=numbers.stop)
        faults = 0
        for finding in verify(options["replay"], numbers):
            self.stdout.write(finding.message)
            faults += finding.is_fault
        if faults:
            raise CommandError(f"{faults} of the checks failed.")
        if numbers != EVERY_RUN and not runs.exists():
            raise InputError("No finished run has a number in that range.")
        self.stdout.write(f"Runs checked: {runs.at_hand().count()}. All are intact.")
        archived = runs.exclude(archived_in="").order_by("archived_in").values_list("archived_in").annotate(Count("pk"))
        for name, count in archived:
            self.stdout.write(
                f"Runs archived in {name}: {count}. Their links hold, and `weaklink archive --verify` checks the rest."
            )
        if newest := runs.order_by("sequence").last():
            self.stdout.write(f"Newest digest: {newest.digest}")
