"""How much each event matters: the share of the top's probability Q that goes when the event cannot fail.

With Q0 the probability then, criticality is (Q - Q0) / Q, as in a static tree, and risk reduction worth is Q / Q0.
Criticality is negative for an event whose failure guards against the top, such as the last input of a priority OR.
The measures that ask what happens if the event is certain have a meaning only where it does not matter when.
"""

import math
from typing import NamedTuple

import numpy as np

from analysis.methods.dynamic.system import System, evaluate
from analysis.methods.dynamic.top import cases_of, system_of
from analysis.methods.results.common import Number
from analysis.methods.static.importance import criticality_range
from analysis.methods.study import Bounds, Floats, Result, Study

NEARLY_ALL, ALL_OF_IT = 1 - 1e-3, 1 - 1e-12
MAX_VITAL = 50  # events whose Q0 is solved for afresh


class Changes(NamedTuple):
    top: Floats  # by case
    moved: list[Floats]  # (rows, cases): the top's change as each row alone takes its other value
    variables: Floats  # (variables, cases): the probabilities in the system's diagram
    slopes: Floats  # Q1 - Q0 for each of those
    simulated: bool


def changes(system: System, base: Floats, others: list[Floats], side: int | None) -> Changes:
    """Q is linear in each static event's probability, and in the probabilities of each block's patterns."""
    hours = np.array([system.cache.hours])
    rows = [part.block.rows for part in system.parts]
    solved = [
        part.vary_each(base[own], [other[own] for other in others], side)
        for part, own in zip(system.parts, rows, strict=True)
    ]
    variables = system.variables(base, hours, [at_base for at_base, _, _ in solved])
    top, simulated = evaluate(system.diagram, variables)[0, 0], any(flag for _, _, flag in solved)
    if not others:
        return Changes(top, [], variables[0], np.empty(0), simulated)
    moved, slopes = [np.zeros_like(base) for _ in others], system.diagram.birnbaum(variables[0])
    static = slice(len(system.rows))
    for change, other in zip(moved, others, strict=True):
        change[system.rows] = (system.static_chances(other, hours)[0] - variables[0, static]) * slopes[static]
    for place, (part, (_, shifts, _)) in enumerate(zip(system.parts, solved, strict=True)):
        worth = system.worth(variables, place)[:-1] if part.is_joint else slopes[system.variables_of[place]]
        for change, shift in zip(moved, shifts, strict=True):
            change[part.block.rows] = (shift[:, :-1] * worth).sum(axis=1)
    return Changes(top, moved, variables[0], slopes, simulated)


def importance(study: Study) -> Result:
    """Each event's criticality and risk reduction worth, under the key `importance`.

    Ranges span the cases with all events low or high, those with one event at the other end, and those searched.

    Args:
        study: A dynamic tree with a mission time, and the seed for any simulation.

    Source:
        Criticality as in a static tree, written as (Q - Q0) / Q; see docs/methods/dynamic-trees.md.

    Example:
        If the spare cannot fail, all of the risk goes.

        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "spare", "inputs": ["duty", "standby"]}}
        >>> events = {"duty": {"rate": 0.01}, "standby": {"rate": 0.01, "dormancy": 0}}
        >>> model = {"top": "T", "gates": gates, "events": events, "mission_time": 100}
        >>> result = analyze_model(model, methods=["importance"])
        >>> [round(end, 4) for end in result["importance"]["standby"]["criticality"]]
        [1.0, 1.0]
    """
    system, base = study.shared(system_of), study.shared(cases_of).values
    opposite = base[:, [1, 0, *range(2, base.shape[1])]] if base.shape[1] > 1 else base
    found = [changes(system, base, [0 * base, opposite], side=0)]
    open_ended = found[0].simulated or any(part.has_sides for part in system.parts)
    if open_ended:
        found.append(changes(system, base, [0 * base, opposite], side=1))
    if found[0].simulated:
        study.warn("The importance of the events in a large or Weibull module comes from a simulation.")
    measures = [_measures(system, each, opposite) for each in found]
    pairs = {key: _span(np.hstack([each[key] for each in measures])) for key in measures[0]}
    is_exact = not open_ended and base.shape[1] == 1 and not any(part.has_race for part in system.parts)
    exact = np.full(len(base), is_exact)
    # Where nearly all of Q goes, the subtraction leaves Q0 with too few digits.
    vital = np.flatnonzero(exact & (pairs["criticality"][:, 0] > NEARLY_ALL))
    exact[vital[MAX_VITAL:]] = False
    with np.errstate(divide="ignore", over="ignore"):
        for row in vital[:MAX_VITAL]:
            pairs["rrw"][row] = found[0].top / _without(system, base[:, 0], row)
    static = set(system.rows)

    def pair(key: str, row: int) -> list[Number] | None:
        if row not in static and key not in ("criticality", "rrw"):
            return None
        return [None if math.isnan(end) else end for end in pairs[key][row].tolist()]

    return {
        "importance": {
            name: {
                "birnbaum": pair("birnbaum", row),
                "criticality": pair("criticality", row),
                "diagnostic": pair("diagnostic", row),
                "raw": pair("raw", row),
                "rrw": pair("rrw", row),
                "structural": None,
                "bounds": Bounds.EXACT if exact[row] else Bounds.ESTIMATE,
            }
            for row, name in enumerate(study.tree.causes)
        }
    }


