"""Degrees of failure: which ones a node has, and the rows of a T-S gate that experts are asked for."""

import math
from collections.abc import Sequence

from equipment.trees import Gate, GateType, Tree
from surveys.judgment.intervals import weights_of

FAILED = 1.0


def failed_degrees(tree: Tree) -> dict[str, list[float]]:
    """For each cause, the degrees that it states or that rules above it tell apart. A plain event has only 1."""
    above: dict[str, set[float]] = {}
    for name in reversed(tree.in_use):
        for place, child in enumerate(tree.inputs(name)):
            gate = tree.gates[name]
            told = input_degrees(gate, place) if gate.type is GateType.TS else above.get(name, ())
            above.setdefault(child, set()).update(told)
    return {
        name: sorted({*above.get(name, ()), *(tree.events[name].degrees or ())} or {FAILED}) for name in tree.causes
    }


def input_degrees(gate: Gate, place: int) -> list[float]:
    """The failed degrees that a T-S gate's rules give one of its inputs."""
    return sorted({rule.given[place] for rule in gate.rules} - {0})


def pool_rows(rows: Sequence[Sequence[float]], scores: Sequence[float]) -> list[float]:
    """The weighted mean of distributions, which is a distribution too."""
    weights = weights_of(scores)
    columns = zip(*rows, strict=True)
    return [min(math.fsum(share * w for share, w in zip(column, weights, strict=True)), 1.0) for column in columns]


def degree_words(degree: float) -> str:
    return {0: "no fault", 0.5: "a partial fault", 1: "a complete fault"}.get(degree, f"a fault of degree {degree:g}")
