"""What makes degrees of failure and rule tables valid."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise, product

from equipment.trees.model import DEFAULT_DEGREES, DYNAMIC_GATES, NEGATING_GATES, Gate, GateType, Tree
from equipment.trees.rules import BINARY, TOLERANCE, Degrees, columns, node_degrees, row_name, rows_of

ROWS_NAMED = 5


def fuzzy_problems(tree: Tree) -> Iterator[tuple[str, str]]:
    """Pairs of a node's name and what is wrong with it."""
    graded = {name: event.degrees for name, event in tree.events.items() if event.degrees is not None}
    tables = {name: gate for name, gate in tree.gates.items() if gate.type is GateType.TS}
    for name, gate in tree.gates.items():
        if name not in tables and gate.degrees != DEFAULT_DEGREES:
            yield name, f"only a ts gate lists degrees, and this is of type {gate.type}"
    for name, values in graded.items():
        if not values:
            yield name, "its degrees are empty: give the probability of each failed degree, or leave them out"
        elif sum(value.low if value.mode is None else value.mode for value in values.values()) > 1 + 1e-9:
            yield name, "the most likely probabilities of its degrees add up to more than 1"
    if bad := [name for name, gate in tables.items() if not _rise_from_zero(gate.degrees)]:
        yield from ((name, "its degrees must rise from 0 to at most 1, as 0, 0.5 and 1 do") for name in bad)
    elif graded or tables:
        degrees = node_degrees(tree)
        for name, gate in tables.items():
            problems = _some(list(_rows(gate))) or _missing(gate, degrees)
            yield from ((name, problem) for problem in problems)
        yield from _meaningless(tree, degrees)


def _rise_from_zero(degrees: Degrees) -> bool:
    return len(degrees) > 1 and degrees[0] == 0 and degrees[-1] <= 1 and all(a < b for a, b in pairwise(degrees))


def _some(problems: list[str]) -> list[str]:
    more = len(problems) - ROWS_NAMED
    return [*problems[:ROWS_NAMED], f"{more:,} more of its rows have problems"] if more > 1 else problems


def row_problem(then: Sequence[float]) -> str | None:
    """Why these are not the probabilities of a gate's degrees, to follow the row's name."""
    if min(then) < 0 or max(then) > 1:
        return "has a probability outside [0, 1]"
    total = math.fsum(then)
    return None if abs(total - 1) <= TOLERANCE * 1.001 else f"must sum to 1, and sums to {total:.9g}"


def _rows(gate: Gate) -> Iterator[str]:
    first: dict[Degrees, int] = {}
    outside = {degree for degree in set().union(*(rule.given for rule in gate.rules)) if not 0 <= degree <= 1}
    for number, (given, then) in enumerate(gate.rules, 1):
        if len(given) != len(gate.inputs):
            problem: str | None = f"must have a degree for each of the gate's {len(gate.inputs)} inputs"
        elif len(then) != len(gate.degrees):
            problem = f"must have a probability for each of the gate's {len(gate.degrees)} degrees, and has {len(then)}"
        elif outside and outside.intersection(given):
            problem = "has a degree outside [0, 1]"
        elif first.setdefault(given, number) != number:
            problem = f"repeats row {first[given]}"
        else:
            problem = row_problem(then)
        if problem:
            yield f"row {number}, for {row_name(given)}, {problem}"


def _missing(gate: Gate, degrees: Mapping[str, Degrees]) -> list[str]:
    if not gate.rules:
        return ["a ts gate needs rules, a row for each combination of its inputs' degrees"]
    rows, axes = rows_of(gate), columns(gate, degrees)
    count = math.prod(map(len, axes)) - len(rows)
    if not count:
        return []
    # A mistyped degree opens a whole slice of the table. It is the one to name, rather than the rows of that slice.
    for place, child in enumerate(gate.inputs):
        uses = Counter(given[place] for given in rows)
        for number, given in enumerate(rows, 1):
            degree = given[place]
            if degree not in (*degrees[child], *DEFAULT_DEGREES) and uses[degree] < uses[0]:
                return [f"row {number}, for {row_name(given)}, gives {child} the degree {degree:.12g}, which it lacks"]
    problems = []
    for given in islice((given for given in product(*axes) if given not in rows), ROWS_NAMED):
        spelt = ", ".join(f"{child} = {degree:.12g}" for child, degree in zip(gate.inputs, given, strict=True))
        problems.append(f"the row for {row_name(given)} is missing ({spelt})")
    return problems + [f"{count - ROWS_NAMED:,} more of its rows are missing"] * (count > ROWS_NAMED)


def _meaningless(tree: Tree, degrees: Mapping[str, Degrees]) -> Iterator[tuple[str, str]]:
    """Negation needs inputs that work or have failed. A dynamic gate also needs the moment at which each one fails."""
    timeless: dict[str, str] = {}  # for each node, one at or below it that has degrees or rules
    for name in tree.in_use:
        gate = tree.gates.get(name)
        if gate.type is GateType.TS if gate else tree.events[name].degrees is not None:
            timeless[name] = name
        elif gate and (source := next((timeless[child] for child in gate.inputs if child in timeless), None)):
            timeless[name] = source
            if gate.type in DYNAMIC_GATES:
                yield name, f"a dynamic gate ({gate.type}) has no meaning above {source}, which has degrees of failure"
        if gate and gate.type in NEGATING_GATES:
            for child in [child for child in gate.inputs if degrees[child] != BINARY][:1]:
                yield name, f"negation ({gate.type}) has no meaning above {child}, which has degrees of failure"
