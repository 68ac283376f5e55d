"""The results of a T-S fuzzy tree. A degree of failure is a key such as "0", "0.5" or "1"."""

from typing import NotRequired, TypedDict

from analysis.methods.results.common import Bounds, Number, Pair

ByDegree = dict[str, float]
Importances = dict[str, dict[str, ByDegree]]  # by event, by its degree, and by the top's


class Curve(TypedDict):
    """A fuzzy probability: its cut at each of `alphas`, and the centre of the area under it."""

    cuts: list[Pair]
    centroid: float
    bounds: Bounds


class TsResult(TypedDict):
    """T-S fuzzy analysis. Keys run from the event or gate, through its own degree, to the degree of the top.

    `causes` starts from the top's degree, and `posterior` has the top's degree before the event's. `importance`
    is measured against the event's working state, and `importance_as_printed` is the paper's equation 10 to the letter.
    """

    top: dict[str, Pair]
    bounds: Bounds
    alphas: list[float]
    curves: dict[str, dict[str, Curve]]
    importance: dict[str, ByDegree]
    importance_by_degree: Importances
    importance_as_printed: NotRequired[dict[str, ByDegree]]
    importance_as_printed_by_degree: NotRequired[Importances]
    importance_bounds: dict[str, Bounds]
    order: dict[str, list[str]]
    causes: dict[str, dict[str, float | None]]
    posterior: dict[str, dict[str, dict[str, list[Number]]]]
    posterior_bounds: Bounds


class Diagnosis(TypedDict):
    """The probability of each degree of every node, given the degrees that were observed.

    `widths` are the trapezoid's: left radius, left zone, right radius and right zone. An observed event's
    probabilities are its `memberships`, scaled to sum to 1.
    """

    observed: dict[str, float]
    widths: list[float]
    memberships: dict[str, ByDegree]
    top: ByDegree
    gates: dict[str, ByDegree]
    events: dict[str, ByDegree]
