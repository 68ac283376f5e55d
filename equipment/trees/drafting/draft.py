"""A first tree, from work orders alone."""

from collections.abc import Mapping, Sequence
from enum import StrEnum

from equipment.common.errors import InputError
from equipment.trees.assignment import Order
from equipment.trees.drafting.faults import MOST_EVENTS, Fault, tree_of
from equipment.trees.drafting.from_codes import faults_from_codes
from equipment.trees.drafting.from_text import events_from_text
from equipment.trees.drafting.systems import with_systems
from equipment.trees.edits import free_name
from equipment.trees.model import Tree

# With fewer coded orders than both of these, the codes tell too little of the others.
ENOUGH_CODED = 30
ENOUGH_CODED_SHARE = 0.1
ONLY_OR_GATES = "The draft has only OR gates: it takes every fault to stop the machine, as if nothing had a backup."


class NothingToDraftError(InputError):
    """The orders do not say what failed."""


class Source(StrEnum):
    CODES = "codes"
    TEXT = "text"


def best_source(orders: Sequence[Order]) -> Source:
    return Source.CODES if any(order.code.strip() for order in orders) else Source.TEXT


def draft_tree(
    orders: Sequence[Order], name: str = "", code_labels: Mapping[str, str] | None = None, source: Source | None = None
) -> Tree:
    """Up to 40 events under systems, from the failures' codes where they have any, and otherwise from their texts.

    Where only a few have a code, the texts of the others fill the remaining places.

    >>> orders = [Order("Seal leaking"), Order("Replace seal"), Order("Noisy bearing")]
    >>> [event.label for event in draft_tree(orders).events.values()]
    ['Seal', 'Bearing']
    """
    source = source or best_source(orders)
    faults: list[Fault] = []
    if source is Source.CODES:
        faults = faults_from_codes(orders, code_labels or {}, MOST_EVENTS)
    uncoded = [order for order in orders if source is Source.TEXT or not order.code.strip()]
    if len(orders) - len(uncoded) < min(ENOUGH_CODED, ENOUGH_CODED_SHARE * len(orders)):
        known = {fault.event.label.casefold() for fault in faults}
        for event in events_from_text(uncoded, MOST_EVENTS - len(faults)):
            if event.label.casefold() not in known:
                faults.append(Fault(free_name(event.label, [fault.name for fault in faults]), event))
    if not faults:
        raise NothingToDraftError(
            "The failures do not say what failed, so no tree can be drafted. "
            "A list needs a column of failure codes, or descriptions that name the part."
        )
    note = f"Drafted from the {source} of {len(orders):,} recorded failures."
    return tree_of(with_systems(faults), name, note)
