"""A static tree as a graph of three connectives, with constants and repeated gates removed.

A literal is twice a node's number, plus one if it is negated. Node 0 is the constant false, the events follow, and
each gate has a higher number than its inputs. An OR is a negated AND of negations, so one rule serves both.
"""

from collections.abc import Collection, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from analysis.methods.static.bdd import native
from analysis.methods.study import NotApplicableError
from equipment.trees import Gate, GateType, Tree

FALSE, TRUE = 0, 1
MAX_TABLE_INPUTS = 12


class Op(IntEnum):
    AND = native.AND
    ATLEAST = native.ATLEAST
    XOR = native.XOR  # of two inputs


class Connective(NamedTuple):
    op: Op
    inputs: tuple[int, ...]  # literals
    k: int = 0

    @property
    def is_table(self) -> bool:
        """Whether elimination takes the gate as one truth table."""
        return self.op is not Op.AND and len(self.inputs) <= MAX_TABLE_INPUTS


class Logic:
    """Gates over `events` events. The methods that add a gate return its literal."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.gates: dict[int, Connective] = {}  # by node, bottom up
        self.outputs: list[int] = []  # the literals whose probability is wanted
        self._known: dict[tuple[Op, int, frozenset[int] | tuple[int, ...]], int] = {}

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(literals)
        inputs.pop(TRUE, None)
        if FALSE in inputs or not inputs.keys().isdisjoint([literal ^ 1 for literal in inputs]):
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        return self._add(Connective(Op.AND, tuple(inputs)))

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        inputs = tuple(literal for literal in literals if literal > TRUE)
        k -= literals.count(TRUE)
        if not 0 < k <= len(inputs):
            return TRUE if k <= 0 else FALSE
        if k == 1:
            return self.any_of(inputs)
        return self.all_of(inputs) if k == len(inputs) else self._add(Connective(Op.ATLEAST, inputs, k))

    def differ(self, first: int, second: int) -> int:
        negated = (first ^ second) & 1
        first, second = sorted((first & ~1, second & ~1))
        if first in (FALSE, second):
            return first ^ second ^ negated
        return self._add(Connective(Op.XOR, (first, second))) ^ negated

    def like(self, gate: Connective, inputs: Sequence[int]) -> int:
        """A gate of the same kind over other inputs."""
        if gate.op is Op.AND:
            return self.all_of(inputs)
        return self.differ(*inputs) if gate.op is Op.XOR else self.at_least(gate.k, inputs)

    def drop_unused(self) -> "Logic":
        """Forget the gates that no output depends on. No gate may be added afterwards."""
        used = {literal >> 1 for literal in self.outputs}
        for node in reversed(self.gates):
            if node in used:
                used.update([literal >> 1 for literal in self.gates[node].inputs])
        self.gates = {node: gate for node, gate in self.gates.items() if node in used}
        return self

    def _add(self, gate: Connective) -> int:
        key = gate.op, gate.k, frozenset(gate.inputs) if gate.op is Op.AND else tuple(sorted(gate.inputs))
        node = self._known.setdefault(key, self.events + len(self._known) + 1)
        self.gates.setdefault(node, gate)
        return 2 * node


def logic_of(tree: Tree, events: Sequence[str], outputs: Collection[str]) -> Logic:
    """The named nodes of a static tree, as functions of `events`."""
    logic = Logic(len(events))
    literals = {name: 2 * node for node, name in enumerate(events, 1)}
    for name in tree.bottom_up(outputs):
        if gate := tree.gates.get(name):
            literals[name] = _literal(logic, name, gate, [literals[child] for child in gate.inputs])
        elif (house := tree.events[name].house) is not None:
            literals[name] = TRUE if house else FALSE
    logic.outputs = [literals[name] for name in outputs]
    return logic.drop_unused()


def _literal(logic: Logic, name: str, gate: Gate, inputs: list[int]) -> int:
    match gate.type:
        case GateType.OR:
            return logic.any_of(inputs)
        case GateType.AND:
            return logic.all_of(inputs)
        case GateType.NOT | GateType.NAND:
            return logic.all_of(inputs) ^ 1
        case GateType.NOR:
            return logic.any_of(inputs) ^ 1
        case GateType.ATLEAST:
            return logic.at_least(gate.k or 0, inputs)
        case GateType.XOR:
            while len(inputs) > 1:
                inputs = [*map(logic.differ, inputs[::2], inputs[1::2]), *inputs[len(inputs) & ~1 :]]
            return inputs[0]
    raise NotApplicableError(f"{name} is a {gate.type} gate, and this method is for static trees")
