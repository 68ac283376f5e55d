"""Building a module's decision diagram with OxiDD, within a budget of nodes."""

import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from analysis.methods.bdd.circuit import TERMINALS, Circuit, Level
from analysis.methods.bdd.formula import Formula
from analysis.methods.bdd.logic import Connective, Op
from analysis.methods.bdd.orders import orders
from analysis.methods.study import NotApplicableError

MAX_NODES = 30_000_000
FIRST_BUDGET = 1 << 15
SHALLOW = 1000  # OxiDD recurses once for each variable; this many fit on any thread's stack
STACK_BYTES = 255 << 20


class TooLargeError(NotApplicableError):
    """The tree's decision diagram does not fit the budget of nodes."""


def build_circuit(formula: Formula, max_nodes: int = MAX_NODES) -> Circuit:
    if formula.variables <= 8 and len(formula.gates) <= 8:
        return _build_small(formula)
    if formula.variables <= SHALLOW:
        return _build(formula, max_nodes)
    usual = threading.stack_size(STACK_BYTES)
    try:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(_build, formula, max_nodes).result()
    finally:
        threading.stack_size(usual)


@lru_cache(maxsize=1024)
def _build_small(formula: Formula) -> Circuit:
    return _build(formula, 1 << 12)


def _build(formula: Formula, max_nodes: int) -> Circuit:
    candidates = list(orders(formula))
    budget = FIRST_BUDGET
    while True:
        budget = min(budget, max_nodes)
        for order in candidates:
            try:
                return _read(formula, order, _attempt(formula, order, budget))
            except DDMemoryError:
                pass
        if budget == max_nodes:
            raise TooLargeError(f"the tree is too large to solve exactly within {max_nodes:,} diagram nodes")
        budget *= 6


def _attempt(formula: Formula, order: list[int], budget: int) -> list[BDDFunction]:
    manager = BDDManager(budget + budget // 4, min(budget // 4, 1 << 22), 1)
    manager.add_vars(formula.variables)
    functions = {2 * variable: manager.var(level) for level, variable in enumerate(order)}

    def function(literal: int) -> BDDFunction:
        if literal not in functions:
            functions[literal] = ~functions[literal ^ 1]
        return functions[literal]

    for node, gate in enumerate(formula.gates, formula.variables):
        negated = gate.op is Op.AND and sum(x ^ 1 in functions for x in gate.inputs) * 2 > len(gate.inputs)
        inputs = [function(literal ^ negated) for literal in gate.inputs]
        functions[2 * node + negated] = _combine(manager, gate, inputs, negated)
        if manager.approx_num_inner_nodes() > budget or manager.gc_count():
            raise DDMemoryError
    return [function(root) for root in formula.roots]


def _combine(manager: BDDManager, gate: Connective, inputs: list[BDDFunction], negated: bool) -> BDDFunction:
    if gate.op is Op.XOR:
        return inputs[0] ^ inputs[1]
    inputs.sort(key=lambda function: function.node_level() or 0, reverse=True)
    if gate.op is Op.AND:
        result = inputs[0]
        for function in inputs[1:]:
            result = result | function if negated else result & function
        return result
    at_least = [manager.true()] + [manager.false()] * gate.k
    for seen, function in enumerate(inputs, 1):
        for count in range(min(seen, gate.k), max(0, gate.k - len(inputs) + seen - 1), -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
    return at_least[gate.k]


def _read(formula: Formula, order: list[int], roots: list[BDDFunction]) -> Circuit:
    """OxiDD's export lists the terminals, then the nodes level by level from the bottom, numbered from 1."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        manager = roots[0].manager
        manager.export_dddmp(path, [*roots, manager.false(), manager.true()], ascii=True)
        head, _, body = path.read_bytes().partition(b".nodes\n")
    fields = {line.split()[0]: line.split()[1:] for line in head.splitlines()}
    *root_ids, false, true = map(int, fields[b".rootids"])
    table = np.fromstring(body.split(b"\n", 2)[2][:-5], dtype=np.int32, sep=" ").reshape(-1, 4)
    row_of = np.arange(len(table) + TERMINALS)
    row_of[[false, true]] = 0, 1
    highs, lows = row_of[table[:, 2]], row_of[table[:, 3]]
    cuts = [*np.flatnonzero(np.diff(table[:, 1], prepend=-1)).tolist(), len(table)]
    support = [order[int(level)] for level in fields[b".ids"]]
    levels = [
        Level(support[table[start, 1]], slice(start + TERMINALS, stop + TERMINALS), highs[start:stop], lows[start:stop])
        for start, stop in zip(cuts, cuts[1:], strict=False)
    ]
    signs = formula.signs()
    both = 0
    for plain, negated in signs:
        both |= plain & negated
    two_way = np.array([both >> variable & 1 for variable in range(formula.variables)], dtype=bool)
    return Circuit(formula.variables, levels, row_of[root_ids], two_way, not any(negated for _, negated in signs))
