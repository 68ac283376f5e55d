import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from equipment.common import commands
from fta_site.backups.load import load
from fta_site.serving.installation import data_file


class Command(commands.Command):
    help = "Loads a backup, of this or an older release, into SQLite or PostgreSQL: all of it or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--overwrite", "--force", action="store_true", help="replace all that the database holds")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        manifest = load(file, overwrite)
        data_file("time-zone").write_text(manifest.time_zone, encoding="utf-8")
        self.stdout.write(
            f"Restored {manifest.rows:,} rows, as they were on {manifest.created_at[:16].replace('T', ' at ')} UTC."
        )
        if os.environ.get("WEAKLINK_TIME_ZONE", "") not in ("", manifest.time_zone):
            self.stderr.write(
                f"Warning: the plant's time zone was {manifest.time_zone}. "
                f"With WEAKLINK_TIME_ZONE={settings.TIME_ZONE}, records may fall on other dates."
            )
