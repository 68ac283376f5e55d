"""Drafting events from the orders' failure codes."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from equipment.trees.assignment import Assigner, Order, code_key
from equipment.trees.drafting.faults import Fault, importance, tree_of
from equipment.trees.drafting.from_text import leading_phrase
from equipment.trees.keywords.labels import NO_LABEL
from equipment.trees.keywords.words import ORDINARY, stem
from equipment.trees.model import Event

FAIR_LABEL = 0.8  # the share of the coded orders that a label takes which must have its code
MOST_TRIED = 5_000  # coded orders on which the labels are tried


def faults_from_codes(orders: Sequence[Order], code_labels: Mapping[str, str], most: int) -> list[Fault]:
    """One fault for each of the weightiest codes, named by its code."""
    book = {code_key(code): label.strip() for code, label in code_labels.items()}
    coded: dict[str, list[Order]] = defaultdict(list)
    weights: dict[str, float] = defaultdict(float)
    for order, weight in zip(orders, importance(orders), strict=True):
        if key := code_key(order.code):
            coded[key].append(order)
            weights[key] += weight
    faults = []
    for key in sorted(coded, key=lambda key: (-weights[key], key))[:most]:
        code = Counter(order.code.strip() for order in coded[key]).most_common(1)[0][0]
        faults.append(Fault(code, Event(book.get(key) or _label(code, coded[key]), codes=(code,))))
    return _without_misleading_labels(_told_apart(faults), orders)


def _label(code: str, orders: list[Order]) -> str:
    """A code such as D01 or BRG says little, so its orders' texts name it where they agree."""
    is_cryptic = re.fullmatch(r"[A-Z_-]{1,5}|\S*\d\S*", code) and stem(code.lower()) not in ORDINARY
    phrase = leading_phrase([order.description for order in orders]) if is_cryptic else ""
    return f"{phrase} ({code})" if phrase and phrase.casefold() != code.casefold() else code


def _told_apart(faults: list[Fault]) -> list[Fault]:
    uses = Counter(fault.event.label for fault in faults)
    return [
        fault._replace(event=replace(fault.event, label=f"{fault.event.label} ({fault.name})"))
        if uses[fault.event.label] > 1
        else fault
        for fault in faults
    ]


def _without_misleading_labels(faults: list[Fault], orders: Sequence[Order]) -> list[Fault]:
    """A label is a keyword, but "Bucket" would also take the grease line on the bucket. The coded orders show that."""
    coded = [order for order in orders if order.code and order.description]
    coded = coded[:: len(coded) // MOST_TRIED + 1]
    while True:
        assigner = Assigner(tree_of(faults, ""))
        taken: Counter[str] = Counter()
        wrong: Counter[str] = Counter()
        for order in coded:
            if name := assigner.by_rule(order.description):
                taken[name] += 1
                wrong[name] += code_key(name) != code_key(order.code)
        misleading = {name for name in taken if wrong[name] > (1 - FAIR_LABEL) * taken[name]}
        if not misleading:
            return faults
        faults = [
            fault._replace(event=replace(fault.event, keywords=(NO_LABEL,))) if fault.name in misleading else fault
            for fault in faults
        ]