def _span(values: Floats) -> Floats:
    return np.stack([np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)], axis=1) + 0.0


def _without(system: System, case: Floats, row: int) -> float:
    """Q0, solved for afresh."""
    values = np.where(np.arange(len(case)) == row, 0, case)
    return float(evaluate(system.diagram, system.over_time(values, np.array([system.cache.hours]), side=0))[0, 0, 0])


def _measures(system: System, found: Changes, opposite: Floats) -> dict[str, Floats]:
    """For each row, in each case and then with that row alone at its `opposite` value."""
    removed, swapped = found.moved
    top = np.hstack([found.top + 0 * swapped, found.top + swapped])
    static, (own, slope) = slice(len(system.rows)), np.full((2, *top.shape), math.nan)
    at_opposite = system.static_chances(opposite, np.array([system.cache.hours]))[0]
    own[system.rows] = np.hstack([found.variables[static], at_opposite])
    slope[system.rows] = np.tile(found.slopes[static], 2)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        criticality = np.where(top > 0, np.hstack([-removed, swapped - removed]) / top, math.nan)
        raw = np.maximum(top + (1 - own) * slope, 0) / top
        diagnostic = own * raw
        if len(found.top) > 1 and system.is_coherent and not any(part.is_joint for part in system.parts):
            widest, ends = _widest_criticality(system, found), _span(own)
            criticality = np.hstack([criticality, widest])
            diagnostic = np.hstack([diagnostic, widest + ends * (1 - widest)])
        return {
            "birnbaum": slope,
            "criticality": np.minimum(criticality, 1),
            "diagnostic": np.minimum(diagnostic, 1),
            "raw": raw,
            "rrw": np.where(criticality > ALL_OF_IT, math.inf, 1 / (1 - criticality)),
        }


def _widest_criticality(system: System, found: Changes) -> Floats:
    """(rows, 2): with the row's module at each of its ends, and all else wherever that makes it count least and most.

    An event's criticality is its module's, times the share of the module's probability that goes with the event.
    """
    least, most, _ = criticality_range(system.diagram, *_span(found.variables).T)
    variable = np.zeros(len(found.moved[0]), np.intp)
    variable[system.rows] = np.arange(len(system.rows))
    for part, own in zip(system.parts, system.variables_of, strict=True):
        variable[part.block.rows] = own.start
    shares = -found.moved[0] / (found.variables * found.slopes)[variable]
    ends = np.stack([found.variables.argmin(axis=1), found.variables.argmax(axis=1)], axis=1)
    return np.take_along_axis(shares, ends[variable], axis=1) * np.stack([least, most], axis=1)[variable]
