"""What a drawing says about a node besides its label."""

from collections.abc import Mapping
from typing import NamedTuple

from equipment.common.formatting import figure, span
from equipment.trees.model import Event, GateType, Quantity, Tree


class Mark(NamedTuple):
    shade: float | None = None  # from 0 to 1, drawn as a colour and as the length of a bar
    caption: str = ""
    alert: bool = False  # something is wrong here, and the caption says what


Marks = Mapping[str, Mark]


def stated_marks(tree: Tree) -> dict[str, Mark]:
    """Captions with the values that the tree states."""
    marks = {name: Mark(caption=value_text(event)) for name, event in tree.events.items() if event.has_value}
    for name, gate in tree.gates.items():
        if gate.type is GateType.PDEP and gate.probability is not None:
            marks[name] = Mark(caption=f"with probability {figure(gate.probability)}")
    return marks


def value_text(event: Event, digits: int = 3) -> str:
    def written(quantity: Quantity) -> str:
        ends = span(figure(quantity.low, digits), figure(quantity.high, digits))
        return ends if quantity.mode is None or quantity.is_point else f"{figure(quantity.mode, digits)} ({ends})"

    if event.probability:
        return written(event.probability)
    if event.rate:
        return f"{written(event.rate)} an hour"
    if life := event.weibull:
        start = f", from {figure(life.location, digits)} h" if life.location else ""
        return f"Weibull shape {written(life.shape)}, scale {written(life.scale)} h{start}"
    if event.degrees is not None:
        return "; ".join(f"degree {degree:g}: {written(chance)}" for degree, chance in event.degrees.items())
    return "" if event.house is None else f"set to {'true' if event.house else 'false'}"
