"""Moving old runs' content to a file, and back.

A run's row stays, with its digest and its link in the chain. Nothing leaves the database until the whole file is on
the disk and has been read back, and then each run leaves in a transaction of its own, so a kill loses nothing.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from django.db.models import QuerySet

from analysis.models import Run
from analysis.runs import archive_file
from analysis.runs.verification import Finding
from analysis.storage.packing import free, pack, with_rows
from analysis.storage.parts import PARTS, locked_chain, remove_parts, write_part
from equipment.common.errors import InputError

NEWEST_KEPT = 2  # of each type: its list, and the one that the first page compares it with


def old_runs(before: datetime) -> QuerySet[Run]:
    """Those that finished before this moment, and on which nothing rests."""
    finished = Run.objects.finished().order_by("-sequence")
    types = finished.order_by().values_list("type", flat=True).distinct()
    newest = [pk for type in types for pk in finished.filter(type=type).values_list("pk", flat=True)[:NEWEST_KEPT]]
    return free(Run.objects.at_hand().filter(finished_at__lt=before).exclude(pk__in=newest)).order_by("sequence")


def archive(runs: QuerySet[Run], path: Path) -> int:
    """Gives the number of runs moved. With the file of an attempt that was killed, it finishes that attempt."""
    for run in with_rows(runs):
        pack(run)
    numbers = list(runs.exclude(pk__in=with_rows(runs).values("pk")).values_list("pk", flat=True))
    if not numbers:
        return 0
    try:
        if not path.exists():
            _write(numbers, path)
        elif not _holds(path, numbers):
            raise InputError(f"{path} is there already, and is not an archive of these runs. Name a new file.")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return sum(_empty(Run(pk=number), path.name) for number in numbers)


def _write(numbers: list[int], path: Path) -> None:
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".weaklink-") as folder:
        draft = Path(folder, "archive")
        draft.touch(mode=0o600)
        with draft.open("wb") as file:
            archive_file.write(file, (Run.objects.get(pk=number) for number in numbers))
            file.flush()
            os.fsync(file.fileno())
        if faults := [finding.message for finding in verify_file(draft) if finding.is_fault]:
            raise InputError("\n".join([*faults, "Nothing was archived. Check the database with `weaklink verify`."]))
        try:
            path.hardlink_to(draft)  # unlike a rename, it never replaces a file that has appeared meanwhile
        except OSError:  # that, or a file system without links
            if path.exists():
                raise
            draft.replace(path)
    with suppress(OSError):  # Windows cannot open a folder
        folder_handle = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder_handle)
        finally:
            os.close(folder_handle)


def _holds(path: Path, numbers: list[int]) -> bool:
    with suppress(InputError), archive_file.opened(path) as file:
        return set(numbers) <= set(file.numbers) and not list(verify_file(path))
    return False


def _empty(run: Run, file_name: str) -> bool:
    own = Run._base_manager.filter(pk=run.pk, archived_in="")
    with locked_chain(run):
        list(own.select_for_update().values_list("pk"))
        if not free(own).exists():  # something has come to rest on it meanwhile
            return False
        own.update(archived_in=file_name.encode(errors="replace").decode())
        remove_parts(run, PARTS)
    return True


def verify_file(path: Path, against_database: bool = True) -> Iterator[Finding]:
    """What is wrong with the file's runs, and with the rows that the database has kept of them."""
    with archive_file.opened(path) as file:
        for number in file.numbers:
            entry = file.intact(number)
            if entry is None:
                yield Finding(f"Run {number}: its archived content was changed.")
            elif against_database and (fault := _mismatch(entry)):
                yield Finding(f"Run {number}: {fault}.")


def _mismatch(entry: archive_file.Entry) -> str:
    row = Run.objects.filter(pk=entry.run.pk, digest=entry.run.digest).first()
    if row is None:
        return "this database's chain has no run with its digest"
    return "" if entry.gives_digest_of(row) else "what the database has kept of it was changed"


def bring_back(path: Path) -> tuple[int, list[Finding]]:
    """The number of runs brought back, and why any other could not be. The file is left as it is."""
    count, findings = 0, []
    with archive_file.opened(path) as file:
        for number in file.numbers:
            entry = file.intact(number)
            fault = _mismatch(entry) if entry else "its archived content was changed"
            if fault:
                findings.append(Finding(f"Run {number}: {fault}."))
            elif entry:
                count += _refill(entry)
    return count, findings


def _refill(entry: archive_file.Entry) -> bool:
    run = Run(pk=entry.run.pk)
    with locked_chain(run):
        if not Run._base_manager.filter(pk=run.pk).exclude(archived_in="").update(archived_in=""):
            return False
        for part, chunks in entry.parts.items():
            write_part(run, part, chunks)
    return True
