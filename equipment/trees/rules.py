"""Degrees of failure, and the rule tables of T-S gates.

A row is keyed by its inputs' degrees, and holds the probability of each of the gate's own degrees. A single-fault row
has one input failed and all others working. These functions also take a draft, whose inputs may not all exist yet.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.trees.model import DEFAULT_DEGREES, Event, Gate, GateType, Rule, Tree

Degrees = tuple[float, ...]
Rows = Mapping[Degrees, tuple[float, ...]]

BINARY = (0.0, 1.0)
ORDERING_GATES = frozenset({GateType.AND, GateType.OR, GateType.ATLEAST})
MAX_GENERATED_ROWS = 20_000  # nine inputs of three degrees
TOLERANCE = 1e-6
DECIMALS = 12


class SingleFault(NamedTuple):
    input: str
    degree: float
    given: Degrees
    then: tuple[float, ...] | None  # None where the table has no such row
    sentence: str  # "Oil level" is partly failed, and every other input works


def degree_words(degree: float) -> str:
    return {0.0: "working", 0.5: "partly failed", 1.0: "failed"}.get(degree, f"failed to degree {degree:g}")


def row_name(given: Iterable[float]) -> str:
    return f"[{', '.join(f'{degree:.12g}' for degree in given)}]"


def rank_of(gate: Gate) -> int:
    """An AND, OR or k-of-n gate takes the k-th greatest of its inputs' degrees. This is k."""
    return {GateType.OR: 1, GateType.AND: len(set(gate.inputs))}.get(gate.type, gate.k or 1)


def node_degrees(tree: Tree) -> dict[str, Degrees]:
    """The degrees that each gate and event can take, from 0 up.

    An event with a plain value works or has failed. One with no value yet has the degrees that the rules above it name.
    """
    order = tree.bottom_up([*tree.gates, *tree.events])
    named = {} if all(event.has_value for event in tree.events.values()) else degrees_under_rules(tree, order)
    found: dict[str, Degrees] = {}
    for name in order:
        gate, event = tree.gates.get(name), tree.events.get(name)
        if gate and gate.type is GateType.TS:
            found[name] = gate.degrees
        elif gate and gate.type in ORDERING_GATES and gate.inputs:
            below = [found.get(child, BINARY) for child in dict.fromkeys(gate.inputs)]
            worst = sorted((max(each, default=0) for each in below), reverse=True)[: max(rank_of(gate), 1)][-1]
            found[name] = tuple(sorted({degree for each in below for degree in each if degree <= worst}))
        elif event and event.degrees:
            found[name] = (0.0, *sorted(event.degrees))
        elif event and not event.has_value and name in named:
            found[name] = (0.0, *sorted(named[name]))
        else:
            found[name] = BINARY
    return found


def degrees_under_rules(tree: Tree, bottom_up: Sequence[str]) -> dict[str, set[float]]:
    """For each of these nodes that is below a T-S gate, the failed degrees that the rules above it tell apart.

    What also stands below a negating or a dynamic gate is left out, as it can only work or fail.
    """
    named: dict[str, set[float]] = {}
    plain: set[str] = set()
    for name in reversed(bottom_up):
        if (gate := tree.gates.get(name)) is None:
            continue
        if gate.type is GateType.TS:
            for child, column in zip(gate.inputs, _listed(gate), strict=True):
                named.setdefault(child, set()).update(column - {0})
        elif name in plain or gate.type not in ORDERING_GATES:
            plain.update(gate.inputs)
        elif name in named:
            for child in gate.inputs:
                named.setdefault(child, set()).update(named[name])
    return {name: failed or set(DEFAULT_DEGREES[1:]) for name, failed in named.items() if name not in plain}


def _listed(gate: Gate) -> list[set[float]]:
    listed = list(zip(*rows_of(gate), strict=True)) or [()] * len(gate.inputs)
    return [{degree for degree in set(column) if 0 <= degree <= 1} for column in listed]


def rows_of(gate: Gate) -> dict[Degrees, tuple[float, ...]]:
    """The gate's rows by their inputs' degrees, without any of the wrong length."""
    inputs, degrees = len(gate.inputs), len(gate.degrees)
    return {given: then for given, then in gate.rules if len(given) == inputs and len(then) == degrees}


def columns(gate: Gate, degrees: Mapping[str, Degrees]) -> list[Degrees]:
    """The degrees that the table must cover for each input: those it can take, and any more that the table names."""
    pairs = zip(gate.inputs, _listed(gate), strict=True)
    return [tuple(sorted({0.0, *degrees.get(child, BINARY), *listed})) for child, listed in pairs]


