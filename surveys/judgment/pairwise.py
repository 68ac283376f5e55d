"""Weights and consistency from comparisons in pairs (Saaty's analytic hierarchy process)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from equipment.common.errors import InputError
from equipment.trees import Comparison

Floats = NDArray[np.float64]

SCALE = (*(1 / step for step in range(9, 1, -1)), *map(float, range(1, 10)))
PASS_MARK = 0.1
MOST_ASKED_IN_FULL = 5
_RANDOM_INDEX = (0, 0, 0, 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49)
_MOST_PAIRS_TRIED = 66  # every pair of 12 inputs
_LARGEST_LOG = 300.0  # keeps absurd ratios finite


@dataclass(frozen=True)
class Priorities:
    weights: dict[str, float]  # the rows' geometric means, normalised
    eigenvector: dict[str, float]
    eigenvalue: float
    averaged_lambda: float  # the paper's estimate of it: the mean over the rows of (A w) / w
    consistency_index: float
    consistency_ratio: float
    strict_ratio: float  # the same where every pair is given, and larger where some are not

    @property
    def passes(self) -> bool:
        return self.strict_ratio < PASS_MARK


class Repair(NamedTuple):
    old: Comparison
    new: Comparison
    strict_ratio: float  # after the change


def random_index(size: int) -> float:
    """Saaty's table up to 10 inputs, and Alonso and Lamata's fit beyond."""
    return _RANDOM_INDEX[size] if size < len(_RANDOM_INDEX) else (1.7699 * size - 4.3513) / (size - 1)


def groups(items: Sequence[str], comparisons: Iterable[Comparison]) -> list[list[str]]:
    """The items that chains of comparisons join. Weights exist only where there is one group."""
    neighbours = defaultdict(list)
    for first, second, _ in comparisons:
        neighbours[first].append(second)
        neighbours[second].append(first)
    found, seen = [], set()
    for item in items:
        if item not in seen:
            seen.add(item)
            group = [item]
            for member in group:
                group += [other for other in dict.fromkeys(neighbours[member]) if other not in seen]
                seen.update(neighbours[member])
            found.append(group)
    return found


def weigh(items: Sequence[str], comparisons: Sequence[Comparison]) -> Priorities:
    """Weights by logarithmic least squares, which for a full matrix are the rows' geometric means.

    A missing pair is filled with the ratio of its weights. Then CI = (lambda - n) / (n - 1) and CR = CI / RI.
    Filled pairs agree by construction, and so flatter CR. Of a full matrix's (n - 1)(n - 2) / 2 cross-checks, m pairs
    hold only m - n + 1, and `strict_ratio` divides CR by that share.
    """
    if len(apart := groups(items, comparisons)) > 1:
        raise InputError(f"no chain of comparisons joins {apart[0][0]} to {apart[1][0]}, so they cannot be weighed")
    size = len(items)
    logs, errors = _fit(items, comparisons)
    checks = len(comparisons) - size + 1
    eigenvalue, vector = _principal(np.exp(errors)) if checks else (float(size), np.ones(size))
    index = max(eigenvalue - size, 0) / (size - 1) if checks else 0.0
    index = 0.0 if index < 1e-12 else index  # rounding alone
    ratio = index / random_index(size) if checks else 0.0
    return Priorities(
        weights=_normalised(items, logs),
        eigenvector=_normalised(items, logs + np.log(vector)),
        eigenvalue=size + index * (size - 1),
        averaged_lambda=float(np.exp(errors).sum(axis=1).mean()),
        consistency_index=index,
        consistency_ratio=ratio,
        strict_ratio=ratio * (math.comb(size - 1, 2) / checks) if checks else 0.0,
    )


def is_in_order(items: Sequence[str], comparisons: Sequence[Comparison]) -> bool:
    """Whether one ranking, with ties, agrees with every answer. Then only their strengths can disagree."""
    ties = groups(items, [pair for pair in comparisons if pair.ratio == 1])
    tier = {item: number for number, group in enumerate(ties) for item in group}
    ranking: TopologicalSorter[int] = TopologicalSorter()
    for first, second, ratio in comparisons:
        if ratio != 1:
            ranking.add(*((tier[first], tier[second]) if ratio > 1 else (tier[second], tier[first])))
    try:
        ranking.prepare()
    except CycleError:
        return False
    return True


def best_repair(items: Sequence[str], comparisons: Sequence[Comparison], keep_order: bool = False) -> Repair | None:
    """The single change, to a value of the scale, that lowers CR most. Of equal ones, the smallest change.

    The judgment with the largest error is not always the best to change, so all are tried, or of very many the worst.
    With `keep_order`, only the strength of an answer may change.
    """
    errors, place = np.abs(_fit(items, comparisons)[1]), {item: index for index, item in enumerate(items)}
    worst = sorted(comparisons, key=lambda pair: -round(errors[place[pair.first], place[pair.second]], 9))
    repairs = []
    for old in worst[:_MOST_PAIRS_TRIED]:
        others = [pair for pair in comparisons if pair is not old]
        ratios = [each for each in SCALE if not keep_order or np.sign(each - 1) == np.sign(old.ratio - 1)]
        for new in (old._replace(ratio=ratio) for ratio in ratios):
            repairs.append(Repair(old, new, weigh(items, [*others, new]).strict_ratio))
    best = min(repairs, key=lambda r: (round(r.strict_ratio, 9), abs(math.log(r.new.ratio / r.old.ratio))))
    return best if best.strict_ratio < weigh(items, comparisons).strict_ratio - 1e-9 else None


def pool(judges: Iterable[tuple[float, Iterable[Comparison]]]) -> list[Comparison]:
    """Each pair's geometric mean, weighted by the scores of those who judged that pair."""
    heard: dict[tuple[str, str], list[tuple[float, float]]] = {}
    for score, comparisons in judges:
        for first, second, ratio in comparisons:
            if (second, first) in heard:
                first, second, ratio = second, first, 1 / ratio
            heard.setdefault((first, second), []).append((score, ratio))
    pooled = []
    for pair, answers in heard.items():
        total = sum(score for score, _ in answers)
        pooled.append(Comparison(*pair, math.prod(ratio ** (score / total) for score, ratio in answers)))
    return pooled


