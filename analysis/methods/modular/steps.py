"""A small tree through all the steps: simplified, cut into modules, and its static modules solved by their paths."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from analysis.methods.events import event_range
from analysis.methods.modular import diagrams
from analysis.methods.modular.simplifying import Simplified, has_static_ancestors, simplified
from analysis.methods.modular.visits import Visited, visits, walk, with_loose_gates_hung
from equipment.trees import Tree

MOST_NODES = 150


class Solved(NamedTuple):
    """A module by its decision diagram. Each pair is with every variable at its low end, and at its high end."""

    name: str
    variables: dict[str, Sequence[float]]
    diagram: diagrams.Decision | bool
    paths: list[tuple[diagrams.Path, list[float]]]

    @property
    def total(self) -> list[float]:
        return [sum(pair[end] for _, pair in self.paths) for end in (0, 1)]


class Steps(NamedTuple):
    simplified: Simplified
    walk: list[str]
    visits: dict[str, Visited]
    timed: set[str]  # modules that hold a dynamic gate of their own, or lie below one
    solved: list[Solved]  # each after those below it


def steps_of(tree: Tree, gates: Mapping[str, Sequence[float]]) -> Steps | None:
    """None for a tree that is too large to follow. `gates` has the range of the modules that are not solved here."""
    if len(tree.in_use) > MOST_NODES or tree.top not in tree.gates:
        return None
    simple = simplified(tree)
    tree = with_loose_gates_hung(simple.tree)
    found = visits(tree)
    modules = sorted((name for name, gate in found.items() if gate.is_module), key=lambda name: found[name].second)
    chances = {name: event_range(tree.events[name], tree.mission_time) for name in tree.causes} | dict(gates)
    timed, solved = set(), []
    for name in modules:
        order = diagrams.variables(tree, name, modules)
        if order is None or not has_static_ancestors(tree, name):
            timed.add(name)
        elif len(order) <= diagrams.MOST_VARIABLES and all(each in chances for each in order):
            solved.append(_solved(tree, name, {each: chances[each] for each in order}))
            chances.setdefault(name, solved[-1].total)
    return Steps(simple, walk(tree), found, timed, solved)


def _solved(tree: Tree, name: str, variables: dict[str, Sequence[float]]) -> Solved:
    diagram = diagrams.decision_diagram(tree, name, list(variables))
    ends = [{each: pair[end] for each, pair in variables.items()} for end in (0, 1)]
    paths = [(path, [diagrams.path_probability(path, end) for end in ends]) for path in diagrams.paths(diagram)]
    return Solved(name, variables, diagram, paths)
