"""What a reader must be told of the parts of an Open-PSA file that stand beside its fault trees."""

from collections.abc import Iterator

from equipment.trees.formats.openpsa.definitions import Definitions
from equipment.trees.formats.openpsa.elements import Element
from equipment.trees.formats.openpsa.expressions import Evaluator
from equipment.trees.formats.openpsa.extras import PREFIX, attributes_of
from equipment.trees.wording import some


def annotation_warnings(definitions: Definitions, evaluator: Evaluator) -> Iterator[str]:
    every = (*definitions.containers, *(node.element for node in definitions.nodes))
    described = [element for element in every if element.is_described]
    names = {attribute.get("name", "") for element in described for attribute in attributes_of(element)}
    foreign = sorted(name for name in names if name and not name.startswith(PREFIX))
    if foreign:
        yield f"Attributes of other tools have no effect and are not kept: {some(foreign)}."
    if evaluator.converted:
        yield f"These were converted from years or FIT to hours: {some(list(evaluator.converted))}."
    if evaluator.beside_bare:
        yield (
            f"A rate or a time with no unit stands beside {some(list(evaluator.beside_bare))}, given in years. "
            "It was taken to be in hours: if it is in years too, give it that unit."
        )
    if definitions.event_trees:
        yield from _event_trees(definitions.event_trees)


def _event_trees(elements: list[Element]) -> Iterator[str]:
    trees = [element for element in elements if element.tag == "define-event-tree"] or elements
    names = [element.get("name", element.tag) for element in trees]
    yield f"Only the fault trees were read. Event trees were passed over, with their sequences: {some(names)}."
    houses: dict[str, None] = {}
    pending = list(elements)
    while pending:
        element = pending.pop()
        pending += element.children
        if element.tag == "set-house-event":
            houses[element.get("name", "")] = None
    if houses:
        yield f"The event trees set these house events, which keep their defined states here: {some(sorted(houses))}."
