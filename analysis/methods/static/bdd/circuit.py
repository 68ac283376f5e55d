"""One module's decision diagram as arrays, evaluated a level at a time for many cases at once.

A *chance* is an array whose first axis holds a probability and its complement. Carrying both keeps relative accuracy
at either end of [0, 1]: every node is p high + (1 - p) low, a sum of products with no subtraction.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.methods.study import Floats

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

TERMINALS = 3  # rows for false, true, and the -1 of a difference
BLOCK = 1 << 22  # values held at once
CACHED = 1 << 16
LONG_ROW = 512
WIDE_LEVEL = 1500  # nodes; levels this wide repay NumPy's overhead with one case
FEW_NODES = 100
NEAR_ONE = 0.999  # above this, 1 - p has lost digits
CANCELLED = 1e-6  # a difference this much smaller than its terms has lost digits
LEVEL_ROUNDING = 1e-15  # the most that a level adds to the relative error of those terms
MAX_PAIRS = 1_000_000


class Level(NamedTuple):
    """The nodes of one variable."""

    variable: int
    rows: slice
    children: Indices  # (2, nodes): the rows that follow if the variable is true, and if it is false


def blocks(cases: int, rows: int) -> Iterator[slice]:
    """Runs of cases that are short enough to hold `rows` values for each."""
    width = max(1, BLOCK // max(rows, 1))
    return (slice(start, min(start + width, cases)) for start in range(0, cases, width))


def _leaving(edges: Floats, rows: slice) -> Floats:
    """The part of `edges` that belongs to one level's nodes, as (2, nodes, cases)."""
    return edges[2 * rows.start : 2 * rows.stop].reshape(2, -1, edges.shape[1])