def pairs_to_ask(items: Sequence[str]) -> list[tuple[str, str]]:
    """All pairs of a few items. Of more, a ring with a chord across from each, about 1.5 pairs an item.

    Every item is then in three pairs or more, and any two pairs may go unanswered.
    """
    size = len(items)
    if size <= MOST_ASKED_IN_FULL:
        return list(combinations(items, 2))
    ring = [(place, (place + 1) % size) for place in range(size)]
    chords = [(place, place + size // 2) for place in range((size + 1) // 2)]
    return [(items[first], items[second]) for first, second in sorted(map(sorted, ring + chords))]


def _fit(items: Sequence[str], comparisons: Sequence[Comparison]) -> tuple[Floats, Floats]:
    """The weights' logarithms x, and the errors ln a[i, j] - x[i] + x[j], which are 0 for a missing pair."""
    size, place = len(items), {item: index for index, item in enumerate(items)}
    given, logs = np.zeros((size, size)), np.zeros((size, size))
    for first, second, ratio in comparisons:
        row, column = place[first], place[second]
        given[row, column] = given[column, row] = 1
        logs[row, column], logs[column, row] = math.log(ratio), -math.log(ratio)
    laplacian = np.diag(given.sum(axis=1)) - given
    fitted = np.linalg.solve(laplacian + 1, logs.sum(axis=1))  # the added ones make the logarithms sum to 0
    return fitted, (given * (logs - fitted[:, None] + fitted)).clip(-_LARGEST_LOG, _LARGEST_LOG)


def _principal(matrix: Floats) -> tuple[float, Floats]:
    """A positive matrix's largest eigenvalue and its vector. The eigenvalue lies between the entries' growths."""
    vector = np.ones(len(matrix))
    for _ in range(100):
        image = matrix @ vector
        growth, vector = image / vector, image / image.max()
        if growth.max() - growth.min() < 1e-13 * growth.max():
            return float(growth.mean()), vector
    values, vectors = np.linalg.eig(matrix)  # wild judgments converge slowly
    largest = values.real.argmax()
    return float(values[largest].real), np.abs(vectors[:, largest]).clip(min=1e-300)


def _normalised(items: Sequence[str], logs: Floats) -> dict[str, float]:
    weights = np.exp(logs - logs.max())
    return dict(zip(items, (weights / weights.sum()).tolist(), strict=True))
