"""The `ts` keys of a result."""

from copy import copy
from dataclasses import replace

import numpy as np

from analysis.methods.events import event_central
from analysis.methods.fuzzy.corners import posteriors
from analysis.methods.fuzzy.cuts import central_priors, centroid, is_triangular
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import Model
from analysis.methods.fuzzy.parts import dynamic, split
from analysis.methods.fuzzy.ranges import Ranges, fuzzy_ranges
from analysis.methods.fuzzy.response import model_of, planned
from analysis.methods.results.fuzzy import ByDegree, Curve, Importances
from analysis.methods.study import Bounds, Floats, Result, Study
from equipment.trees import Event, Quantity
from equipment.trees.formats.json_format import degree_key
from equipment.trees.rules import reversal_warning

LEVELS_KEPT = 9
ROUNDING = 4e-15  # a difference this small beside its terms is no difference
TABLES_WARNED_OF = 10


def ts(study: Study) -> Result:
    """The degrees of the top and of every gate as alpha-cuts, T-S importance, and the likely causes of each degree.

    The importance of degree s of an event for degree q of the top is the centroid of P(top = q | s) less that of
    P(top = q | 0), and the event's is the mean over its failed degrees (equations 10 and 11 of the T-S paper).

    Args:
        study: A tree with a T-S gate, or with an event that has degrees of failure.

    Source:
        Lei, Ji and Hu, "Reliability Analysis of Automatic Transmission Based on T-S Fuzzy Fault Tree" (2018).

    Example:
        An OR takes the worse degree, so it is partly failed if a is and b works.

        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["a", "b"]}}
        >>> events = {"a": {"degrees": {"0.5": 0.1, "1": 0.05}}, "b": {"probability": 0.2}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["ts"])
        >>> [round(end, 4) for end in result["ts"]["top"]["0.5"]]
        [0.08, 0.08]
    """
    solver = planned(study)
    model, floor = _with_parts_solved(study)
    found = fuzzy_ranges(model, solver)
    _warn(study, model)
    keys = {degrees: [degree_key(degree) for degree in degrees] for degrees in set(model.degrees.values())}
    named = {name: keys[degrees] for name, degrees in model.degrees.items()}
    top, top_keys = model.tree.top, named[model.tree.top]

    def label(exact: bool) -> Bounds:
        return floor if exact else Bounds.ESTIMATE

    curves = _curves(model, found, named, floor)
    given = centroid(found.given[:, 0], found.given[:, 1])
    steps = given[:, 1:] - given[:, :1]
    rises = np.where(np.abs(steps) > ROUNDING * given[:, :1], steps, 0)
    by_degree = _into_parts(study, _by_event(model, named, rises))
    importance = _means(by_degree)
    # Overwriting one probability with 1 and then with 0 leaves P(top = q | s) as the difference.
    printed = {name: own for name, own in _by_event(model, named, given[:, 1:]).items() if name in study.tree.events}
    posterior = found.posterior.transpose(1, 3, 2, 0)[:, 1:].tolist()
    return {
        "ts": {
            "top": {key: curve["cuts"][0] for key, curve in curves[top].items()},
            "bounds": Bounds.weakest(*(curve["bounds"] for curve in curves[top].values())),
            "alphas": found.alphas[:: _stride(found)],
            "curves": curves,
            "importance": importance,
            "importance_by_degree": by_degree,
            "importance_as_printed": _means(printed),
            "importance_as_printed_by_degree": printed,
            "importance_bounds": {
                key: label(exact and not study.shared(split).parts)
                for key, exact in zip(top_keys, found.given_exact.tolist(), strict=True)
            },
            "order": {key: _descending({name: by[key] for name, by in importance.items()}) for key in top_keys[1:]},
            "causes": _causes(model, solver, found, top_keys),
            "posterior": {
                name: {
                    key: dict(zip(named[name], pairs, strict=False))
                    for key, pairs in zip(top_keys[1:], rows, strict=True)
                }
                for name, rows in zip(model.tree.causes, posterior, strict=False)
            },
            "posterior_bounds": label(found.posterior_exact),
        }
    }


def _by_event(model: Model, named: dict[str, list[str]], values: Floats) -> Importances:
    """From (events, failed degrees, the top's degrees)."""
    top_keys = named[model.tree.top]
    return {
        name: {
            degree: dict(zip(top_keys, row, strict=True)) for degree, row in zip(named[name][1:], rows, strict=False)
        }
        for name, rows in zip(model.tree.causes, values.tolist(), strict=False)
    }


