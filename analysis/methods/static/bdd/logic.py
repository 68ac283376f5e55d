"""A static tree as a graph of three connectives, with constants and repeated gates removed.

A literal is twice a node's number, plus one if it is negated. Node 0 is the constant false, the events follow, and
each gate is listed after its inputs. An OR is a negated AND of negations, so one rule serves both.
"""

from collections.abc import Callable, Collection, Container, Hashable, Iterable, Mapping, Sequence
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


AND = Op.AND  # for inner loops, as looking up a member is slow


class Connective(NamedTuple):
    op: Op
    inputs: tuple[int, ...]  # literals
    k: int = 0

    @property
    def is_table(self) -> bool:
        """Whether elimination takes the gate as one truth table."""
        return self.op is not AND and len(self.inputs) <= MAX_TABLE_INPUTS


class Logic:
    """Gates over `events` events. The methods that add a gate return its literal."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.gates: dict[int, Connective] = {}  # by node, bottom up
        self.outputs: list[int] = []  # the literals whose probability is wanted
        self.unused_node = events + 1  # and all after it
        self._known: dict[Hashable, int] = {}  # the node of each gate, by what makes two gates equal
        self._keys: dict[int, Hashable] = {}  # and the other way round

    def all_of(self, literals: Iterable[int], node: int = 0) -> int:
        """`node` is the number to give the gate if it is new."""
        inputs = dict.fromkeys(literals)
        inputs.pop(TRUE, None)
        for literal in inputs:
            if literal ^ 1 in inputs or literal == FALSE:
                return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        return self._add(Connective(AND, tuple(inputs)), node)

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

    def drop_unused(self) -> "Logic":
        """Forget the gates that no output depends on. No gate may be added afterwards."""
        used = set(self.outputs)
        for node, gate in reversed(list(self.gates.items())):
            if 2 * node in used or 2 * node + 1 in used:
                used.update(gate.inputs)
            else:
                del self.gates[node]
        return self

    def _add(self, gate: Connective, node: int = 0) -> int:
        op, inputs, k = gate
        key = frozenset(inputs) if op is AND else (op, k, *sorted(inputs))
        if key in self._known:
            return 2 * self._known[key]
        if not node:
            node, self.unused_node = self.unused_node, self.unused_node + 1
        self._known[key], self._keys[node], self.gates[node] = node, key, gate
        return 2 * node


# A gate's new inputs, given the logic so far and the gate's node. None drops a gate that nothing will use.
Rule = Callable[["Rewriting", int], Sequence[int] | None]


class Rewriting(Logic):
    """A logic that is made from another, bottom up. Gates keep their numbers, so one that stays costs little."""

    def __init__(self, old: Logic) -> None:
        super().__init__(old.events)
        self.unused_node, self.outputs = old.unused_node, old.outputs
        self._old_gates, self._old_keys = old.gates, old._keys
        self._moved: dict[int, int] = {}

    def applying(self, rule: Rule, nodes: Container[int]) -> Logic:
        """The whole logic, with `rule` applied to these gates."""
        keeps_inputs = self._moved.keys().isdisjoint
        for node, gate in self._old_gates.items():
            key = self._old_keys[node]
            if node in nodes:
                inputs = rule(self, node)
                if inputs is not None:
                    self.put(node, gate, inputs)
            elif keeps_inputs(gate.inputs) and self._known.setdefault(key, node) == node:
                self.gates[node], self._keys[node] = gate, key
            else:
                self.put(node, gate, self.translate(gate.inputs))
        return self.finish()

    def replacing(self, changed: Mapping[int, Sequence[int] | None]) -> Logic:
        """The whole logic, with other inputs for these gates, given in the old literals."""

        def rule(new: Rewriting, node: int) -> Sequence[int] | None:
            inputs = changed[node]
            return None if inputs is None else new.translate(inputs)

        return self.applying(rule, changed)

    def translate(self, literals: Sequence[int]) -> Sequence[int]:
        moved = self._moved
        return literals if moved.keys().isdisjoint(literals) else [moved.get(each, each) for each in literals]

    def put(self, node: int, gate: Connective, inputs: Sequence[int]) -> None:
        """Let a gate of the same kind over these inputs, which are translated already, stand for the old node."""
        if inputs is gate.inputs:
            literal = self._add(gate, node)
        elif gate.op is AND:
            literal = self.all_of(inputs, node)
        else:
            literal = self.differ(*inputs) if gate.op is Op.XOR else self.at_least(gate.k, inputs)
        if literal != 2 * node:
            self._moved[2 * node], self._moved[2 * node + 1] = literal, literal ^ 1

    def finish(self) -> Logic:
        self.outputs = list(self.translate(self.outputs))
        return self.drop_unused()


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
