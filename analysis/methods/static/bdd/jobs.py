"""Running one of `native`'s jobs, here or in a process of its own, and reading the diagram that it exports."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.methods.static.bdd import native
from analysis.methods.static.bdd.circuit import TERMINALS, Indices, Level
from equipment.common.errors import MachineError

# A job stays in this process if it is too small to stall, and shallow enough for any thread's stack.
SMALL_BUDGET = 1 << 19
SHALLOW = 1000
SECONDS_PER_NODE = 4e-6  # ten times the usual: this stops only a job that has stalled
END = b"\n.end\n"


class Export(NamedTuple):
    levels: list[Level]
    roots: Indices


def run(job: Callable[..., bool], budget: int, order: Sequence[int], *arguments: Any) -> Export | None:
    """The job's diagram, if that fits the budget. `order` holds the variable of each level.

    Raises MachineError if the job was cut short from outside, which says nothing about the tree.
    """
    try:
        with _temporary_file() as path:
            arguments = (str(path), budget, *arguments)
            if budget <= SMALL_BUDGET and len(order) <= SHALLOW:
                fits = job(*arguments)
            else:
                fits = _run_apart(job.__name__, 2 + budget * SECONDS_PER_NODE, arguments)
            return _read(path, order) if fits else None
    except OSError as error:
        raise MachineError(f"A decision diagram could not be built: {error}. {_check_the_disk()}") from error


@contextmanager
def _temporary_file() -> Iterator[Path]:
    """Closed, so that OxiDD can open it on any system. A folder would take longer than a small job does."""
    descriptor, name = tempfile.mkstemp(suffix=".diagram")
    os.close(descriptor)
    try:
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


def _check_the_disk() -> str:
    return f"Check that the folder for temporary files ({tempfile.tempdir or 'TMPDIR'}) has room."


def _run_apart(job: str, seconds: float, arguments: tuple[Any, ...]) -> bool:
    """False also if the job stalled. The program ends when its input closes, so it never outlives this call."""
    command = [sys.executable, "-P", native.__file__]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT) as program:
        assert program.stdin and program.stdout
        try:
            pickle.dump((job, seconds, arguments), program.stdin)
            program.stdin.flush()
        except BrokenPipeError:  # it has died already, and its status says why
            with suppress(BrokenPipeError):
                program.stdin.close()
        printed = program.stdout.read().decode(errors="replace").strip()
    if program.returncode:
        raise MachineError(f"The process that builds a decision diagram {_fate(program.returncode, printed)}")
    return printed.endswith("True")


def _fate(status: int, printed: str) -> str:
    if any(sign in printed for sign in ("memory allocation", "MemoryError", "start new thread", "WouldBlock")):
        return "ran out of memory."
    if status > 0:
        return f"failed with status {status}. {printed[-300:]}"
    hint = " The system does that when memory runs out." if -status == signal.SIGKILL else ""
    return f"was killed by signal {-status}.{hint}"


def _read(path: Path, order: Sequence[int]) -> Export:
    """The export lists the terminals, then the nodes level by level from the bottom, numbered from 1."""
    text = path.read_bytes()
    if not text.endswith(END):  # OxiDD does not report an error in its last write
        raise MachineError(f"A decision diagram was cut off while it was written. {_check_the_disk()}")
    head, _, text = text.partition(b".nodes\n")
    fields = {line.split()[0]: line.split()[1:] for line in head.splitlines()}
    *roots, false, true = map(int, fields[b".rootids"])
    terminals = len({abs(false), abs(true)})
    text = text.split(b"\n", terminals)[-1][: 1 - len(END)]
    table: NDArray[Any] = np.fromstring(text, dtype=np.int32, sep=" ").reshape(-1, 4)
    del text
    support = [order[int(level)] for level in fields[b".ids"]]
    cuts = [*np.flatnonzero(np.diff(table[:, 1], prepend=-1)).tolist(), len(table)]
    variables = [support[level] for level in table[cuts[:-1], 1].tolist()]
    if terminals == 1:
        return _without_negation(table[:, 2:].T, cuts, variables, np.array(roots))
    row_of = np.arange(len(table) + TERMINALS)
    row_of[[false, true]] = 0, 1
    return _export(row_of.take(table[:, 2:].T), cuts, variables, row_of[roots])


def _without_negation(children: Indices, cuts: list[int], variables: list[int], roots: Indices) -> Export:
    """Give a node that is reached negated a row of its own, so that evaluating never subtracts.

    Node 1 is true, and -n is the negation of n. Here each node has two slots, for its negation and for itself.
    """

    def slots(nodes: Indices) -> Indices:
        return 2 * np.abs(nodes) - 2 + (nodes > 0)

    below = slots(children).repeat(2, axis=1)
    below[:, ::2] ^= 1
    reached = np.zeros(2 + below.shape[1], dtype=bool)
    reached[slots(roots)] = True
    inner = reached[2:]
    for stop, start in pairwise(reversed(cuts)):
        reached[below[:, 2 * start : 2 * stop].compress(inner[2 * start : 2 * stop], axis=1)] = True
    counts = np.concatenate([[0], inner.cumsum()])
    row_of = np.concatenate([[0, 1], counts[:-1] + TERMINALS])
    cuts = counts[::2][cuts].tolist()
    return _export(row_of.take(below.compress(inner, axis=1)), cuts, variables, row_of[slots(roots)])


def _export(children: Indices, cuts: list[int], variables: list[int], roots: Indices) -> Export:
    levels = [
        Level(variable, slice(start + TERMINALS, stop + TERMINALS), children[:, start:stop].copy())
        for variable, (start, stop) in zip(variables, pairwise(cuts), strict=True)
    ]
    return Export(levels, roots)
