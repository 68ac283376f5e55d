"""Minimal cut sets: counted by order without being listed, the most likely ones, and single points of failure.

Under negation a cut set is a least set of events that makes the top happen while no other event does. Each module's
cut sets are held as a zero-suppressed diagram, in which a variable stands for the cut sets of the module below.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count, islice, takewhile
from typing import Any, NamedTuple

import numpy as np

from analysis.methods.events import event_central
from analysis.methods.results.static import CutSet
from analysis.methods.static.bdd import Diagram, diagram_of, native
from analysis.methods.static.bdd.circuit import TERMINALS, Circuit, Indices
from analysis.methods.static.bdd.diagram import Part
from analysis.methods.static.bdd.jobs import Export, run
from analysis.methods.static.probability import stated_ranges
from analysis.methods.study import Floats, NotApplicableError, Result, Study

LISTED = 20
MAX_NODES = 1_600_000  # of the diagram
MAX_NEGATED_NODES = 200_000
BUDGETS = 1 << 12, 1 << 18, 1 << 22  # of nodes made from it
MAX_BITS = 1 << 32  # held while counting
MAX_COUNT = 10**300
TOO_MANY = "the tree is too large to count its minimal cut sets"
EMPTY_SET = 1  # the row of the terminal that ends a cut set


class Algebra(NamedTuple):
    zero: float
    one: float
    add: np.ufunc
    multiply: np.ufunc
    dtype: type


COUNTING = Algebra(0, 1, np.add, np.multiply, object)  # in integers of any length
BEST = Algebra(-np.inf, 0, np.maximum, np.add, float)  # the greatest sum of weights


class Family(NamedTuple):
    """The minimal solutions of one part's circuit, with each row's variable and children."""

    part: Part
    export: Export
    root: int
    nodes: Indices  # (rows, 3)


def cut_sets(study: Study) -> Result:
    """The minimal cut sets, counted by order and with the likeliest listed, under the key `cut_sets`.

    Args:
        study: A static tree. Its events need no values.

    Source:
        The minimal solutions of the top's decision diagram; see docs/methods/static-trees.md.

    Example:
        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["G", "c"]}, "G": {"type": "and", "inputs": ["a", "b"]}}
        >>> events = {"a": {"probability": 0.1}, "b": {"probability": 0.2}, "c": {"probability": 0.01}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["cut_sets"])
        >>> [each["events"] for each in result["cut_sets"]["most_likely"]]
        [['a', 'b'], ['c']]
    """
    diagram = diagram_of(study)
    if diagram.negated[0]:
        study.warn("The top happens when no event does, so its only minimal cut set is the empty one.")
        by_order, likely, single = {0: 1}, [_describe(study, diagram, [])], []
    else:
        families = _families(diagram)
        by_order = _count_by_order(diagram, families)
        found = islice(_most_likely(diagram, families, _log_weights(study, diagram)), LISTED)
        likely = [_describe(study, diagram, sorted(events)) for events in found]
        single = [diagram.events[event] for event in _single_points(diagram, families)]
    return {
        "cut_sets": {
            "count": sum(by_order.values()),
            "by_order": {str(order): number for order, number in by_order.items()},
            "most_likely": likely,
            "single_points": single,
        }
    }


def containing(study: Study, name: str, most: int = 5) -> list[CutSet]:
    """The most likely minimal cut sets that hold the named event."""
    diagram = diagram_of(study)
    if diagram.negated[0] or name not in diagram.events:
        return []
    event, weights = diagram.events.index(name), _log_weights(study, diagram)
    weights[event] = 1 - weights.sum()  # outweighs all the others together
    found = takewhile(lambda events: event in events, _most_likely(diagram, _families(diagram), weights))
    return [_describe(study, diagram, sorted(events)) for events in islice(found, most)]


def _families(diagram: Diagram) -> list[Family]:
    if diagram.size > MAX_NODES:
        raise NotApplicableError(TOO_MANY)
    solved = {circuit: _minimal_solutions(circuit) for circuit in dict.fromkeys(part.circuit for part in diagram.parts)}
    return [Family(part, *solved[part.circuit]) for part in diagram.parts]


def _minimal_solutions(circuit: Circuit) -> tuple[Export, int, Indices]:
    export = Export(list(circuit.levels), circuit.roots)
    if not circuit.monotone:
        if circuit.size > MAX_NEGATED_NODES:
            raise NotApplicableError(TOO_MANY)
        export = _transform(native.close_upward, export)
    export = _transform(native.minimise, export)
    nodes = [np.insert(children.T, 0, variable, axis=1) for variable, _, children in export.levels]
    return export, int(export.roots[0]), np.concatenate([np.zeros((TERMINALS, 3), np.intp), *nodes])


def _transform(job: Callable[..., bool], export: Export) -> Export:
    if not export.levels:
        return export
    order = [level.variable for level in reversed(export.levels)]
    levels = [(len(order) - 1 - n, *each.children.tolist()) for n, each in enumerate(export.levels)]
    for budget in BUDGETS:
        if budget > export.levels[-1].rows.stop:
            found = run(job, budget, order, len(order), levels, int(export.roots[0]))
            if found:
                return found
    raise NotApplicableError(TOO_MANY)


def _fold(diagram: Diagram, families: list[Family], algebra: Algebra, weights: Any) -> tuple[Any, list[Any]]:
    """Sum, over the top's cut sets, the product of their events' weights. Also gives the same for every node."""
    zero, one, add, multiply, dtype = algebra
    table: Any = np.full(diagram.rows, zero, dtype=dtype)
    table[diagram.event_rows] = weights
    by_node = []
    for part, export, root, nodes in families:
        values: Any = np.full((len(nodes), part.inputs.shape[1]), zero, dtype=dtype)
        values[EMPTY_SET] = one
        for variable, rows, (high, low) in export.levels:
            values[rows] = add(multiply(table[part.inputs[variable]], values[high]), values[low])
        table[part.outputs[0]] = values[root]
        by_node.append(values)
    return table, by_node


def _count_by_order(diagram: Diagram, families: list[Family]) -> dict[int, int]:
    """With every event weighing 2 ** bits, the sum's digits in that base are the counts by order."""
    top = diagram.outputs[0]
    if not (total := _fold(diagram, families, COUNTING, 1)[0][top]):
        return {}
    bits = total.bit_length()
    longest = _fold(diagram, families, BEST, 1.0)[1]
    if total > MAX_COUNT or bits * sum(np.maximum(orders, 0).sum() for orders in longest) > MAX_BITS:
        raise NotApplicableError(TOO_MANY)
    packed = _fold(diagram, families, COUNTING, 1 << bits)[0][top]
    digits = (packed >> shift & (1 << bits) - 1 for shift in range(0, packed.bit_length(), bits))
    return {order: number for order, number in enumerate(digits) if number}


