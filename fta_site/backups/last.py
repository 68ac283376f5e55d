"""The note, in the data folder, of the last backup. It is no row, so that a backup never waits to write."""

import json
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone


class Backup(NamedTuple):
    at: datetime
    file: str
    bytes: int


def note_backup(path: Path) -> None:
    note = {"at": timezone.now().isoformat(), "file": str(path.resolve()), "bytes": path.stat().st_size}
    with suppress(OSError):  # the backup itself is safe, and a full disk is when it is most wanted
        draft = settings.DATA_DIR / "last-backup.new"
        draft.write_text(json.dumps(note), encoding="utf-8")
        draft.replace(settings.DATA_DIR / "last-backup")


def last_backup() -> Backup | None:
    with suppress(OSError, KeyError, TypeError, ValueError):
        note = json.loads((settings.DATA_DIR / "last-backup").read_text(encoding="utf-8"))
        return Backup(datetime.fromisoformat(note["at"]), note["file"], note["bytes"])
    return None
