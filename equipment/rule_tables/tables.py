"""One gate's rule table as its page and its workbook see it."""

import hashlib
from collections.abc import Mapping
from functools import cached_property

from equipment.trees import Tree
from equipment.trees.rules import (
    Degrees,
    columns,
    degree_words,
    generated_rows,
    node_degrees,
    overruled_rows,
    reversals,
    rows_of,
    with_rows,
    with_single_faults,
)

Changes = Mapping[Degrees, tuple[float, ...] | None]  # None asks for the generated row


def is_asked(given: Degrees) -> bool:
    """Whether a row is one of those that a person gives: a single fault, or none."""
    return sum(degree > 0 for degree in given) <= 1


class RuleTable:
    """Raises InputError if the gate has too many rows to generate. Rows that the draft lacks show as generated."""

    def __init__(self, tree: Tree, name: str) -> None:
        self.name, self.label = name, tree.label(name)
        self.generated = generated_rows(tree, name)
        stated = rows_of(tree.gates[name])
        self.rows = {given: stated.get(given, then) for given, then in self.generated.items()}
        self.tree = with_rows(tree, name, self.rows)
        self.gate = self.tree.gates[name]
        self.inputs = [tree.label(child) for child in self.gate.inputs]
        self.outcomes = [degree_words(degree) for degree in self.gate.degrees]

    @cached_property
    def axes(self) -> list[Degrees]:
        return columns(self.gate, node_degrees(self.tree))

    @cached_property
    def overruled(self) -> set[Degrees]:
        return set(overruled_rows(self.tree, self.name))

    @cached_property
    def reversed(self) -> set[Degrees]:
        """The rows of every pair in which a worse input gives a better outcome."""
        return {given for pair in reversals(self.gate) for given in pair}

    @property
    def fingerprint(self) -> str:
        """Changes with this table alone, so that an edit elsewhere in the draft is no conflict."""
        return hashlib.sha256(repr((self.gate.inputs, self.gate.degrees, self.gate.rules)).encode()).hexdigest()

    def source(self, given: Degrees) -> str:
        return "Given" if is_asked(given) else "Overruled" if given in self.overruled else "Generated"

    def changed(self, changes: Changes) -> Tree:
        """The tree with these rows, and all rows that nobody has overruled generated anew."""
        asked = {given: then for given, then in changes.items() if then and is_asked(given)}
        tree = with_single_faults(self.tree, self.name, asked)
        generated = generated_rows(tree, self.name)
        own = {given: then or generated[given] for given, then in changes.items()}
        return with_rows(tree, self.name, rows_of(tree.gates[self.name]) | own)
