"""Where the order of what happens in one instant can matter."""

from collections import Counter
from collections.abc import Sequence

from analysis.methods.dynamic.network import NONE, ORDERED, Leaf, Node, parents_of, post_order
from equipment.trees import GateType
from equipment.trees.dynamic_wiring import connected


def conflicts(nodes: Sequence[Node]) -> dict[int, list[int]]:
    """For each dependant, those that can reach an order-sensitive gate above it, themselves or through a cascade.

    While none of them is waiting to fail, it can fail first with no loss of any outcome.
    """
    dependants = [index for index, node in enumerate(nodes) if node.triggers or node.type is Leaf.COIN]
    if not dependants:
        return {}
    parents = parents_of(nodes)
    onward = [list(above) for above in parents]
    for index in dependants:
        for trigger in nodes[index].triggers:
            onward[trigger].append(index)
    sensitive = _sensitive(nodes, parents)

    def gates_reached(index: int, links: list[list[int]]) -> set[int]:
        return {sensitive[other] for other in post_order([index], links.__getitem__) if other in sensitive}

    direct = {index: gates_reached(index, parents) for index in dependants}
    in_time = {index: gates_reached(index, onward) for index in dependants}
    return {
        index: [other for other in dependants if other != index and not gates.isdisjoint(in_time[other])]
        for index, gates in direct.items()
    }


def _sensitive(nodes: Sequence[Node], parents: list[list[int]]) -> dict[int, int]:
    """The order-sensitive gates. Spare gates that share a spare or start each other count as one."""
    gates = [index for index, node in enumerate(nodes) if node.type in ORDERED]
    links = [
        (index, other)
        for index in gates
        if nodes[index].type is GateType.SPARE
        for child in (*nodes[index].inputs, nodes[index].unit)
        if child != NONE
        for other in parents[child]
        if other != index and nodes[other].type is GateType.SPARE
    ]
    linked = {index for link in links for index in link}
    larger_units = {node.unit for index, node in enumerate(nodes) if node.unit != index}
    return {
        index: group
        for index, group in connected(gates, links).items()
        # A gate with its own simple spares ends up the same in whichever order they fail.
        if nodes[index].type is not GateType.SPARE
        or index in linked
        or not larger_units.isdisjoint(nodes[index].inputs)
    }


def has_race(nodes: Sequence[Node]) -> bool:
    """Whether one failure can send two spare gates for the same spare in the same step.

    It takes a node that lies in several of their inputs. One that only spare gates share is used by one at a time.
    """
    parents = parents_of(nodes)
    claimants = [[other for other in above if nodes[other].type is GateType.SPARE] for above in parents]
    for rivals in {tuple(gates) for gates in claimants if len(gates) > 1}:
        units = {child for gate in rivals for child in nodes[gate].inputs}
        holders = Counter(index for unit in units for index in post_order([unit], lambda at: nodes[at].inputs))
        ordinary = (index for index in holders if nodes[index].type is not GateType.SPARE)
        if any(holders[child] > holders[index] for index in ordinary for child in nodes[index].inputs):
            return True
    return False
