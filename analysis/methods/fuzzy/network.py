"""A tree with degrees of failure as a Bayesian network: a variable for each node, and a table for each gate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, product

import numpy as np

from analysis.methods.study import Floats, NotApplicableError
from equipment.trees import Gate, GateType, Tree
from equipment.trees.model import NEGATING_GATES
from equipment.trees.rules import Degrees, node_degrees, rank_of

MEMORY_BUDGET = 512 << 20  # bytes
ROUNDING = 1e-11  # generated rows are rounded to twelve decimals
UNDER_NEGATION = {GateType.NOT: GateType.OR, GateType.NOR: GateType.OR, GateType.NAND: GateType.AND}
States = tuple[Degrees, ...]


class TooEntangledError(NotApplicableError):
    """Exact inference would need more memory than its budget."""

    def __init__(self, budget: int) -> None:
        super().__init__(
            f"The tree is too entangled to solve exactly within the memory budget of {budget / (1 << 20):,.3g} MB. "
            "Share fewer events between branches, split the widest k-of-n gates, or analyse the branches one by one."
        )


@dataclass
class Network:
    """Variables are numbered: the leaves first, then the gates, each after its inputs. The last is the top."""

    leaves: int
    sizes: list[int]
    inputs: list[tuple[int, ...]]
    tables: dict[int, Floats] = field(default_factory=dict)  # an axis for each input, then the gate's own

    @property
    def top(self) -> int:
        return len(self.sizes) - 1

    @cached_property
    def width(self) -> int:
        """The most states that a leaf has. Arrays over the leaves are padded to it."""
        return max(self.sizes[: self.leaves])

    def add(self, inputs: Sequence[int], table: Floats) -> int:
        self.sizes.append(table.shape[-1])
        self.inputs.append(tuple(inputs))
        self.tables[self.top] = table
        return self.top

    def part(self, leaves: Sequence[int], gates: Sequence[int]) -> "Network":
        """These variables alone, numbered anew in this order."""
        part = Network(len(leaves), [self.sizes[leaf] for leaf in leaves], [()] * len(leaves))
        number = {old: new for new, old in enumerate((*leaves, *gates))}
        for gate in gates:
            part.add([number[child] for child in self.inputs[gate]], self.tables[gate])
        return part


class Model:
    """A tree and its network. The leaves are the tree's causes, in their order, and then its house events."""

    def __init__(self, tree: Tree, budget: int = MEMORY_BUDGET) -> None:
        self.tree, self.budget = tree, budget
        self.degrees: Mapping[str, Degrees] = node_degrees(tree)
        self.gates = [name for name in tree.in_use if name in tree.gates]
        houses = [name for name in tree.in_use if name in tree.events and tree.events[name].house is not None]
        self.events = [*tree.causes, *houses]
        self.variables = {name: number for number, name in enumerate(self.events)}
        sizes = [len(self.degrees[name]) for name in self.events]
        self.network = Network(len(sizes), sizes, [()] * len(sizes))
        self._links: dict[tuple[object, ...], tuple[States, Floats]] = {}
        self._bytes = 0
        self._private = {name for name in self.events if len(tree.parents[name]) < 2}  # no sharing at or below these
        for name in self.gates:
            gate = tree.gates[name]
            self.variables[name] = self._rules(gate) if gate.type is GateType.TS else self._boolean(gate, name)
            if len(tree.parents[name]) < 2 and self._private.issuperset(gate.inputs):
                self._private.add(name)

    @property
    def watched(self) -> list[int]:
        """The variables of the gates, or that of the top where it is an event."""
        return [self.variables[name] for name in self.gates or [self.tree.top]]

    @cached_property
    def reversing(self) -> set[str]:
        """The gates at which a worse input can give a better outcome."""
        found = {name for name in self.gates if self.tree.gates[name].type in NEGATING_GATES}
        alike: dict[tuple[int, ...], dict[str, Floats]] = {}
        for name in self.gates:
            if self.tree.gates[name].type is GateType.TS:
                table = self.network.tables[self.variables[name]]
                alike.setdefault(table.shape, {})[name] = table
        for shape, tables in alike.items():
            tails = np.array(list(tables.values()))[..., :0:-1].cumsum(axis=-1)
            steps = [np.diff(tails, axis=axis).reshape(len(tables), -1) for axis in range(1, len(shape))]
            falls = np.hstack(steps).min(axis=1) < -ROUNDING
            found.update(name for name, fall in zip(tables, falls, strict=True) if fall)
        return found

    @cached_property
    def monotone(self) -> set[str]:
        """The nodes with no reversing gate at or below them."""
        found = set(self.events)
        for name in self.gates:
            if name not in self.reversing and found.issuperset(self.tree.gates[name].inputs):
                found.add(name)
        return found

    def _rules(self, gate: Gate) -> int:
        axes = [self.degrees[child] for child in gate.inputs]
        rows = dict(gate.rules)
        try:
            chosen = [rows[given] for given in product(*axes)]
        except KeyError:
            # A run gives a shared event the degrees of all the tables above it. Each takes the next worse that it has.
            listed = [sorted(set(column)) for column in zip(*rows, strict=True)]
            axes = [
                tuple(next((each for each in column if each >= degree), column[-1]) for degree in axis)
                for axis, column in zip(axes, listed, strict=True)
            ]
            chosen = [rows[given] for given in product(*axes)]
        table = np.fromiter(chain.from_iterable(chosen), float).reshape(*map(len, axes), -1)
        table /= table.sum(axis=-1, keepdims=True)
        return self.network.add([self.variables[child] for child in gate.inputs], table)

    def _boolean(self, gate: Gate, name: str) -> int:
        """A chain that takes in one input at a time, so that a wide gate needs no table over all of them at once."""
        inputs = sorted(dict.fromkeys(gate.inputs), key=lambda child: child not in self._private)
        rank = rank_of(Gate(UNDER_NEGATION.get(gate.type, gate.type), gate.inputs, k=gate.k))
        # The k-th greatest of n is also the (n - k + 1)-th least. The chain remembers whichever is fewer.
        keep = 0 if gate.type is GateType.XOR else rank if 2 * rank <= len(inputs) + 1 else rank - len(inputs) - 1
        variable = self.variables[inputs[0]]
        states: States = tuple((degree,) for degree in self.degrees[inputs[0]])
        for place, child in enumerate(inputs[1:], 2):
            states, table = self._link(states, self.degrees[child], keep, place == len(inputs))
            variable = self.network.add((variable, self.variables[child]), table)
        outcomes = tuple(state[0] for state in states)
        if gate.type in UNDER_NEGATION:
            outcomes = tuple(float(not degree) for degree in outcomes)
        elif gate.type is GateType.XOR:
            outcomes = tuple(float(degree > 0) for degree in outcomes)
        if len(inputs) > 1 and outcomes == self.degrees[name]:
            return variable
        return self.network.add((variable,), np.equal.outer(outcomes, self.degrees[name]).astype(float))

    def _link(self, states: States, degrees: Degrees, keep: int, last: bool) -> tuple[States, Floats]:
        key = (states, degrees, keep, last)
        if key not in self._links:
            moves = [_remembered(state, degree, keep, last) for state in states for degree in degrees]
            number = {state: place for place, state in enumerate(sorted(set(moves)))}
            self._bytes += 8 * len(moves) * len(number)
            if self._bytes > self.budget // 4:
                raise TooEntangledError(self.budget)
            table = np.zeros((len(moves), len(number)))
            table[np.arange(len(moves)), [number[move] for move in moves]] = 1
            self._links[key] = tuple(number), table.reshape(len(states), len(degrees), -1)
        return self._links[key]


def _remembered(state: Degrees, degree: float, keep: int, last: bool) -> Degrees:
    """The `keep` greatest degrees so far, the least if it is negative, and the parity of the failures if it is 0."""
    if not keep:
        return (float((state[0] > 0) != (degree > 0)),)
    kept = tuple(sorted((*state, degree), reverse=keep > 0)[: abs(keep)])
    return kept[-1:] if last else kept
