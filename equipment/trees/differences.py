"""How one tree differs from another, in words. Nodes are matched by their ids."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from equipment.trees.fields import GROUPS, VALUE_KEYS, Field, Holder, Kind, group_values
from equipment.trees.identity import all_nodes, keyed
from equipment.trees.model import Event, Gate, Quantity, Tree
from equipment.trees.quantities import write_number, write_quantity
from equipment.trees.terms import gate_text
from equipment.trees.typed_values import kind_of, write_value

ADDED, REMOVED = "added", "removed"


class Difference(NamedTuple):
    name: str  # in the newer tree; empty for a removed node and for the whole tree
    label: str
    what: str  # added, removed, or the aspect that changed
    before: str
    after: str


def differences(before: Tree, after: Tree) -> list[Difference]:
    (old, old_names), (new, new_names) = keyed(_labelled(before)), keyed(_labelled(after))
    were, are = all_nodes(old), all_nodes(new)
    found = [Difference("", "The tree", *change) for change in _changes(old, new, old, new)]
    for key, node in are.items():
        name = new_names[key]
        if key not in were:
            found.append(Difference(name, node.label, ADDED, "", _summary(new, node)))
            continue
        found += [Difference(name, node.label, *change) for change in _changes(old, new, were[key], node)]
        if name != old_names[key]:
            found.append(Difference(name, node.label, "short name", old_names[key], name))
    gone = (node for key, node in were.items() if key not in are)
    return found + [Difference("", node.label, REMOVED, _summary(old, node), "") for node in gone]


def _labelled(tree: Tree) -> Tree:
    """A node with no label goes by its name, which `keyed` takes away."""
    gates = {name: replace(gate, label=gate.label or name) for name, gate in tree.gates.items()}
    events = {name: replace(event, label=event.label or name) for name, event in tree.events.items()}
    return replace(tree, gates=gates, events=events)


def _changes(old: Tree, new: Tree, was: Holder, now: Holder) -> Iterator[tuple[str, str, str]]:
    for title in GROUPS[type(now)] if was != now else ():
        if group_values(was, title) == group_values(now, title):
            continue
        if isinstance(was, Gate) and isinstance(now, Gate) and title == "logic":
            yield from _logic(old, new, was, now)
        else:
            yield title, _text(old, was, title), _text(new, now, title)


def _logic(old: Tree, new: Tree, was: Gate, now: Gate) -> Iterator[tuple[str, str, str]]:
    if (was.type, was.k, was.probability) != (now.type, now.k, now.probability):
        yield "gate", gate_text(was), gate_text(now)
    if was.inputs != now.inputs:
        yield _other_causes(old, new, was.inputs, now.inputs)
    if was.degrees != now.degrees:
        yield "degrees", _numbers(was.degrees), _numbers(now.degrees)
    if was.comparisons != now.comparisons:
        yield "comparisons", _comparisons(old, was), _comparisons(new, now)
    if was.rules != now.rules:
        yield "rules", _rules(was, now), _rules(now, was)


def _other_causes(old: Tree, new: Tree, were: tuple[str, ...], are: tuple[str, ...]) -> tuple[str, str, str]:
    """Only those that went or came, unless the rest stand in another order."""
    if sorted(were) == sorted(are):
        return "order of causes", _labels(old, were), _labels(new, are)
    kept = set(were) & set(are)
    if [name for name in were if name in kept] != [name for name in are if name in kept]:
        kept = set()
    went, came = ([name for name in names if name not in kept] for names in (were, are))
    return (
        "causes" if went and came else "causes removed" if went else "causes added",
        _labels(old, went),
        _labels(new, came),
    )


def _text(tree: Tree, holder: Holder, title: str) -> str:
    if isinstance(holder, Event) and title == "value":
        return _summary(tree, holder)
    if title == "top event":
        return tree.label(tree.top)
    if title == "mission":
        hours = "" if tree.mission_time is None else f"{write_number(tree.mission_time)} hours"
        return ", ".join(filter(None, [tree.mission_name, hours]))
    return ", ".join(_shown(tree, field, field.of(holder)) for field in GROUPS[type(holder)][title])


def _shown(tree: Tree, field: Field, value: Any) -> str:
    match field.kind:
        case Kind.FLAG:
            return "yes" if value else "no"
        case Kind.NODES:
            return _labels(tree, value)
        case Kind.KEYWORDS | Kind.TEXTS:
            return "; ".join(value)
        case Kind.NUMBERS:
            return _numbers(value)
        case Kind.QUANTITY:
            return write_quantity(value, field.measure)
        case Kind.NUMBER if value is not None:
            return write_quantity(Quantity.point(value), field.measure)
    return "" if value is None else str(value)


def _summary(tree: Tree, node: Gate | Event) -> str:
    if isinstance(node, Gate):
        return f"{gate_text(node)}: {_labels(tree, node.inputs)}"
    words = {"rate": "{} an hour", "weibull": "Weibull {}", "degrees": "degrees {}", "house": "set to {}"}
    value = words.get(kind_of(node), "{}").format(write_value(node)) or "no value"
    more = (field for field in GROUPS[Event]["value"] if field.key not in VALUE_KEYS and field.is_set(node))
    return ", ".join([value, *(f"{field.title.lower()}: {_shown(tree, field, field.of(node))}" for field in more)])


def _labels(tree: Tree, names: Iterable[str]) -> str:
    return "; ".join(map(tree.label, names))


def _numbers(numbers: tuple[float, ...]) -> str:
    return ", ".join(map(write_number, numbers))


def _comparisons(tree: Tree, gate: Gate) -> str:
    return "; ".join(
        f"{tree.label(first)} / {tree.label(second)} = {ratio:g}" for first, second, ratio in gate.comparisons
    )


def _rules(gate: Gate, other: Gate) -> str:
    """The rows that the other gate lacks, or their number where they are many."""
    shared = set(other.rules)
    own = [rule for rule in gate.rules if rule not in shared]
    if len(own) > 3:
        return f"{len(gate.rules):,} rows, of which {len(own):,} differ"
    return "; ".join(f"if {_numbers(given)} then {_numbers(then)}" for given, then in own)
