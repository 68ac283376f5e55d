"""The range of every module's probability over its variables' intervals.

A probability is linear in each variable, so its extremes lie at corners. Modules share no events, so each reaches its
extremes whatever the others do, and ranges pass upward with no loss. *Ends* are arrays whose first axis holds the
chance at the low end and at the high end.
"""

import numpy as np

from analysis.methods.static.bdd.circuit import BLOCK, NEAR_ONE, TERMINALS, Circuit, Flags
from analysis.methods.static.bdd.diagram import Diagram
from analysis.methods.study import Floats

FEW = 16  # with this many undecided variables or fewer, exactness is worth a long wait
# Work is counted in nodes times cases.
LONG_WORK = 1 << 30
SHORT_WORK = 1 << 25
ROUNDING = 1e-13
NOISE = 1e-15  # a node that differs by this share between a variable's ends prefers neither


def module_ends(diagram: Diagram, low: Floats, high: Floats) -> tuple[Floats, Flags]:
    """The ends of every row of the diagram's table, (2, 2, rows, assets), and which rows have only outer bounds."""
    table = np.stack([diagram.table(low), diagram.table(high)])
    outer = np.zeros(diagram.rows, dtype=bool)
    for part in diagram.parts:
        roots, unsettled = root_ends(part.circuit, part.gather(table))
        part.store(table, roots)
        outer[part.outputs] = outer[part.inputs].any(axis=0) | unsettled[:, None]
    return table, outer


def root_ends(circuit: Circuit, ends: Floats) -> tuple[Floats, Flags]:
    """The roots' ends, (2, 2, roots, cases), from the variables', and which roots have only outer bounds."""
    none = np.zeros(len(circuit.roots), dtype=bool)
    if not uncertain(ends).any():
        return np.array([circuit.evaluate(ends[0])] * 2), none
    if circuit.monotone:
        return np.array([circuit.evaluate(end) for end in ends]), none
    (least, open_below), (most, open_above) = _extreme(circuit, ends, -1), _extreme(circuit, ends, 1)
    return np.array([least, most]), open_below | open_above


def uncertain(ends: Floats) -> Flags:
    """By variable and case, whether the two ends differ."""
    return (ends[0] != ends[1]).any(axis=0)


def _extreme(circuit: Circuit, ends: Floats, direction: int) -> tuple[Floats, Flags]:
    """The roots' greatest (direction 1) or least (-1) chances, and which of them are only outer bounds.

    Branch and bound: a box in which the nodes of some variable disagree on its best end is split on that variable,
    unless its bound is no better than a corner already found.
    """
    gain = np.array([direction, -direction])[:, None, None]  # what raises a probability lowers its complement
    cases = ends.shape[3]
    uphill = direction * circuit.slopes(ends.mean(axis=0), careful=False)[1] > 0
    best = (circuit.evaluate(np.where(uphill, ends[1], ends[0])) * gain).transpose(2, 0, 1)
    few = (uncertain(ends).any(axis=1) & circuit.two_way).sum() <= FEW
    work = LONG_WORK if few else SHORT_WORK
    owners = np.arange(cases)
    fixed = np.full((circuit.variables, cases), -1, dtype=np.int8)  # the end that a box holds a variable at
    while True:
        work -= len(owners) * circuit.size
        split_on = np.empty(len(owners), dtype=np.intp)
        bounds = np.empty((len(owners), *best.shape[1:]))
        width = circuit.width(BLOCK // (2 * circuit.size + 4 * circuit.variables), len(owners))
        for block in (slice(start, start + width) for start in range(0, len(owners), width)):
            low, high = ends.take(owners[block], axis=3)
            box = np.stack([np.where(fixed[:, block] == 1, high, low), np.where(fixed[:, block] == 0, low, high)])
            roots, discord = _relax(circuit, box, direction)
            bounds[block] = (roots * gain).transpose(2, 0, 1)
            split_on[block] = np.where(discord.any(axis=0), discord.argmax(axis=0), -1)
        settled = split_on < 0
        np.maximum.at(best, owners[settled], bounds[settled])
        open_roots = (bounds > best[owners] + ROUNDING * np.abs(bounds)).any(axis=1)
        live = np.flatnonzero(open_roots.any(axis=1))
        held = 2 * len(live) * (circuit.variables + 16 * len(circuit.roots))
        if not live.size or 2 * len(live) * circuit.size > work or held > LONG_WORK // 4:
            np.maximum.at(best, owners[live], bounds[live])
            return best.transpose(1, 2, 0) * gain, open_roots.any(axis=0) & circuit.two_way_roots
        owners, fixed = np.repeat(owners[live], 2), np.repeat(fixed[:, live], 2, axis=1)
        fixed[np.repeat(split_on[live], 2), np.arange(len(owners))] = np.tile([0, 1], len(live))


def _relax(circuit: Circuit, ends: Floats, direction: int) -> tuple[Floats, Floats]:
    """Let each node take whichever end of its variable suits it, which bounds the extreme from outside.

    Also gives how much the nodes of each variable disagree. Where none do, the bound is reached at a corner.
    """
    probability, discord = _relax_outcome(circuit, ends, direction, True)
    complement = 1 - probability
    if (near := np.flatnonzero((probability > NEAR_ONE).any(axis=0))).size:
        complement[:, near], more = _relax_outcome(circuit, ends.take(near, axis=3), -direction, False)
        discord[:, near] = np.maximum(discord[:, near], more)
    return np.array([probability, complement]), discord


def _relax_outcome(circuit: Circuit, ends: Floats, direction: int, outcome: bool) -> tuple[Floats, Floats]:
    """The same for the probability that the roots have this value."""
    values = np.empty((circuit.size, ends.shape[3]))
    values[:TERMINALS] = np.array([[not outcome], [outcome], [False]])
    discord = np.zeros(ends.shape[2:])
    choose = np.maximum if direction > 0 else np.minimum
    for variable, rows, children in circuit.levels:
        below = values.take(children, axis=0, mode="clip")
        low, high = (np.einsum("bnc,bc->nc", below, end[:, variable]) for end in ends)
        choose(low, high, out=values[rows])
        if circuit.two_way[variable]:
            rise, noise = high - low, NOISE * low
            discord[variable] = np.minimum((rise - noise).max(axis=0), -(rise + noise).min(axis=0))
    return values[circuit.roots], np.maximum(discord, 0)
