"""The tab of a run's page that draws the tree, shaded by importance or probability."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from django.http import HttpRequest

from analysis.models import Run
from analysis.report_tabs.section import Section
from equipment.common.formatting import figure, percent, span
from equipment.trees import Tree, TreeKind
from equipment.trees.drawing import Mark

EVENTS_NAMED = 3
Pairs = dict[str, list[float]]


class Shading(NamedTuple):
    title: str
    legend: str
    marks: dict[str, Mark]


def probabilities(run: Run) -> Pairs:
    """The low and high probability in one mission of each node that the run has one for, at its worst degree."""
    if not (top := run.summary.get("top")):
        return {}
    events = {
        name: max(found["degrees"], key=lambda each: each["degree"])["in_use"][::2]
        for name, found in run.result.get("evidence", {}).items()
    }
    gates = {name: found["probability"] for name, found in run.result.get("gates", {}).items()}
    curves = run.result.get("ts", {}).get("curves", {})
    gates |= {name: found[worst]["cuts"][0] for name, found in curves.items() if float(worst := max(found, key=float))}
    return {name: pair for name, pair in (events | gates | {run.tree.top: top}).items() if _is_defined(pair)}


def criticalities(run: Run) -> Pairs:
    pairs = {name: found["criticality"] or [] for name, found in run.result.get("importance", {}).items()}
    return {name: [float(end or 0) for end in pair] for name, pair in pairs.items() if _is_defined(pair)}


def ts_importances(run: Run) -> Pairs:
    """For the top's worst degree."""
    found = run.result.get("ts", {}).get("importance", {})
    pairs = {name: [degrees[max(degrees, key=float)]] * 2 for name, degrees in found.items() if degrees}
    return {name: pair for name, pair in pairs.items() if _is_defined(pair)}


def _is_defined(pair: Any) -> bool:
    return bool(pair) and all(isinstance(end, int | float) for end in pair)


def _by_importance(run: Run) -> Shading | None:
    rule = "The darker an event and the longer its bar, the more it matters. A gate is shaded as its weightiest cause."
    write: Callable[[float], str]
    if pairs := criticalities(run):
        write, meaning = percent, "Each event shows its criticality: the share of the risk that would go with it."
    elif pairs := ts_importances(run):
        write, meaning = figure, "Each event shows its T-S importance for the top's worst degree."
    else:
        return None
    shades = _passed_up(run.tree, {name: max(sum(pair) / 2, 0) for name, pair in pairs.items()})
    most = max(shades.values()) or 1
    captions = {name: span(*map(write, pair)) for name, pair in pairs.items()}
    marks = {name: Mark(shade / most, captions.get(name, "")) for name, shade in shades.items()}
    return Shading("Importance", f"{meaning} {rule}", marks)


def _passed_up(tree: Tree, values: dict[str, float]) -> dict[str, float]:
    """So that a collapsed gate shows whether it is worth opening."""
    values = dict(values)
    for name in tree.in_use:
        if below := [values[child] for child in tree.inputs(name) if child in values]:
            values[name] = max(below)
    return values


def _by_probability(run: Run) -> Shading | None:
    if not (pairs := probabilities(run)):
        return None
    logs = {name: math.log10(sum(pair) / 2) for name, pair in pairs.items() if sum(pair) / 2 > 0}
    most = max(logs.values(), default=0)
    decades = min(math.floor(most - min(logs.values(), default=0)) + 1, 8)
    marks = {
        name: Mark(max(1 - (most - logs.get(name, -math.inf)) / decades, 0), span(*map(figure, pair)))
        for name, pair in pairs.items()
    }
    what = "the probability of its worst degree" if run.tree.kind is TreeKind.FUZZY else "its probability"
    legend = (
        f"Each node shows {what} in one {run.summary['mission']}, for a typical asset. The darker it is and "
        f"the longer its bar, the likelier: the scale is logarithmic, and spans a factor of {10**decades:,}."
    )
    return Shading("Probability", legend, marks)


def _context(request: HttpRequest, run: Run) -> dict[str, Any]:
    offered = {"importance": _by_importance(run), "probability": _by_probability(run)}
    shadings = {key: shading for key, shading in offered.items() if shading}
    by = asked if (asked := request.GET.get("by", "")) in shadings else next(iter(shadings), "")
    tree, marks = run.tree, shadings[by].marks if by else {}
    darkest = sorted((name for name in tree.causes if name in marks), key=lambda name: -(marks[name].shade or 0))
    return {
        "shadings": shadings,
        "by": by,
        "shading": shadings.get(by),
        "darkest": [(name, tree.label(name), marks[name].caption) for name in darkest[:EVENTS_NAMED]],
        "node": node if (node := request.GET.get("node")) in tree.parents else "",
    }


SECTIONS = [Section("tree", "Tree", ("tree",), _context)]
