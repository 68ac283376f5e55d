"""The probability of the top and of every gate, as ranges over the events' intervals."""

import numpy as np

from analysis.methods.bdd import Diagram, compile_tree, diagram_of
from analysis.methods.bdd.circuit import blocks
from analysis.methods.bdd.diagram import require_static
from analysis.methods.bdd.ranges import module_ends
from analysis.methods.events import event_ranges
from analysis.methods.study import Bounds, Floats, Range, Result, Study


def top_range(diagram: Diagram, low: Floats, high: Floats) -> Range:
    """The top's least and greatest probability. `low` and `high` are (events,), or (events, assets) for a batch."""
    least, most, bounds = output_ranges(diagram, low, high)
    return Range(least[0], most[0], bounds)


def output_ranges(diagram: Diagram, low: Floats, high: Floats) -> Range:
    """The same for each of the diagram's outputs."""
    batch = low.shape[1:]
    low, high = as_batch(low), as_batch(high)
    ends = np.empty((2, len(diagram.outputs), low.shape[1]))
    bounds = Bounds.EXACT
    for block in blocks(low.shape[1], 4 * diagram.rows):
        table, found = module_ends(diagram, low[:, block], high[:, block])
        ends[:, :, block] = diagram.read(table[0]), diagram.read(table[1])
        bounds = Bounds.weakest(bounds, found)
    ends = ends.reshape(2, len(diagram.outputs), *batch)
    return Range(ends.min(axis=0), ends.max(axis=0), bounds)


def as_batch(values: Floats) -> Floats:
    return values[:, None] if values.ndim == 1 else values


def stated_ranges(study: Study) -> tuple[Floats, Floats]:
    """The low and high probability of each of a static tree's causes over the mission."""
    require_static(study.tree)
    return event_ranges(study.tree, study.tree.causes, study.tree.mission_time)


def probability(study: Study) -> Result:
    low, high = study.shared(stated_ranges)
    top = top_range(diagram_of(study), low, high)
    return {"top": {"name": study.tree.top, "probability": [float(top.low), float(top.high)], "bounds": top.bounds}}


def gates(study: Study) -> Result:
    tree = study.tree
    low, high = study.shared(stated_ranges)
    in_use = set(tree.in_use)
    names = [name for name in tree.gates if name in in_use]
    if not names:
        return {"gates": {}}
    found = output_ranges(compile_tree(tree, names), low, high)
    pairs = zip(found.low.tolist(), found.high.tolist(), strict=True)
    return {"gates": {name: {"probability": list(pair), "bounds": found.bounds} for name, pair in zip(names, pairs)}}
