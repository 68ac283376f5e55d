"""Universal grey numbers: every event and gate in grey form, by the four operations alone.

A grey number (x, [u, v]) stands for the interval from x u to x v, and [a, b] becomes (b, [a / b, 1]). Its operations:

    (x, [u, v]) + (y, [s, t]) = (x + y, [(x u + y s) / (x + y), (x v + y t) / (x + y)]), and likewise for -
    (x, [u, v]) * (y, [s, t]) = (x y, [u s, v t]), and likewise for /

They carry x u and x v through the same formula, so all forms of a formula give one answer. That leaves us free to
choose the forms that subtract nothing, and so keep the digits of tiny probabilities.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from analysis.methods.results import Result
from analysis.methods.results.static import GreyNumber
from analysis.methods.static.bdd import Diagram, TooLargeError, diagram_of
from analysis.methods.static.plain_intervals import plain_interval
from analysis.methods.static.probability import gate_diagram, gates_below_top, stated_ranges
from analysis.methods.study import Bounds, Floats, NotApplicableError, Study
from equipment.trees import Gate, GateType, Tree
from equipment.trees.wording import some


@dataclass(frozen=True)
class Grey:
    """Holds x u and x v rather than u and v, which have no value where x is 0, as in [0, 0] or 1 - 1.

    The three may be arrays, which are then worked on together.
    """

    observed: Any
    first: Any
    second: Any

    @classmethod
    def of(cls, low: float | Floats, high: float | Floats) -> "Grey":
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

    def _with(self, operation: Callable[[Any, Any], Any], other: "Grey") -> "Grey":
        return Grey(*map(operation, self.parts, other.parts))

    @property
    def parts(self) -> tuple[Any, Any, Any]:
        return self.observed, self.first, self.second


ZERO, ONE = Grey.of(0.0, 0.0), Grey.of(1.0, 1.0)


class Chance(NamedTuple):
    """The probabilities that something happens and that it does not."""

    yes: Grey
    no: Grey

    def opposite(self) -> "Chance":
        return Chance(self.no, self.yes)

    def choose(self, then: "Chance", otherwise: "Chance") -> "Chance":
        """Shannon's expansion, on something that is independent of both outcomes."""
        return Chance(self.yes * then.yes + self.no * otherwise.yes, self.yes * then.no + self.no * otherwise.no)


NEVER, ALWAYS = Chance(ZERO, ONE), Chance(ONE, ZERO)


def grey(study: Study) -> Result:
    """The top, every gate and every event of a static tree as grey numbers.

    A gate whose inputs are independent is worked out from theirs. One whose inputs share an event is worked out on
    its decision diagram, so that the event counts once.

    Args:
        study: A static tree whose events all have values.

    Source:
        "Fault Tree Interval Analysis of Complex Systems Based on Universal Grey Operation", Complexity (2019),
        equations 3 to 6.

    Example:
        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["a", "b"]}}
        >>> events = {"a": {"probability": [0.1, 0.3]}, "b": {"probability": 0.2}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["grey"])
        >>> round(result["grey"]["observed"], 4), [round(ratio, 4) for ratio in result["grey"]["ratios"]]
        (0.44, [0.6364, 1.0])
    """
    tree = study.tree
    low, high = study.shared(stated_ranges)
    try:
        diagram = diagram_of(study)
    except TooLargeError as error:
        raise NotApplicableError(f"grey numbers need the top's exact expression, and {error}") from error
    numbers = _numbers(study, diagram, low, high)
    holds = np.array_equal(low, high) or all(part.circuit.monotone for part in diagram.parts)
    if not holds:
        study.warn("The tree has negation, so the grey range need not hold the top's true range.")
    missing = [tree.label(name) for name in tree.in_use if name not in numbers]
    if missing:
        study.warn(f"To bound the work, these gates have no grey number: {some(missing)}.")
    top, plain = _written(numbers[tree.top]), plain_interval(tree, low, high)
    return {
        "grey": {
            "probability": top["probability"],
            "bounds": Bounds.EXACT if holds else Bounds.ESTIMATE,
            "observed": top["observed"],
            "ratios": top["ratios"],
            "plain_interval": [plain.low, plain.high],
            "events": {name: _written(numbers[name]) for name in tree.events if name in numbers},
            "gates": {name: _written(numbers[name]) for name in tree.gates if name in numbers},
        }
    }


def _written(number: Grey) -> GreyNumber:
    ratios = list(number.ratios) if number.ratios else None
    return {"probability": [min(end, 1.0) for end in number.interval], "observed": number.observed, "ratios": ratios}


