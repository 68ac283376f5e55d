"""Holds a real job's or command's process at a chosen SQL statement, so that a test can strike at exactly that point.

Python loads this as it starts, from PYTHONPATH. tests/faults/plant.py has the other half.
"""

import os
import subprocess
import sys
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

MATCHES = count()


def closed_at(gate):
    with suppress(FileNotFoundError):
        return (gate / "statement").read_text()


def hold(execute, sql, *arguments):
    gate = Path(os.environ["GATE"])
    if (statement := closed_at(gate)) and statement in sql and next(MATCHES) >= int(os.environ.get("GATE_AFTER", 0)):
        held = gate / f"held-{os.getpid()}"
        held.touch()
        ballast = b"x" * 600_000_000 if (gate / "swell").exists() else b""
        if (gate / "swell a child").exists():
            subprocess.Popen([sys.executable, "-c", "import time; ballast = b'x' * 600_000_000; time.sleep(90)"])
        while held.exists():
            time.sleep(0.02)
        del ballast
    return execute(sql, *arguments)


def install(connection, **signal):
    connection.execute_wrappers[:] = [hold]


if {"equipment.jobs.attempts.work", "archive", "migrate"} & set(sys.orig_argv):
    from django.db.backends.signals import connection_created

    connection_created.connect(install)
