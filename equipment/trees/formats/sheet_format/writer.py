"""From a tree to a sheet."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from equipment.sheets.headers import tidy
from equipment.sheets.writing import Sheet, write_csv, write_workbook
from equipment.trees.fields import Holder, Kind, stated
from equipment.trees.formats.sheet_format import cells
from equipment.trees.formats.sheet_format.columns import COLUMNS, DEGREE, MODEL, SHEETS, Slot
from equipment.trees.model import Event, Gate, GateType, Quantity, Tree
from equipment.trees.wording import some

LONGEST_CELL = 32_000  # a workbook holds 32,767 characters; a longer list goes on in further rows

Row = dict[Slot, Any]

_ALWAYS = [
    *map(
        Slot, ("name", "label", "type", "inputs", "k", "keywords", "task", "task_hours", "top", f"{MODEL}mission_time")
    ),
    *(Slot(key, end) for key in ("probability", "rate") for end in ("low", "", "high")),
]


def write_model_csv(tree: Tree, warnings: list[str]) -> bytes:
    return write_csv(*_table(tree, warnings))


def write_model_workbook(tree: Tree, warnings: list[str]) -> bytes:
    guide = [(column.title, column.guide) for column in (*COLUMNS.values(), DEGREE) if column.guide]
    model = Sheet(SHEETS[0], *_table(tree, warnings))
    return write_workbook([model, Sheet(SHEETS[1], ["Column", "What it holds"], guide)])


def template_workbook() -> bytes:
    """A small model to overwrite, and a sheet that explains every column."""
    pump = Event(rate=Quantity(1e-5, 3e-5), task="Check vibration and seals", task_hours=0.5)
    fan = Quantity(0.01, 0.03)
    example = Tree(
        top="T",
        name="Cooling",
        note="A model-made example. Replace its rows with your own.",
        mission_time=1000,
        gates={
            "T": Gate(GateType.OR, ("Pumps", "Fans", "V"), "No cooling"),
            "Pumps": Gate(GateType.AND, ("P1", "P2"), "Both pumps fail"),
            "Fans": Gate(GateType.ATLEAST, ("F1", "F2", "F3"), "Two of the three fans fail", k=2),
        },
        events={
            "P1": replace(pump, label="Duty pump fails", keywords=("duty pump", "p1")),
            "P2": replace(pump, label="Standby pump fails", keywords=("standby pump", "p2")),
            **{f"F{number}": Event(f"Fan {number} fails", fan, keywords=(f'"fan {number}"',)) for number in (1, 2, 3)},
            "V": Event("Supply valve sticks", Quantity.point(0.001), keywords=("valve",), task="Stroke the valve"),
        },
    )
    return write_model_workbook(example, [])


def _table(tree: Tree, warnings: list[str]) -> tuple[list[str], list[list[Any]]]:
    nodes: dict[str, Gate | Event] = {**tree.gates, **tree.events}
    rows: list[Row] = []
    altered = []
    for name, node in nodes.items():
        first, lists = _cells(node)
        if isinstance(node, Event):
            first[Slot("type")] = "event" if node.house is None else "house"
        if name == tree.top:
            first |= {Slot(f"{MODEL}{slot.key}"): cell for slot, cell in _cells(tree)[0].items() if slot.key != "top"}
            first[Slot("top")] = "yes"
        for number, texts in enumerate(list(zip_longest(*lists.values())) or [()]):
            listed = {slot: text for slot, text in zip(lists, texts, strict=False) if text}
            rows.append({Slot("name"): name, **({} if number else first), **listed})
        texts = (name, *(cell for cell in first.values() if isinstance(cell, str)))
        rules = node.keywords if isinstance(node, Event) else ()
        if not all(map(_survives, texts)) or any(cells.keywords(rule) != [rule] for rule in rules):
            altered.append(name)
    if altered:
        warnings.append(
            f"A sheet cannot hold the text of {some(altered)} exactly: it loses outer spaces, invisible characters, "
            "commas and semicolons inside a keyword rule, and all past 32,767 characters."
        )
    slots = sorted({*_ALWAYS, *(slot for row in rows for slot in row)}, key=_order)
    return [slot.title for slot in slots], [[row.get(slot) for slot in slots] for row in rows]


def _survives(text: str) -> bool:
    return tidy(text) == text and len(text) <= 32_767


def _order(slot: Slot) -> tuple[float, int]:
    keys = list(COLUMNS)
    place = keys.index(slot.key) if isinstance(slot.key, str) else keys.index("location") + 0.1 + slot.key / 2
    return place, ("low", "", "high").index(slot.end)


def _cells(holder: Holder) -> tuple[Row, dict[Slot, list[str]]]:
    """The cells of the first row, and those of the lists that may run on into further rows."""
    row: Row = {}
    lists: dict[Slot, list[str]] = {}
    for field in stated(holder):
        slot, value = Slot(field.key), field.of(holder)
        match field.kind:
            case Kind.FLAG:
                row[slot] = str(value).lower() if field.key == "house" else "yes"
            case Kind.QUANTITY:
                row |= _quantity(field.key, value)
            case Kind.WEIBULL:
                row |= _quantity("shape", value.shape) | _quantity("scale", value.scale)
                row |= {Slot("location"): value.location} if value.location else {}
            case Kind.DEGREES:
                for degree, chance in value.items():
                    row |= _quantity(float(degree), chance)
            case Kind.NUMBERS:
                row[slot] = cells.numbers_text(value)
            case Kind.GATE_TYPE:
                row[slot] = value.value
            case Kind.NODES | Kind.TEXTS:
                lists[slot] = cells.joined([cells.name_in_list(str(tidy(name))) for name in value], "; ", LONGEST_CELL)
            case Kind.KEYWORDS:
                lists[slot] = cells.joined([re.sub("[;,\n]", " ", rule) for rule in value], "; ", LONGEST_CELL)
            case Kind.COMPARISONS:
                lists[slot] = cells.joined(list(map(cells.comparison_text, value)), "\n", LONGEST_CELL)
            case Kind.RULES:
                lists[slot] = cells.joined(list(map(cells.rule_text, value)), "\n", LONGEST_CELL)
            case _:
                row[slot] = value
    return row, lists


def _quantity(key: str | float, quantity: Quantity) -> Row:
    if quantity.is_point and quantity.mode is None:
        return {Slot(key): quantity.low}
    return {Slot(key, "low"): quantity.low, Slot(key): quantity.mode, Slot(key, "high"): quantity.high}
