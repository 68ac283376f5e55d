"""How a fault comes to light, which decides what an inspection can do about it."""

from dataclasses import replace
from enum import StrEnum

from equipment.trees.model import Event, GateType, Quantity, Tree

MOST_SUGGESTED = 12

_ALL_MUST_FAIL = (GateType.AND, GateType.PAND, GateType.SPARE, GateType.ATLEAST)


class Detection(StrEnum):
    UNKNOWN = "unknown"
    SUDDEN = "sudden"
    WARNING = "warning"
    HIDDEN = "hidden"


def detection_of(event: Event) -> Detection:
    if event.hidden:
        return Detection.HIDDEN
    if event.warning_hours is None:
        return Detection.UNKNOWN
    return Detection.WARNING if event.warning_hours.high else Detection.SUDDEN


def with_detection(event: Event, detection: Detection) -> Event:
    """The event without what belongs to another way of coming to light."""
    warnings = {Detection.SUDDEN: Quantity.point(0), Detection.WARNING: event.warning_hours}
    hidden = detection is Detection.HIDDEN
    return replace(
        event, hidden=hidden, warning_hours=warnings.get(detection), tried_by=event.tried_by if hidden else ()
    )


def calling_faults(tree: Tree, name: str) -> tuple[str, ...]:
    """The faults that show and would call on this part: its siblings under the nearest gates that need both to fail.

    A standby's own faults are often gathered under an OR, as are the duty part's, so those are looked through.
    """
    sides = [name]
    seen = {name}
    siblings: list[str] = []
    for side in sides:  # which grows as OR gates are climbed
        for parent in tree.parents[side]:
            gate = tree.gates[parent]
            if gate.type is GateType.OR or (gate.type is GateType.ATLEAST and gate.k == 1):
                sides += [] if parent in seen else [parent]
                seen.add(parent)
            elif gate.type in _ALL_MUST_FAIL:
                siblings += gate.inputs
    below = [sibling for sibling in dict.fromkeys(siblings) if sibling not in seen]
    seen.update(below)
    for node in below:  # which grows too
        if node in tree.gates and tree.gates[node].type is GateType.OR:
            below += [child for child in tree.inputs(node) if child not in seen]
            seen.update(tree.inputs(node))
    events = ((node, tree.events.get(node)) for node in below)
    return tuple(node for node, event in events if event and not event.hidden and event.house is None)[:MOST_SUGGESTED]
