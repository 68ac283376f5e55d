"""Plain interval arithmetic, gate by gate, which grey numbers are compared with.

It pairs the worst ends at every step, so it widens whenever a formula names an event twice.
"""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from analysis.methods.study import Floats
from equipment.trees import Gate, GateType, Tree


@dataclass(frozen=True)
class Interval:
    low: float
    high: float

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Interval") -> "Interval":
        return Interval(self.low - other.high, self.high - other.low)

    def __mul__(self, other: "Interval") -> "Interval":
        products = [mine * theirs for mine in (self.low, self.high) for theirs in (other.low, other.high)]
        return Interval(min(products), max(products))

    def __truediv__(self, other: "Interval") -> "Interval":
        if other.low <= 0 <= other.high:
            raise ZeroDivisionError("the divisor holds 0")
        return self * Interval(1 / other.high, 1 / other.low)


ONE = Interval(1.0, 1.0)


def plain_interval(tree: Tree, low: Floats, high: Floats) -> Interval:
    """The top's interval by operators, gate by gate. They take inputs as independent, so shared events mislead them."""
    values = dict(zip(tree.causes, map(Interval, low.tolist(), high.tolist()), strict=True))
    for name in tree.bottom_up():
        if gate := tree.gates.get(name):
            values[name] = _gate_operator(gate, [values[child] for child in dict.fromkeys(gate.inputs)])
        elif name not in values:
            values[name] = ONE if tree.events[name].house else Interval(0.0, 0.0)
    return values[tree.top]


def _gate_operator(gate: Gate, inputs: Sequence[Interval]) -> Interval:
    match gate.type:
        case GateType.AND:
            return reduce(operator.mul, inputs)
        case GateType.OR:  # 1 - (1 - a)(1 - b), in a form that keeps the digits of small numbers
            return reduce(lambda a, b: Interval(a.low + (1 - a.low) * b.low, a.high + (1 - a.high) * b.high), inputs)
        case GateType.NOT | GateType.NAND:
            return ONE - reduce(operator.mul, inputs)
        case GateType.NOR:
            return reduce(operator.mul, [ONE - each for each in inputs])
        case GateType.XOR:
            return reduce(lambda a, b: _clipped(a * (ONE - b) + b * (ONE - a)), inputs)
    at_least = np.zeros(((gate.k or 0) + 1, 2))
    at_least[0] = 1
    for ends in np.array([(each.low, each.high) for each in inputs]):
        at_least[1:] = ends * at_least[:-1] + (1 - ends) * at_least[1:]
    return Interval(*at_least[-1].tolist())


def _clipped(interval: Interval) -> Interval:
    return Interval(max(interval.low, 0.0), min(interval.high, 1.0))
