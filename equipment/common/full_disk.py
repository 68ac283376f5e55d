"""Knowing a full disk by its errors."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.cache import cache
from django.db import OperationalError

DISK_FULL = "The server's disk is full or cannot be written to, so nothing can be stored."
NOTE = "a-write-has-met-a-full-disk"

# SQLite reports a quota or a limit on a file's size as a failed write.
SQLITE_CODES = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
POSTGRESQL_STATE = "53100"
SYSTEM_CODES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_disk_full(error: BaseException | None) -> bool:
    """Looks at the errors behind this one too: Django wraps the driver's, and tidying up may raise another."""
    while error is not None:
        if (
            getattr(error, "sqlite_errorcode", None) in SQLITE_CODES
            or getattr(error, "sqlstate", None) == POSTGRESQL_STATE
            or getattr(error, "errno", None) in SYSTEM_CODES
        ):
            return True
        error = error.__cause__ or error.__context__
    return False


def note_full_disk() -> None:
    """For this process's health check."""
    cache.set(NOTE, True, timeout=None)


@contextmanager
def unless_disk_is_full() -> Iterator[None]:
    """For a write that a read must not fail by."""
    try:
        yield
    except OperationalError as error:
        if not is_disk_full(error):
            raise
        note_full_disk()
