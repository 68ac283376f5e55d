"""What Open-PSA has no place for travels in attributes named weaklink-KEY, with the model file's JSON as values.

Other tools see a plain stand-in: one number for a range, and a static formula for any gate. The attributes are
believed only while that stand-in is unchanged, so an edit made in another tool is never overruled.
"""

import json
import re
from typing import Any, NamedTuple

from equipment.trees.formats.openpsa.elements import Element
from equipment.trees.laws import Law, event_of, law_of
from equipment.trees.model import Event, Gate, GateType, Quantity, Weibull

PREFIX = "weaklink-"
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Formula(NamedTuple):
    tag: str
    arguments: tuple["Formula | str", ...]  # a text is the name of a node
    least: int | None = None


NEVER = Formula("constant", ())


def attributes_of(element: Element) -> list[Element]:
    return [attribute for child in element.children if child.tag == "attributes" for attribute in child.children]


def extras_of(element: Element) -> dict[str, Any]:
    extras = {}
    for attribute in attributes_of(element):
        if (name := attribute.get("name", "")).startswith(PREFIX):
            try:
                extras[name.removeprefix(PREFIX)] = json.loads(attribute.get("value", ""))
            except (RecursionError, ValueError):
                raise attribute.refusal(f"the value of the attribute {name} is not valid JSON") from None
    if not isinstance(extras.get("name", ""), str):
        raise element.refusal(f"the attribute {PREFIX}name must be text in quotes")
    return extras


def printable(label: str) -> str:
    """A label as Open-PSA holds it: on one line."""
    return " ".join(NOT_XML.sub(" ", label).split())


def plain_value(event: Event) -> Event:
    """The event's value alone, as one number for each quantity."""

    def point(quantity: Quantity) -> Quantity:
        return Quantity.point(quantity.central)

    if event.degrees is not None:
        return Event(probability=Quantity.point(min(sum(share.central for share in event.degrees.values()), 1.0)))
    life = event.weibull
    return Event(
        probability=event.probability and point(event.probability),
        rate=event.rate and point(event.rate),
        weibull=life and Weibull(point(life.shape), point(life.scale), life.location),
        house=event.house,
    )


def plain_expression(event: Event) -> Law | Event:
    """What other tools see of the event: its law if it has one, to the digits that outlast taking a reciprocal."""
    law = law_of(event)
    if law is None:
        return plain_value(event)
    shortest = law_of(event_of(law) or event) or law
    return Law(law.name, tuple(float(f"{number:.14g}") for number in shortest.arguments))


def plain_formula(gate: Gate) -> Formula | str:
    """The gate as strict readers accept it: no input twice, no operator on one input, and XOR on two."""
    inputs = tuple(dict.fromkeys(gate.inputs))
    match gate.type:
        case GateType.FDEP | GateType.PDEP | GateType.MUTEX:
            return NEVER
        case GateType.NOT | GateType.NAND | GateType.NOR if len(inputs) == 1:
            return Formula("not", inputs)
        case _ if len(inputs) == 1 or (inputs and gate.type is GateType.POR):
            return inputs[0]
        case GateType.XOR if inputs:
            return _parity(inputs)
        case GateType.ATLEAST if 1 < (gate.k or 0) < len(inputs):
            return Formula("atleast", inputs, gate.k)
        case GateType.ATLEAST:
            return Formula("or" if gate.k == 1 else "and", inputs)
        case GateType.PAND | GateType.SEQ | GateType.SPARE:
            return Formula("and", inputs)
        case GateType.TS:
            return Formula("or", inputs)
    return Formula(gate.type.value, inputs)


def _parity(inputs: tuple[str, ...]) -> Formula | str:
    half = len(inputs) // 2
    return Formula("xor", (_parity(inputs[:half]), _parity(inputs[half:]))) if half else inputs[0]
