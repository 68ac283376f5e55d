"""Dropping the inputs whose value is settled wherever it matters: a + f(a) becomes a + f(0), at any depth.

An AND's input matters only while the inputs before it are true. So each gate has a *context*: the literals that are
true on every path by which it can matter. An input that the context decides is replaced by a constant. By induction
from the bottom, every gate keeps its value within its context, and an output's context is empty.

Sets of literals are the bits of an integer. Only nodes with several uses have bits, as no other can be met again.
Each has two, side by side: for itself, and for its negation.
"""

from collections import Counter
from functools import reduce
from itertools import chain
from operator import and_, or_

from analysis.methods.static.bdd.logic import AND, FALSE, TRUE, Logic, Rewriting

MAX_BITS = 1 << 27  # the inputs of all gates, times the nodes with bits


def drop_settled(logic: Logic) -> Logic:
    changed = _settled_inputs(logic)
    return Rewriting(logic).replacing(changed) if changed else logic


def _settled_inputs(logic: Logic) -> dict[int, list[int]]:
    """The new inputs of each gate that has a settled one."""
    implied, plain = _implied(logic)
    places = {literal: place for place, node in enumerate(logic.gates) for literal in (2 * node, 2 * node + 1)}
    places = dict.fromkeys(range(2 * logic.events + 2), -1) | places
    contexts = {literal >> 1: 0 for literal in logic.outputs}  # each as the literals that it makes false
    changed = {}
    for node, gate in reversed(logic.gates.items()):
        if node not in contexts:
            continue
        false, settled = contexts[node], {}
        for literal in sorted(gate.inputs, key=places.__getitem__):  # so each comes before the gates that use it
            follows = implied[literal]
            if false & follows:
                settled[literal] = FALSE
            elif false & implied[literal ^ 1]:
                settled[literal] = TRUE
            else:
                if places[literal] >= 0:
                    contexts[literal >> 1] = contexts.get(literal >> 1, false) & false
                if follows and gate.op is AND:
                    false |= (follows & plain) << 1 | (follows >> 1) & plain  # each one negated
        if settled:
            changed[node] = [settled.get(literal, literal) for literal in gate.inputs]
    return changed


def _implied(logic: Logic) -> tuple[list[int], int]:
    """By literal, the literals that must be true if it is; and the bits of all plain literals."""
    uses = Counter([literal >> 1 for literal in chain.from_iterable(gate.inputs for gate in logic.gates.values())])
    shared = [node for node, count in uses.most_common(MAX_BITS // (uses.total() + 1)) if count > 1]
    implied = [0] * (2 * logic.unused_node)
    for place, node in enumerate(shared):
        implied[2 * node], implied[2 * node + 1] = 1 << 2 * place, 2 << 2 * place
    for node, gate in logic.gates.items():
        if gate.op is AND:
            implied[2 * node] |= reduce(or_, map(implied.__getitem__, gate.inputs))
            implied[2 * node + 1] |= reduce(and_, [implied[literal ^ 1] for literal in gate.inputs])
    return implied, int("0" + "01" * len(shared), 2)
