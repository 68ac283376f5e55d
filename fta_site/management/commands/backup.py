from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from equipment.common import commands
from fta_site.backups.last import note_backup
from fta_site.backups.save import save


class Command(commands.Command):
    help = "Saves everything to one file, as it stood at one moment. The site may be in use."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="an earlier backup of this name is replaced")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        manifest = save(file)
        note_backup(file)
        self.stdout.write(f"Saved {manifest.rows:,} rows to {file}.")
