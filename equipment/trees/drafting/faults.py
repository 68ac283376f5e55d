"""A draft as the engineer sees it: a list of faults, each under a system."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from equipment.trees.assignment import Assigner, Order
from equipment.trees.edits import free_name
from equipment.trees.keywords.labels import part_rule
from equipment.trees.model import Event, Gate, GateType, Tree

MOST_EVENTS = 40
STANDBY = "+"  # a backup that is not among the faults


class Fault(NamedTuple):
    name: str
    event: Event
    system: str = ""
    backup: str = ""  # the name of the fault that must occur as well for a breakdown, or STANDBY


class Share(NamedTuple):
    """What falls to one event."""

    failures: int
    of_failures: float
    of_cost: float | None  # None where no order has one
    of_downtime: float | None
    examples: list[str]


def tree_of(faults: Sequence[Fault], name: str, note: str = "") -> Tree:
    """Any fault stops the machine, but for those with a backup: these meet in an AND gate."""
    events = {fault.name: fault.event for fault in faults}
    gates: dict[str, Gate] = {}

    def add_gate(wanted: str, type: GateType, inputs: Iterable[str], label: str) -> str:
        found = free_name(wanted, events.keys() | gates.keys())
        gates[found] = Gate(type, tuple(inputs), label)
        return found

    systems: dict[str, list[str]] = defaultdict(list)
    for first, *others in _redundant_groups(faults):
        members = [fault.name for fault in (first, *others)]
        for fault in (first, *others):
            if fault.backup == STANDBY:
                members.append(free_name(f"{fault.name}_standby", events.keys() | gates.keys()))
                events[members[-1]] = Event(f"Standby for {fault.event.label}", hidden=True, tried_by=(fault.name,))
        if len(members) > 1:
            label = " and ".join(events[member].label for member in members)
            members = [add_gate(f"{first.name}_and_backup", GateType.AND, members, label)]
        systems[first.system] += members
    loose = systems.pop("", [])
    branches = [add_gate(f"{system} faults", GateType.OR, inputs, system) for system, inputs in systems.items()]
    top = add_gate("TOP", GateType.OR, [*branches, *loose], f"{name} breaks down" if name else "Breakdown")
    return Tree(top, dict(reversed(gates.items())), events, name, note)


def faults_of(tree: Tree) -> list[Fault]:
    """The faults of a tree that has only a top, systems, and events that stand alone or meet in an AND gate."""
    systems = {
        child: tree.label(name) for name, gate in tree.gates.items() if name != tree.top for child in gate.inputs
    }
    backups: dict[str, str] = {}
    for name, gate in tree.gates.items():
        if gate.type is GateType.AND:
            systems |= dict.fromkeys(gate.inputs, systems.get(name, ""))
            backups |= dict(pairwise(gate.inputs))
    return [
        Fault(name, replace(event, label=tree.label(name)), systems.get(name, ""), backups.get(name, ""))
        for name, event in tree.events.items()
    ]


def merged(kept: Event, gone: Event) -> Event:
    """One event that takes the orders of both. The other's label lives on as a keyword where it had nothing else."""
    theirs = gone.keywords or (() if gone.codes else (part_rule(gone.label),))
    keywords = dict.fromkeys([*kept.keywords, *(rule for rule in theirs if rule and not rule.startswith("-"))])
    return replace(kept, keywords=tuple(keywords), codes=tuple(dict.fromkeys(kept.codes + gone.codes)))


def shares(tree: Tree, orders: Sequence[Order]) -> Mapping[str | None, Share]:
    """What the codes and keywords give each event. None holds the orders that they leave."""
    assigner = Assigner(tree)
    taken: dict[str | None, list[Order]] = {name: [] for name in (*tree.events, None)}
    for order in orders:
        taken[assigner.assign(order).event].append(order)
    all_cost, all_downtime = _totals(orders)
    found = {}
    for name, own in taken.items():
        cost, downtime = _totals(own)
        found[name] = Share(
            failures=len(own),
            of_failures=len(own) / len(orders) if orders else 0,
            of_cost=cost / all_cost if all_cost else None,
            of_downtime=downtime / all_downtime if all_downtime else None,
            examples=_commonest(order.description or order.code for order in own),
        )
    return found


def importance(orders: Sequence[Order]) -> list[float]:
    """A weight for each order, 1 on average: two thirds for happening, and a third for its cost, or else its downtime.

    A rare fault that is dear thus gets an event too.
    """
    cost, downtime = _totals(orders)
    if not cost and not downtime:
        return [1.0] * len(orders)
    scale = len(orders) / (cost or downtime)
    return [(2 + scale * max((order.cost if cost else order.downtime) or 0, 0)) / 3 for order in orders]


def _totals(orders: Sequence[Order]) -> tuple[float, float]:
    """Cost and downtime. A credit note is left out, as a share cannot be negative."""
    return sum(max(order.cost or 0, 0) for order in orders), sum(order.downtime or 0 for order in orders)


def _commonest(texts: Iterable[str]) -> list[str]:
    written = (text.capitalize() if text.isupper() or text.islower() else text for text in texts if text)
    return [text for text, _ in Counter(written).most_common(3)]


def _redundant_groups(faults: Sequence[Fault]) -> list[list[Fault]]:
    """Faults that back each other up, directly or through a third. Most stand alone."""
    leaders = {fault.name: fault.name for fault in faults}
    for fault in faults:
        if fault.backup in leaders:
            old, new = leaders[fault.backup], leaders[fault.name]
            leaders = {name: new if leader == old else leader for name, leader in leaders.items()}
    groups = defaultdict(list)
    for fault in faults:
        groups[leaders[fault.name]].append(fault)
    return list(groups.values())
