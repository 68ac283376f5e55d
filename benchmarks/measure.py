"""CPU time and peak memory, for the benchmarks. Each figure is printed beside its target."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Usage(NamedTuple):
    seconds: float  # of CPU, user and system, over all threads
    megabytes: float  # peak resident memory
    output: str


def cpu_time(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The least CPU time that `work` took in this process and the programs it waited for, and what it returned."""
    times = []
    for _ in range(repeats):
        start = _cpu_seconds()
        result = work()
        times.append(_cpu_seconds() - start)
    return min(times), result


def _cpu_seconds() -> float:
    programs = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + programs.ru_utime + programs.ru_stime


def run(command: Sequence[str | os.PathLike[str]], cpu_limit: int | None = None) -> Usage:
    """What a program used. Raises CalledProcessError if it fails or passes `cpu_limit` seconds. POSIX only.

    Linux counts this process's memory at the start of the program in its peak, so call it from a small one.
    """
    if cpu_limit:
        command = ["sh", "-c", f'ulimit -c 0; ulimit -t {cpu_limit}; exec "$@"', "sh", *command]
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output, env=os.environ | ONE_THREAD)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
        return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_megabyte, output.read())


def report(what: str, figure: str, target: str, met: bool) -> bool:
    print(f"{what}: {figure} (target: {target}) {'met' if met else 'MISSED'}", flush=True)
    return met
