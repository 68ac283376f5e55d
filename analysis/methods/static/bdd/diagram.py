"""A static tree compiled to one decision diagram for each of its modules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.methods.static.bdd.build import MAX_NODES, Race, TooLargeError, smallest_circuit
from analysis.methods.static.bdd.circuit import Circuit, Flags, Indices, blocks
from analysis.methods.static.bdd.formula import Formula, modules_of, resting
from analysis.methods.static.bdd.logic import logic_of
from analysis.methods.static.bdd.native import MAX_EXPORT
from analysis.methods.static.bdd.simplify import simplify
from analysis.methods.study import Floats, NotApplicableError, Study
from equipment.common.garbage import collecting_seldom
from equipment.trees import Tree, TreeKind

MANY_CASES = 2000


@dataclass(frozen=True, eq=False)
class Rows:
    """Where modules of one shape, none above another, stand in the table. They are evaluated as further cases."""

    inputs: Indices  # (variables, modules)
    outputs: Indices  # (roots, modules)

    def gather(self, table: Floats) -> Floats:
        """From (..., rows, cases) to (..., variables, modules x cases)."""
        return table.take(self.inputs, axis=-2).reshape(*table.shape[:-2], len(self.inputs), -1)

    def store(self, table: Floats, roots: Floats) -> None:
        table[..., self.outputs, :] = roots.reshape(*table.shape[:-2], *self.outputs.shape, -1)


@dataclass(frozen=True, eq=False)
class Part(Rows):
    formula: Formula
    circuit: Circuit


@dataclass(frozen=True, eq=False)
class Modules(Rows):
    race: Race


@dataclass(frozen=True, eq=False)
class Diagram:
    """Works on a table with a row for the constant false, then one for each event and for each module's result."""

    events: tuple[str, ...]  # the order of rows in every array of probabilities
    parts: Sequence[Part]  # bottom up
    rows: int
    outputs: Indices  # the rows of the nodes that were asked for
    negated: Flags  # by output: it is its row's complement

    @property
    def size(self) -> int:
        """The number of nodes: the work of one pass for one case."""
        return sum(part.circuit.size * part.inputs.shape[1] for part in self.parts)

    @property
    def event_rows(self) -> slice:
        return slice(1, len(self.events) + 1)

    def probability(self, p: Floats) -> Floats:
        """The top's probability, (cases,), from the events', (events, cases)."""
        return self.probabilities(p)[0]

    def probabilities(self, p: Floats) -> Floats:
        """Every output's probability, (outputs, cases)."""
        result = np.empty((len(self.outputs), p.shape[1]))
        for block in blocks(p.shape[1], 2 * self.rows):
            table = self.table(p[:, block])
            for part in self._parts_for(p):
                part.store(table, part.circuit.evaluate(part.gather(table)))
            result[:, block] = self.read(table)
        return result

    def birnbaum(self, p: Floats) -> Floats:
        """Q1 - Q0 for each event, (events, cases): the product of the slopes of the modules above it."""
        result = np.empty(p.shape)
        for block in blocks(p.shape[1], 3 * self.rows):
            table = self.table(p[:, block])
            slopes = np.zeros(table.shape[1:])
            for part in self._parts_for(p):
                root, local = part.circuit.slopes(part.gather(table))
                part.store(table, root)
                slopes[part.inputs] = local.reshape(*part.inputs.shape, -1)
            slopes[self.outputs[0]] = -1 if self.negated[0] else 1
            for part in reversed(self.parts):
                slopes[part.inputs] *= slopes[part.outputs]
            result[:, block] = slopes[self.event_rows]
        return result

    def _parts_for(self, p: Floats) -> Sequence[Part]:
        return self._smallest_parts if p.shape[1] >= MANY_CASES else self.parts

    @cached_property
    def _smallest_parts(self) -> list[Part]:
        return [replace(part, circuit=smallest_circuit(part.formula, part.circuit)) for part in self.parts]

    def table(self, p: Floats) -> Floats:
        """Chances, (2, rows, cases), with the events' filled in."""
        table = np.zeros((2, self.rows, p.shape[1]))
        table[0, self.event_rows] = p
        np.subtract(1, table[0], out=table[1])
        return table

    def read(self, table: Floats) -> Floats:
        return np.minimum(table[self.negated.astype(np.intp), self.outputs], 1)


class Compilation:
    """A tree simplified and cut into modules, once for all methods. Their diagrams are built only when asked for."""

    @collecting_seldom()
    def __init__(self, tree: Tree, outputs: Sequence[str] | None = None, max_nodes: int = MAX_NODES) -> None:
        require_static(tree)
        logic = simplify(logic_of(tree, tree.causes, outputs or [tree.top]))
        rests = resting(logic)
        row_of = {node: node for node in range(logic.events + 1)}
        heights = dict.fromkeys(row_of, 0)
        shapes: dict[tuple[int, Formula], list[tuple[list[int], list[int]]]] = {}
        for formula, inputs, results in modules_of(logic, rests):
            height = 1 + max(map(heights.__getitem__, inputs))
            for node in results:
                row_of[node], heights[node] = len(row_of), height
            rows = [row_of[node] for node in inputs], [row_of[node] for node in results]
            shapes.setdefault((height, formula), []).append(rows)
        self.modules = []
        for (_, formula), members in sorted(shapes.items(), key=lambda item: item[0][0]):
            input_rows, output_rows = (np.array(side).T for side in zip(*members, strict=True))
            self.modules.append(Modules(input_rows, output_rows, Race(formula, max_nodes)))
        self.logic = logic
        self.frame = Diagram(  # the table's layout, with no parts yet
            tuple(tree.causes),
            (),
            len(row_of),
            np.array([row_of[literal >> 1] for literal in logic.outputs]),
            np.array([literal & 1 != rests[literal >> 1] for literal in logic.outputs]),
        )

    @cached_property
    def diagram(self) -> Diagram:
        parts, size = [], 0
        for modules in self.modules:
            circuit = modules.race.run()
            if not circuit or size + circuit.size > MAX_EXPORT:
                raise TooLargeError
            size += circuit.size
            parts.append(Part(modules.inputs, modules.outputs, modules.race.formula, circuit))
        return replace(self.frame, parts=parts)


def compile_tree(tree: Tree, outputs: Sequence[str] | None = None, max_nodes: int = MAX_NODES) -> Diagram:
    """The diagram of the top, or of the named nodes below it. Only the top's own diagram gives importance.

    Raises NotApplicableError unless the tree is static, and TooLargeError if it needs more than `max_nodes`.
    """
    return Compilation(tree, outputs, max_nodes).diagram


def require_static(tree: Tree) -> None:
    if tree.kind is not TreeKind.STATIC:
        raise NotApplicableError(f"this method is for static trees, and the tree is {tree.kind}")


def diagram_of(study: Study) -> Diagram:
    """The top's diagram, compiled once for the study, or found too large once."""
    return study.shared(compilation).diagram


def compilation(study: Study) -> Compilation:
    return Compilation(study.tree)
