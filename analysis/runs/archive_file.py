"""The archive file, which is a stored format.

It is a zip of `manifest.json`, `runs/NUMBER.json` for each run, and `chunks/SHA256` for the chunks of their parts.
It holds all that the runs' digests cover, so it can be checked without the database.
"""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from django.core.exceptions import ValidationError

from analysis.models import Item, Run
from analysis.runs import digests
from analysis.storage.columns import unpack_columns
from analysis.storage.packing import with_defaults
from analysis.storage.parts import DAMAGE, ITEMS, PARTS, RESULT, SNAPSHOT, read_part
from analysis.storage.texts import unpack_text
from equipment.common.errors import InputError

FORMAT = "weaklink-archive/1"
MANIFEST = "manifest.json"
UNREADABLE = (*DAMAGE, zipfile.BadZipFile, AttributeError, EOFError, RuntimeError, ValidationError)


class Entry(NamedTuple):
    run: Run  # as the file has it, and not the database's row
    parts: dict[str, list[bytes]]

    def gives_digest_of(self, run: Run) -> bool:
        """Whether this content, with that run's other fields, is what its digest covers."""
        columns = with_defaults(Item, {"id": [], **unpack_columns(self.parts[ITEMS])})
        texts = unpack_text(self.parts[SNAPSHOT]), unpack_text(self.parts[RESULT])
        return digests.of_run(run, *texts, digests.of_items(digests.covered(run).item, columns)) == run.digest


class Archive:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self.file = file
        manifest = json.loads(file.read(MANIFEST))
        if manifest["format"] != FORMAT:
            raise ValueError
        self.numbers: list[int] = [int(number) for number in manifest["runs"]]

    def intact(self, number: int) -> Entry | None:
        """None where the run was damaged or changed."""
        try:
            held = json.loads(self.file.read(f"runs/{number}.json"))
            run = Run(**{name: Run._meta.get_field(name).to_python(value) for name, value in held["run"].items()})  # type: ignore[union-attr]
            entry = Entry(run, {part: [self.file.read(name) for name in held[part]] for part in PARTS})
            return entry if run.pk == number and entry.gives_digest_of(run) else None
        except UNREADABLE:
            return None


@contextmanager
def opened(path: Path) -> Iterator[Archive]:
    try:
        file = zipfile.ZipFile(path)
        archive = Archive(file)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UNREADABLE:
        raise InputError(f"{path}: the file is damaged, or is not an archive that this release can read") from None
    with file:
        yield archive


def write(target: IO[bytes], runs: Iterable[Run]) -> None:
    """Their items must be packed."""
    numbers, written = [], set()
    with zipfile.ZipFile(target, "w") as file:
        for run in runs:
            held: dict[str, object] = {
                "run": {field.attname: getattr(run, field.attname) for field in Run._meta.fields}
            }
            for part in PARTS:
                chunks = [(f"chunks/{hashlib.sha256(data).hexdigest()}", data) for data in read_part(run, part)]
                held[part] = [name for name, _ in chunks]
                for name, data in chunks:
                    if name not in written:
                        file.writestr(name, data)
                        written.add(name)
            file.writestr(f"runs/{run.pk}.json", json.dumps(held, default=str), zipfile.ZIP_DEFLATED)
            numbers.append(run.pk)
        file.writestr(MANIFEST, json.dumps({"format": FORMAT, "runs": numbers}))
