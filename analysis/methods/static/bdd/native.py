"""All that is done in OxiDD: building a diagram, and finding its minimal solutions.

An OxiDD operation cannot be interrupted, recurses once for each variable, and can run for hours without making a new
node. So large jobs run this file as a program, which can be stopped. It imports only OxiDD, to start quickly.
"""

import os
import pickle
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from operator import and_
from typing import Any

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

# Each manager starts a thread that would reserve 1 GiB for its stack. The work is done on the caller's thread.
os.environ.setdefault("OXIDD_STACK_SIZE", str(16 << 20))

AND, ATLEAST, XOR = range(3)
MAX_CACHE = 1 << 21
MAX_EXPORT = 10_000_000
STACK_BYTES = 255 << 20

Gates = Sequence[tuple[int, Sequence[int], int]]  # connective, input literals, k
Levels = Sequence[tuple[int, Sequence[int], Sequence[int]]]  # level, high rows, low rows; bottom up from row 3


def build(path: str, budget: int, order: Sequence[int], gates: Gates, roots: Sequence[int]) -> bool:
    """Export the roots' diagram to `path` if it takes at most `budget` nodes. Each job says whether it did."""
    manager = _manager(BCDDManager, budget, len(order))
    functions = {variable: manager.var(level) for level, variable in enumerate(order)}

    def function(literal: int) -> BCDDFunction:
        return ~functions[literal >> 1] if literal & 1 else functions[literal >> 1]

    with suppress(DDMemoryError):
        for node, (connective, literals, k) in enumerate(gates, len(order)):
            functions[node] = _combine(connective, list(map(function, literals)), k)
            _check(manager, budget)
        wanted = list(map(function, roots))
        if manager.approx_num_inner_nodes() <= MAX_EXPORT or sum(f.node_count() for f in wanted) <= MAX_EXPORT:
            manager.export_dddmp(path, [*wanted, manager.false(), manager.true()], ascii=True)
            return True
    return False


def close_upward(path: str, budget: int, variables: int, levels: Levels, root: int) -> bool:
    """Export the least monotone function that holds a diagram's: both have the same minimal solutions."""
    manager = _manager(BCDDManager, budget, variables)
    rows = [manager.false(), manager.true(), manager.false()]
    with suppress(DDMemoryError):
        for level, highs, lows in levels:
            branch = manager.var(level).ite
            rows += [branch(rows[high] | rows[low], rows[low]) for high, low in zip(highs, lows, strict=True)]
            _check(manager, budget)
        manager.export_dddmp(path, [rows[root], *rows[:2]], ascii=True)
        return True
    return False


def minimise(path: str, budget: int, variables: int, levels: Levels, root: int) -> bool:
    """Export a monotone diagram's minimal solutions as a zero-suppressed diagram.

    Those of a node are its low child's, and its variable joined to those of its high child that are not among them
    (Rauzy, "New algorithms for fault trees analysis", 1993).
    """
    manager = _manager(ZBDDManager, budget, variables)
    rows = [manager.empty(), manager.base(), manager.empty()]
    with suppress(DDMemoryError):
        for level, highs, lows in levels:
            branch = manager.singleton(level).make_node
            rows += [branch(rows[low].imp_strict(rows[high]), rows[low]) for high, low in zip(highs, lows, strict=True)]
            _check(manager, budget)
        manager.export_dddmp(path, [rows[root], *rows[:2]], ascii=True)
        return True
    return False


def _manager(kind: Any, budget: int, variables: int) -> Any:
    # With too small a cache an operation takes many times as long.
    cache = min(2 * budget, max(budget // 2, 1 << 16), MAX_CACHE)
    manager = kind(budget + budget // 8 + 3 * variables, cache, 1)
    manager.add_vars(variables)
    return manager


def _check(manager: Any, budget: int) -> None:
    """Garbage is collected in the background only past the budget, so the verdict does not depend on its timing."""
    if manager.approx_num_inner_nodes() > budget or manager.gc_count():
        raise DDMemoryError


def _combine(connective: int, inputs: list[BCDDFunction], k: int) -> BCDDFunction:
    if connective == XOR:
        return inputs[0] ^ inputs[1]
    inputs.sort(key=lambda function: function.node_level() or 0, reverse=True)
    if connective == AND:
        return reduce(and_, inputs)
    at_least = [inputs[0].manager.true()] + [inputs[0].manager.false()] * k
    for seen, function in enumerate(inputs, 1):
        for count in range(min(seen, k), max(0, k - len(inputs) + seen - 1), -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
    return at_least[k]


def _serve() -> None:
    """Do the job on standard input and print its result. Print False past its CPU time, and end with the input."""
    job, seconds, arguments = pickle.load(sys.stdin.buffer)

    def work() -> None:
        try:
            print(globals()[job](*arguments), flush=True)
        except BaseException as error:
            print(repr(error), file=sys.stderr, flush=True)
            os._exit(1)
        os._exit(0)

    def follow_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    threading.stack_size(STACK_BYTES)
    threading.Thread(target=work, daemon=True).start()
    while time.process_time() < seconds:
        time.sleep(0.1)
    print(False, flush=True)
    os._exit(0)


if __name__ == "__main__":
    _serve()
