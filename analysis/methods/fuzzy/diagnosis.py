"""The T-S paper's diagnosis (equations 8 and 9): from the degrees observed at the events to those of every gate."""

from collections.abc import Mapping
from dataclasses import replace

from analysis.methods.fuzzy.cuts import central_priors
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import MEMORY_BUDGET, Model
from analysis.methods.fuzzy.parts import require_no_dynamic_gate
from equipment.trees import Event, Quantity, Tree
from equipment.trees.rules import Degrees, node_degrees

RADIUS = 0.2
FUZZY_ZONE = 0.3


def memberships(observed: float, degrees: Degrees, radius: float = RADIUS, zone: float = FUZZY_ZONE) -> list[float]:
    """How far an observation counts as each degree, normalised to sum to 1.

    Each degree has a trapezoid that is 1 within `radius` of it, and falls to 0 over a further `zone`. An observation
    outside them all counts as the nearest degree, or as both where two are equally near.
    """
    distances = [round(abs(observed - degree), 12) for degree in degrees]
    raw = [1.0 if far <= radius else max(round(radius + zone - far, 12), 0) / (zone or 1) for far in distances]
    if not any(raw):
        raw = [float(far == min(distances)) for far in distances]
    return [value / sum(raw) for value in raw]


def diagnose(
    tree: Tree,
    observed: Mapping[str, float],
    radius: float = RADIUS,
    zone: float = FUZZY_ZONE,
    budget: int = MEMORY_BUDGET,
) -> dict[str, dict[float, float]]:
    """The probability of each degree of every node in use.

    An observed event's memberships replace its probabilities. The others keep their central values.
    """
    require_no_dynamic_gate(tree)
    degrees = node_degrees(tree)
    events = dict(tree.events)
    for name, value in observed.items():
        shares = map(Quantity.point, memberships(value, degrees[name], radius, zone)[1:])
        events[name] = Event(degrees=dict(zip(degrees[name][1:], shares, strict=True)))
    model = Model(replace(tree, events=events), budget)
    priors = central_priors(model)
    joints = Elimination(model.network, model.watched, budget).slopes(priors, {}).joints
    rows = [
        *zip(model.events, priors[..., 0].tolist(), strict=True),
        *zip(model.gates, joints[..., 0].tolist(), strict=False),
    ]
    return {name: dict(zip(model.degrees[name], row, strict=False)) for name, row in rows}
