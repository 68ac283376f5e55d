"""From a tree to Galileo text."""

import math
import re
from collections.abc import Iterator

from equipment.common.errors import InputError
from equipment.trees.dynamic_wiring import is_side_gate
from equipment.trees.fields import VALUE_KEYS, Holder, stated
from equipment.trees.model import NEGATING_GATES, Event, GateType, Quantity, Tree
from equipment.trees.wording import some

# The fields that the format holds, if only by a stand-in. Any other that a tree states is named in a warning.
KEYS = ("top", "type", "inputs", "k", *VALUE_KEYS, "dormancy", "repair_hours")


def write_galileo(tree: Tree, warnings: list[str]) -> str:
    """The tree as Galileo text, with a warning for each kind of thing that the format cannot hold."""
    names = _plain_names(tree)
    lines = [f'toplevel "{names[tree.top]}";']
    for name, gate in tree.gates.items():
        inputs = " ".join(f'"{names[child]}"' for child in dict.fromkeys(gate.inputs))
        lines.append(f'"{names[name]}" {_gate_word(tree, name)} {inputs};')
    lines += [f'"{names[name]}"{_attributes(tree, name)};' for name in tree.events]
    warnings += _losses(tree, names)
    return "\n".join(lines) + "\n"


def _plain_names(tree: Tree) -> dict[str, str]:
    """Names that Storm reads: no spaces, quotation marks, semicolons or comment marks."""
    names = {name: re.sub(r'[\s"“”„;/=\x00-\x1f]', "_", name) for name in (*tree.gates, *tree.events)}
    taken = set(names)
    for name, plain in names.items():
        if plain != name:
            while plain in taken:
                plain += "_"
            taken.add(plain)
            names[name] = plain
    return names


def _gate_word(tree: Tree, name: str) -> str:
    gate = tree.gates[name]
    if gate.type in NEGATING_GATES or gate.type is GateType.TS:
        raise InputError(f"{name}: Galileo has no {gate.type} gate; write the model as .json")
    if gate.type is GateType.ATLEAST:
        has_side_gates = any(is_side_gate(tree, child) for child in gate.inputs)
        return f"vot{gate.k}" if has_side_gates else f"{gate.k}of{len(gate.inputs)}"
    if gate.type is GateType.PDEP:
        return f"pdep={gate.probability!r}"
    return "wsp" if gate.type is GateType.SPARE else gate.type.value


def stand_in(event: Event, mission: float | None) -> Event:
    """The one rate or probability that is written for the event's value. Empty where there is none."""
    if event.weibull and mission:
        life = event.weibull
        try:
            hazard = (max(mission - life.location, 0) / life.scale.central) ** life.shape.central
        except OverflowError:
            hazard = math.inf
        return Event(rate=Quantity.point(min(hazard, 1e3) / mission))
    if event.rate:
        return Event(rate=Quantity.point(event.rate.central))
    if event.probability and event.during_mission and mission:
        return Event(rate=Quantity.point(-math.log1p(-min(event.probability.central, 1 - 1e-15)) / mission))
    if event.probability:
        return Event(probability=Quantity.point(event.probability.central))
    return Event(probability=None if event.house is None else Quantity.point(float(event.house)))


def _attributes(tree: Tree, name: str) -> str:
    event = tree.events[name]
    if event.degrees is not None:
        raise InputError(f"{name}: Galileo has no degrees of failure; write the model as .json")
    if event.weibull and not tree.mission_time:
        raise InputError(f"{name}: Galileo has no Weibull life, and without a mission time no rate can stand for it")
    if event.house is not None:
        return f" prob={int(event.house)}"
    plain = stand_in(event, tree.mission_time)
    text = f" lambda={plain.rate.low!r}" if plain.rate else ""
    text += f" prob={plain.probability.low!r}" if plain.probability else ""
    text += f" dorm={event.dormancy!r}" if text or event.dormancy != 1 else ""
    return text + (f" repair={1 / event.repair_hours.central!r}" if event.repair_hours and _has_repair(event) else "")


def _has_repair(event: Event) -> bool:
    """Galileo's repair starts at once, which that of a hidden fault does not."""
    return bool(event.repair_hours and event.repair_hours.central and not event.hidden and event.house is None)


def _losses(tree: Tree, names: dict[str, str]) -> Iterator[str]:
    events = tree.events.items()
    ranged = [
        name
        for name, event in events
        if any(value and not value.is_point for value in (event.rate, event.probability, event.repair_hours))
    ]
    for affected, loss in (
        (ranged, "Galileo holds no intervals, so the central value is written for"),
        (
            [name for name, event in events if event.weibull],
            "Galileo holds no Weibull lives, so the rate with the same probability over the mission is written for",
        ),
        (
            [name for name, event in events if event.house is not None],
            "Galileo holds no house events, so a probability of 0 or 1 is written for",
        ),
        (
            [name for name, event in events if event.probability and stand_in(event, tree.mission_time).rate],
            "Galileo's probabilities hold from the start, so a rate with the same over the mission is written for",
        ),
        (
            [name for name, event in events if event.repair_hours and not _has_repair(event)],
            "Galileo holds no repair time of 0, and none for a hidden fault, so it is left out for",
        ),
        ([name for name, event in events if _has_repair(event)], "Storm refuses repairs, and DFTCalc reads them for"),
        ([name for name, event in events if not event.has_value], "Other tools will need a value for"),
        ([name for name, plain in names.items() if plain != name], "Underscores replace some characters in"),
    ):
        if affected:
            yield f"{loss} {some(affected)}."
    holders: list[Holder] = [tree, *tree.gates.values(), *tree.events.values()]
    fields = (field for holder in holders for field in stated(holder) if field.key not in (*KEYS, "id", "name"))
    lost = dict.fromkeys(field.title for field in fields)
    if lost:
        yield (
            f"Galileo cannot hold these, which are left out: {', '.join(lost)}. "
            "An import of this file into the same equipment type keeps them."
        )
