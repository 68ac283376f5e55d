"""The six importance measures. With Q1 and Q0 the top's probability when the event is certain and impossible:

Birnbaum Q1 - Q0, criticality p (Q1 - Q0) / Q, diagnostic p Q1 / Q, risk achievement worth Q1 / Q, risk reduction
worth Q / Q0, and structural, which is Birnbaum with every p at 0.5.

The range functions take `low` and `high` as (events,), or as (events, assets) for a batch, and give the same shape.
"""

import math

import numpy as np

from analysis.methods.results.common import Number
from analysis.methods.static.bdd import Diagram, diagram_of
from analysis.methods.static.importance.extremes import Extremes, find_extremes, interval_product
from analysis.methods.static.probability import as_batch, stated_ranges
from analysis.methods.study import Floats, Range, Result, Study


def birnbaum_range(diagram: Diagram, low: Floats, high: Floats) -> Range:
    found = find_extremes(diagram, as_batch(low), as_batch(high), odds=False)
    return _range(found.birnbaum, found, low.shape)


def contribution_range(diagram: Diagram, low: Floats, high: Floats) -> Range:
    """p (Q1 - Q0): the part of Q that goes when the event cannot happen. The two factors vary independently."""
    own = np.stack([as_batch(low), as_batch(high)])
    found = find_extremes(diagram, own[0], own[1], odds=False)
    return _range(interval_product(own, found.birnbaum), found, low.shape)


def criticality_range(diagram: Diagram, low: Floats, high: Floats) -> Range:
    """NaN where the top cannot happen."""
    own = np.stack([as_batch(low), as_batch(high)])
    found = find_extremes(diagram, own[0], own[1], odds=True)
    return _range(_ratios(found, own)["criticality"], found, low.shape)


def importance(study: Study) -> Result:
    """The six measures of every event, each as its range over all the intervals, under the key `importance`.

    Args:
        study: A static tree whose events all have values.

    Source:
        Dutuit and Rauzy, "Efficient algorithms to assess component and gate importance" (2001).

    Example:
        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["a", "b"]}}
        >>> events = {"a": {"probability": [0.1, 0.3]}, "b": {"probability": 0.2}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["importance"])
        >>> [round(end, 4) for end in result["importance"]["b"]["birnbaum"]]
        [0.7, 0.9]
    """
    own = np.stack(study.shared(stated_ranges))[:, :, None]
    diagram = diagram_of(study)
    found = find_extremes(diagram, own[0], own[1], odds=True)
    structural = diagram.birnbaum(np.full(own.shape[1:], 0.5))[:, 0] + 0.0
    measures = {"birnbaum": found.birnbaum, **_ratios(found, own)}
    pairs = {measure: (ends[:, :, 0].T + 0.0).tolist() for measure, ends in measures.items()}
    if found.searched.any():
        study.warn(
            f"The importance ranges of {found.searched.sum():,} events come from a search of the intervals' corners,"
            " as there are too many to try them all. The true ranges may be wider."
        )
    if found.widened.any():
        study.warn(
            f"The importance of {found.widened.sum():,} events is a small difference of large probabilities."
            " Their ranges were widened by what rounding may have lost."
        )

    def pair(measure: str, row: int) -> list[Number]:
        return [None if math.isnan(end) else end for end in pairs[measure][row]]

    return {
        "importance": {
            name: {
                "birnbaum": pair("birnbaum", row),
                "criticality": pair("criticality", row),
                "diagnostic": pair("diagnostic", row),
                "raw": pair("raw", row),
                "rrw": pair("rrw", row),
                "structural": float(structural[row]),
                "bounds": found.bounds_of(row),
            }
            for row, name in enumerate(diagram.events)
        }
    }


def _ratios(found: Extremes, own: Floats) -> dict[str, Floats]:
    """Each ratio depends only on p and on Q1 : Q0, and is monotone in both, so four corners hold its range."""
    certain, impossible, difference = found.odds.swapaxes(0, 1)[:, :, None]
    top = own * certain + (1 - own) * impossible
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        corners = {
            "criticality": np.minimum(own * difference / top, 1),
            "diagnostic": own * certain / top,
            "raw": certain / top,
            "rrw": top / impossible,
        }
    return {
        name: np.stack([np.fmin.reduce(values, axis=(0, 1)), np.fmax.reduce(values, axis=(0, 1))])
        for name, values in corners.items()
    }


def _range(ends: Floats, found: Extremes, shape: tuple[int, ...]) -> Range:
    return Range(ends[0].reshape(shape), ends[1].reshape(shape), found.bounds_of(slice(None)))
