"""Searching a module's corners where there are too many to try. The ranges found can only be too narrow."""

import numpy as np

from analysis.methods.static.bdd.circuit import Flags, Indices, blocks
from analysis.methods.static.importance.corners import HELD, Corners, forced, odds_rank

WORK = 1 << 27  # nodes times cases
ROUNDS = 12
LEADERS = 4
PASSES = 8  # that a climb takes on average
SLOPE = -1  # a climb's goal: the slope, or else the odds under the module's least (0) or greatest (1)


def search(corners: Corners) -> None:
    """For each variable and each extreme, climb from the all-low and the all-high corner while the budget lasts."""
    variables, work, cases = corners.circuit.variables, corners.work, corners.cases
    corners.visit(np.tile(np.array([False, True])[:, None], (variables, 1, 1)))
    weight = (np.abs(corners.slopes).max(axis=0) * corners.ends[1, 0]).max(axis=1)
    goals = [(SLOPE, -1), (SLOPE, 1)]
    if corners.above is not None:
        agreed = corners.circuit.monotone and (corners.above[:, 2] >= 0).all()
        goals += [(0, -1), (1, 1)] if agreed else [(0, -1), (0, 1), (1, -1), (1, 1)]
    climbs = np.array(
        [
            (variable, goal, direction, (direction > 0) != second_start)
            for second_start in (False, True)
            for variable in np.argsort(-weight, kind="stable")
            for goal, direction in goals
        ]
    )[: WORK // (PASSES * work)]
    affordable = WORK // (PASSES * work * max(len(climbs), 1))
    if cases <= affordable:
        for run in blocks(len(climbs), HELD * variables * cases):
            tops = _climb(corners, climbs[run], np.arange(cases)).reshape(variables, -1, cases)
            corners.visit(np.stack(list({top.tobytes(): top for top in tops.swapaxes(0, 1)}.values()), axis=1))
        return
    # The best corners follow mostly from the tree's shape, so those of a few cases are tried on all.
    leaders = np.linspace(0, cases - 1, min(LEADERS, affordable)).astype(np.intp)
    found: dict[bytes, Flags] = {}
    for run in blocks(len(climbs), HELD * variables * len(leaders)):
        found |= {corner.tobytes(): corner for corner in _climb(corners, climbs[run], leaders).T}
    best = list(found.values())[: 2 * WORK // (work * cases)]
    for run in blocks(len(best), HELD * variables * cases):
        corners.visit(np.stack(best[run], axis=1)[:, :, None])


def _climb(corners: Corners, climbs: Indices, cases: Indices) -> Flags:
    """Move every variable that would help by itself; if together they do not, move only the one that helps most."""
    circuit = corners.circuit
    own, goal, direction, start = np.repeat(climbs, len(cases), axis=0).T
    best = np.tile(start > 0, (circuit.variables, 1))
    best_score = np.full(len(own), -np.inf)
    best_move = np.full(len(own), -1)
    live, trial = np.arange(len(own)), best.copy()
    for _ in range(ROUNDS):
        case, column = cases[live % len(cases)], np.arange(len(live))
        low, high = corners.ends.take(case, axis=3)
        given = np.where(trial, high, low)
        # Climbs for one variable often stand at the same corner, which is then worked out once.
        first, same = _distinct(np.vstack([own[live], case, np.packbits(trial, axis=0)]))
        (if_certain, slopes_certain), (if_impossible, slopes_impossible) = (
            [each[:, same] for each in circuit.slopes(forced(given[..., first], own[live[first]], state), False)]
            for state in (1, 0)
        )
        score, gradient = slopes_certain[own[live], column], slopes_certain - slopes_impossible
        if corners.above is not None:
            fails, holds, gap = corners.above[goal[live], :, case].T
            certain, impossible = (root[0] * fails + root[1] * holds for root in (if_certain, if_impossible))
            of_odds = goal[live] != SLOPE
            score = np.where(of_odds, odds_rank(certain, impossible, score * gap), score)
            gradient = np.where(of_odds, gap * (slopes_certain * impossible - slopes_impossible * certain), gradient)
        score = np.fmax(score * direction[live], -np.finfo(float).max)
        gain = gradient * direction[live] * np.where(trial, low[0] - high[0], high[0] - low[0])
        gain[own[live], column] = 0

        better = score > best_score[live]
        moves = (gain > 0) & better
        best[:, live[better]], best_score[live[better]] = trial[:, better], score[better]
        retry = ~better & (best_move[live] >= 0)
        moves[best_move[live[retry]], column[retry]] = True
        best_move[live] = np.where(better & (moves.sum(axis=0) > 1), gain.argmax(axis=0), -1)
        moving = moves.any(axis=0)
        live, trial = live[moving], (best[:, live] ^ moves)[:, moving]
        if not live.size:
            break
    return best


def _distinct(columns: Indices) -> tuple[Indices, Indices]:
    """One place of each distinct column, and which of those each column is. `np.unique` is slow along an axis."""
    order = np.lexsort(columns)
    is_new = np.append(True, np.diff(columns.take(order, axis=1)).any(axis=0))
    same = np.empty_like(order)
    same[order] = is_new.cumsum() - 1
    return order[is_new], same
