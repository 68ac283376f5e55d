"""Building a block's Markov chain: the states that it can reach, and the moves between them."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analysis.methods.dynamic.machine import FAILED, FORCED, Bits, Machine, Move, unsliced
from analysis.methods.dynamic.network import Leaf
from analysis.methods.dynamic.symmetry import Family, Folder
from analysis.methods.study import Floats

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

BATCH = 1 << 23  # facts times moves made at once
# For each state allowed. Moves bound the memory; work is facts times moves, and a batch's overhead counts as moves.
MOVES_PER_STATE, WORK_PER_STATE, OVERHEAD = 20, 10_000, 2_000


@dataclass(frozen=True, eq=False)
class Chain:
    """Every move leads to a later level, as nothing is repaired. Moves are in order of their source.

    No time passes in a *fleeting* state: a coin is tossed there, or one of the waiting dependants is chosen to fail.
    """

    machine: Machine
    levels: Indices  # the first state of each, and the number of states
    source: Indices
    target: Indices
    slot: Indices  # see Move
    patterns: Flags  # (patterns, outputs): the sets of failed outputs that occur, the fewest last
    pattern_of: Indices  # by state
    fleeting: Flags  # by state
    start: int

    @property
    def states(self) -> int:
        return len(self.fleeting)

    @cached_property
    def first_move(self) -> Indices:
        """By state, with the number of moves at the end."""
        return np.searchsorted(self.source, np.arange(self.states + 1))

    @cached_property
    def has_choices(self) -> bool:
        return bool((self.slot == FORCED).any())

    def weights(self, values: Floats) -> Floats:
        """Each slot's rate or probability, (slots, cases), from the sources' values. The last row is for FORCED."""
        weights = np.ones((2 * len(values) + 1, values.shape[1]))
        is_coin, dormancy = self._source_facts
        weights[:-1:2] = values
        weights[1::2] = np.where(is_coin, 1 - values, values * dormancy)
        return weights

    @cached_property
    def _source_facts(self) -> tuple[Flags, Floats]:
        nodes = [self.machine.nodes[index] for index in self.machine.slot_of]
        is_coin = np.array([node.type is Leaf.COIN for node in nodes], bool)
        return is_coin[:, None], np.array([node.dormancy for node in nodes], float)[:, None]


def explore(machine: Machine, max_states: int, families: Sequence[Family] = ()) -> Chain | None:
    """The chain, or None if it is too large. With `families` it holds only while their parts have equal values."""
    folder = Folder(machine, families)
    facts = len(machine.facts)
    batch = max(1, BATCH // (facts * len(machine.leaves)))
    work_left = WORK_PER_STATE * max_states
    read = [machine.facts.index((FAILED, index)) for index in machine.shape.outputs]
    start = machine.start()
    number_of = {_keys(start)[0]: 0}
    queue = deque([start])
    found: list[tuple[Indices, Indices, Indices]] = []
    open_leaves, outputs = [], []
    done = moves_made = 0
    while queue:
        bits = _next_batch(queue, batch)
        open_leaves.append(bits[: len(machine.leaves)].sum(axis=0, dtype=np.intp))
        outputs.append(bits[read])
        if moves := machine.moves(machine.load(bits)):
            which, source = np.nonzero(unsliced([move.where for move in moves], bits.shape[1]))
            states = machine.load(bits.take(source, axis=1))
            machine.apply(states, _side_by_side(moves))
            folder.fold(states)
            after, known = machine.store(states, len(source)), len(number_of)
            target = np.array([number_of.setdefault(key, len(number_of)) for key in _keys(after)])
            moves_made += len(source)
            work_left -= facts * (len(source) + OVERHEAD)
            if len(number_of) > max_states or moves_made > MOVES_PER_STATE * max_states or work_left < 0:
                return None
            if len(number_of) > known:
                queue.append(after.take(np.maximum.accumulate(target).searchsorted(range(known, len(number_of))), 1))
            found.append((source + done, target, np.array([move.slot for move in moves])[which]))
        done += bits.shape[1]
    source, target, slot = map(np.concatenate, zip(*found, strict=True)) if found else np.zeros((3, 0), np.intp)
    return _tidied(machine, np.concatenate(open_leaves), np.hstack(outputs), source, target, slot)


def _next_batch(queue: deque[Bits], size: int) -> Bits:
    taken = [queue.popleft()]
    while queue and sum(bits.shape[1] for bits in taken) < size:
        taken.append(queue.popleft())
    bits = np.hstack(taken) if len(taken) > 1 else taken[0]
    if bits.shape[1] > size:
        queue.appendleft(bits[:, size:])
    return bits[:, :size]


def _side_by_side(moves: list[Move]) -> list[Move]:
    """The same moves, once each has been given its own run of copies of the states that allow it."""
    placed, start = [], 0
    for move in moves:
        count = move.where.bit_count()
        placed.append(Move(move.node, move.slot, ((1 << count) - 1) << start))
        start += count
    return placed


def _keys(bits: Bits) -> list[bytes]:
    if bits.shape[1] < 256:
        packed = np.packbits(bits, axis=0)
    else:  # the same, and several times faster on long rows
        packed = np.zeros(((len(bits) + 7) // 8, bits.shape[1]), np.uint8)
        for place in range(8):
            rows = bits[place::8]
            packed[: len(rows)] |= rows * np.uint8(128 >> place)
    return np.ascontiguousarray(packed.T).view(f"V{len(packed)}").ravel().tolist()


def _tidied(
    machine: Machine, open_leaves: Indices, outputs: Bits, source: Indices, target: Indices, slot: Indices
) -> Chain:
    """Skip the choices that all lead to one state, and put the rest in order of level."""
    count = len(open_leaves)
    alias = np.arange(count)
    forced = np.flatnonzero(slot == FORCED)
    heights = open_leaves[source[forced]]
    for height in np.unique(heights) if len(forced) else ():
        moves = forced[heights == height]
        origins, ends = source[moves], alias[target[moves]]
        alias[origins] = ends
        undecided = origins[alias[origins] != ends]
        alias[undecided] = undecided
    kept = np.flatnonzero(alias == np.arange(count))
    kept = kept[np.argsort(-open_leaves[kept], kind="stable")]
    number = np.full(count, -1)
    number[kept] = np.arange(len(kept))
    moves = np.flatnonzero(number[source] >= 0)
    moves = moves[np.argsort(number[source[moves]], kind="stable")]
    source, target, slot = number[source[moves]], number[alias[target[moves]]], slot[moves]
    is_instant = [machine.nodes[index].type is Leaf.COIN for index in machine.slot_of for _ in range(2)]
    fleeting = np.zeros(len(kept), bool)
    fleeting[source] = np.array([*is_instant, True])[slot]
    if len(outputs) == 1:
        patterns, pattern_of = np.array([[True], [False]]), 1 - outputs[0, kept].astype(np.intp)
    else:
        working, pattern_of = np.unique(outputs[:, kept].T == 0, axis=0, return_inverse=True)
        patterns = ~working
    heights = open_leaves[kept]
    levels = np.array([0, *(np.flatnonzero(heights[1:] != heights[:-1]) + 1), len(kept)])
    return Chain(machine, levels, source, target, slot, patterns, pattern_of.ravel(), fleeting, int(number[alias[0]]))


def level_moves(chain: Chain, only: Flags | None = None) -> list[tuple[Indices, Indices, Indices]]:
    """From the last level back: the moves of `only` these states, where each one's run starts, and the states."""
    found = []
    for first, last in reversed(list(pairwise(chain.first_move[chain.levels].tolist()))):
        moves = np.arange(first, last)
        moves = moves if only is None else moves[only[chain.source[moves]]]
        if len(moves):
            runs = np.flatnonzero(np.diff(chain.source[moves], prepend=-1))
            found.append((moves, runs, chain.source[moves[runs]]))
    return found
