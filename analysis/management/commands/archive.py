"""`weaklink archive`."""

from argparse import ArgumentParser
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.template.defaultfilters import pluralize
from django.utils import timezone

from analysis.runs import archive_file, archiving
from analysis.runs.verification import Finding, has_installation, require_installation
from equipment.common import commands

DAYS_KEPT = 365


def day(text: str) -> date:
    return date.fromisoformat(text)


class Command(commands.Command):
    help = "Moves old runs that no plan or schedule rests on into a file, checks such a file, or brings its runs back."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--before", type=day, metavar="YYYY-MM-DD", help="runs that finished before this day; by default a year ago"
        )
        instead = parser.add_mutually_exclusive_group()
        instead.add_argument("--dry-run", action="store_true", help="only count the runs that would move")
        instead.add_argument("--verify", action="store_true", help="check the file; status 1 if it was changed")
        instead.add_argument("--restore", action="store_true", help="bring the file's runs back")

    def handle(self, *args: Any, file: Path, before: date | None, **options: Any) -> None:
        if before and (options["verify"] or options["restore"]):
            raise CommandError("--before goes only with archiving.", returncode=commands.REFUSED)
        if options["verify"]:
            return self.verify(file)
        require_installation()
        if options["restore"]:
            count, findings = archiving.bring_back(file)
            self.stdout.write(f"Brought back {count:,} run{pluralize(count)}.")
            return self.fail_on(findings)
        return self.archive(file, before or timezone.localdate() - timedelta(days=DAYS_KEPT), options["dry_run"])

    def archive(self, file: Path, before: date, dry_run: bool) -> None:
        runs = archiving.old_runs(timezone.make_aware(datetime.combine(before, time())))
        count = runs.count() if dry_run else archiving.archive(runs, file)
        which = f"{count:,} run{pluralize(count)} from before {before}"
        if dry_run:
            self.stdout.write(f"Would move {which}.")
        elif count:
            self.stdout.write(f"Moved {which} to {file}. Keep it safe: backups no longer hold their content.")
        else:
            self.stdout.write(f"No run from before {before} can be moved, so no file was written.")

    def verify(self, file: Path) -> None:
        in_chain = has_installation()
        self.fail_on(list(archiving.verify_file(file, against_database=in_chain)))
        with archive_file.opened(file) as archive:
            self.stdout.write(f"Runs checked: {len(archive.numbers)}. All are intact.")
        if not in_chain:
            self.stdout.write("There is no up-to-date installation here, so they were not compared with its chain.")

    def fail_on(self, findings: list[Finding]) -> None:
        for finding in findings:
            self.stdout.write(finding.message)
        if findings:
            raise CommandError(f"{len(findings)} of the checks failed.")