def single_faults(tree: Tree, name: str, degrees: Mapping[str, Degrees] | None = None) -> list[SingleFault]:
    """The rows to ask a person for, input by input. Who asks for many gates passes `node_degrees` along."""
    gate = tree.gates[name]
    rows = rows_of(gate)
    others = {1: "", 2: ", and the other input works"}.get(len(gate.inputs), ", and every other input works")
    faults = []
    for place, (child, column) in enumerate(
        zip(gate.inputs, columns(gate, degrees or node_degrees(tree)), strict=True)
    ):
        for degree in column[1:]:
            given = _alone(place, degree, len(gate.inputs))
            sentence = f"“{tree.label(child)}” is {degree_words(degree)}{others}"
            faults.append(SingleFault(child, degree, given, rows.get(given), sentence))
    return faults


def _alone(place: int, degree: float, count: int) -> Degrees:
    return (0.0,) * place + (degree,) + (0.0,) * (count - place - 1)


def noisy_max(effects: Iterable[Sequence[float]], leak: Sequence[float]) -> tuple[float, ...]:
    """The gate's degree when each fault acts on its own and the worst effect wins (Díez's noisy-MAX).

    With C_i the cumulative form of a single-fault row and L that of the row with no fault, which each C_i holds once:
    P(gate <= y) = L(y) x product of C_i(y) / L(y).
    """
    base = list(accumulate(leak))
    at_most = base
    for effect in effects:
        steps = zip(at_most, accumulate(effect), base, strict=True)
        at_most = [so_far * min(own / floor, 1) if floor else 0 for so_far, own, floor in steps]
    at_most = [round(min(value, 1), DECIMALS) for value in accumulate([0.0, *at_most[:-1], 1.0], max)]
    return tuple(round(upper - lower, DECIMALS) + 0.0 for lower, upper in pairwise(at_most))


def generated_rows(tree: Tree, name: str, singles: Rows | None = None) -> dict[Degrees, tuple[float, ...]]:
    """The whole table by noisy-MAX, from these single-fault rows and then the gate's own.

    Where neither has the row, the fault passes its degree on, as under an OR.
    """
    gate = tree.gates[name]
    stated = {**rows_of(gate), **(singles or {})}
    known = {given: then for given, then in stated.items() if _faults(given) <= 1}
    return _filled(tree.label(name), gate, columns(gate, node_degrees(tree)), known)


def overruled_rows(tree: Tree, name: str) -> dict[Degrees, tuple[float, ...]]:
    """The rows that differ from what noisy-MAX makes of the gate's single-fault rows."""
    generated = generated_rows(tree, name)
    rows = rows_of(tree.gates[name])
    return {given: then for given, then in rows.items() if not same_row(then, generated.get(given, then))}


def same_row(first: Sequence[float], second: Sequence[float]) -> bool:
    return all(abs(one - other) <= 1e-9 for one, other in zip(first, second, strict=True))


def with_rows(tree: Tree, name: str, rows: Rows) -> Tree:
    """The tree with this as the gate's whole table."""
    rules = tuple(Rule(given, tuple(then)) for given, then in sorted(rows.items()))
    return replace(tree, gates={**tree.gates, name: replace(tree.gates[name], rules=rules)})


def with_single_faults(tree: Tree, name: str, singles: Rows) -> Tree:
    """The tree with these single-fault rows, and the other rows generated anew but for those that were overruled."""
    return with_rows(tree, name, {**generated_rows(tree, name, singles), **overruled_rows(tree, name), **singles})


def _faults(given: Degrees) -> int:
    return sum(degree > 0 for degree in given)


def _filled(label: str, gate: Gate, axes: Sequence[Degrees], known: Rows) -> dict[Degrees, tuple[float, ...]]:
    """Every row. A new one builds on the known row for as many of its faults as the table has met before."""
    if (count := math.prod(map(len, axes))) > MAX_GENERATED_ROWS:
        raise InputError(
            f"{label}: its table would have {count:,} rows, and at most {MAX_GENERATED_ROWS:,} can be generated. "
            "Put some of its inputs under a gate of their own."
        )
    size = len(axes)
    leak = known.get((0.0,) * size) or _certain(gate.degrees, 0)
    alone = {(place, degree): _alone(place, degree, size) for place, axis in enumerate(axes) for degree in axis[1:]}
    effects = {key: known.get(given) or _certain(gate.degrees, key[1]) for key, given in alone.items()}
    rows = {}
    for given in product(*axes):
        if given in known:
            rows[given] = known[given]
            continue
        faults = [(place, degree) for place, degree in enumerate(given) if degree]
        met = tuple(degree if degree and alone[place, degree] in known else 0.0 for place, degree in enumerate(given))
        if any(met) and met in known:
            rows[given] = noisy_max([known[met], *(effects[key] for key in faults if not met[key[0]])], leak)
        else:
            rows[given] = noisy_max(map(effects.__getitem__, faults), leak)
    return rows


def _certain(degrees: Degrees, degree: float) -> tuple[float, ...]:
    """The row that is sure of the nearest of `degrees`. A fault stays a fault, and a tie goes to the worse."""
    choices = degrees[:0:-1] if degree and len(degrees) > 1 else degrees[:1]
    nearest = min(choices, key=lambda each: abs(each - degree), default=None)
    return tuple(float(each == nearest) for each in degrees)


