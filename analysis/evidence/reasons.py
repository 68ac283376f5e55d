"""Why an item is on the list: its way up the tree, and the factors of its loss."""

from collections import deque
from typing import NamedTuple

from analysis.methods.decisions.loss import DEFAULT_CATCH
from analysis.models import Item, Run
from equipment.trees import Tree
from equipment.trees.terms import GATE_TERMS, gate_text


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


class Factors(NamedTuple):
    """Their product is the item's loss."""

    missions: float  # 1 for a hidden fault, whose probability covers the horizon
    probability: float
    breakdowns: float  # for each such fault: Birnbaum's importance, where the fault shows
    cost: float
    catch: float


def loss_factors(run: Run, item: Item) -> Factors | None:
    if not (item.loss and item.probability):
        return None
    asset = next(asset for asset in run.result["inspection"]["assets"] if asset["id"] == item.asset_id)
    stated = run.tree.events[item.name].catch
    missions, catch = 1 if item.hidden else asset["missions"], DEFAULT_CATCH if stated is None else stated
    breakdowns = item.loss / (missions * item.probability * asset["cost"] * catch)
    return Factors(missions, item.probability, breakdowns, asset["cost"], catch)
