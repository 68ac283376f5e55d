"""The T-S paper's diagnosis (equations 8 and 9): from the degrees observed at the events to those of every gate."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from analysis.methods.fuzzy.cuts import central_priors
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import MEMORY_BUDGET, Model
from analysis.methods.fuzzy.parts import require_no_dynamic_gate
from analysis.methods.results.fuzzy import Diagnosis
from equipment.common.errors import InputError
from equipment.trees import Event, Quantity, Tree
from equipment.trees.formats.json_format import degree_key
from equipment.trees.rules import Degrees, node_degrees
from equipment.trees.wording import some

RADIUS = 0.2
FUZZY_ZONE = 0.3


class Trapezoid(NamedTuple):
    """The four widths of equation 1. On each side of a degree, membership is 1 for a radius, then fades."""

    left_radius: float = RADIUS
    left_zone: float = FUZZY_ZONE
    right_radius: float = RADIUS
    right_zone: float = FUZZY_ZONE

    def membership(self, observed: float, degree: float) -> float:
        """Equation 2. The rounding keeps 0.7 - 0.5 within a radius of 0.2."""
        radius, zone = self[:2] if observed < degree else self[2:]
        far = round(abs(observed - degree), 12)
        return 1.0 if far <= radius else max(round(radius + zone - far, 12), 0) / (zone or 1)


PAPERS_TRAPEZOID = Trapezoid()


def memberships(observed: float, degrees: Degrees, shape: Trapezoid = PAPERS_TRAPEZOID) -> list[float]:
    """How far an observation counts as each degree, normalised to sum to 1.

    An observation outside every trapezoid counts as the nearest degree, or as both where two are equally near.
    """
    raw = [shape.membership(observed, degree) for degree in degrees]
    if not any(raw):
        distances = [round(abs(observed - degree), 12) for degree in degrees]
        raw = [float(far == min(distances)) for far in distances]
    return [value / sum(raw) for value in raw]


def diagnose(
    tree: Tree, observed: Mapping[str, float], shape: Trapezoid = PAPERS_TRAPEZOID, budget: int = MEMORY_BUDGET
) -> dict[str, dict[float, float]]:
    """The probability of each degree of every node in use.

    An observed event's memberships replace its probabilities. The others keep their central values.
    """
    require_no_dynamic_gate(tree)
    _check(tree, observed, shape)
    degrees = node_degrees(tree)
    events = dict(tree.events)
    for name, value in observed.items():
        shares = map(Quantity.point, memberships(value, degrees[name], shape)[1:])
        events[name] = Event(degrees=dict(zip(degrees[name][1:], shares, strict=True)))
    model = Model(replace(tree, events=events), budget)
    priors = central_priors(model)
    joints = Elimination(model.network, model.watched, budget).slopes(priors, {}).joints
    rows = [
        *zip(model.events, priors[..., 0].tolist(), strict=True),
        *zip(model.gates, joints[..., 0].tolist(), strict=False),
    ]
    return {name: dict(zip(model.degrees[name], row, strict=False)) for name, row in rows}


def diagnosis(
    tree: Tree, observed: Mapping[str, float], shape: Trapezoid = PAPERS_TRAPEZOID, budget: int = MEMORY_BUDGET
) -> Diagnosis:
    """The same as a document, with what it rests on."""
    found = diagnose(tree, observed, shape, budget)
    keyed = {name: {degree_key(degree): chance for degree, chance in own.items()} for name, own in found.items()}
    return {
        "observed": dict(observed),
        "widths": list(shape),
        "memberships": {
            name: {degree_key(degree): shape.membership(value, degree) for degree in found[name]}
            for name, value in observed.items()
        },
        "top": keyed[tree.top],
        "gates": {name: keyed[name] for name in tree.gates if name in keyed},
        "events": {name: keyed[name] for name in tree.causes},
    }


def _check(tree: Tree, observed: Mapping[str, float], shape: Trapezoid) -> None:
    causes = set(tree.causes)
    for name, value in observed.items():
        if name not in causes:
            raise InputError(f'"{name}" is no basic event below the top. They are: {some(tree.causes)}')
        if not 0 <= value <= 1:
            raise InputError(f"the observed degree of {name} must be from 0 to 1")
    if not all(0 <= width <= 1 for width in shape):
        raise InputError("each width of the trapezoid must be from 0 to 1")
