"""How much each event matters: the share of the top's probability Q that goes when the event cannot fail.

With Q0 the probability then, criticality is (Q - Q0) / Q, as in a static tree, and risk reduction worth is Q / Q0.
Criticality is negative for an event whose failure guards against the top, such as the last input of a priority OR.
The measures that ask what happens if the event is certain have a meaning only where it does not matter when.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.methods.dynamic.network import Network
from analysis.methods.dynamic.parts import Workshop
from analysis.methods.dynamic.system import System, evaluate
from analysis.methods.dynamic.top import cases_of, system_of
from analysis.methods.events import event_range
from analysis.methods.study import Bounds, Floats, NotApplicableError, Result, Study
from equipment.trees import GateType, Quantity, Tree

SMALLEST = 1e-6  # a slope is taken up to at least this probability, so that the difference keeps its digits
ALL_OF_IT = 1 - 1e-12
REMEMBERED = 8


class Changes(NamedTuple):
    top: Floats  # by case
    moved: list[Floats]  # (rows, cases): the top's change as each row alone takes its other value
    slopes: Floats  # Q1 - Q0 for the static events, and NaN for the rest
    simulated: bool


def changes(system: System, base: Floats, others: list[Floats], side: int | None) -> Changes:
    """Q is linear in each static event's probability, and in the probabilities of each block's patterns."""
    hours = np.array([system.shop.hours])
    rows = [part.block.rows for part in system.parts]
    solved = [
        part.vary_each(base[own], [other[own] for other in others], side)
        for part, own in zip(system.parts, rows, strict=True)
    ]
    variables = system.variables(base, hours, [at_base for at_base, _, _ in solved])
    top, simulated = evaluate(system.diagram, variables)[0, 0], any(flag for _, _, flag in solved)
    moved, slopes = [np.zeros_like(base) for _ in others], np.full_like(base, math.nan)
    if others:
        by_variable = system.diagram.birnbaum(variables[0])
        slopes[system.rows] = by_variable[: len(system.rows)]
        for change, other in zip(moved, others, strict=True):
            shift = system.static_chances(other, hours)[0] - variables[0, : len(system.rows)]
            change[system.rows] = shift * slopes[system.rows]
        for place, (part, (_, shifts, _)) in enumerate(zip(system.parts, solved, strict=True)):
            worth = system.worth(variables, place)[:-1] if part.is_joint else by_variable[system.variables_of[place]]
            for change, shift in zip(moved, shifts, strict=True):
                change[part.block.rows] = (shift[:, :-1] * worth).sum(axis=1)
    return Changes(top, moved, slopes, simulated)


def importance(study: Study) -> Result:
    """Ranges span the cases with all events low or high, those with one event at the other end, and those searched."""
    system, cases = study.shared(system_of), study.shared(cases_of)
    base, hours = cases.values, np.array([system.shop.hours])
    opposite = base[:, [1, 0, *range(2, base.shape[1])]] if base.shape[1] > 1 else base
    found = [changes(system, base, [0 * base, opposite], side=0)]
    open_ended = found[0].simulated or any(part.has_sides for part in system.parts)
    if open_ended:
        found.append(changes(system, base, [0 * base, opposite], side=1))
    own = np.full((len(base), 2 * base.shape[1]), math.nan)
    own[system.rows] = system.static_chances(np.hstack([base, opposite]), hours)[0]
    measures = [_measures(each, own) for each in found]
    pairs = {}
    for key in measures[0]:
        values = np.hstack([each[key] for each in measures])
        pairs[key] = (np.stack([np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)], 1) + 0.0).tolist()
    if found[0].simulated:
        study.warn("The importance of the events in a large or Weibull module comes from a simulation.")
    bounds = Bounds.ESTIMATE if open_ended or base.shape[1] > 1 else Bounds.EXACT
    static = set(system.rows)

    def pair(key: str, row: int) -> list[float | None] | None:
        if row not in static and key not in ("criticality", "rrw"):
            return None
        return [None if math.isnan(end) else end for end in pairs[key][row]]

    return {
        "importance": {
            name: {**{key: pair(key, row) for key in pairs}, "structural": None, "bounds": bounds}
            for row, name in enumerate(study.tree.causes)
        }
    }


def _measures(found: Changes, own: Floats) -> dict[str, Floats]:
    """For each row, in each case and then with that row at its other end. `own` is the row's probability in each."""
    removed, swapped = found.moved
    top = np.hstack([found.top + 0 * swapped, found.top + swapped])
    gone, slope = np.hstack([-removed, swapped - removed]), np.tile(found.slopes, 2)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        criticality = np.minimum(np.where(top > 0, gone / top, math.nan), 1)
        raw = np.maximum(top + (1 - own) * slope, 0) / top
        return {
            "birnbaum": slope,
            "criticality": criticality,
            "diagnostic": np.minimum(own * raw, 1),
            "raw": raw,
            "rrw": np.where(criticality > ALL_OF_IT, math.inf, 1 / (1 - criticality)),
        }


class DynamicSolver:
    """For the inspection list. Time is counted in missions, and simultaneous failures take their worst order."""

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
        self._shop = Workshop(Network(replace(tree, events=events, mission_time=1.0)), study.seed)
        self._system = System(self._shop, self._shop.network.node_of[tree.top], alike=False)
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
        values = self._shop.ends[:, :1].repeat(p.shape[1], axis=1)
        values[: len(p)] = np.where(self._is_rate, -np.log1p(-np.minimum(p, ALL_OF_IT)), p)
        return values


def _stated_high(tree: Tree, name: str) -> float:
    try:
        return event_range(tree.events[name], tree.mission_time)[1]
    except NotApplicableError:
        return 0


def _failed_from_start(tree: Tree) -> set[str]:
    """Events with a stated probability, and hidden ones unless some gate needs another event to fail before them."""
    gates = [tree.gates[name] for name in tree.in_use if name in tree.gates]
    later = [child for gate in gates if gate.type in (GateType.PAND, GateType.SEQ) for child in gate.inputs[1:]]
    must_wait = set(tree.bottom_up(later))
    events = {name: tree.events[name] for name in tree.causes}
    return {name for name, event in events.items() if event.probability or (event.hidden and name not in must_wait)}


def solver(study: Study) -> DynamicSolver:
    return DynamicSolver(study)
