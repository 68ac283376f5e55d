"""Which events have failed, given how bad the symptom is and what has been checked. For static trees too."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import Model, TooEntangledError
from analysis.methods.fuzzy.parts import require_no_dynamic_gate
from analysis.methods.fuzzy.response import failure_shares, shared_out
from analysis.methods.static.bdd import TooLargeError, compile_tree
from analysis.methods.study import Floats, NotApplicableError
from equipment.trees import Tree, TreeKind
from equipment.trees.rules import Degrees, node_degrees

# Small enough to answer while someone waits.
MOST_NODES = 10_000
MOST_DIAGRAM_NODES = 300_000
MEMORY_BUDGET = 128 << 20
TOO_LARGE = "The tree is too large to solve while you wait."


class Suspects(NamedTuple):
    chances: dict[str, float]  # that each unchecked event has failed, likeliest first; empty if nothing fits
    possible: bool  # whether the tree can give the symptom at all, with these findings
    explained: float  # the share of the symptom's probability that stays when all unchecked events work


class Troubleshooter:
    """Raises NotApplicableError for a tree that is dynamic or too large."""

    def __init__(self, tree: Tree) -> None:
        require_no_dynamic_gate(tree)
        self.tree = tree
        if len(tree.in_use) > MOST_NODES:
            raise NotApplicableError(TOO_LARGE)
        self.degrees: Mapping[str, Degrees] = node_degrees(tree)
        self._rows = {name: row for row, name in enumerate(tree.causes)}
        try:
            if tree.kind is TreeKind.STATIC:
                self._diagram = compile_tree(tree, max_nodes=MOST_DIAGRAM_NODES)
            else:
                self._model = Model(tree, MEMORY_BUDGET)
                self._solver = Elimination(self._model.network, budget=MEMORY_BUDGET)
        except (TooLargeError, TooEntangledError):
            raise NotApplicableError(TOO_LARGE) from None

    def suspects(self, p: Mapping[str, float], symptom: float, found: Mapping[str, float]) -> Suspects:
        """By Bayes' rule, from each cause's probability of failing to any degree, and the degrees that were found.

        A fault of a degree that its event lacks counts as the nearest failed degree that it has.
        """
        # The second case has every unchecked event working.
        cases = np.array([[float(found[name] > 0)] * 2 if name in found else [p[name], 0] for name in self._rows])
        cases = cases.reshape(-1, 2)
        if self.tree.kind is TreeKind.STATIC:
            top, alone = self._diagram.probability(cases)
            own = cases[:, :1]
            joint = (own * (top + (1 - own) * self._diagram.birnbaum(own)))[:, 0]
        else:
            top, alone, joint = self._with_degrees(cases, symptom, found)
        if not top > 0:
            return Suspects({}, False, 0.0)
        chances = (joint / top).clip(0, 1)
        order = [self.tree.causes[row] for row in np.argsort(-chances.astype(np.float32), kind="stable").tolist()]
        unchecked = {name: float(chances[self._rows[name]]) for name in order if name not in found}
        return Suspects(unchecked, True, min(float(alone / top), 1))

    def _with_degrees(self, cases: Floats, symptom: float, found: Mapping[str, float]) -> tuple[float, float, Floats]:
        model = self._model
        shares = failure_shares(model)
        for name, degree in found.items():
            failed = self.degrees[name][1:]
            nearest = min(reversed(range(len(failed))), key=lambda place: abs(failed[place] - degree))
            shares[self._rows[name]] = np.arange(shares.shape[1]) == nearest
        priors = shared_out(model, shares, cases)
        wanted = np.equal(self.degrees[self.tree.top], symptom).astype(float)[:, None]
        joint = priors * self._solver.slopes(priors, {model.network.top: wanted}).leaves
        top, alone = joint[0].sum(axis=0)
        return top, alone, joint[: len(cases), 1:, 0].sum(axis=1)