def _numbers(study: Study, top: Diagram, low: Floats, high: Floats) -> dict[str, Grey]:
    tree, events = study.tree, Grey.of(low, high)
    known = {name: Chance(each, ONE - each) for name, each in zip(tree.causes, _split(events), strict=True)}
    shared = _with_shared_inputs(tree)
    diagram = study.shared(gate_diagram) if shared - {tree.top} else None
    if diagram:
        solved = zip(gates_below_top(tree), _on_diagram(diagram, events), strict=True)
        known |= {name: chance for name, chance in solved if name in shared}
    for name in tree.in_use:
        if name in known or name in shared:
            continue
        if name in tree.events:
            known[name] = ALWAYS if tree.events[name].house else NEVER
        elif all(child in known for child in tree.inputs(name)):
            known[name] = _through(tree.gates[name], [known[child] for child in tree.inputs(name)])
    if tree.top not in known:
        known[tree.top] = _on_diagram(top, events)[0]
    return {name: chance.yes for name, chance in known.items()}


def _with_shared_inputs(tree: Tree) -> set[str]:
    """The gates that reach some node through two of their inputs."""
    repeated = [name for name in tree.in_use if len(tree.parents[name]) > 1]
    below = {name: 1 << place for place, name in enumerate(repeated)}  # as bits
    found = set()
    for name in tree.in_use:
        inputs, reached = tree.inputs(name), 0
        overlaps = len(set(inputs)) < len(inputs)
        for child in inputs:
            overlaps |= bool(reached & below[child])
            reached |= below[child]
        below[name] = below.get(name, 0) | reached
        if overlaps:
            found.add(name)
    return found


def _through(gate: Gate, inputs: Sequence[Chance]) -> Chance:
    """From independent inputs. The OR is a + (1 - a) b, which is the paper's 1 - (1 - a)(1 - b)."""
    match gate.type:
        case GateType.AND | GateType.NAND | GateType.NOT:
            found = reduce(lambda a, b: a.choose(b, NEVER), inputs)
        case GateType.OR | GateType.NOR:
            found = reduce(lambda a, b: a.choose(ALWAYS, b), inputs)
        case GateType.XOR:
            found = reduce(lambda a, b: a.choose(b.opposite(), b), inputs)
        case _:
            found = _at_least(gate.k or 0, inputs)
    return found.opposite() if gate.type in (GateType.NAND, GateType.NOT, GateType.NOR) else found


def _at_least(k: int, inputs: Sequence[Chance]) -> Chance:
    table = np.zeros((2, 3, k + 1))  # for each count from 0 to k, the chance of at least so many
    table[0, :, 0], table[1, :, 1:] = 1, 1
    for each in inputs:
        table[..., 1:] = _packed(each.choose(_chance(table[..., :-1]), _chance(table[..., 1:])))
    return _chance(table[..., k].tolist())


def _on_diagram(diagram: Diagram, events: Grey) -> list[Chance]:
    """Each output's chance. A node of a diagram chooses between its two children by its variable."""
    table = np.zeros((2, 3, diagram.rows))
    table[1] = 1
    table[..., diagram.event_rows] = _packed(Chance(events, ONE - events))
    for part in diagram.parts:
        nodes = np.empty((3, part.circuit.size, part.inputs.shape[1]))
        for side, (if_false, if_true) in enumerate([(0, 1), (1, 0)]):  # yes and no take turns, to halve the memory
            nodes[:, 0], nodes[:, 1] = if_false, if_true
            for variable, rows, (then, otherwise) in part.circuit.levels:
                given = _chance(table[..., part.inputs[variable]])
                nodes[:, rows] = (given.yes * Grey(*nodes[:, then]) + given.no * Grey(*nodes[:, otherwise])).parts
            table[side][:, part.outputs] = nodes[:, part.circuit.roots]
    chances = [_chance(table[..., row].tolist()) for row in diagram.outputs]
    return [each.opposite() if negated else each for each, negated in zip(chances, diagram.negated, strict=True)]


def _chance(values: Any) -> Chance:
    """From (2, 3, ...): yes and no, and the three parts of each."""
    return Chance(Grey(*values[0]), Grey(*values[1]))


def _packed(chance: Chance) -> Floats:
    return np.array([chance.yes.parts, chance.no.parts])


def _split(numbers: Grey) -> list[Grey]:
    return [Grey(*parts) for parts in np.array(numbers.parts).T.tolist()]
