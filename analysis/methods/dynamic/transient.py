"""Solving x' = M x - exit x for a chain with no cycle, keeping relative accuracy on tiny probabilities.

Uniformisation (Jensen, 1953) adds only terms that are not negative, but takes a step for each 1 / (fastest rate).
Where that is too many, the Laplace transform is solved level by level, which costs the same whatever the rates, and
inverted by Euler summation (Abate and Whitt, "Numerical inversion of Laplace transforms of probability
distributions", 1995). Its error is about 1e-9 of the value.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from analysis.methods.dynamic.chain import Indices
from analysis.methods.study import Floats

ALWAYS_UNIFORM = 200  # steps
CALL = 4_000  # the overhead of one step, in multiplications
DAMPING, TERMS, AVERAGED = 33.0, 30, 18
TRANSFORM = 4 * (TERMS + AVERAGED)  # the work of one inversion, in steps
SLOWEST = 1e-200  # any pace above the fastest rate will do, and this one can be divided by
HELD = 1 << 22  # values at once


class Flow(NamedTuple):
    matrix: sparse.sparray  # M
    exit: Floats
    levels: Sequence[Indices]  # rows, each level after those that flow into it


def work(entries: int, fastest: float, depth: int, times: Floats) -> float:
    """Roughly the multiplications that `evolve` makes."""
    return float(_plan(entries, fastest, depth, np.sort(times))[1])


def _plan(entries: int, fastest: float, depth: int, times: Floats) -> tuple[int, float]:
    """How many of these rising times to reach by uniformisation, and the work in all."""
    with np.errstate(over="ignore"):
        steps = np.minimum(fastest * np.append(0, times), 1e100)
    later = np.arange(len(times), -1, -1)
    costs = (steps + 8 * np.sqrt(steps) + depth + 10) * (entries + CALL)
    costs += later * TRANSFORM * entries + (later > 0) * depth * 50 * CALL
    least = int(np.searchsorted(steps, ALWAYS_UNIFORM, side="right")) - 1
    count = least + int(costs[least:].argmin())
    return count, costs[count]


def evolve(flow: Flow, start: Floats, times: Floats, read: sparse.sparray | None = None) -> Floats:
    """`read @ x` at each of the rising times, shaped (rows, times)."""
    fastest = max(float(flow.exit.max()), SLOWEST)
    count, _ = _plan(flow.matrix.nnz + len(start), fastest, len(flow.levels), times)
    early = [_uniformised(flow, start, times[:count], read, fastest)] if count else []
    late = [_inverted(flow, start, times[count:], read)] if count < len(times) else []
    return np.hstack(early + late)


def _uniformised(flow: Flow, x: Floats, times: Floats, read: sparse.sparray | None, fastest: float) -> Floats:
    weights = _poisson(fastest * times, len(flow.levels))
    move, stay = flow.matrix / fastest, 1 - flow.exit / fastest
    total = np.zeros((len(x) if read is None else read.shape[0], len(times)))
    run = max(1, HELD // len(x))
    for first in range(0, len(weights), run):
        seen = np.empty((min(run, len(weights) - first), len(x)))
        for step in range(len(seen)):
            seen[step] = x
            x = move @ x + stay * x
        total += (seen.T if read is None else read @ seen.T) @ weights[first : first + run]
    return total


def _poisson(means: Floats, depth: int) -> Floats:
    """(steps, means). A state `depth` moves away is fed by terms that far out, so the tail is kept so much longer."""
    most = float(means[-1])
    tail = most + 8.5 * math.sqrt(most) + 12 if most > 0.1 else 17 / -math.log10(max(most, 1e-17))
    steps = np.arange(int(tail) + depth + 2)
    log_factorials = np.cumsum(np.log(np.maximum(steps, 1)))
    weights = np.exp(np.outer(steps, np.log(np.maximum(means, 1e-320))) - means - log_factorials[:, None])
    weights[1:, means == 0] = 0
    return weights / weights.sum(axis=0)


@cache
def _euler() -> tuple[np.ndarray, Floats]:
    """Points s t, and weights such that f(t) = sum of weight x Re F(s) / t."""
    terms = np.arange(TERMS + AVERAGED + 1)
    binomial = np.array([math.comb(AVERAGED, k) for k in range(AVERAGED + 1)]) / 2**AVERAGED
    weights = np.concatenate([[0.5], np.ones(TERMS - 1), np.cumsum(binomial[::-1])[::-1]])
    return DAMPING / 2 + 1j * np.pi * terms, math.exp(DAMPING / 2) * weights * (-1.0) ** terms


def _inverted(flow: Flow, start: Floats, times: Floats, read: sparse.sparray | None) -> Floats:
    points, weights = _euler()
    matrix = flow.matrix.tocsr()
    levels = [(rows, matrix[rows]) for rows in flow.levels]
    every = (points / times[:, None]).ravel()
    found = []
    width = max(1, HELD // len(start))
    for first in range(0, len(every), width):
        s = every[first : first + width]
        solved = np.zeros((len(start), len(s)), complex)
        for rows, inflow in levels:
            arriving = (inflow @ solved.view(float)).view(complex)
            solved[rows] = (start[rows, None] + arriving) / (flow.exit[rows, None] + s)
        found.append(solved.real if read is None else read @ solved.real)
    return np.maximum(np.hstack(found).reshape(-1, len(times), len(points)) @ weights / times, 0)
