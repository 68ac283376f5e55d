"""The probability of the top and of every gate, as ranges over the events' intervals."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from analysis.methods.events import event_ranges
from analysis.methods.results.common import OverTime, Probability, Top
from analysis.methods.static.bdd import Diagram, TooLargeError, compile_tree, diagram_of
from analysis.methods.static.bdd.circuit import Flags, blocks
from analysis.methods.static.bdd.diagram import Compilation, compilation, require_static
from analysis.methods.static.bdd.outer import outer_bounds
from analysis.methods.static.bdd.ranges import module_ends
from analysis.methods.static.solving import solve_top
from analysis.methods.study import Bounds, Floats, Range, Result, Study
from analysis.methods.top_warnings import top_warnings
from equipment.trees import Tree

TIME_STEPS = 20
MAX_CURVE_WORK = 1 << 28  # nodes times cases
GATE_NODES = 1 << 22  # the budget for a diagram of all the gates
SMALL_GATE_NODES = 1 << 18  # and failing that, for one of the gates over few events
FEW_EVENTS = 200, 100, 50, 20
SOLVED_ALONE = 40  # of the larger gates, at most


def top_range(diagram: Diagram, low: Floats, high: Floats) -> Range:
    """The top's least and greatest probability. `low` and `high` are (events,), or (events, assets) for a batch."""
    least, most, bounds = output_ranges(diagram, low, high)
    return Range(least[0], most[0], bounds)


def output_ranges(diagram: Diagram, low: Floats, high: Floats) -> Range:
    """The same for each of the diagram's outputs."""
    ends, outer = _output_ends(diagram, low, high)
    return Range(ends[0], ends[1], Bounds.OUTER if outer.any() else Bounds.EXACT)


def _output_ends(diagram: Diagram, low: Floats, high: Floats) -> tuple[Floats, Flags]:
    batch = low.shape[1:]
    low, high = as_batch(low), as_batch(high)
    ends = np.empty((2, len(diagram.outputs), low.shape[1]))
    outer = np.zeros(diagram.rows, dtype=bool)
    for block in blocks(low.shape[1], 4 * diagram.rows):
        table, found = module_ends(diagram, low[:, block], high[:, block])
        ends[:, :, block] = diagram.read(table[0]), diagram.read(table[1])
        outer |= found
    return np.sort(ends, axis=0).reshape(2, len(diagram.outputs), *batch), outer[diagram.outputs]


def as_batch(values: Floats) -> Floats:
    return values[:, None] if values.ndim == 1 else values


def stated_ranges(study: Study) -> tuple[Floats, Floats]:
    """The low and high probability of each of a static tree's causes over the mission."""
    require_static(study.tree)
    return event_ranges(study.tree, study.tree.causes, study.tree.mission_time)


def probability(study: Study) -> Result:
    """The least and greatest probability of the top event, under the key `top`.

    Args:
        study: A static tree whose events all have values.

    Source:
        The probability is linear in each event's, so its range is reached at corners. It is computed on a binary
        decision diagram, or by variable elimination; docs/methods/static-trees.md explains both.

    Example:
        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["a", "b"]}}
        >>> events = {"a": {"probability": [0.1, 0.3]}, "b": {"probability": 0.2}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["probability"])
        >>> [round(end, 4) for end in result["top"]["probability"]]
        [0.28, 0.44]
    """
    top: Top = {"name": study.tree.top, **study.shared(_top)}
    for warning in top_warnings(study.tree, top["probability"][1]):
        study.warn(warning)
    if top["probability"][1] == 0:
        study.warn(
            "The top cannot happen with these values, or is too rare for a number to hold (below about 1e-308)."
            " Importance measures that divide by its probability may be undefined."
        )
    curve = _over_time(study)
    if curve:
        top["over_time"] = curve
    return {"top": top}


def gates(study: Study) -> Result:
    """The range of every gate's probability, under the key `gates`.

    Args:
        study: A static tree whose events all have values.

    Source:
        As for `probability`.

    Example:
        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["G", "c"]}, "G": {"type": "and", "inputs": ["a", "b"]}}
        >>> events = {"a": {"probability": 0.1}, "b": {"probability": 0.2}, "c": {"probability": 0.01}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["gates"])
        >>> [round(end, 4) for end in result["gates"]["G"]["probability"]]
        [0.02, 0.02]
    """
    tree = study.tree
    study.shared(stated_ranges)
    in_use, below = set(tree.in_use), gates_below_top(tree)
    diagram = study.shared(gate_diagram)
    if diagram:
        found = _solved(study, below, diagram)
    elif below:
        found = study.shared(_bounded_gates)
        if any(found[name]["bounds"] is Bounds.OUTER for name in below):
            study.warn("The tree is too large to solve every gate exactly. The largest gates have outer bounds.")
    names = [name for name in tree.gates if name in in_use]
    return {"gates": {name: study.shared(_top) if name == tree.top else found[name] for name in names}}


