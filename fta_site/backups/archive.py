"""The backup file: a zip of manifest.json and, for each table, one line of JSON to a row. It is a stored format."""

import base64
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any
from uuid import UUID

from django.utils.duration import duration_iso_string

from equipment.common.errors import InputError

FORMAT = "weaklink-backup/1"
MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[str]
    rows: int
    last_id: int  # the highest ever given out: history may still speak of a row that was deleted


@dataclass(frozen=True)
class Manifest:
    release: str
    created_at: str
    time_zone: str
    migrations: list[str]  # as app.name: the shape that the tables had
    tables: list[Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables)

    def text(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1)


def member(table: str) -> str:
    return f"tables/{table}.jsonl"


def _as_text(value: Any) -> str:
    """In the form that the field's `to_python` reads. Django's own encoder would cut times to milliseconds."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")


row_text = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Damage that shows while the block reads the file is refused in the same way."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive, _manifest(archive, path)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, json.JSONDecodeError, UnicodeDecodeError):
        raise InputError(f"{path}: the file is damaged, or is not a Weaklink backup") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _manifest(archive: zipfile.ZipFile, path: Path) -> Manifest:
    try:
        document = json.loads(archive.read(MANIFEST))
        if (found := document.pop("format")) != FORMAT:
            raise InputError(f"{path}: its format is {found}, and this release reads {FORMAT}")
        manifest = Manifest(**{**document, "tables": [Table(**table) for table in document["tables"]]})
        for table in manifest.tables:
            archive.getinfo(member(table.name))
    except (AttributeError, KeyError, RuntimeError, TypeError):
        raise zipfile.BadZipFile from None
    return manifest
