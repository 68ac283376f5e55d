"""The name, formula and meaning of each importance measure, for pages and the terminal."""

from typing import NamedTuple

from analysis.methods.results.common import Importance, Number
from equipment.trees import TreeKind


class Measure(NamedTuple):
    title: str
    formula: str
    meaning: str


_MEASURES = {
    "criticality": Measure("Criticality", "p (Q1 − Q0) / Q", "The share of the risk that would go with the event."),
    "birnbaum": Measure("Birnbaum", "Q1 − Q0", "How much likelier the top is once the event has happened."),
    "diagnostic": Measure("Diagnostic", "p Q1 / Q", "The chance that the event has happened, once the top has."),
    "raw": Measure("Risk achievement worth", "Q1 / Q", "How many times the risk grows if the event happens."),
    "rrw": Measure("Risk reduction worth", "Q / Q0", "How many times the risk shrinks if the event cannot happen."),
    "structural": Measure("Structural", "Q1 − Q0, every p = 0.5", "The event's weight in the tree's shape alone."),
}


def measures_for(kind: TreeKind) -> dict[str, Measure]:
    """By key of the result. In a dynamic tree Q1 may have no one value, so criticality is written without it."""
    if kind is TreeKind.DYNAMIC:
        return _MEASURES | {"criticality": _MEASURES["criticality"]._replace(formula="(Q − Q0) / Q")}
    return _MEASURES


def values_of(event: Importance) -> dict[str, list[Number]]:
    """Each measure as [low, high], by key. One that has no meaning is undefined at both ends."""
    pairs: dict[str, list[Number] | None] = {
        "criticality": event["criticality"],
        "birnbaum": event["birnbaum"],
        "diagnostic": event["diagnostic"],
        "raw": event["raw"],
        "rrw": event["rrw"],
        "structural": [event["structural"], event["structural"]],
    }
    return {key: pair or [None, None] for key, pair in pairs.items()}
