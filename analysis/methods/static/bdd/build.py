"""Building a module's decision diagram within a budget of nodes, by racing several variable orders."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from analysis.methods.static.bdd import native
from analysis.methods.static.bdd.circuit import TERMINALS, Circuit, Indices, Level
from analysis.methods.static.bdd.formula import Formula
from analysis.methods.static.bdd.orders import orders
from analysis.methods.study import NotApplicableError

MAX_NODES = 30_000_000  # made while building one module: about 1.2 GB
# Each heat is a budget, and how many orders try it, beginning with those that got furthest so far.
HEATS = ((1 << 14, 2), (1 << 19, 4), (MAX_NODES, 1), (1 << 22, 5))
WORTH_SHRINKING = 5000
# A job stays in this process if it is too small to stall, and shallow enough for any thread's stack.
SMALL_BUDGET = 1 << 19
SHALLOW = 1000
SECONDS_PER_NODE = 4e-6  # ten times the usual: this stops only a job that has stalled


class TooLargeError(NotApplicableError):
    """A decision diagram does not fit the budget of nodes."""

    def __init__(self, reason: str = "the tree is too large for its decision diagram to fit in memory") -> None:
        super().__init__(reason)


class Export(NamedTuple):
    levels: list[Level]
    roots: Indices


def build_circuit(formula: Formula, max_nodes: int) -> Circuit:
    if formula.variables <= 8 and len(formula.gates) <= 8:
        return _build_small(formula)
    return _build(formula, max_nodes)


@lru_cache(maxsize=1024)
def _build_small(formula: Formula) -> Circuit:
    return _build(formula, 1 << 12)


def _build(formula: Formula, max_nodes: int) -> Circuit:
    entrants: Iterable[tuple[int, ...]] = orders(formula)
    lost: dict[tuple[int, ...], int] = {}  # the greatest budget that each order has failed in
    progress: dict[tuple[int, ...], int] = {}  # likeliest order first, which settles ties
    for budget, places in HEATS:
        budget = min(budget, max_nodes)
        for place, order in enumerate(entrants):
            progress.setdefault(order, 0)
            if place < places and lost.get(order, 0) < budget:
                progress[order], circuit = _attempt(formula, order, budget)
                if circuit:
                    return circuit
                lost[order] = budget
        entrants = sorted(progress, key=progress.__getitem__, reverse=True)
    raise TooLargeError


def smallest_circuit(formula: Formula, circuit: Circuit) -> Circuit:
    """Try every order for a smaller circuit than the one at hand, which repays its cost over many cases."""
    if circuit.size > WORTH_SHRINKING:
        for order in orders(formula):
            _, other = _attempt(formula, order, min(4 * circuit.size, HEATS[-1][0]))
            circuit = other if other and other.size < circuit.size else circuit
    return circuit


def _attempt(formula: Formula, order: tuple[int, ...], budget: int) -> tuple[int, Circuit | None]:
    gates = [(int(gate.op), gate.inputs, gate.k) for gate in formula.gates]
    progress, export = run(native.build, budget, order, order, gates, formula.roots)
    if not export:
        return progress, None
    levels, roots = export
    return progress, Circuit(formula.variables, levels, roots, *formula.directions())


def run(job: Callable[..., int], budget: int, order: Sequence[int], *arguments: Any) -> tuple[int, Export | None]:
    """Do one of `native`'s jobs. `order` holds the variable of each level."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        arguments = (str(path), budget, *arguments)
        if budget <= SMALL_BUDGET and len(order) <= SHALLOW:
            progress: int | None = job(*arguments)
        else:
            progress = _run_apart(job.__name__, 5 + budget * SECONDS_PER_NODE, arguments)
        return progress or 0, _read(path, order) if progress is not None and path.exists() else None


def _run_apart(job: str, seconds: float, arguments: tuple[Any, ...]) -> int | None:
    """None if the job stalled. The program ends when its input closes, so it never outlives this call."""
    command = [sys.executable, "-P", native.__file__]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=-1) as program:
        assert program.stdin and program.stdout
        pickle.dump((job, seconds, arguments), program.stdin)
        program.stdin.flush()
        printed = program.stdout.read()
    if program.returncode > 0:
        raise RuntimeError(f"building a decision diagram failed with status {program.returncode}")
    return int(printed) if printed else None


def _read(path: Path, order: Sequence[int]) -> Export:
    """The export lists the two terminals, then the nodes level by level from the bottom, numbered from 1."""
    with path.open("rb") as file:
        fields = {line.split()[0]: line.split()[1:] for line in iter(file.readline, b".nodes\n")}
        file.readline(), file.readline()
        body = file.read(path.stat().st_size - file.tell() - len(b".end\n"))
    table = np.fromstring(body, dtype=np.int32, sep=" ").reshape(-1, 4)
    del body
    *roots, false, true = map(int, fields[b".rootids"])
    row_of = np.arange(len(table) + TERMINALS)
    row_of[[false, true]] = 0, 1
    cuts = [*np.flatnonzero(np.diff(table[:, 1], prepend=-1)).tolist(), len(table)]
    support = [order[int(level)] for level in fields[b".ids"]]
    levels = [
        Level(
            support[table[start, 1]], slice(start + TERMINALS, stop + TERMINALS), row_of.take(table[start:stop, 2:].T)
        )
        for start, stop in pairwise(cuts)
    ]
    return Export(levels, row_of[roots])
