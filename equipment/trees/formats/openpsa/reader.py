"""From Open-PSA files to a tree."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from equipment.common.errors import InputError
from equipment.trees.checks import MAX_NODES
from equipment.trees.fields import VALUE_KEYS, group_values
from equipment.trees.formats.json_format import from_document
from equipment.trees.formats.openpsa.annotations import annotation_warnings
from equipment.trees.formats.openpsa.common_cause import joint_failures
from equipment.trees.formats.openpsa.definitions import EVENT_KINDS, Definition, Definitions, Scope
from equipment.trees.formats.openpsa.elements import Element
from equipment.trees.formats.openpsa.expressions import Evaluator, Value, is_bare_number
from equipment.trees.formats.openpsa.extras import (
    NEVER,
    PREFIX,
    Formula,
    attributes_of,
    extras_of,
    plain_expression,
    plain_formula,
    printable,
)
from equipment.trees.formats.tops import first_top
from equipment.trees.laws import LAW_KEYS, law_of
from equipment.trees.model import Event, Gate, GateType, Quantity, Tree
from equipment.trees.units import unit_of
from equipment.trees.wording import some

DEFAULT_MISSION_TIME = 8760.0  # a year, which other tools take too

Node = TypeVar("Node", Event, Gate)

_REFERENCES = frozenset({"event", *EVENT_KINDS})
_OPERATORS = {name: GateType(name) for name in ("and", "or", "not", "xor", "nand", "nor")}
_UNREAD = Gate(GateType.OR, ())
_CONNECTIVES = frozenset({*_OPERATORS, "atleast", "cardinality", "iff", "imply"})


def read_openpsa(
    files: Mapping[str, bytes],
    beside: Callable[[str], bytes | None],
    warnings: list[str],
    top: str | None = None,
    mission_time: float | None = None,
) -> tuple[Tree, bool]:
    """Read one model from its files, the main one first. Gives the tree, not checked, and whether Weaklink wrote it."""
    definitions = Definitions(files, beside, warnings)
    root = definitions.containers[0]
    head = _parsed(root, {"top": "", **extras_of(root), "gates": {}, "events": {}}, warnings)
    mission_time = head.mission_time if mission_time is None else mission_time
    reader = _Reader(definitions, DEFAULT_MISSION_TIME if mission_time is None else mission_time, warnings)
    tree = replace(head, gates=reader.gates, events=reader.events, name=head.name or _title(definitions))
    fixed = [name for name in reader.timed if reader.events[name].probability]
    # A file that Weaklink wrote names its top, and would name its mission time if the model had one.
    if mission_time is None and (fixed or (reader.timed and not head.top)):
        mission_time = DEFAULT_MISSION_TIME
        warnings.append(f"The model states no mission time, so {mission_time:,g} hours (a year) were taken.")
    if fixed:
        warnings.append(
            f"The probability of {some(fixed)} was worked out for a mission of {mission_time:,g} hours, "
            "and stays the same at any other time."
        )
    if reader.evaluator.met_deviate:
        warnings.append("Each random deviate stands for its mean; its spread is not used.")
    warnings += annotation_warnings(definitions, reader.evaluator)
    if further := [name for name, event in tree.events.items() if event.law_terms]:
        warnings.append(
            f"The law of {some(further)} has a chance of being down at the start, or tests that take time or do harm. "
            "The top's probability uses these. Availability and the inspection list use only the rate, the repair "
            "time, the test interval and the share that a test finds."
        )
    stated_top = head.top if head.top in tree.gates or head.top in tree.events else None
    gates = [node.name for node in definitions.nodes if node.kind == "gate"]
    if not gates and definitions.event_trees and not (top or stated_top):
        raise InputError("it has event trees and no fault tree; give the files of its fault trees too")
    top = top or stated_top or first_top(tree, gates, warnings)
    return replace(tree, top=top, mission_time=mission_time), bool(head.top)


class _Reader:
    def __init__(self, definitions: Definitions, mission_time: float, warnings: list[str]) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.timed: list[str] = []  # events that change with the mission time
        self.evaluator = Evaluator(definitions, mission_time)
        self._definitions, self._warnings = definitions, warnings
        self._taken: set[str] = set()
        self._parts: Counter[str] = Counter()  # how many unnamed formulas each gate has
        self._plain: dict[str, Event] = {}
        self._shared: dict[Gate | Event, str] = {}
        for node in definitions.nodes:
            if node.name in self._taken:
                raise node.element.refusal(f"{node.name} is defined twice")
            self._taken.add(node.name)
        for group, scope, members in definitions.groups:
            self._read_group(group, scope, [member.name for member in members])
        for node in definitions.nodes:
            if node.kind == "gate":
                self._read_gate(node)
            elif not node.in_group:
                self._read_event(node)

    def _read_event(self, node: Definition) -> None:
        element = node.element
        if node.kind == "house-event":
            if element.body and element.only_child("constant").tag not in ("constant", "bool"):
                raise element.refusal(f"{node.name}: a house event is set by a <constant>, true or false")
            event = Event(house=bool(element.body) and element.body[0].truth())
        elif len(element) == len(element.attrib) == 1 and is_bare_number(number := element.children[0]):
            written = number.attrib["value"]  # most events are this plain, and many have the same value
            if written not in self._plain:
                self._plain[written] = self._stated(node).as_event()
            event = self._plain[written]
        elif element.body:
            event = self._event(node.name, self._stated(node))
        else:
            event = Event()
        if node.extras:
            event = self._with_extras(node, event)
        self.events[node.name] = _labelled(event, element)

    def _stated(self, node: Definition) -> Value:
        """An event's value. One that is still in years or FIT is no probability."""
        try:
            value = self.evaluator.value(node.element.only_child("expression"), node.scope)
        except InputError as error:
            raise InputError(f"{error} (in the event {node.name})") from None
        if "unit" in node.element.attrib or any(map(_names_a_unit, attributes_of(node.element))):
            raise node.element.refusal(f"{node.name}: an event has no unit; give it to a parameter or a <float>")
        origin = value.origin
        if not origin or origin.factor == 1 or origin.power == 0:
            return value
        if origin.by_file != 1 or origin.power != -1:
            raise node.element.refusal(
                f"{node.name}: its probability rests on {origin.parameter}, in {origin.unit}, and on no time or rate "
                "with a unit; give the other number a unit, or put the rate in an <exponential>"
            )
        self._warnings.append(f"{node.name} is given in {origin.unit}, and was taken as a rate and not a probability.")
        return Value(value.number, timed=True, life=Event(rate=Quantity.point(value.number)))

    def _with_extras(self, node: Definition, event: Event) -> Event:
        """The event as its attributes have it, unless its expression is no longer the one written for them."""
        kept = _parsed(node.element, {"top": "", "events": {node.name: node.extras}}, self._warnings).events[node.name]
        if kept.has_value and plain_expression(kept) == plain_expression(event):
            return kept
        if not kept.has_value and not law_of(event):
            return replace(kept, **{key: getattr(event, key) for key in VALUE_KEYS})
        if kept.has_value:
            self._warn_of_edit(node, "value")
        of_law = {key: getattr(event, key) for key in LAW_KEYS} if law_of(event) else {}
        return replace(kept, **(group_values(event, "value") | of_law))

    def _event(self, name: str, value: Value) -> Event:
        if value.timed:
            self.timed.append(name)
        return value.as_event()

    def _read_group(self, group: Element, scope: Scope, members: list[str]) -> None:
        """Each member becomes an OR of the joint failures that it is part of."""
        causes: dict[str, list[str]] = {member: [] for member in members}
        for failed, value in joint_failures(group, members, partial(self.evaluator.value, scope=scope)).items():
            listed = " ".join(failed)
            name = self._fresh(f"[{listed}]" if len(listed) < 240 else f"[{len(failed)} of {group.required('name')}]")
            label = f"Common cause of {some(failed)}" if len(failed) > 1 else f"{listed} on its own"
            self.events[name] = replace(self._event(name, value), label=label)
            for member in failed:
                causes[member].append(name)
        self.gates.update({member: Gate(GateType.OR, tuple(names)) for member, names in causes.items()})

    def _read_gate(self, node: Definition) -> None:
        formula = node.element.only_child("formula")
        self.gates[node.name] = _UNREAD  # holds its place, ahead of its parts
        if node.extras:
            document = {"top": "", "gates": {node.name: {"type": "or", "inputs": [], **node.extras}}}
            gate = _parsed(node.element, document, self._warnings).gates[node.name]
            if not (gate.inputs and self._is_written(plain_formula(gate), formula, node.scope)):
                if gate.inputs:
                    self._warn_of_edit(node, "formula")
                gate = replace(self._gate(node, formula), id=gate.id, label=gate.label)
        else:
            gate = self._gate(node, formula)
        self.gates[node.name] = _labelled(gate, node.element)

    def _gate(self, node: Definition, formula: Element) -> Gate:
        if formula.tag not in _CONNECTIVES:
            return Gate(GateType.OR, (self._leaf(formula, node.scope),))
        named = self._definitions.everywhere
        plain = tuple([named.get((child.tag, child.get("name")), "") for child in formula])
        if all(plain) and not any(map(len, formula)):  # as in most formulas
            return self._connect(formula, plain, node.name)
        path: list[tuple[Element, Iterable[Element], list[str]]] = [(formula, iter(formula), [])]
        while True:
            element, children, inputs = path[-1]
            for child in children:
                if child.tag in _CONNECTIVES:
                    path.append((child, iter(child), []))
                    break
                inputs.append(self._leaf(child, node.scope))
            else:
                gate = self._connect(element, tuple(inputs), node.name)
                path.pop()
                if not path:
                    return gate
                path[-1][2].append(self._part(gate, node.name))

    def _leaf(self, element: Element, scope: Scope) -> str:
        if element.tag in _REFERENCES:
            return self._definitions.find(element, scope).name
        if element.tag == "constant":
            element.expect_children(0)
            return self._constant(element.truth())
        raise element.refusal(f"<{element.tag}> is not supported in a formula")

    def _connect(self, element: Element, inputs: tuple[str, ...], owner: str) -> Gate:
        if not inputs:
            raise element.refusal(f"{owner}: <{element.tag}> has no inputs")
        if element.tag in ("not", "iff", "imply"):
            element.expect_children(1 if element.tag == "not" else 2)
        if element.tag in _OPERATORS:
            return Gate(_OPERATORS[element.tag], inputs)
        if element.tag == "iff":
            return Gate(GateType.NOT, (self._part(Gate(GateType.XOR, inputs), owner),))
        if element.tag == "imply":
            return Gate(GateType.OR, (self._part(Gate(GateType.NOT, inputs[:1]), owner), inputs[1]))
        least = element.whole("min")
        most = element.whole("max") if element.tag == "cardinality" else len(inputs)
        if least > min(most, len(inputs)):
            raise element.refusal(f"{owner}: min is {least}, and can be at most {min(most, len(inputs))}")
        enough = Gate(GateType.ATLEAST, inputs, k=least) if least else Gate(GateType.OR, (self._constant(True),))
        if most >= len(inputs):
            return enough
        too_many = self._part(Gate(GateType.ATLEAST, inputs, k=most + 1), owner)
        return Gate(GateType.AND, (self._part(enough, owner), self._part(Gate(GateType.NOT, (too_many,)), owner)))

    def _part(self, gate: Gate, owner: str) -> str:
        """Name a formula that stands inside another. A node's negation is one gate, wherever it is used."""
        if gate.type is GateType.NOT and len(gate.inputs[0]) < 60:
            if gate not in self._shared:
                self._shared[gate] = self._fresh(f"not {gate.inputs[0]}")
            name = self._shared[gate]
        else:
            self._parts[owner] += 1
            name = self._fresh(f"{owner[:230]}.{self._parts[owner]}")
        self.gates[name] = gate
        return name

    def _constant(self, truth: bool) -> str:
        if (event := Event(house=truth)) not in self._shared:
            self._shared[event] = self._fresh("always" if truth else "never")
            self.events[self._shared[event]] = event
        return self._shared[event]

    def _fresh(self, wanted: str) -> str:
        if len(self._taken) >= MAX_NODES:
            raise InputError(f"the tree has more than {MAX_NODES:,} gates and events")
        name, number = wanted, len(self._taken)
        while name in self._taken:
            name, number = f"{wanted} ({number})", number + 1
        self._taken.add(name)
        return name

    def _is_written(self, expected: Formula | str, element: Element, scope: Scope) -> bool:
        pending = [(expected, element)]
        while pending:
            expected, element = pending.pop()
            if isinstance(expected, str):
                if element.tag not in _REFERENCES or self._leaf(element, scope) != expected:
                    return False
            elif (
                (element.tag, len(element.children)) != (expected.tag, len(expected.arguments))
                or (expected.least is not None and element.whole("min") != expected.least)
                or (expected == NEVER and element.truth())
            ):
                return False
            else:
                pending += zip(expected.arguments, element.children, strict=True)
        return True

    def _warn_of_edit(self, node: Definition, what: str) -> None:
        self._warnings.append(
            f"{node.name}: its {what} was changed after Weaklink wrote the file. "
            f"The new one is used, and the one in its {PREFIX}attributes is not."
        )


def _parsed(element: Element, document: dict[str, Any], warnings: list[str]) -> Tree:
    try:
        return from_document(document, warnings)
    except InputError as error:
        raise element.refusal(f"in the {PREFIX}attributes, {error}") from None


def _names_a_unit(attribute: Element) -> bool:
    """As against the unit of a plant."""
    name, value = (attribute.get(key, "") for key in ("name", "value"))
    unit = unit_of(value) if "unit" in name.lower() and len(value) > 1 else None
    return bool(unit and unit.factor != 1)


def _labelled(node: Node, element: Element) -> Node:
    """With the element's label, which keeps the line ends and spaces that it had if it was not changed since."""
    if not element.is_described:
        return node
    label = element.label
    return node if printable(node.label) == label else replace(node, label=label)


def _title(definitions: Definitions) -> str:
    """The model's name, or that of its only fault tree."""
    trees = [element for element in definitions.containers if element.tag == "define-fault-tree"]
    named = [definitions.containers[0], *(trees if len(trees) == 1 else [])]
    return next((element.attrib["name"] for element in named if "name" in element.attrib), "")