def refit(before: Tree, after: Tree) -> Tree:
    """`after`, with every table made to fit its gate again after an edit of `before`.

    Rows follow their inputs when those are renamed or reordered, and go with an input that is removed. New inputs,
    degrees and T-S gates get generated rows. A gate that is no longer a T-S gate loses its table.
    """
    earlier = _earlier_names(before, after)
    gates = dict(after.gates)
    for name, gate in after.gates.items():
        old = before.gates.get(earlier.get(name, name))
        if gate.type is not GateType.TS:
            gates[name] = replace(gate, rules=(), degrees=DEFAULT_DEGREES) if gate.rules else gate
        elif old and old.rules == gate.rules:
            inputs = [earlier.get(child, child) for child in gate.inputs]
            gates[name] = replace(gate, rules=tuple(_realigned(old, inputs, gate.degrees)))
    tree = replace(after, gates=gates)
    were, are = node_degrees(before), node_degrees(tree)
    for name, gate in tree.gates.items():
        if gate.type is GateType.TS and gate.inputs and len(gate.degrees) > 1:
            # Rows for a degree that an input has lost are kept for when it comes back, unless others took its place.
            changes = [(set(were.get(earlier.get(child, child), ())), set(are[child])) for child in gate.inputs]
            gone = [old - new if new - old else set() for old, new in changes]
            rules = (rule for rule in gate.rules if not any(map(set.__contains__, gone, rule.given)))
            kept = replace(gate, rules=tuple(rules))
            axes, rows = columns(kept, are), rows_of(kept)
            if len(rows) != math.prod(map(len, axes)):
                rows = _filled(tree.label(name), kept, axes, rows)
            gates[name] = replace(gate, rules=tuple(Rule(*row) for row in sorted(rows.items())))
    tree = replace(after, gates=gates)
    # An event with no value takes its degrees from the tables, so new rows in one can open gaps in another.
    return tree if node_degrees(tree) == are else refit(tree, tree)


def _earlier_names(before: Tree, after: Tree) -> dict[str, str]:
    """What each renamed node was called: by its id, or else by its place among a gate's inputs."""
    old: dict[str, Gate | Event] = {**before.gates, **before.events}
    new: dict[str, Gate | Event] = {**after.gates, **after.events}
    by_id = {node.id: name for name, node in old.items() if node.id}
    earlier = {name: by_id[node.id] for name, node in new.items() if node.id in by_id}
    renamed = {node: name for name, node in before.gates.items() if name not in new}
    earlier |= {name: renamed[gate] for name, gate in after.gates.items() if name not in old and gate in renamed}
    for name, gate in after.gates.items():
        for was, now in zip(before.inputs(earlier.get(name, name)), gate.inputs, strict=False):
            if was in old and now in new and was not in new and now not in old and not old[was].id:
                earlier.setdefault(now, was)
    return earlier


def _realigned(old: Gate, inputs: Sequence[str], degrees: Degrees) -> Iterator[Rule]:
    removed = set(old.inputs).difference(inputs)
    moves = [_certain(degrees, degree) for degree in old.degrees]
    for given, then in rows_of(old).items():
        by_input = dict(zip(old.inputs, given, strict=True))
        if not any(by_input[child] for child in removed):
            moved = (math.fsum(map(math.prod, zip(then, shares, strict=True))) for shares in zip(*moves, strict=True))
            yield Rule(tuple(by_input.get(child, 0.0) for child in inputs), tuple(moved))


def reversals(gate: Gate, tolerance: float = TOLERANCE) -> Iterator[tuple[Degrees, Degrees]]:
    """Pairs of rows where the second has one input a step worse, yet makes some degree or worse less likely."""
    tails = {given: list(accumulate(reversed(then[1:]))) for given, then in rows_of(gate).items()}
    steps = [dict(pairwise(axis)) for axis in map(sorted, _listed(gate))]
    for given, tail in tails.items():
        for place, step in enumerate(steps):
            if given[place] in step:
                worse = (*given[:place], step[given[place]], *given[place + 1 :])
                if any(then < now - tolerance for now, then in zip(tail, tails.get(worse, tail), strict=True)):
                    yield given, worse


def reversal_warning(tree: Tree, name: str) -> str | None:
    """The warning for a table in which a worse input gives a better outcome."""
    gate = tree.gates[name]
    if not (found := list(reversals(gate))):
        return None
    better, worse = found[0]
    child = next(child for child, one, other in zip(gate.inputs, better, worse, strict=True) if one != other)
    more = f" The table has {len(found):,} such pairs of rows." if len(found) > 1 else ""
    return (
        f"{tree.label(name)}: a worse input gives a better outcome. {tree.label(child)} is worse in the row for "
        f"{row_name(worse)} than in the row for {row_name(better)}, yet the gate fares better.{more}"
    )