def _most_likely(diagram: Diagram, families: list[Family], log_weights: Floats) -> Iterator[list[int]]:
    """Cut sets by falling weight. Each is completed greedily, and every turn not taken joins the queue."""
    table, best = _fold(diagram, families, BEST, log_weights)
    modules = _modules(families)
    # A task is a row of the table, or a node of a module. Tasks and events are linked lists, which turns can share.
    queue: list[tuple[float, int, Any, Any]] = [(-table[diagram.outputs[0]], 0, (int(diagram.outputs[0]), None), None)]
    tickets = count(1)
    while queue and queue[0][0] < math.inf:
        cost, _, tasks, chosen = heapq.heappop(queue)
        while tasks:
            task, tasks = tasks
            if isinstance(task, int):
                if task not in modules:
                    chosen = task - 1, chosen
                    continue
                task = *modules[task], families[modules[task][0]].root
            index, member, node = task
            if node == EMPTY_SET:
                continue
            variable, high, low = families[index].nodes[node].tolist()
            row = int(families[index].part.inputs[variable, member])
            turns = [
                (table[row] + best[index][high, member], (row, ((index, member, high), tasks))),
                (best[index][low, member], ((index, member, low), tasks)),
            ]
            (weight, tasks), (other_weight, other_tasks) = turns if turns[0][0] >= turns[1][0] else turns[::-1]
            if other_weight > -math.inf:
                heapq.heappush(queue, (cost + (weight - other_weight), next(tickets), other_tasks, chosen))
        events = []
        while chosen:
            event, chosen = chosen
            events.append(event)
        yield events


def _single_points(diagram: Diagram, families: list[Family]) -> list[int]:
    modules = _modules(families)
    events, rows = [], [int(diagram.outputs[0])]
    while rows:
        if (row := rows.pop()) not in modules:
            events += [row - 1] if row else []
            continue
        index, member = modules[row]
        part, _, node, nodes = families[index]
        while node >= TERMINALS:
            variable, high, node = nodes[node].tolist()
            if high == EMPTY_SET:
                rows.append(int(part.inputs[variable, member]))
    return sorted(events)


def _modules(families: list[Family]) -> dict[int, tuple[int, int]]:
    """For each module's row: its family, and which of the part's members it is."""
    return {
        row: (index, member)
        for index, family in enumerate(families)
        for member, row in enumerate(family.part.outputs[0].tolist())
    }


def _log_weights(study: Study, diagram: Diagram) -> Floats:
    """Of the central probabilities. While some event has none, all weigh the same, so short cut sets come first."""
    tree = study.tree
    try:
        central = [event_central(tree.events[name], tree.mission_time) for name in diagram.events]
    except NotApplicableError:
        central = [0.5] * len(diagram.events)
    return np.array([math.log(p) if p else -1e6 for p in central])


def _describe(study: Study, diagram: Diagram, events: list[int]) -> CutSet:
    try:
        probability = [float(ends[events].prod()) for ends in study.shared(stated_ranges)]
    except NotApplicableError:
        probability = None
    return {"events": [diagram.events[event] for event in events], "probability": probability}
