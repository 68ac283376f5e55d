"""Fault AHP: the fault tree as a hierarchy, whose gates share their weight among their inputs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from equipment.common.errors import InputError
from equipment.trees import Comparison, Tree
from equipment.trees.model import DEPENDENCY_GATES
from surveys.judgment.pairwise import Priorities, random_index, weigh
from surveys.judgment.results import AhpGate, AhpResult


@dataclass(frozen=True)
class Hierarchy:
    judged: dict[str, Priorities]  # the gates that have comparisons, from the top down
    unjudged: list[str]  # gates with several inputs and none: they share their weight equally
    local: dict[str, dict[str, float]]  # each gate's shares
    weights: dict[str, float]  # global, of every node that the top's weight reaches
    ranking: list[str]  # the tree's causes, first to last
    consistency_ratio: float
    level_ratios: list[float]  # of the gates at each depth, the top first


def contenders(tree: Tree) -> dict[str, list[str]]:
    """From the top down, each gate's inputs that can take weight: those that are, or stand above, a cause.

    A house event is a setting, and a dependency gate never fails itself.
    """
    bearing, inputs = set(tree.causes), {}
    for name in tree.bottom_up():
        if name in tree.gates and tree.gates[name].type not in DEPENDENCY_GATES:
            inputs[name] = [child for child in dict.fromkeys(tree.inputs(name)) if child in bearing]
            if inputs[name]:
                bearing.add(name)
    depths = _depths(tree.top, dict(reversed(inputs.items())))
    return {name: inputs[name] for name in sorted(filter(depths.__contains__, inputs), key=depths.__getitem__)}


def compared(inputs: Sequence[str], comparisons: Sequence[Comparison]) -> list[str]:
    """The rows of a gate's matrix: its contenders, and any other input that a comparison names."""
    return list(dict.fromkeys([*inputs, *(name for pair in comparisons for name in pair[:2])]))


def weigh_tree(tree: Tree, eigenvector: bool = False) -> Hierarchy:
    """A node's global weight is the product of the local weights along its path, summed over its paths."""
    gates = contenders(tree)
    judged, local = {}, {}
    weights: dict[str, float] = defaultdict(float, {tree.top: 1.0})
    for name, inputs in gates.items():
        shares = dict.fromkeys(inputs, 1.0)
        if comparisons := tree.gates[name].comparisons:
            try:
                judged[name] = weigh(compared(inputs, comparisons), comparisons)
            except InputError as error:
                raise InputError(f"gate {name}: {error}") from None
            shares = judged[name].eigenvector if eigenvector else judged[name].weights
        total = sum(shares[child] for child in inputs) or 1
        local[name] = {child: shares[child] / total for child in inputs}
        for child, share in local[name].items():
            weights[child] += weights[name] * share

    def ratio(names: Sequence[str]) -> float:
        """The weighted sum of CI over the weighted sum of RI."""
        random = sum(weights[name] * random_index(len(judged[name].weights)) for name in names)
        return sum(weights[name] * judged[name].consistency_index for name in names) / random if random else 0.0

    depths, levels = _depths(tree.top, gates), defaultdict(list)
    for name in judged:
        levels[depths[name]].append(name)
    return Hierarchy(
        judged=judged,
        unjudged=[name for name, inputs in gates.items() if len(inputs) > 1 and name not in judged],
        local=local,
        weights=dict(weights),
        ranking=sorted(tree.causes, key=lambda name: -float(f"{weights.get(name, 0):.11e}")),  # ties keep their order
        consistency_ratio=ratio(list(judged)),
        level_ratios=[ratio(levels[depth]) for depth in range(max(levels, default=-1) + 1)],
    )


def report(tree: Tree, found: Hierarchy) -> AhpResult:
    """What a result holds under `ahp`."""
    by_eigenvector = weigh_tree(tree, eigenvector=True).weights
    return {
        "weights": {name: found.weights.get(name, 0.0) for name in tree.causes},
        "consistency_ratio": {name: gate.consistency_ratio for name, gate in found.judged.items()},
        "ranking": found.ranking,
        "eigenvector_weights": {name: by_eigenvector.get(name, 0.0) for name in tree.causes},
        "gates": {name: _gate(found, name) for name in found.local},
        "hierarchy_consistency_ratio": found.consistency_ratio,
        "level_consistency_ratios": found.level_ratios,
    }


def _gate(found: Hierarchy, name: str) -> AhpGate:
    about: AhpGate = {"weight": found.weights[name], "local_weights": found.local[name]}
    if judged := found.judged.get(name):
        about["lambda"] = judged.eigenvalue
        about["averaged_lambda"] = judged.averaged_lambda
        about["consistency_index"] = judged.consistency_index
        about["strict_consistency_ratio"] = judged.strict_ratio
    return about


def _depths(top: str, gates: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """The longest path from the top to each node that it reaches. `gates` must list parents before their inputs."""
    depths = {top: 0}
    for name, inputs in gates.items():
        if name in depths:
            depths |= {child: max(depths.get(child, 0), depths[name] + 1) for child in inputs}
    return depths
