"""Guaranteed bounds on every gate without a decision diagram, for trees too large for one.

Inputs that share no event are independent. Inputs that move the same way with every event are positively associated,
so P(a) P(b) <= P(a and b) <= min(P(a), P(b)) (Esary, Proschan and Walkup, 1967). Any others get Fréchet's bounds.
"""

from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from equipment.trees import Gate, GateType, Tree

ROUNDING = 1e-15  # a subtraction moves each bound outward by this, so that it cannot round a tiny one away
MARKS = 4096  # events share marks beyond this many, which only loosens the bounds


class Bound(NamedTuple):
    low: float
    high: float
    rises: int = 0  # the marks of the events that it may rise with, as bits
    falls: int = 0

    def __invert__(self) -> "Bound":
        return Bound(max(1 - self.high - ROUNDING, 0), min(1 - self.low + ROUNDING, 1), self.falls, self.rises)

    def __and__(self, other: "Bound") -> "Bound":
        agree, oppose = self._relation(other)
        low = max(self.low + other.low - 1 - ROUNDING, 0) if oppose else self.low * other.low
        high = min(self.high, other.high) if agree else self.high * other.high
        return Bound(low, high, self.rises | other.rises, self.falls | other.falls)

    def __or__(self, other: "Bound") -> "Bound":
        agree, oppose = self._relation(other)
        low = max(self.low, other.low) if agree else self.low + (1 - self.low) * other.low
        high = min(self.high + other.high, 1) if oppose else self.high + (1 - self.high) * other.high
        return Bound(low, high, self.rises | other.rises, self.falls | other.falls)

    def _relation(self, other: "Bound") -> tuple[int, int]:
        """The shared events that may move both the same way, and opposite ways."""
        return self.rises & other.rises | self.falls & other.falls, self.rises & other.falls | self.falls & other.rises


def outer_bounds(tree: Tree, known: Mapping[str, tuple[float, float]]) -> dict[str, Bound]:
    """Bounds for the top and all below it. `known` holds the range of every cause, and of any gate that has one."""
    bounds = {name: Bound(*known[name], rises=1 << place % MARKS) for place, name in enumerate(tree.causes)}
    for name in tree.bottom_up():
        if gate := tree.gates.get(name):
            bound = _gate(gate, [bounds[child] for child in dict.fromkeys(gate.inputs)])
            bounds[name] = Bound(*known.get(name, bound[:2]), bound.rises, bound.falls)
        elif (house := tree.events[name].house) is not None:
            bounds[name] = Bound(float(house), float(house))
    return bounds


def _gate(gate: Gate, inputs: list[Bound]) -> Bound:
    match gate.type:
        case GateType.AND:
            return _all(inputs)
        case GateType.OR:
            return _any(inputs)
        case GateType.NOT | GateType.NAND:
            return ~_all(inputs)
        case GateType.NOR:
            return ~_any(inputs)
        case GateType.XOR:
            return reduce(lambda a, b: a & ~b | b & ~a, inputs)
    at_least = [Bound(1.0, 1.0)] + [Bound(0.0, 0.0)] * (gate.k or 0)
    for bound in inputs:
        at_least[1:] = [more | fewer & bound for fewer, more in pairwise(at_least)]
    return at_least[-1]


def _all(inputs: Iterable[Bound]) -> Bound:
    return reduce(Bound.__and__, sorted(inputs, key=lambda bound: bound.high))


def _any(inputs: Iterable[Bound]) -> Bound:
    return reduce(Bound.__or__, sorted(inputs, key=lambda bound: -bound.low))
