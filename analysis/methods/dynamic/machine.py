"""The rules of a dynamic block, applied to many states at once. Markov chains and simulation both use them.

A batch of states is held *sliced*: each fact, such as "node 7 has failed", is one integer with a bit for every state,
so a gate costs a few bitwise operations however many states there are. The rules are those of Storm (Volk, Junges and
Katoen, "Fast dynamic fault tree analysis by model checking techniques", 2018).

A node is *open* while it can still fail and that would still matter. All else about it is forgotten as soon as it
no longer matters, so that states which behave alike are equal. A closed input of an open gate has failed or never will.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.methods.dynamic.blocks import Shape
from analysis.methods.dynamic.conflicts import conflicts
from analysis.methods.dynamic.network import NONE, RESTRICTIONS, Leaf, Node, parents_of, post_order
from equipment.trees import GateType

AND, OR, ATLEAST, PAND, POR = GateType.AND, GateType.OR, GateType.ATLEAST, GateType.PAND, GateType.POR
SPARE, SEQ, MUTEX = GateType.SPARE, GateType.SEQ, GateType.MUTEX
# A dependant is DOOMED from its trigger's failure until its own. USES + i: a spare gate is on its input i.
OPEN, FAILED, DOOMED, FREE, AWAKE, USES = range(6)
FORCED = -1

States = list[list[int]]  # by field, then by node
Bits = NDArray[np.uint8]  # (facts, states)


class Move(NamedTuple):
    """Slot 2i is source i failing while it runs, or its coin coming up; 2i + 1 is its failing on standby, or a miss."""

    node: int
    slot: int  # FORCED for a dependant
    where: int  # the states that allow it


def sliced(bits: Bits) -> list[int]:
    packed = np.packbits(bits, axis=1, bitorder="little")
    data, width = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(data[start : start + width], "little") for start in range(0, len(data), width)]


def unsliced(columns: Sequence[int], count: int) -> Bits:
    width = (count + 7) // 8
    packed = np.frombuffer(b"".join([column.to_bytes(width, "little") for column in columns]), np.uint8)
    return np.unpackbits(packed.reshape(-1, width), axis=1, count=count, bitorder="little")


def _any(values: list[int], nodes: Iterable[int]) -> int:
    found = 0
    for node in nodes:
        found |= values[node]
    return found


def _at_least(k: int, columns: Iterable[int]) -> int:
    reached = [-1] + [0] * k
    for column in columns:
        for count in range(k, 0, -1) if column else ():
            reached[count] |= reached[count - 1] & column
    return reached[k]


def _out_of_order(failed: list[int], inputs: Sequence[int]) -> int:
    found, before = 0, -1
    for child in inputs:
        found |= failed[child] & ~before
        before = failed[child]
    return found


class Machine:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.nodes = nodes = shape.nodes
        self.slot_of = {index: 2 * place for place, index in enumerate(shape.sources)}
        self.leaves = [index for index, node in enumerate(nodes) if not node.inputs]
        self._gates = [index for index, node in enumerate(nodes) if node.inputs]
        self._spares = [index for index in reversed(self._gates) if nodes[index].type is SPARE]
        self._dependants = [index for index in self.leaves if nodes[index].triggers]
        self._coins = [index for index in self.leaves if nodes[index].type is Leaf.COIN]
        self._waiting = [(index, node.unit) for index, node in enumerate(nodes) if _feels_standby(node)]
        restrictions = [index for index in self._gates if nodes[index].type in RESTRICTIONS]
        self._below = {child: self._leaves_below(child) for index in restrictions for child in nodes[index].inputs}
        parents = parents_of(nodes)
        held = {leaf for leaves in self._below.values() for leaf in leaves}
        self._guards = {leaf: sorted(post_order(parents[leaf], parents.__getitem__)) for leaf in held}
        # An event in a sequence starts only after the input before it, even if it would itself complete that input.
        self._turns: dict[int, list[tuple[int, int]]] = {}
        for index in restrictions:
            for before, child in pairwise(nodes[index].inputs) if nodes[index].type is SEQ else ():
                self._turns.setdefault(child, []).append((index, before))
        self._unguarded = [
            (leaf, rivals) for leaf, rivals in conflicts(nodes).items() if leaf not in held and leaf not in self._coins
        ]
        self._looks_back = bool(self._dependants or restrictions or len(self._spares) > 1 or self._waiting)
        self._counted_by = [
            [parent for parent in above if nodes[parent].type not in (OR, POR, SPARE)] for above in parents
        ]
        self._fields = USES + max((len(nodes[index].inputs) for index in self._spares), default=0)
        self.facts = list(self._facts())  # those that last from one step to the next; the leaves' OPEN come first

    def _leaves_below(self, index: int) -> list[int]:
        below = post_order([index], lambda other: self.nodes[other].inputs)
        return [other for other in below if not self.nodes[other].inputs]

    def _facts(self) -> Iterator[tuple[int, int]]:
        yield from ((OPEN, index) for index in (*self.leaves, *self._gates))
        yield from ((FAILED, index) for index, by in enumerate(self._counted_by) if by or index in self.shape.outputs)
        yield from ((DOOMED, index) for index in sorted({*self._dependants, *self._coins}))
        yield from ((FREE, child) for child in {child for index in self._spares for child in self.nodes[index].inputs})
        yield from ((AWAKE, unit) for unit in {unit for _, unit in self._waiting})
        yield from ((USES + at, index) for index in self._spares for at in range(len(self.nodes[index].inputs)))

    def load(self, bits: Bits) -> States:
        states = [[0] * len(self.nodes) for _ in range(self._fields)]
        for (field, index), column in zip(self.facts, sliced(bits), strict=True):
            states[field][index] = column
        return states

    def store(self, states: States, count: int) -> Bits:
        return unsliced([states[field][index] for field, index in self.facts], count)

    def start(self) -> Bits:
        """The one state at time 0, before any coin is tossed."""
        states = self.load(np.zeros((len(self.facts), 1), np.uint8))
        states[OPEN] = [1] * len(self.nodes)
        primaries = {self.nodes[index].inputs[0] for index in self._spares}
        for index in self._spares:
            states[USES][index] = 1
            for child in self.nodes[index].inputs:
                states[FREE][child] = int(child not in primaries)
        for index in self._coins:
            states[DOOMED][index] = int(not self.nodes[index].triggers)
        self._settle(states)
        return self.store(states, 1)

    def moves(self, states: States) -> list[Move]:
        """What can happen next. Coins come first, then dependants, and only then does time pass."""
        moves, busy = [], 0
        for index in self._coins:
            if where := states[DOOMED][index] & ~busy:
                moves += [Move(index, self.slot_of[index], where), Move(index, self.slot_of[index] + 1, where)]
                busy |= where
        tossing = busy
        for index in self._dependants:
            if where := self._allowed(states, index, states[DOOMED][index] & ~tossing):
                moves.append(Move(index, FORCED, where))
                busy |= where
        for index, slot in self.slot_of.items():
            node = self.nodes[index]
            if node.type is not Leaf.COIN and (where := self._allowed(states, index, states[OPEN][index] & ~busy)):
                running = where & states[AWAKE][node.unit] if node.dormancy != 1 else where
                if running:
                    moves.append(Move(index, slot, running))
                if node.dormancy and where != running:
                    moves.append(Move(index, slot + 1, where ^ running))
        return moves

    def apply(self, states: States, moves: Iterable[Move]) -> None:
        """Make one move in each state, and all that must follow from it."""
        for index, slot, where in moves:
            states[OPEN][index] &= ~where
            if self.nodes[index].type is not Leaf.COIN or slot % 2 == 0:
                states[FAILED][index] |= where
        self._settle(states)

    def _allowed(self, states: States, leaf: int, where: int) -> int:
        """Those of these states in which the leaf's failure would break no sequence or exclusion."""
        if not where or leaf not in self._guards:
            return where
        for sequence, before in self._turns.get(leaf, ()):
            where &= states[FAILED][before] | ~states[OPEN][sequence]
        if not where:
            return 0
        trial = [list(field) for field in states]
        trial[OPEN][leaf] &= ~where
        trial[FAILED][leaf] |= where
        return where & ~self._rise(trial, self._guards[leaf])

    def _settle(self, states: States) -> None:
        """Dependants whose place in the order cannot matter fail at once, so they make no states and no choices."""
        is_open, failed, doomed = states[:FREE]
        while True:
            for index in self.leaves:
                node = self.nodes[index]
                if node.type is Leaf.INERT or node.type is Leaf.COIN:
                    is_open[index] &= doomed[index] | _any(is_open, node.triggers) | _any(failed, node.triggers)
            self._rise(states, self._gates)
            for index in self._dependants:
                doomed[index] |= is_open[index] & _any(failed, self.nodes[index].triggers)
            self._wake(states)
            self._forget(states)
            due = [(leaf, doomed[leaf] & ~_any(doomed, rivals)) for leaf, rivals in self._unguarded if doomed[leaf]]
            if not any(where for _, where in due):
                return
            for leaf, where in due:
                is_open[leaf] &= ~where
                failed[leaf] |= where

    def _rise(self, states: States, gates: list[int]) -> int:
        """Update these gates from the bottom up. Returns the states in which a restriction is broken."""
        is_open, failed = states[OPEN], states[FAILED]
        broken = 0
        for index in gates:
            if not (live := is_open[index]):
                continue
            kind, inputs, k = self.nodes[index][:3]
            if kind is OR:
                fails, lives = _any(failed, inputs), _any(is_open, inputs)
            elif kind is AND or kind is PAND:
                fails = lives = live
                for child in inputs:
                    fails &= failed[child]
                    lives &= failed[child] | is_open[child]
                if kind is PAND:
                    lives &= ~_out_of_order(failed, inputs)
            elif kind is SPARE:
                fails, lives = self._claim(states, index), live
            elif kind is ATLEAST:
                fails = _at_least(k, [failed[child] for child in inputs])
                lives = _at_least(k, [failed[child] | is_open[child] for child in inputs])
            elif kind is POR:
                fails, lives = failed[inputs[0]], is_open[inputs[0]] & ~_any(failed, inputs)
            else:
                breaks = _out_of_order(failed, inputs) if kind is SEQ else _at_least(2, [failed[at] for at in inputs])
                broken |= live & breaks
                continue
            failed[index] |= live & fails
            is_open[index] = live & lives & ~fails
        return broken

    def _claim(self, states: States, index: int) -> int:
        """Move a spare gate whose input has failed to the next free one. Returns the states in which there is none."""
        failed, free = states[FAILED], states[FREE]
        seeking = 0
        for place, child in enumerate(self.nodes[index].inputs, USES):
            free[child] &= ~failed[child]
            taken, lost = seeking & free[child], states[place][index] & failed[child]
            states[place][index] ^= taken | lost
            free[child] ^= taken
            seeking ^= taken | lost
        return seeking

    def _wake(self, states: States) -> None:
        """A running spare gate starts the unit that it is on, and so any spare gates in that unit."""
        awake, before = states[AWAKE], None
        while self._waiting and awake != before:
            before = list(awake)
            for index in self._spares:
                node = self.nodes[index]
                running = -1 if node.unit == NONE else awake[node.unit]
                for place, child in enumerate(node.inputs, USES):
                    awake[child] |= running & states[place][index]

    def _forget(self, states: States) -> None:
        is_open, failed, doomed, free, awake = states[:USES]
        needed, wanted = self._needs(states)
        is_open[:] = [column & need for column, need in zip(is_open, needed, strict=True)]
        for index, counted_by in enumerate(self._counted_by):
            if failed[index] and index not in self.shape.outputs:
                failed[index] &= _any(is_open, counted_by)
        for index in (*self._dependants, *self._coins):
            doomed[index] &= is_open[index]
        for index in self._spares:
            for place, child in enumerate(self.nodes[index].inputs, USES):
                states[place][index] &= is_open[index]
                free[child] &= wanted[child]
        if self._waiting:
            felt = [0] * len(awake)
            for index, unit in self._waiting:
                felt[unit] |= is_open[index]
            awake[:] = [column & feels for column, feels in zip(awake, felt, strict=True)]

    def _needs(self, states: States) -> tuple[list[int], list[int]]:
        """Where each node can still affect an output, and where a gate that can may yet claim it."""
        is_open, failed, doomed, free, awake = states[:USES]
        needed, wanted, awaited = ([0] * len(self.nodes) for _ in range(3))
        for index in self.shape.outputs:
            needed[index] = is_open[index]
        while True:
            before = needed + wanted + awaited
            for index in range(len(self.nodes) - 1, -1, -1):
                if not (live := is_open[index]):
                    continue
                node = self.nodes[index]
                kind, inputs, need = node.type, node.inputs, needed[index]
                if kind is SPARE:
                    passed, options = 0, []
                    for place, child in enumerate(inputs, USES):
                        claims, uses = passed & free[child], states[place][index]
                        need |= claims & wanted[child] | (claims | uses) & awaited[child]
                        passed |= uses
                        options.append((child, claims, uses))
                    need &= live
                    for child, claims, uses in options:
                        needed[child] |= need & (claims | uses)
                        wanted[child] |= need & claims
                    inputs = ()
                elif kind is SEQ or kind is MUTEX:
                    for place in range(kind is SEQ, len(inputs)):
                        child = inputs[place]
                        holds = is_open[child] & ~failed[inputs[place - 1]] if kind is SEQ else is_open[child]
                        for leaf in self._below[child] if holds else ():
                            need |= holds & needed[leaf] & is_open[leaf]
                if not (need := need & live):
                    continue
                needed[index] |= need
                for child in inputs:
                    needed[child] |= need
                for trigger in node.triggers:
                    needed[trigger] |= need & ~doomed[index]
                if node.unit != NONE and _feels_standby(node):
                    awaited[node.unit] |= need & ~awake[node.unit]
            if not self._looks_back or before == needed + wanted + awaited:
                return needed, wanted


def _feels_standby(node: Node) -> bool:
    return node.unit != NONE and (node.dormancy != 1 or node.type is SPARE)
