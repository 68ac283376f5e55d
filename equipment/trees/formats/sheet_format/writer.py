"""From a tree to a sheet."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from equipment.sheets.headers import tidy
from equipment.sheets.writing import Sheet, write_csv, write_workbook
from equipment.trees.formats.sheet_format import cells
from equipment.trees.formats.sheet_format.columns import COLUMNS, DEGREE, SHEETS, Field
from equipment.trees.model import DEFAULT_DEGREES, Event, Gate, GateType, Quantity, Tree
from equipment.trees.wording import some

LONGEST_CELL = 32_000  # a workbook holds 32,767 characters; a longer list goes on in further rows

Row = dict[Field, Any]

_ALWAYS = [
    *map(Field, ("name", "label", "type", "inputs", "k", "keywords", "task", "task_hours", "top", "mission_time")),
    *(Field(key, end) for key in ("probability", "rate") for end in ("low", "", "high")),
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
        first, lists = _gate_cells(node) if isinstance(node, Gate) else _event_cells(node)
        first |= _cells(label=node.label, id=node.id)
        if name == tree.top:
            first |= _cells(top="yes", model_name=tree.name, note=tree.note)
            first |= _cells(mission_time=tree.mission_time, mission_name=tree.mission_name)
        for number, texts in enumerate(list(zip_longest(*lists.values())) or [()]):
            listed = _cells(**dict(zip(lists, texts, strict=False)))
            rows.append({Field("name"): name, **({} if number else first), **listed})
        texts = (name, *(cell for cell in first.values() if isinstance(cell, str)))
        rules = node.keywords if isinstance(node, Event) else ()
        if not all(map(_survives, texts)) or any(cells.keywords(rule) != [rule] for rule in rules):
            altered.append(name)
    if altered:
        warnings.append(
            f"A sheet cannot hold the text of {some(altered)} exactly: it loses outer spaces, invisible characters, "
            "commas and semicolons inside a keyword rule, and all past 32,767 characters."
        )
    fields = sorted({*_ALWAYS, *(held for row in rows for held in row)}, key=_order)
    return [held.title for held in fields], [[row.get(held) for held in fields] for row in rows]


def _survives(text: str) -> bool:
    return tidy(text) == text and len(text) <= 32_767


def _order(held: Field) -> tuple[float, int]:
    keys = list(COLUMNS)
    place = keys.index(held.key) if isinstance(held.key, str) else keys.index("location") + 0.1 + held.key / 2
    return place, ("low", "", "high").index(held.end)


def _cells(**values: Any) -> Row:
    return {Field(key): value for key, value in values.items() if value is not None and value != ""}


def _gate_cells(gate: Gate) -> tuple[Row, dict[str, list[str]]]:
    degrees = None if gate.degrees == DEFAULT_DEGREES else cells.numbers_text(gate.degrees)
    lists = {
        "inputs": cells.joined([cells.name_in_list(str(tidy(name))) for name in gate.inputs], "; ", LONGEST_CELL),
        "comparisons": cells.joined(list(map(cells.comparison_text, gate.comparisons)), "\n", LONGEST_CELL),
        "rules": cells.joined(list(map(cells.rule_text, gate.rules)), "\n", LONGEST_CELL),
    }
    return _cells(type=gate.type.value, k=gate.k, probability=gate.probability, degrees=degrees), lists


def _event_cells(event: Event) -> tuple[Row, dict[str, list[str]]]:
    row = _cells(
        type="event" if event.house is None else "house",
        house=None if event.house is None else str(event.house).lower(),
        location=(event.weibull.location or None) if event.weibull else None,
        dormancy=None if event.dormancy == 1 else event.dormancy,
        hidden="yes" if event.hidden else None,
        task=event.task,
        task_hours=event.task_hours,
        task_cost=event.task_cost,
        catch=event.catch,
    )
    for key, quantity in _quantities(event):
        if quantity.is_point and quantity.mode is None:
            row[Field(key)] = quantity.low
        else:
            row |= {Field(key, "low"): quantity.low, Field(key): quantity.mode, Field(key, "high"): quantity.high}
    rules = [re.sub("[;,\n]", " ", rule) for rule in event.keywords]
    return row, {"keywords": cells.joined(rules, "; ", LONGEST_CELL)}


def _quantities(event: Event) -> Iterator[tuple[str | float, Quantity]]:
    if event.probability:
        yield "probability", event.probability
    if event.rate:
        yield "rate", event.rate
    if event.weibull:
        yield from (("shape", event.weibull.shape), ("scale", event.weibull.scale))
    yield from ((float(degree), quantity) for degree, quantity in (event.degrees or {}).items())