@dataclass(frozen=True, eq=False)
class Circuit:
    variables: int
    levels: Sequence[Level]  # bottom up, in order of their rows
    roots: Indices
    two_way: Flags  # by variable: some root may both rise and fall with it
    two_way_roots: Flags  # by root: it may both rise and fall with some variable
    monotone: bool  # no root falls with any variable

    @property
    def size(self) -> int:
        return self.levels[-1].rows.stop if self.levels else TERMINALS

    def evaluate(self, given: Floats) -> Floats:
        """The roots' chances, (2, roots, cases), from the variables', (2, variables, cases)."""
        result = np.empty((2, len(self.roots), given.shape[2]))
        # Rows long enough to repay NumPy's overhead, in one buffer that stays in the cache if it can.
        width = self.width(min(max(CACHED // self.size, LONG_ROW), 4 * BLOCK // self.size), given.shape[2])
        buffer = np.empty(self.size * width)
        for block in (slice(start, start + width) for start in range(0, given.shape[2], width)):
            part = given[:, :, block]
            result[0, :, block] = probability = self._ascend(part, buffer=buffer)[self.roots]
            result[1, :, block] = self._complement(part, probability, buffer)
        return result

    def slopes(self, given: Floats, careful: bool = True) -> tuple[Floats, Floats]:
        """The first root's chance, (2, cases), and its derivative by each variable, (variables, cases)."""
        return self.slopes_within(given, careful)[:2]

    def slopes_within(self, given: Floats, careful: bool = True) -> tuple[Floats, Floats, Floats]:
        """The same, and the rounding allowance of each derivative that has lost digits. That of the others is 0.

        A variable's derivative sums, over its nodes, the probability of reaching the node times the difference of
        its children (Dutuit and Rauzy, "Efficient algorithms to assess component and gate importance", 2001).
        If `careful`, one that cancels is worked out again with no subtraction, unless the circuit is too large.
        """
        result, slopes, allowance = np.empty((2, given.shape[2])), np.zeros(given.shape[1:]), np.zeros(given.shape[1:])
        width = self.width(max(CACHED // self.size, min(LONG_ROW, BLOCK // (2 * self.size))), given.shape[2])
        buffers = np.empty(self.size * width), np.empty(2 * self.size * width)
        for block in (slice(start, start + width) for start in range(0, given.shape[2], width)):
            part = given[:, :, block]
            edges = buffers[1][: 2 * self.size * part.shape[2]].reshape(2 * self.size, -1)
            values = self._ascend(part, buffer=buffers[0], edges=edges)
            result[0, block] = values[self.roots[0]]
            result[1, block] = self._complement(part, values[self.roots], buffers[0])[0]
            reach = values  # takes over its memory
            if_true, terms = self._descend(part, reach, edges)
            slopes[:, block] = if_true - terms
            cancelled = np.abs(slopes[:, block]) < CANCELLED * terms
            lost = np.flatnonzero(cancelled.any(axis=0))
            if careful and lost.size and (differences := self._differences):
                for some in (lost[run] for run in blocks(lost.size, differences.size)):
                    weighted = differences._ascend(part.take(some, axis=2))[differences.roots] * reach[:, some]
                    for variable, rows, _ in self.levels:
                        slopes[variable, block.start + some] = weighted[rows].sum(axis=0)
            elif lost.size:
                allowance[:, block] = LEVEL_ROUNDING * len(self.levels) * terms * cancelled
        return result, np.maximum(slopes, 0) if self.monotone else slopes, allowance

    def width(self, most: int, cases: int) -> int:
        """How many cases to take at once. NumPy is slow on short rows, so with wide levels one is better than a few."""
        width = max(1, min(most, cases))
        return 1 if self.size > min(WIDE_LEVEL, 50 * width) * len(self.levels) else width

    def _ascend(
        self,
        given: Floats,
        terminals: Sequence[int] = (0, 1, -1),
        buffer: Floats | None = None,
        edges: Floats | None = None,
    ) -> Floats:
        """Every node's probability. `edges`, with two rows for each node, is left holding their children's."""
        shape = self.size, given.shape[2]
        values = np.empty(shape) if buffer is None else buffer[: shape[0] * shape[1]].reshape(shape)
        values[:TERMINALS] = np.array(terminals)[:, None]
        for variable, rows, children in self.levels:
            below = values.take(children, axis=0, out=None if edges is None else _leaving(edges, rows), mode="clip")
            np.einsum("bnc,bc->nc", below, given[:, variable], out=values[rows])
        return values

    def _complement(self, given: Floats, probability: Floats, buffer: Floats | None = None) -> Floats:
        complement = 1 - probability
        if (near := np.flatnonzero((probability > NEAR_ONE).any(axis=0))).size:
            complement[:, near] = self._ascend(given.take(near, axis=2), (1, 0, 0), buffer)[self.roots]
        return complement

    def _descend(self, given: Floats, reach: Floats, edges: Floats) -> Floats:
        """Fill `reach` with the probability of reaching each node from the first root.

        Gives the sums, (2, variables, cases), of that times either child's probability. Level by level, `edges` gives
        up those probabilities and takes the probability of going along each edge.
        """
        sums = np.zeros(given.shape)
        reach[:] = 0
        reach[self.roots[0]] = 1
        cases = given.shape[2]
        pulled = cases > 1 and self.size > FEW_NODES
        for place, (variable, rows, children) in reversed(list(enumerate(self.levels))):
            here, leaving = reach[rows], _leaving(edges, rows)
            if pulled:
                here += self._arriving[place] @ edges
            np.einsum("nc,bnc->bc", here, leaving, out=sums[:, variable])
            np.multiply(here, given[:, variable, None], out=leaving)
            if cases == 1:
                np.add.at(reach.reshape(-1), children.ravel(), leaving.ravel())
            elif not pulled:
                for child, flow in zip(children.ravel().tolist(), leaving.reshape(-1, cases), strict=True):
                    if child >= TERMINALS:
                        reach[child] += flow
        return sums

    @cached_property
    def _arriving(self) -> list[Any]:
        """For each level, the sparse matrix that sums the edges into each of its nodes."""
        from scipy.sparse import csr_array  # slow to load, and small trees do without

        heads = [np.zeros(2 * TERMINALS, np.intp), *(level.children.ravel() for level in self.levels)]
        places = np.concatenate(heads, dtype=np.int32), np.arange(2 * self.size, dtype=np.int32)
        matrix = csr_array((np.ones(2 * self.size), places), shape=(self.size, 2 * self.size))
        return [matrix[level.rows] for level in self.levels]

    @cached_property
    def _differences(self) -> "Circuit | None":
        """A circuit whose n-th root is node n's high child less its low child, or None if that is too large.

        Its nodes are pairs of this circuit's nodes, expanded together until they meet, so what the two children have
        in common never enters the sum.
        """
        size = self.size
        if size > MAX_PAIRS // 4:
            return None
        highs, lows = np.hstack([np.zeros((2, TERMINALS), np.intp), *(level.children for level in self.levels)])
        starts = np.array([level.rows.start for level in self.levels]) * size * 2

        def key(first: Indices, second: Indices) -> Indices:
            """Keys sort by level, after those of the three terminals."""
            ordered = (np.maximum(first, second) * size + np.minimum(first, second)) * 2 + (first < second)
            return np.where(first == second, 0, ordered)

        waiting: dict[int, list[Indices]] = defaultdict(list)

        def queue(keys: Indices) -> None:
            keys = np.sort(keys)
            cuts = np.append(np.searchsorted(keys, starts), len(keys))
            for place in np.flatnonzero(np.diff(cuts)).tolist():
                waiting[place].append(keys[cuts[place] : cuts[place + 1]])

        queue(roots := key(highs, lows))
        found, count = [], 0
        for place in reversed(range(len(self.levels))):
            if place not in waiting:
                continue
            keys = np.sort(np.concatenate(waiting.pop(place)))
            keys = keys[np.diff(keys, prepend=-1) > 0]
            if (count := count + len(keys)) > MAX_PAIRS:
                return None
            upper, lower = np.divmod(keys >> 1, size)
            pair = np.where(keys & 1, (lower, upper), (upper, lower))
            here = pair >= self.levels[place].rows.start
            high, low = key(*np.where(here, highs[pair], pair)), key(*np.where(here, lows[pair], pair))
            queue(np.concatenate([high, low]))
            found.append((self.levels[place].variable, keys, high, low))
        found.reverse()
        every = np.concatenate([[0, 2 * size, 2 * size + 1], *(keys for _, keys, _, _ in found)])
        levels, start = [], TERMINALS
        for variable, keys, high, low in found:
            rows = slice(start, start := start + len(keys))
            levels.append(Level(variable, rows, every.searchsorted([high, low])))
        return replace(self, levels=levels, roots=every.searchsorted(roots))
