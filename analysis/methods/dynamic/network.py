"""A dynamic tree as numbered nodes, with every dependency that can be static turned into static gates.

A node is *timed* if the moment of its failure matters, and not only whether it has failed: it lies below a dynamic
gate, waits on standby, or triggers such a node. Only timed nodes need a Markov chain.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from equipment.trees import Event, GateType, Quantity, Tree, Weibull
from equipment.trees.dynamic_wiring import counted_inputs, sequences_with_output, standby
from equipment.trees.model import DEPENDENCY_GATES, SIDE_GATES

NONE = -1
RESTRICTIONS = (GateType.SEQ, GateType.MUTEX)
ORDERED = (GateType.PAND, GateType.POR, GateType.SPARE, *RESTRICTIONS)


class Leaf(Enum):
    RATE = "rate"
    LIFE = "life"  # Weibull
    COIN = "coin"  # tossed once: when its trigger fails, or at the start if it has none
    INERT = "inert"  # fails only through a dependency


class Node(NamedTuple):
    type: GateType | Leaf
    inputs: tuple[int, ...] = ()
    k: int = 0
    triggers: tuple[int, ...] = ()
    unit: int = NONE  # the spare gate's input that must be taken into use before this node runs
    dormancy: float = 1.0
    life: Weibull | None = None


def post_order(roots: Iterable[int], below: Callable[[int], Iterable[int]], seen: set[int] | None = None) -> list[int]:
    """What the roots reach, each after what it reaches unless they lie on a cycle. Skips and adds to `seen`."""
    seen = set() if seen is None else seen
    order = []
    stack = [(NONE, iter(roots))]
    while stack:
        for node in stack[-1][1]:
            if node not in seen:
                seen.add(node)
                stack.append((node, iter(below(node))))
                break
        else:
            order.append(stack.pop()[0])
    return order[:-1]


def parents_of(nodes: Sequence[Node]) -> list[list[int]]:
    parents: list[list[int]] = [[] for _ in nodes]
    for index, node in enumerate(nodes):
        for child in node.inputs:
            parents[child].append(index)
    return parents


class Network:
    """Each leaf that can fail by itself has a *row* in the arrays of values. The tree's causes have the first rows."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.names = list(tree.in_use)  # of the first nodes; the rest are made here
        self.node_of = {name: index for index, name in enumerate(self.names)}
        self.events: list[Event] = [tree.events[name] for name in tree.causes]  # by row
        self.row_of: dict[int, int] = {self.node_of[name]: row for row, name in enumerate(tree.causes)}
        self.standby = standby(tree)
        self.nodes = [self._node(name) for name in self.names]
        self._add_side_gates()
        self._find_timed()
        if self._lift_common_causes():
            self._find_timed()
        self._toss_stated_probabilities()
        self._make_dependencies_static()
        self.name_of = {index: name for name, index in self.node_of.items()}

    def influences(self, index: int) -> tuple[int, ...]:
        """The nodes that must be followed to know when this one fails."""
        node = self.nodes[index]
        return (*node.inputs, *node.triggers, *self._ties.get(index, ()))

    def add(self, node: Node, event: Event | None = None) -> int:
        self.nodes.append(node)
        if event:
            self._give_row(len(self.nodes) - 1, event)
        return len(self.nodes) - 1

    def _give_row(self, index: int, event: Event) -> None:
        self.row_of[index] = len(self.events)
        self.events.append(event)

    def _node(self, name: str) -> Node:
        unit = self.node_of.get(self.standby.unit_of.get(name, ""), NONE)
        own = unit if unit == self.node_of[name] else NONE
        if gate := self.tree.gates.get(name):
            if gate.type in DEPENDENCY_GATES:
                return Node(Leaf.INERT)
            inputs = tuple(self.node_of[child] for child in counted_inputs(self.tree, name))
            return Node(gate.type, inputs, gate.k or 0, unit=unit if gate.type is GateType.SPARE else own)
        event = self.tree.events[name]
        if event.house is not None:
            self._give_row(self.node_of[name], Event(probability=Quantity.point(float(event.house))))
        if event.rate or event.weibull:
            slowed = unit != NONE and event.dormancy != 1
            form = Leaf.LIFE if event.weibull else Leaf.RATE
            return Node(
                form, unit=unit if slowed else own, dormancy=event.dormancy if slowed else 1, life=event.weibull
            )
        return Node(Leaf.COIN, unit=own)

    def _add_side_gates(self) -> None:
        with_output = sequences_with_output(self.tree)
        triggers: dict[int, dict[int, None]] = {}
        for index, name in enumerate(self.names):
            gate = self.tree.gates.get(name)
            if not gate or gate.type not in SIDE_GATES:
                continue
            if name in with_output:
                self.add(Node(GateType.SEQ, self.nodes[index].inputs))
                self.nodes[index] = self.nodes[index]._replace(type=GateType.AND)
            elif gate.type in DEPENDENCY_GATES:
                trigger, *dependants = (self.node_of[child] for child in gate.inputs)
                if gate.probability not in (None, 1):
                    chance = Event(probability=Quantity.point(gate.probability or 0))
                    trigger = self.add(Node(Leaf.COIN, triggers=(trigger,)), chance)
                for dependant in dependants:
                    triggers.setdefault(dependant, {})[trigger] = None
        for index, found in triggers.items():
            if self.nodes[index].type is Leaf.COIN:
                found[self._move_chance(index)] = None
            self.nodes[index] = self.nodes[index]._replace(triggers=tuple(found))

    def _move_chance(self, index: int) -> int:
        """Hand an event's probability to a new coin, which is to trigger it."""
        coin = self.add(Node(Leaf.COIN))
        self.row_of[coin] = self.row_of.pop(index)
        self.nodes[index] = self.nodes[index]._replace(type=Leaf.INERT)
        return coin

    def _toss_stated_probabilities(self) -> None:
        """Events that have failed from the start fail one by one, as dependants do, so each needs a coin."""
        for index in sorted(self.timed):
            if index < len(self.names) and self.nodes[index].type is Leaf.COIN:
                self.timed.add(coin := self._move_chance(index))
                self.nodes[index] = self.nodes[index]._replace(triggers=(coin,))

    def _find_timed(self) -> None:
        self._ties = self._find_ties()
        seeds = [index for index, node in enumerate(self.nodes) if node.type in ORDERED or node.unit != NONE]
        self.timed = set(post_order(seeds, self.influences))

    def _lift_common_causes(self) -> bool:
        """A trigger that fails every input of a lone spare gate fails the gate, so it can stand beside it in an OR.

        That keeps one power supply from tying many standby pairs into one chain. Returns whether any was moved.
        """
        nodes, count = self.nodes, len(self.nodes)
        uses = Counter(other for node in nodes for other in (*node.inputs, *node.triggers))
        below_timed = {other for index in self.timed for other in (*nodes[index].inputs, *nodes[index].triggers)}
        for index, node in enumerate(nodes[:count]):
            if node.type is not GateType.SPARE or node.unit != NONE or index in below_timed:
                continue
            if any(uses[child] > 1 for child in node.inputs):
                continue
            common = set.intersection(*(set(nodes[child].triggers) for child in node.inputs))
            if lifted := sorted(trigger for trigger in common if uses[trigger] > len(node.inputs)):
                for child in node.inputs:
                    kept = tuple(trigger for trigger in nodes[child].triggers if trigger not in lifted)
                    nodes[child] = nodes[child]._replace(triggers=kept)
                nodes[index] = Node(GateType.OR, (self.add(node), self.add(Node(Leaf.INERT, triggers=tuple(lifted)))))
        return len(nodes) > count

    def _find_ties(self) -> dict[int, list[int]]:
        """Influences that come from above: restrictions, rivals for a spare, and the gates that start a unit."""
        ties: dict[int, list[int]] = {}
        parents = parents_of(self.nodes)

        def owners(child: int) -> list[int]:
            return [parent for parent in parents[child] if self.nodes[parent].type is GateType.SPARE]

        for index, node in enumerate(self.nodes):
            if node.unit != NONE:
                ties.setdefault(index, []).extend(owners(node.unit))
            if node.type is GateType.SPARE:
                ties.setdefault(index, []).extend({rival for child in node.inputs for rival in owners(child)})
            if node.type in RESTRICTIONS:
                for held in post_order(node.inputs, lambda below: self.nodes[below].inputs):
                    ties.setdefault(held, []).append(index)
        return ties

    def _make_dependencies_static(self) -> None:
        """A dependant that is not timed has failed if it or its trigger has. Cycles are unrolled to a fixed point."""
        if all(index in self.timed for index, node in enumerate(self.nodes) if node.triggers):
            return
        static = [index for index in range(len(self.nodes)) if index not in self.timed]
        status = {index: index for index in self.timed}
        never = self.add(Node(Leaf.INERT))
        for cycle in _cycles(static, self.influences, self.timed):
            place = {index: at for at, index in enumerate(cycle)}
            read_early = {
                below for index in cycle for below in self.influences(index) if place.get(below, -1) > place[index]
            }
            for _ in range(len(read_early) + 1):
                for index in cycle:
                    node = self.nodes[index]
                    below = tuple(status.get(other, never) for other in node.inputs or node.triggers)
                    if node.triggers:
                        joined = GateType.AND if node.type is Leaf.COIN else GateType.OR
                        status[index] = self.add(Node(joined, (index, *below)))
                    else:
                        status[index] = index if below == node.inputs else self.add(node._replace(inputs=below))
        for index in static:
            self.nodes[index] = self.nodes[index]._replace(triggers=())
        self.node_of = {name: status[index] for name, index in self.node_of.items()}


def _cycles(nodes: list[int], below: Callable[[int], Iterable[int]], outside: set[int]) -> list[list[int]]:
    """The strongly connected groups, each after those that it reaches (Kosaraju's two walks)."""
    order = post_order(nodes, below, set(outside))
    place = {index: at for at, index in enumerate(order)}
    above: dict[int, list[int]] = {index: [] for index in order}
    for index in order:
        for other in below(index):
            above.get(other, []).append(index)
    seen: set[int] = set()
    groups = [post_order([index], above.__getitem__, seen) for index in reversed(order)]
    return [sorted(group, key=place.__getitem__) for group in reversed(groups) if group]