def _means(by_degree: Importances) -> dict[str, ByDegree]:
    """Equation 11: over each event's failed degrees."""
    return {
        name: {key: sum(row[key] for row in rows.values()) / len(rows) for key in next(iter(rows.values()))}
        for name, rows in by_degree.items()
    }


def _stride(found: Ranges) -> int:
    return max((len(found.alphas) - 1) // (LEVELS_KEPT - 1), 1)


def _curves(model: Model, found: Ranges, named: dict[str, list[str]], floor: Bounds) -> dict[str, dict[str, Curve]]:
    names, ends, exact = model.gates, found.gates.clip(0, 1), found.gates_exact
    cuts = ends[:: _stride(found)].transpose(2, 3, 0, 1).tolist()
    centroids = centroid(ends[:, 0], ends[:, 1]).tolist()
    return {
        name: {
            key: {"cuts": pairs, "centroid": centre, "bounds": floor if is_exact else Bounds.ESTIMATE}
            for key, pairs, centre, is_exact in zip(named[name], *own, strict=False)
        }
        for name, *own in zip(names or [model.tree.top], cuts, centroids, exact.tolist(), strict=True)
    }


def _causes(
    model: Model, solver: Elimination, found: Ranges, top_keys: list[str]
) -> dict[str, dict[str, float | None]]:
    """For each failed degree of the top, each event's probability of having failed, at the central values."""
    central = found.posterior[0]
    if not np.array_equal(central, found.posterior[1], equal_nan=True):
        priors = central_priors(model)
        central = posteriors(priors, solver.by_top(priors).leaves)[..., 0]
    failed: Floats = central[:, 1:].sum(axis=1).clip(max=1)
    return {
        key: dict(zip(model.tree.causes, row, strict=False))
        for key, row in zip(top_keys[1:], failed.T[1:].tolist(), strict=True)
    }


def _descending(scores: dict[str, float]) -> list[str]:
    """Single precision makes equal scores tie, and a tie keeps the tree's order."""
    names = list(scores)
    return [names[place] for place in np.argsort(-np.array([*scores.values()], np.float32), kind="stable").tolist()]


def _warn(study: Study, model: Model) -> None:
    names = [name for name in model.gates if name in model.reversing and model.tree.gates[name].rules]
    for warning in filter(None, (reversal_warning(model.tree, name) for name in names[:TABLES_WARNED_OF])):
        study.warn(warning)
    if len(names) > TABLES_WARNED_OF:
        study.warn(f"In {len(names) - TABLES_WARNED_OF:,} more rule tables a worse input gives a better outcome.")


def _with_parts_solved(study: Study) -> tuple[Model, Bounds]:
    """The model with each dynamic branch at its probability, and how far those probabilities can be trusted."""
    model, parts = study.shared(model_of), study.shared(split).parts
    if not parts:
        return model, Bounds.EXACT
    events, bounds = dict(model.tree.events), []
    for root, part in parts.items():
        top = dynamic("probability")(part)["top"]
        low, high = top["probability"]
        mode = None
        if any(is_triangular(part.tree.events[name]) for name in part.tree.causes):
            mode = min(max(float(dynamic("solver")(part).probability(_central(part))[0]), low), high)
        events[root] = Event(events[root].label, Quantity(low, high, mode))
        bounds.append(Bounds(top["bounds"]))
    model = copy(model)
    model.tree = replace(model.tree, events=events)
    return model, Bounds.weakest(*bounds)


def _central(part: Study) -> Floats:
    return np.array([[event_central(part.tree.events[name], part.tree.mission_time)] for name in part.tree.causes])


def _into_parts(study: Study, by_degree: Importances) -> Importances:
    """An event in a dynamic branch has the branch's importance times its own slope within it, at the central values."""
    for root, part in study.shared(split).parts.items():
        rises = by_degree.pop(root)["1"]
        for name, (slope,) in zip(part.tree.causes, dynamic("solver")(part).birnbaum(_central(part)), strict=True):
            by_degree[name] = {"1": {key: float(slope) * rise for key, rise in rises.items()}}
    return {name: by_degree[name] for name in study.tree.causes}
