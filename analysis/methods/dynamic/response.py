"""How a dynamic tree's top answers to its events' probabilities, for the inspection list."""

from dataclasses import replace

import numpy as np

from analysis.methods.dynamic.network import Network
from analysis.methods.dynamic.parts import SolverCache
from analysis.methods.dynamic.readings import is_spread
from analysis.methods.dynamic.sensitivity import ALL_OF_IT, Changes, changes
from analysis.methods.dynamic.system import System
from analysis.methods.events import event_range
from analysis.methods.study import Floats, NotApplicableError, Study
from equipment.trees import GateType, Quantity, Tree

SMALLEST = 1e-6  # a slope is taken up to at least this probability, so that the difference keeps its digits
REMEMBERED = 8


class DynamicSolver:
    """Time is counted in missions, and simultaneous failures take their worst order."""

    def __init__(self, study: Study) -> None:
        tree = study.tree
        from_start = _failed_from_start(tree)
        self._is_rate = np.array([name not in from_start for name in tree.causes], bool)[:, None]
        events = dict(tree.events)
        for name in tree.causes:
            # Each event must be able to fail; its value serves only to choose the worst order and to aim a simulation.
            value = Quantity.point(min(max(_stated_high(tree, name), 1e-3), 0.9))
            probability, rate = (value, None) if name in from_start else (None, value)
            events[name] = replace(events[name], probability=probability, rate=rate, weibull=None)
        self._cache = SolverCache(Network(replace(tree, events=events, mission_time=1.0)), study.seed)
        self._system = System(self._cache, self._cache.network.node_of[tree.top], alike=False)
        self._study = study
        self._known: dict[tuple[bytes, bool], Changes] = {}

    def probability(self, p: Floats) -> Floats:
        return self._solve(p, slopes=(p.tobytes(), True) in self._known).top

    def birnbaum(self, p: Floats) -> Floats:
        removed, raised = (change[: len(p)] for change in self._solve(p, slopes=True).moved)
        return (raised - removed) / np.maximum(p, SMALLEST)

    def _solve(self, p: Floats, slopes: bool) -> Changes:
        if (key := (p.tobytes(), slopes)) not in self._known:
            others = [self._values(0 * p), self._values(np.maximum(p, SMALLEST))] if slopes else []
            self._known = dict(list(self._known.items())[-REMEMBERED:])
            self._known[key] = changes(self._system, self._values(p), others, side=None)
            if self._known[key].simulated:
                self._study.warn(
                    "A dynamic module is too large to solve for each asset, so the list rests on a simulation."
                )
        return self._known[key]

    def _values(self, p: Floats) -> Floats:
        values = self._cache.ends[:, :1].repeat(p.shape[1], axis=1)
        values[: len(p)] = np.where(self._is_rate, -np.log1p(-np.minimum(p, ALL_OF_IT)), p)
        return values


def _stated_high(tree: Tree, name: str) -> float:
    try:
        return event_range(tree.events[name], tree.mission_time)[1]
    except NotApplicableError:
        return 0


def _failed_from_start(tree: Tree) -> set[str]:
    """Those with a probability from the start, and hidden ones unless a gate needs another event to fail first."""
    gates = [tree.gates[name] for name in tree.in_use if name in tree.gates]
    later = [child for gate in gates if gate.type in (GateType.PAND, GateType.SEQ) for child in gate.inputs[1:]]
    must_wait = set(tree.bottom_up(later))
    events = {name: tree.events[name] for name in tree.causes if not is_spread(tree.events[name])}
    return {name for name, event in events.items() if event.probability or (event.hidden and name not in must_wait)}


def solver(study: Study) -> DynamicSolver:
    return DynamicSolver(study)
