"""Giving inputs that stand together under several ANDs a gate of their own: a b c + a b d becomes g c + g d.

The pair under the most gates goes first, with every other input that all those gates have. The new gate is often a
module, and where it is not, it still ties fewer nodes together than its inputs did.
"""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush
from itertools import chain

from analysis.methods.static.bdd.logic import AND, Logic, Rewriting

MAX_WORK = 30_000_000  # inputs looked at

Ands = dict[int, dict[int, None]]  # by node, its input literals


def share_groups(logic: Logic) -> Logic:
    ands = {node: dict.fromkeys(gate.inputs) for node, gate in logic.gates.items() if gate.op is AND}
    count = len(ands)
    _extract(ands, first_free=logic.unused_node)
    return logic if len(ands) == count else _rebuild(logic, ands)


def _extract(ands: Ands, first_free: int) -> None:
    parents = defaultdict(set)
    for node, inputs in ands.items():
        for literal in inputs:
            parents[literal].add(node)
    # Each literal waits under a bound on the gates that it shares with its best partner.
    queue = [(-len(nodes), literal) for literal, nodes in parents.items() if len(nodes) > 1]
    heapify(queue)
    work, new = 0, first_free
    while queue and work < MAX_WORK:
        bound, literal = heappop(queue)
        if len(parents[literal]) < 2:
            continue
        # A partner is in two gates at least, so the widest need not be gone through.
        *others, widest = sorted([ands[node] for node in sorted(parents[literal])], key=len)
        work += sum(map(len, others))
        together = Counter(chain.from_iterable(others))
        together.update(together.keys() & widest.keys())
        del together[literal]
        most = max(together.values(), default=0)
        if most < 2:
            continue
        heappush(queue, (-most, literal))
        if most < -bound:
            continue
        partners = [other for other, times in together.items() if times == most]
        holders = parents[literal] & parents[partners[0]]
        ands[new] = dict.fromkeys([literal, *(other for other in partners if holders <= parents[other])])
        for member in ands[new]:
            parents[member] -= holders
            parents[member].add(new)
            for node in holders:
                del ands[node][member]
        for node in holders:
            ands[node][2 * new] = None
        parents[2 * new] = holders
        heappush(queue, (-most, 2 * new))
        new += 1


def _rebuild(logic: Logic, ands: Ands) -> Logic:
    """Each new gate is put just before the first that uses it."""
    new = Rewriting(logic)
    waiting = {2 * node for node in ands.keys() - logic.gates.keys()}
    new.unused_node += len(waiting)
    for old, gate in logic.gates.items():
        if old not in ands or tuple(ands[old]) == gate.inputs:
            new.put(old, gate, new.translate(gate.inputs))
            continue
        stack = [old]
        while stack:
            inputs = list(ands[stack[-1]])
            if missing := next(filter(waiting.__contains__, inputs), None):
                waiting.remove(missing)
                stack.append(missing >> 1)
            else:
                new.put(stack.pop(), gate, new.translate(inputs))
    return new.finish()
