"""Child processes that never outlive their parent: each holds a pipe from it, and ends when that closes."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any, NoReturn

import psutil
from django.conf import settings

BOOT = (
    "import sys, django; django.setup(); from django.utils.module_loading import import_string; "
    "import_string(sys.argv[1])(*sys.argv[2:])"
)


class Child:
    """Calls a function, given by its dotted name, in a new Python process with Django set up."""

    def __init__(self, function: str, *arguments: object, own_group: bool = False, **variables: str) -> None:
        """With `own_group`, Ctrl-C does not reach it, and `kill` finds even those whose parent has died.

        `variables` are added to its environment.
        """
        paths = os.pathsep.join(filter(None, [str(settings.BASE_DIR), os.environ.get("PYTHONPATH")]))
        apart: dict[str, Any] = {"start_new_session": own_group}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        self.own_group = own_group
        self.process = psutil.Popen(
            [sys.executable, "-P", "-c", BOOT, function, *map(str, arguments)],  # -P: nothing from the current folder
            stdin=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, **variables, "PYTHONPATH": paths},
            **apart,
        )
        self._known: list[psutil.Process] = []

    def is_running(self) -> bool:
        if sys.platform == "win32":  # which has no groups to kill, so descendants are noted while they can be found
            self._known = family(self.process) or self._known
        return self.process.poll() is None

    def megabytes(self) -> float:
        """With all that it has started, such as the process that builds decision diagrams."""
        used = []
        for process in family(self.process):
            with suppress(psutil.Error):
                # Between its start and its own program, a process shows its parent's memory as its own.
                if process == self.process or process.cmdline() != self.process.cmdline() or _age(process) > 1:
                    used.append(process.memory_info().rss)
        return sum(used) / 1e6

    def suspended(self) -> set[int]:
        """The ids of those of its processes that a signal or a debugger has stopped."""
        stopped = set()
        for process in family(self.process):
            with suppress(psutil.Error):
                if process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_TRACING_STOP):
                    stopped.add(process.pid)
        return stopped

    def kill(self) -> None:
        doomed = family(self.process) + self._known
        if sys.platform != "win32" and self.own_group:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
        kill(doomed)
        self.process.stdin.close()
        self.process.wait()


def _age(process: psutil.Process) -> float:
    return time.time() - process.create_time()


def family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def end_with_descendants() -> NoReturn:
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    kill(family(psutil.Process())[1:])
    os._exit(1)


def end_with_parent() -> None:
    """Call this in a Child."""
    # Windows stalls whatever touches standard input while a thread reads it, so the pipe moves elsewhere.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        os.read(pipe, 1)
        end_with_descendants()

    threading.Thread(target=watch, daemon=True).start()
