"""The extremes of Q1 - Q0 and of Q1 : Q0 for every event, found module by module from the top down.

An event's Birnbaum importance is the product of its slope in its module, that module's slope in the next, and so on.
The factors depend on disjoint sets of events, so their ranges multiply with no loss. Likewise its Q1 : Q0 is monotone
in its module's, so only the module's two extreme ratios need be carried down. Corners are thus tried within one
module at a time, and a tree with no shared events is exact at any size.

*Odds* are arrays (2, 3, ...): at the least and the greatest ratio, Q1, Q0 and Q1 - Q0, up to a common factor.
"""

from typing import NamedTuple

import numpy as np

from analysis.methods.static.bdd import Diagram
from analysis.methods.static.bdd.circuit import Flags, blocks
from analysis.methods.static.bdd.ranges import module_ends
from analysis.methods.static.importance.corners import Corners
from analysis.methods.static.importance.search import search
from analysis.methods.study import Bounds, Floats


class Extremes(NamedTuple):
    birnbaum: Floats  # (2, events, assets)
    odds: Floats  # (2, 3, events, assets), if asked for
    searched: Flags  # by event: not every corner was tried
    widened: Flags  # by event: its Q1 - Q0 cancelled, so its ranges hold a rounding allowance
    bounds: Bounds  # of the other events

    def bounds_of(self, events: int | slice) -> Bounds:
        if self.searched[events].any():
            return Bounds.ESTIMATE
        return Bounds.OUTER if self.widened[events].any() else self.bounds


def interval_product(first: Floats, second: Floats) -> Floats:
    products = first[:, None] * second
    return np.stack([products.min(axis=(0, 1)), products.max(axis=(0, 1))])


def find_extremes(diagram: Diagram, low: Floats, high: Floats, odds: bool) -> Extremes:
    """`low` and `high` are (events, assets)."""
    runs = list(blocks(low.shape[1], 4 * diagram.rows)) or [slice(0, 0)]
    found = [_find(diagram, low[:, run], high[:, run], odds, alone=low.shape[1] == 1) for run in runs]
    return Extremes(
        np.concatenate([each.birnbaum for each in found], axis=-1),
        np.concatenate([each.odds for each in found], axis=-1),
        np.any([each.searched for each in found], axis=0),
        np.any([each.widened for each in found], axis=0),
        Bounds.weakest(*(each.bounds for each in found)),
    )


def _find(diagram: Diagram, low: Floats, high: Floats, with_odds: bool, alone: bool) -> Extremes:
    table, outer = module_ends(diagram, low, high)
    birnbaum = np.zeros((2, *table.shape[2:]))
    odds = np.zeros((2, 3, *table.shape[2:]))
    searched, widened = np.zeros((2, diagram.rows), dtype=bool)
    # An event that the top does not depend on has Q1 = Q0 = Q.
    odds[:, :2] = np.maximum(diagram.read(table[0]), diagram.read(table[1]))[0]
    top, sign = diagram.outputs[0], -1 if diagram.negated[0] else 1
    birnbaum[:, top] = sign
    odds[:, :, top] = np.array([sign > 0, sign < 0, sign])[:, None]
    for part in reversed(diagram.parts):
        module, shape = part.outputs[0], (*part.inputs.shape, low.shape[1])
        corners = Corners(part.circuit, part.gather(table), odds[:, :, module].reshape(2, 3, -1) if with_odds else None)
        complete = corners.can_try_all(patient=alone)
        if complete:
            corners.try_all()
        else:
            search(corners)
        birnbaum[:, part.inputs] = interval_product(corners.slopes.reshape(2, *shape), birnbaum[:, None, module])
        odds[:, :, part.inputs] = corners.odds.reshape(2, 3, *shape)
        searched[part.inputs] = searched[module] | (not complete)
        widened[part.inputs] = widened[module] | corners.widened[:, None]
    events = diagram.event_rows
    bounds = Bounds.OUTER if outer.any() else Bounds.EXACT
    return Extremes(birnbaum[:, events], odds[:, :, events], searched[events], widened[events], bounds)
