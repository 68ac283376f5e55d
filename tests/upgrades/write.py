"""Writes today's stored format for the upgrade tests. Run it once for each release that changes the format:

    python -m tests.upgrades.write NUMBER

Never write an existing number again: its files stand for what users have stored.
"""

import lzma
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.processes import Site

HERE = Path(__file__).parent
FILL = """
from django.core.management import call_command
call_command("migrate", verbosity=0)
from tests.whole_site import fill
fill()
"""

if __name__ == "__main__":
    name = f"format-{int(sys.argv[1])}"
    with tempfile.TemporaryDirectory() as folder, Site(folder, postgresql="") as site:
        site.python(FILL)
        site.run("backup", site.folder / "backup.zip").check_returncode()
        with closing(sqlite3.connect(site.data / "weaklink.sqlite3")) as database:
            dump = "\n".join(database.iterdump())
        with lzma.open(HERE / f"{name}.sql.xz", "xt", encoding="utf-8") as file:
            file.write(dump)
        shutil.copyfile(site.folder / "backup.zip", HERE / f"{name}.backup.zip")
