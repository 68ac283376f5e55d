"""Memory for large tables, and moving their axes. Left to NumPy, these two take longer than the arithmetic."""

import math
import weakref
from collections import defaultdict
from itertools import product

import numpy as np

from analysis.methods.study import Floats

BLOCK_AXES = 14  # of a block that stays in the cache
RUN_AXES = 4  # if so many stay at the end, NumPy's own copy is quick
POOLED = 1 << 17


class Pool:
    """Hands out the memory of tables that are no longer used, as the system is slow to provide fresh pages."""

    def __init__(self) -> None:
        self._free: dict[int, list[memoryview]] = defaultdict(list)

    def empty(self, *shape: int) -> Floats:
        size = math.prod(shape)
        if size < POOLED:
            return np.empty(shape)
        free = self._free[size]
        memory = free.pop() if free else np.empty(size).data
        table = np.frombuffer(memory)
        weakref.finalize(table, free.append, memory)  # every view of the table keeps it alive
        return table.reshape(shape)

    def transposed(self, table: Floats, order: list[int]) -> Floats:
        """The table with its axes, all of length 2, in this order.

        A large one may go in blocks that span the last axes of both orders, so it is read and written in long runs.
        """
        count = len(order)
        table = table.reshape((2,) * count)
        if count <= BLOCK_AXES or order == sorted(order):
            return table.transpose(order)
        result = self.empty(*table.shape)
        if order[-RUN_AXES:] == list(range(count - RUN_AXES, count)):
            result[...] = table.transpose(order)
            return result
        last_first = dict.fromkeys(axis for place in reversed(range(count)) for axis in (place, order[place]))
        old = sorted(list(last_first)[:BLOCK_AXES])
        new = [axis for axis in order if axis in old]
        outside = [axis for axis in order if axis not in old]
        places = np.arange(1 << BLOCK_AXES).reshape((2,) * BLOCK_AXES).transpose([*map(old.index, new)]).copy()
        source, target = table.transpose(outside + old), result.transpose([*map(order.index, outside + new)])
        for block in product((0, 1), repeat=len(outside)):
            target[block] = source[block].ravel().take(places, mode="wrap")
        return result
