"""Universal grey numbers, and the plain interval arithmetic that they are compared with.

A grey number (x, [u, v]) stands for the interval from x u to x v, and [a, b] becomes (b, [a / b, 1]). Its operations:

    (x, [u, v]) + (y, [s, t]) = (x + y, [(x u + y s) / (x + y), (x v + y t) / (x + y)]), and likewise for -
    (x, [u, v]) * (y, [s, t]) = (x y, [u s, v t]), and likewise for /

They carry x u and x v through the same formula, so all forms of a formula give one answer. Plain intervals pair the
worst ends at every step, so they widen whenever a formula names an event twice.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from analysis.methods.static.bdd import TooLargeError, diagram_of
from analysis.methods.static.probability import stated_ranges
from analysis.methods.study import Bounds, Floats, NotApplicableError, Result, Study
from equipment.trees import Gate, GateType, Tree


@dataclass(frozen=True)
class Grey:
    """Holds x u and x v rather than u and v, which have no value where x is 0, as in [0, 0] or 1 - 1."""

    observed: float
    first: float
    second: float

    @classmethod
    def of(cls, low: float, high: float) -> "Grey":
        return cls(high, low, high)

    @property
    def ratios(self) -> tuple[float, float] | None:
        return (self.first / self.observed, self.second / self.observed) if self.observed else None

    @property
    def interval(self) -> tuple[float, float]:
        return min(self.first, self.second), max(self.first, self.second)

    def __add__(self, other: "Grey") -> "Grey":
        return self._with(operator.add, other)

    def __sub__(self, other: "Grey") -> "Grey":
        return self._with(operator.sub, other)

    def __mul__(self, other: "Grey") -> "Grey":
        return self._with(operator.mul, other)

    def __truediv__(self, other: "Grey") -> "Grey":
        return self._with(operator.truediv, other)

    def _with(self, operation: Callable[[float, float], float], other: "Grey") -> "Grey":
        return Grey(
            *map(operation, (self.observed, self.first, self.second), (other.observed, other.first, other.second))
        )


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


def grey(study: Study) -> Result:
    """Grey arithmetic on the top's exact expression, which is that expression at all low ends and at all high ends."""
    low, high = study.shared(stated_ranges)
    try:
        diagram = diagram_of(study)
    except TooLargeError as error:
        raise NotApplicableError(f"grey numbers need the top's exact expression, and {error}") from error
    top = Grey.of(*diagram.probability(np.column_stack([low, high])).tolist())
    holds = np.array_equal(low, high) or all(part.circuit.monotone for part in diagram.parts)
    if not holds:
        study.warn("The tree has negation, so the grey range need not hold the top's true range.")
    plain = plain_interval(study.tree, low, high)
    return {
        "grey": {
            "probability": list(top.interval),
            "bounds": Bounds.EXACT if holds else Bounds.ESTIMATE,
            "observed": top.observed,
            "ratios": top.ratios and list(top.ratios),
            "plain_interval": [plain.low, plain.high],
        }
    }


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
