"""A node of a dynamic tree as a decision diagram over its static events and its blocks' outputs.

Blocks are independent of each other, so at any one time each is a random pattern of failed outputs. The diagram picks
that pattern by a row of independent variables: the first that is true names it, and if none is, no output has failed.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from analysis.methods.dynamic.blocks import cut, enclosing_module
from analysis.methods.dynamic.network import Leaf
from analysis.methods.dynamic.parts import FULL, Effort, Part, SolverCache
from analysis.methods.dynamic.values import chances
from analysis.methods.static.bdd import Diagram, compile_tree
from analysis.methods.static.bdd.build import MAX_NODES
from analysis.methods.static.bdd.circuit import blocks
from analysis.methods.study import Floats, NotApplicableError
from equipment.trees import Event, Gate, GateType, Tree
from equipment.trees.model import NEGATING_GATES


class System:
    """Arrays of *variables* are (2, variables, ...): each one's probability, and its complement."""

    def __init__(
        self,
        cache: SolverCache,
        root: int,
        effort: Effort = FULL,
        whole: bool = False,
        alike: bool = True,
        max_nodes: int = MAX_NODES,
    ) -> None:
        """With `whole`, all that is below the root makes one block. Unless `alike`, like parts may differ later."""
        self.cache, self._max_nodes = cache, max_nodes
        joined = [[root]] if whole else []
        while True:
            self.cut = cut(cache.network, root, joined)
            self.parts = [Part(cache, block, effort, alike) for block in self.cut.blocks]
            unsolved = [part.block for part in self.parts if part.is_joint and not part.chain]
            if not unsolved:
                break
            for block in unsolved:
                if not (module := enclosing_module(cache.network, self.cut, block)):
                    raise NotApplicableError(
                        "A negating gate reads several gates of a dynamic module with no small, exact Markov chain."
                    )
                joined.append(module)
        leaves = [index for index, node in self.cut.static.items() if not node.inputs and node.type is not Leaf.INERT]
        self._leaves, self.leaves = leaves, [self.cut.static[index] for index in leaves]
        self.rows = [cache.network.row_of[index] for index in leaves]  # of the first variables' values
        ends = np.cumsum([len(leaves), *(len(part.patterns) - 1 for part in self.parts)]).tolist()
        self.variables_of = [slice(*ends[place : place + 2]) for place in range(len(self.parts))]
        self.is_coherent = not any(node.type in NEGATING_GATES for node in self.cut.static.values())

    @cached_property
    def diagram(self) -> Diagram:
        return self.compile([self.cut.root])

    def compile(self, outputs: Sequence[int]) -> Diagram:
        """The diagram of these static nodes and blocks' outputs."""
        events = {str(index): Event() for index in self._leaves}
        gates = {}
        for index, node in self.cut.static.items():
            if isinstance(node.type, GateType):
                gates[str(index)] = Gate(node.type, tuple(map(str, node.inputs)), k=node.k or None)
            elif node.type is Leaf.INERT:
                events[str(index)] = Event(house=False)
        for part in self.parts:
            variables, decoder = _decoder(part)
            events |= dict.fromkeys(variables, Event())
            gates |= decoder
        return compile_tree(Tree(str(self.cut.root), gates, events), [str(index) for index in outputs], self._max_nodes)

    def variables(self, values: Floats, times: Floats, of_parts: Sequence[Floats]) -> Floats:
        """(2, variables, cases x times), from all the values and from each part's (patterns, cases x times)."""
        return np.concatenate([self.static_chances(values, times), *map(picks, of_parts)], axis=1)

    def static_chances(self, values: Floats, times: Floats) -> Floats:
        return chances(self.leaves, values[self.rows], times).reshape(2, len(self.rows), values.shape[1] * len(times))

    def over_time(self, values: Floats, times: Floats, side: int) -> Floats:
        """The variables at each time, for one case."""
        of_parts = self.cache.over_time(self.parts, values, times, side)
        return self.variables(values[:, None], times, of_parts)

    def names_of(self, part: Part) -> list[str]:
        """What the tree calls a part's outputs. One that has no name stands for its inputs."""
        name_of, nodes = self.cache.network.name_of, self.cut.nodes
        named = [at for index in part.block.outputs for at in ([index] if index in name_of else nodes[index].inputs)]
        return [name_of[index] for index in named if index in name_of]

    def resting_on(self, parts: Sequence[Part]) -> set[int]:
        """These parts' outputs, and the static gates above them."""
        found = {output for part in parts for output in part.block.outputs}
        for index, node in self.cut.static.items() if found else ():
            if not found.isdisjoint(node.inputs):
                found.add(index)
        return found

    def worth(self, variables: Floats, place: int) -> Floats:
        """How much likelier each of a part's patterns makes the root than its last does, (patterns, cases)."""
        rows, count = self.variables_of[place], len(self.parts[place].patterns)
        given = np.tile(variables, count)
        given[:, rows] = picks(np.eye(count)).repeat(variables.shape[2], axis=2)
        root = evaluate(self.diagram, given)[0, 0].reshape(count, -1)
        return root - root[-1]


def picks(patterns: Floats) -> Floats:
    """The variables that pick among patterns of these probabilities: each one's share of itself and those after it."""
    tails = np.cumsum(patterns[::-1], axis=0)[::-1]
    found = np.stack([patterns[:-1], tails[1:]])
    return np.divide(found, tails[:-1], out=np.full(found.shape, 0.5), where=tails[:-1] > 0)


def _decoder(part: Part) -> tuple[list[str], dict[str, Gate]]:
    """The names of a part's variables, and the gates that make its outputs of them."""
    outputs = [str(index) for index in part.block.outputs]
    if not part.is_joint:
        return outputs, {}
    variables = [f"{outputs[0]}:{place}" for place in range(len(part.patterns) - 1)]
    gates = {}
    for place, name in enumerate(variables):
        gates[f"not {name}"] = Gate(GateType.NOT, (name,))
        gates[f"is {name}"] = Gate(GateType.AND, (*(f"not {earlier}" for earlier in variables[:place]), name))
    for output, failed in zip(outputs, part.patterns[:-1].T, strict=True):
        gates[output] = Gate(
            GateType.OR, tuple(f"is {name}" for name, fails in zip(variables, failed, strict=True) if fails)
        )
    return variables, gates


def evaluate(diagram: Diagram, variables: Floats) -> Floats:
    """The outputs' probabilities and their complements, (2, outputs, cases), each with its own relative accuracy."""
    found = np.empty((2, len(diagram.outputs), variables.shape[2]))
    negated = diagram.negated.astype(np.intp)
    for block in blocks(variables.shape[2], 2 * diagram.rows):
        table = diagram.table(variables[0, :, block])
        table[1, diagram.event_rows] = variables[1, :, block]
        for part in diagram.parts:
            part.store(table, part.circuit.evaluate(part.gather(table)))
        found[:, :, block] = table[negated, diagram.outputs], table[1 - negated, diagram.outputs]
    return np.minimum(found, 1)
