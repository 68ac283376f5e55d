"""The alpha-cuts of every gate and every conditional, by the most exact means that the budget of work allows."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.methods.fuzzy.corners import ROUNDS, Spans, corner_count, every_corner, likely_corners, search, spans_over
from analysis.methods.fuzzy.cuts import Cut, cut_at, is_triangular
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.hulls import Hulls, OverBudgetError
from analysis.methods.fuzzy.network import Model
from analysis.methods.fuzzy.signs import Signs
from analysis.methods.study import Floats

Flags = NDArray[np.bool_]
LEVELS = ((10, 33), (40, 9))  # up to so many intervals, so many cuts
FEWEST_LEVELS = 5
SEARCH_CELLS = 1 << 21


class Budget(NamedTuple):
    """Multiplications for each means. Counting work rather than time makes every run come out the same."""

    corners: float = 3e8
    hulls: float = 3e9
    signs: float = 5e8
    search: float = 1e9


BUDGET = Budget()


class Ranges(NamedTuple):
    alphas: list[float]
    gates: Floats  # (levels, 2, gates, states)
    given: Floats  # P(top = q | event = s): (levels, 2, events, s, q)
    posterior: Floats  # P(event = s | top = q) at alpha 0: (2, events, s, q)
    gates_exact: Flags  # (gates, states)
    given_exact: Flags  # (q,)
    posterior_exact: bool


def fuzzy_ranges(model: Model, solver: Elimination, budget: Budget = BUDGET) -> Ranges:
    """`solver` must watch `model.watched`."""
    widest = cut_at(model, 0)
    uncertain = int((widest.low < widest.high).sum())
    levels = 1
    if uncertain and any(is_triangular(model.tree.events[name]) for name in model.events):
        levels = next((count for most, count in LEVELS if uncertain <= most), FEWEST_LEVELS)
    states = model.network.sizes[-1]
    work = corner_count(widest) * states * solver.work if uncertain else 0
    # Fewer cuts, each exact, are worth more than many that are not.
    affordable = [count for count in (levels, 9, FEWEST_LEVELS) if count <= levels and count * work <= budget.corners]
    alphas = np.linspace(0, 1, max(affordable, default=levels)).tolist()
    cuts = [widest, *(cut_at(model, alpha) for alpha in alphas[1:])]
    if affordable:
        return _stacked(alphas, [spans_over(solver, every_corner(cut)) for cut in cuts], exact=True)

    found = _stacked(alphas, [spans_over(solver, [likely_corners(cut)], cut.ends()) for cut in cuts], exact=False)
    _mark_monotone(model, found)
    if not (found.gates_exact.all() and found.given_exact.all()):
        _by_hulls(model, cuts, found, budget.hulls)
        _by_signs(solver, cuts, found, budget.signs)
        _by_search(solver, cuts, found, budget.search)
    return found


def _stacked(alphas: list[float], spans: Sequence[Spans], exact: bool) -> Ranges:
    gates, given = np.array([each.gates for each in spans]), np.array([each.given for each in spans])
    flags = np.full(gates.shape[2:], exact), np.full(given.shape[-1], exact)
    return Ranges(alphas, gates, given, spans[0].posterior, *flags, exact)


def _mark_monotone(model: Model, found: Ranges) -> None:
    """Where worse inputs never give a better outcome, degree 0 and the worst have their ends at the two end corners."""
    for flags, name in zip(found.gates_exact, model.gates, strict=False):
        size = len(model.degrees[name])
        flags[size:] = True
        flags[[0, size - 1]] = name in model.monotone
    found.given_exact[[0, -1]] = model.tree.top in model.monotone


def _by_hulls(model: Model, cuts: Sequence[Cut], found: Ranges, work: float) -> None:
    hulls = Hulls(model.network, 0)
    solved = []
    for cut in cuts:
        hulls.work = work / 2 / len(cuts)
        solved.append(hulls.gates(cut))
    for place, name in enumerate(model.gates):
        if all(model.variables[name] in ranges for ranges, _ in solved):
            found.gates[:, :, place, : len(model.degrees[name])] = [each[model.variables[name]] for each, _ in solved]
            found.gates_exact[place] = True
    with suppress(OverBudgetError):
        given = []
        for _, points in solved:
            hulls.work = work / len(cuts)
            given.append(hulls.given(points))
        found.given[:], found.given_exact[:] = given, True


def _by_signs(solver: Elimination, cuts: Sequence[Cut], found: Ranges, work: float) -> None:
    signs = Signs(solver, work)
    for place, state in np.argwhere(~found.gates_exact)[::-1].tolist():
        with suppress(OverBudgetError):
            found.gates[:, :, place, state] = [signs.span(cut, (solver.watched[place], state)) for cut in cuts]
            found.gates_exact[place, state] = True


def _by_search(solver: Elimination, cuts: Sequence[Cut], found: Ranges, work: float) -> None:
    """Widens what is not yet exact, from the top down as far as the budget goes."""
    for_each = 2 * ROUNDS * len(cuts) * solver.work
    most = int(min(work / for_each, SEARCH_CELLS / 2 / cuts[0].low.size))
    is_open = ~found.gates_exact
    is_open[-1, : len(found.given_exact)] |= ~found.given_exact  # the top's corners are good ones for its conditionals
    open_ends = np.argwhere(is_open)[::-1][:most]
    goals = [(solver.watched[place], state) for place, state in open_ends.tolist()]
    at_top = np.tile([gate == solver.network.top for gate, _ in goals], 2)
    places, states = open_ends.T
    for cut, gates, given in zip(cuts if goals else (), found.gates, found.given, strict=False):
        (least, greatest), priors = search(solver, cut, goals)
        gates[0, places, states] = np.minimum(gates[0, places, states], least)
        gates[1, places, states] = np.maximum(gates[1, places, states], greatest)
        if at_top.any():
            more = spans_over(solver, [priors[..., at_top]]).given
            given[:] = np.minimum(given[0], more[0]), np.maximum(given[1], more[1])
    # A cut holds all those above it, so what was found there counts here too.
    for values in (found.gates, found.given):
        values[::-1, 0] = np.minimum.accumulate(values[::-1, 0])
        values[::-1, 1] = np.maximum.accumulate(values[::-1, 1])
