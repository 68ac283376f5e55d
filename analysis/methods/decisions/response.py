"""How the top event answers to its events' probabilities, whatever the kind of tree."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Protocol

import numpy as np

from analysis.methods.static.bdd import diagram_of
from analysis.methods.static.importance import criticality_range
from analysis.methods.static.probability import top_range
from analysis.methods.study import Bounds, Floats, Range, Study
from equipment.trees import TreeKind

# Given by name, so that only the solver in use is loaded.
SOLVERS = {TreeKind.DYNAMIC: "dynamic:solver", TreeKind.FUZZY: "fuzzy:solver"}
Measure = Callable[[Floats], Floats]


class Solver(Protocol):
    """`p` is shaped (tree.causes, cases): each event's probability of failing, to any degree, in one mission."""

    def probability(self, p: Floats) -> Floats:
        """Q, the top's probability in each case."""

    def birnbaum(self, p: Floats) -> Floats:
        """(Q - Q0) / p for each event and case, with Q0 the top's probability when the event cannot fail."""


class Response:
    """For any solver. Ranges span the values at the ends and the middle of the intervals, so they are estimates."""

    is_quick = False  # enough to solve hundreds of scenarios for every asset

    def __init__(self, solver: Solver) -> None:
        self.solver = solver

    def top(self, p: Floats) -> Floats:
        return self._once_each(self.solver.probability, p)

    def birnbaum(self, p: Floats) -> Floats:
        return self._once_each(self.solver.birnbaum, p)

    def top_range(self, low: Floats, high: Floats) -> Range:
        return spanned(*(self.top(p) for p in (low, (low + high) / 2, high)))

    def criticality_range(self, low: Floats, high: Floats) -> Range:
        return criticalities(self.birnbaum, self.top, low, high)

    @staticmethod
    def _once_each(solve: Measure, p: Floats) -> Floats:
        """Assets with no history of their own are alike, and are solved once."""
        distinct, places = np.unique(p, axis=1, return_inverse=True)
        return solve(distinct)[..., places.ravel()]


class StaticResponse(Response):
    """On the decision diagram, which is built once and gives true ranges."""

    is_quick = True

    def __init__(self, study: Study) -> None:
        self._diagram = diagram_of(study)
        place = {name: index for index, name in enumerate(study.tree.causes)}
        self._rows = [place[name] for name in self._diagram.events]

    def top(self, p: Floats) -> Floats:
        return self._diagram.probability(p[self._rows])

    def birnbaum(self, p: Floats) -> Floats:
        return self._by_cause(self._diagram.birnbaum(p[self._rows]), p)

    def top_range(self, low: Floats, high: Floats) -> Range:
        return top_range(self._diagram, low[self._rows], high[self._rows])

    def criticality_range(self, low: Floats, high: Floats) -> Range:
        found = criticality_range(self._diagram, low[self._rows], high[self._rows])
        return Range(self._by_cause(found.low, low), self._by_cause(found.high, low), found.bounds)

    def _by_cause(self, values: Floats, like: Floats) -> Floats:
        placed = np.zeros_like(like)
        placed[self._rows] = values
        return placed


def response_of(study: Study) -> Response:
    kind = study.tree.kind
    if kind is TreeKind.STATIC:
        return StaticResponse(study)
    return Response(resolve_name(f"analysis.methods.{SOLVERS[kind]}")(study))


def share(part: Floats, whole: Floats) -> Floats:
    """part / whole, and 0 where there is no whole."""
    part, whole = np.broadcast_arrays(part, whole)
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole != 0)


def spanned(*values: Floats) -> Range:
    return Range(np.minimum.reduce(values), np.maximum.reduce(values), Bounds.ESTIMATE)


def criticalities(slope: Measure, whole: Measure, low: Floats, high: Floats) -> Range:
    """The span of p x slope / whole, with the event at either end and all the others at either end."""
    ends = [(others, slope(others), whole(others)) for others in (low, high)]
    shares = (share(own * rise, top + (own - others) * rise) for others, rise, top in ends for own in (low, high))
    return spanned(*(each.clip(max=1) for each in shares))