def gates_below_top(tree: Tree) -> list[str]:
    in_use = set(tree.in_use)
    return [name for name in tree.gates if name in in_use and name != tree.top]


def gate_diagram(study: Study) -> Diagram | None:
    """One diagram whose outputs are `gates_below_top`. None if there are none, or if it would be too large."""
    names = gates_below_top(study.tree)
    try:
        if not names or 8 * diagram_of(study).size > GATE_NODES:  # building makes several nodes for each that stays
            return None
        return compile_tree(study.tree, names, GATE_NODES)
    except TooLargeError:
        return None


def _top(study: Study) -> Probability:
    low, high = study.shared(stated_ranges)
    try:
        top = solve_top(study.shared(compilation), low, high)
    except TooLargeError:
        study.warn(
            "The tree is too large to solve exactly within the memory budget. The top's range is an outer bound:"
            " the true range is sure to lie inside it."
        )
        return study.shared(_bounded_gates)[study.tree.top]
    if top.bounds is Bounds.OUTER:
        study.warn(
            "Too many events can both raise and lower the top's probability for all their corners to be tried."
            " Its range is an outer bound: the true range is sure to lie inside it."
        )
    return _entry(top.low, top.high, top.bounds)


def _over_time(study: Study) -> OverTime | None:
    """The top's range up to the mission time, if some event depends on time. Plain probabilities stay fixed."""
    tree = study.tree
    if not tree.mission_time or not any(tree.events[name].rate or tree.events[name].weibull for name in tree.causes):
        return None
    try:
        diagram = diagram_of(study)
    except TooLargeError:
        return None
    steps = min(TIME_STEPS, MAX_CURVE_WORK // (2 * diagram.size + 1))
    hours = np.linspace(0, tree.mission_time, steps + 1).tolist()
    low, high = np.stack([event_ranges(tree, tree.causes, hour) for hour in hours], axis=-1)
    found = top_range(diagram, low, high)
    return {"hours": hours, "low": found.low.tolist(), "high": found.high.tolist(), "bounds": found.bounds}


def _solve(study: Study, names: Sequence[str], max_nodes: int) -> dict[str, Probability]:
    return _solved(study, names, compile_tree(study.tree, names, max_nodes)) if names else {}


def _solved(study: Study, names: Sequence[str], diagram: Diagram) -> dict[str, Probability]:
    ends, outer = _output_ends(diagram, *study.shared(stated_ranges))
    return {
        name: _entry(low, high, Bounds.OUTER if is_outer else Bounds.EXACT)
        for name, low, high, is_outer in zip(names, *ends, outer, strict=True)
    }


def _bounded_gates(study: Study) -> dict[str, Probability]:
    """Solve the gates over few events together and some others alone, and bound the rest from their inputs."""
    tree = study.tree
    known = dict(zip(tree.causes, zip(*study.shared(stated_ranges), strict=True), strict=True))
    events = {name: (bound.rises | bound.falls).bit_count() for name, bound in outer_bounds(tree, known).items()}
    solved: dict[str, Probability] = {}
    for few in (few for few in FEW_EVENTS if few < events[tree.top] or few == FEW_EVENTS[-1]):
        try:
            solved = _solve(
                study, [name for name in events if name in tree.gates and events[name] <= few], SMALL_GATE_NODES
            )
            break
        except TooLargeError:
            continue
    larger = sorted((name for name in events if name in tree.gates and name not in solved), key=events.__getitem__)
    with suppress(TooLargeError):
        for name in [name for name in larger if name != tree.top][:SOLVED_ALONE]:
            solved[name] = _entry(*solve_top(Compilation(tree, [name]), *study.shared(stated_ranges), patient=False))
    known |= {name: (entry["probability"][0], entry["probability"][1]) for name, entry in solved.items()}
    bounds = outer_bounds(tree, known)
    return {name: _entry(bound.low, bound.high, Bounds.OUTER) for name, bound in bounds.items()} | solved


def _entry(low: Floats | float, high: Floats | float, bounds: Bounds) -> Probability:
    return {"probability": [float(low), float(high)], "bounds": bounds}
