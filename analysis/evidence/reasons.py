"""Why an item is on the list: its way up the tree, and what its figures are made of."""

from collections import deque
from typing import NamedTuple

from analysis.methods.results.inspection import EventTerms, Price
from analysis.models import Item, Run
from equipment.trees import Tree
from equipment.trees.terms import GATE_TERMS, gate_text

ORIGINS = {
    "stated": "the tree",
    "experts": "the experts",
    "records": "its orders, drawn toward the usual",
    "type": "the type's mean",
    "default": "a default",
}


class Step(NamedTuple):
    label: str
    logic: str
    meaning: str


def path_to_top(tree: Tree, event: str) -> list[Step]:
    """The gates on a shortest way up. There are none for an event that acts only through a dependency."""
    below, waiting = {event: event}, deque([event])
    while waiting and tree.top not in below:
        node = waiting.popleft()
        for parent in tree.parents[node]:
            if parent not in below:
                below[parent] = node
                waiting.append(parent)
    steps, node = [], tree.top if tree.top in below else event
    while node != event:
        gate = tree.gates[node]
        steps.append(Step(tree.label(node), gate_text(gate), GATE_TERMS[gate.type].meaning))
        node = below[node]
    return steps[::-1]


def prices(terms: EventTerms) -> list[tuple[str, Price, str, bool]]:
    """Each one's label, its figures, where they come from, and whether they are money."""
    named = [
        ("Cost of a failure's repair", terms["failure_cost"], True),
        ("Cost of mending it in time", terms["planned_cost"], True),
        ("Hours to repair", terms["repair_hours"], False),
    ]
    return [(label, price, ORIGINS[price["source"]], is_money) for label, price, is_money in named]


class Factors(NamedTuple):
    """Their product is the loss of an item of the first release."""

    faults: float
    breakdowns: float  # for each
    cost: float
    catch: float


def loss_factors(run: Run, item: Item) -> Factors | None:
    if not (run.loss_is_stake and item.loss and item.probability):
        return None
    asset = next(asset for asset in run.result["inspection"]["assets"] if asset["id"] == item.asset_id)
    faults = item.probability * (1 if item.hidden else asset["missions"])
    catch = run.tree.events[item.name].catch or 1.0
    return Factors(faults, item.loss / (faults * asset["cost"] * catch), asset["cost"], catch)
