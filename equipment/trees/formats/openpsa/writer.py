"""From a tree to an Open-PSA file that strict readers accept, and that Weaklink reads back unchanged."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from typing import Any

from equipment.trees.fields import VALUE_KEYS
from equipment.trees.formats.json_format import to_document
from equipment.trees.formats.openpsa.extras import (
    NEVER,
    NOT_XML,
    PREFIX,
    Formula,
    plain_formula,
    plain_value,
    printable,
)
from equipment.trees.laws import law_of
from equipment.trees.model import DYNAMIC_GATES, Event, Gate, GateType, Tree
from equipment.trees.wording import some

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)


def write_openpsa(tree: Tree, warnings: list[str]) -> str:
    document = to_document(tree)
    identifiers = _identifiers([*tree.gates, *tree.events])
    kinds = dict.fromkeys(tree.gates, "gate")
    kinds |= {name: "basic-event" if event.house is None else "house-event" for name, event in tree.events.items()}
    references = {name: f'<{kind} name="{identifiers[name]}"/>' for name, kind in kinds.items()}

    def define(name: str, label: str, extras: dict[str, Any], body: Iterable[str]) -> Iterator[str]:
        if identifiers[name] != name:
            extras = {"name": name, **extras}
        return _wrap(f'define-{kinds[name]} name="{identifiers[name]}"', [*_description(label, extras), *body])

    gates: list[str] = []
    for name, gate in tree.gates.items():
        formula = _formula(plain_formula(gate), references)
        gates += define(name, gate.label, _gate_extras(gate, document["gates"][name]), formula)
    events: list[str] = []
    for name, event in tree.events.items():
        plain = plain_value(event)
        held = [] if law_of(event) else [key for key in VALUE_KEYS if getattr(event, key) == getattr(plain, key)]
        extras = {key: value for key, value in document["events"][name].items() if key not in held}
        events += define(name, event.label, extras, _expression(event))

    head = {key: value for key, value in document.items() if key not in ("format", "gates", "events")}
    title = _identifier(tree.name or "model")
    body = [*_description("", head), *_wrap(f'define-fault-tree name="{title}"', gates), *_wrap("model-data", events)]
    warnings += _losses(tree, identifiers)
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *_wrap("opsa-mef", body), ""])


def _identifier(name: str) -> str:
    if _IDENTIFIER.fullmatch(name):
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"\W+", "_", letters).strip("_")
    return plain if plain[:1].isalpha() else f"n_{plain}".rstrip("_")


def _identifiers(names: list[str]) -> dict[str, str]:
    """A name that Open-PSA allows for each node. Those that are allowed already stay."""
    identifiers = {name: name for name in names if _IDENTIFIER.fullmatch(name)}
    taken = set(identifiers)
    for number, name in enumerate(names, start=1):
        if name not in identifiers:
            identifier = _identifier(name)
            while identifier in taken:
                identifier += f"_{number}"
            identifiers[name] = identifier
            taken.add(identifier)
    return identifiers


def _gate_extras(gate: Gate, document: dict[str, Any]) -> dict[str, Any]:
    said_in_full = plain_formula(gate) == Formula(gate.type.value, gate.inputs, gate.k)
    if said_in_full and document.keys() <= {"type", "inputs", "k", "label", "id"}:
        return {key: value for key, value in document.items() if key in ("label", "id")}
    return document


def _wrap(opening: str, lines: Iterable[str]) -> Iterator[str]:
    yield f"<{opening}>"
    yield from (f"  {line}" for line in lines)
    yield f"</{opening.split()[0]}>"


def _description(label: str, extras: Mapping[str, Any]) -> Iterator[str]:
    def value_of(item: Any) -> str:
        text = NOT_XML.sub(lambda character: f"\\u{ord(character[0]):04x}", json.dumps(item, ensure_ascii=False))
        return "'" + escape(text, quote=False).replace("'", "&apos;") + "'"

    if printable(label):
        yield f"<label>{escape(printable(label), quote=False)}</label>"
    kept = {key: item for key, item in extras.items() if key != "label" or item != printable(label)}
    if kept:
        lines = (f'<attribute name="{PREFIX}{key}" value={value_of(item)}/>' for key, item in kept.items())
        yield from _wrap("attributes", lines)


def _formula(formula: Formula | str, references: Mapping[str, str]) -> Iterable[str]:
    if isinstance(formula, str):
        return [references[formula]]
    if formula == NEVER:
        return ['<constant value="false"/>']
    opening = formula.tag if formula.least is None else f'{formula.tag} min="{formula.least}"'
    return _wrap(opening, (line for argument in formula.arguments for line in _formula(argument, references)))


def _expression(event: Event) -> Iterable[str]:
    def numbers(*values: float) -> list[str]:
        return [f'<float value="{float(value)!r}"/>' for value in values]

    law, event = law_of(event), plain_value(event)
    if law:
        return _wrap(law.name, [*numbers(*law.arguments), "<system-mission-time/>"])
    if event.house is not None:
        return [f'<constant value="{str(event.house).lower()}"/>']
    if event.rate:
        return _wrap("exponential", [*numbers(event.rate.low), "<system-mission-time/>"])
    if life := event.weibull:
        return _wrap("Weibull", [*numbers(life.scale.low, life.shape.low, life.location), "<system-mission-time/>"])
    return numbers(event.probability.low) if event.probability else []


def _losses(tree: Tree, identifiers: Mapping[str, str]) -> Iterator[str]:
    """What other tools will not see. Weaklink itself reads all of it back from the attributes."""
    events, gates = tree.events.items(), tree.gates.items()
    losses = {
        "Open-PSA has no dynamic gates: other tools will see a static stand-in for {} and give another result.": [
            name for name, gate in gates if gate.type in DYNAMIC_GATES
        ],
        "Open-PSA has no T-S gates: other tools will see an OR for {} and give another result.": [
            name for name, gate in gates if gate.type is GateType.TS
        ],
        "Open-PSA has no degrees of failure: other tools will see one probability, of any degree, for {}.": [
            name for name, event in events if event.degrees is not None
        ],
        "Open-PSA has no intervals or fuzzy numbers: other tools will see the midpoint or the mode for {}.": [
            name for name, event in events if _has_range(event)
        ],
        "Other tools will give the chance of being down as the mission ends, after repairs and tests, for {}.": [
            name for name, event in events if law_of(event) and not event.down_at_end
        ],
        "Open-PSA has no comparisons: other tools will not see those of {}.": [
            name for name, gate in gates if gate.comparisons
        ],
        "Other tools need a value for {} before they can work out a probability.": [
            name for name, event in events if not event.has_value
        ],
        "Open-PSA does not allow every name: other tools will see {}.": [
            f"{name} as {identifier}" for name, identifier in identifiers.items() if name != identifier
        ],
    }
    yield from (message.format(some(names)) for message, names in losses.items() if names)
    if tree.mission_time is not None and any(event.rate or event.weibull for _, event in events):
        yield f"Open-PSA has no mission time: tell other tools that it is {tree.mission_time:g} hours."


def _has_range(event: Event) -> bool:
    repair = event.repair_hours if law_of(event) else None
    quantities = (event.probability, event.rate, *((event.weibull.shape, event.weibull.scale) if event.weibull else ()))
    return any(quantity and not quantity.is_point for quantity in (*quantities, repair))
