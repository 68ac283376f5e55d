"""From a sheet to a tree, by way of the model file's own form."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets.numbers import likely_decimal, parse_numbers
from equipment.sheets.parsed import says_nothing
from equipment.sheets.reading import read_table
from equipment.sheets.table import Cell, Table, name_key, quoted, text_of
from equipment.trees.checks import MAX_NODES, ModelError, Problem
from equipment.trees.formats.json_format import degree_key, from_document
from equipment.trees.formats.sheet_format import cells
from equipment.trees.formats.sheet_format.columns import COLUMNS, SHEETS, Field, field_of, find_fields
from equipment.trees.formats.tops import first_top
from equipment.trees.model import GateType, Tree
from equipment.trees.wording import some

_TYPES = {
    **{kind.value: kind.value for kind in GateType},
    **dict.fromkeys(("vote", "voting", "kofn", "koon", "kn"), "atleast"),
    **dict.fromkeys(("event", "basic", "basicevent", "be", "undeveloped", "undevelopedevent"), "event"),
    **dict.fromkeys(("house", "houseevent"), "house"),
    **dict.fromkeys(("", "intermediate", "intermediateevent", "top", "topevent"), "gate"),
    "priorityand": "pand",
}


@dataclass
class _Node:
    row: int
    values: dict[Field, Any] = field(default_factory=dict)

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(Field(key), default)


def read_sheet(file_name: str, data: bytes, warnings: list[str], top: str | None = None) -> Tree:
    """Read a workbook or a text file with separators. The tree is not checked."""
    table = read_table(file_name, data, knows=lambda header: field_of(header) is not None)
    if len(table.rows) > MAX_NODES:
        raise InputError(f"a model may have at most {MAX_NODES:,} rows")
    fields = find_fields(table, warnings)
    if not table.rows:
        raise InputError("the sheet has a header, and no gate or event below it")
    # That our own guide was left unread goes without saying.
    warnings += [note for note in table.notes if table.sheets != SHEETS or f'"{table.sheet}"' not in note]
    warnings += [f"{problem}." for problem in table.problems if not problem.rejects]
    if table.rival_sheets:
        warnings.append(f"The model was read from the sheet {table.sheet}, and not {some(table.rival_sheets)}.")
    problems = [Problem(f"row {problem.row}", problem.message) for problem in table.problems if problem.rejects]
    nodes, model = _gather(table, fields, problems)
    document = _document(nodes, model, problems)
    if problems:
        raise ModelError(problems)
    tree = from_document(document, warnings)
    tree = replace(tree, top=top or tree.top or first_top(tree, list(tree.gates), warnings))
    if loose := [name for name in tree.events if not tree.parents[name] and name != tree.top]:
        warnings.append(f"These events are no gate's input, and count for nothing: {some(loose)}.")
    return tree


def _gather(table: Table, fields: dict[Field, int], problems: list[Problem]) -> tuple[dict[str, _Node], _Node]:
    """The values of each node, and of the model as a whole. A node may take several rows."""
    name_column = fields[Field("name")]
    known = set(map(text_of, table.column(name_column))) - {""}
    numeric = [index for held, index in fields.items() if held.column.kind in ("number", "quantity")]
    convention = parse_numbers([row[index] for row in table.rows for index in numeric]).convention
    numbers = cells.Numbers(convention or likely_decimal(table))
    typed = [index for held, index in fields.items() if held.key in ("type", "logic")]
    nodes: dict[str, _Node] = {}
    model = _Node(0)
    copied = {(table.row_numbers[index], column) for index, column in table.copied}
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        name = text_of(row[name_column])
        node = nodes.setdefault(name, _Node(number)) if name else None
        continues = all(row[index] == "" or (number, index) in copied for index in typed)
        for held, index in fields.items():
            cell = row[index]
            if cell == "" or held.key == "name" or (says_nothing(cell) and _is_never_free_text(held)):
                continue
            if (number, index) in copied and node and node.row != number and held.key != "parents":
                continue  # merged over the node's rows, and read in the first
            try:
                owner = model if held.column.of == "model" else node
                if owner is None:
                    raise InputError("the row has no name")
                value = _value(held, cell, numbers, known)
                if "%" in table.header[index] + table.groups[index] and "%" not in text_of(cell):
                    value = _from_percent(held, value)
                _keep(owner, held, value, continues)
            except InputError as error:
                problems.append(Problem(f"row {number}, column {table.header[index]}", str(error)))
                if node is None:
                    break
    return nodes, model


def _is_never_free_text(held: Field) -> bool:
    return held.column.kind in ("flag", "number", "quantity") or held.key in ("logic", "comparisons", "rules")


def _from_percent(held: Field, value: Any) -> Any:
    if held.column.kind == "quantity":
        return [number / 100 for number in value]
    return value / 100 if held.column.kind == "number" else value


def _value(held: Field, cell: Cell, numbers: cells.Numbers, known: set[str]) -> Any:
    match held.column.kind, held.key:
        case "flag", _:
            return cells.flag(cell)
        case "number", _:
            return numbers.one(cell)
        case "quantity", _:
            return numbers.quantity(cell)
        case _, "inputs" | "parents":
            return cells.names(cell, known)
        case _, "keywords":
            return cells.keywords(cell)
        case _, "comparisons":
            return numbers.comparisons(cell, known)
        case _, "degrees":
            return numbers.several(cell)
        case _, "rules":
            return numbers.rules(cell)
    return text_of(cell)


def _keep(node: _Node, held: Field, value: Any, continues: bool) -> None:
    """A row with no type continues a node's lists. Otherwise a second row may only repeat the first."""
    if value == []:
        return
    if held.key == "parents" or (held.column.kind == "list" and continues):
        node.values.setdefault(held, []).extend(value)
    elif node.values.setdefault(held, value) != value:
        raise InputError(f"row {node.row} has this name too, and another value" if node.row else "it has two values")


def _document(nodes: dict[str, _Node], model: _Node, problems: list[Problem]) -> dict[str, Any]:
    listed = {name: set(node.get("inputs", ())) for name, node in nodes.items()}
    for name, node in nodes.items():
        for parent in dict.fromkeys(node.values.pop(Field("parents"), ())):
            if parent not in nodes:
                problems.append(Problem(f"row {node.row}", f"{name}: its parent {parent} has no row"))
            elif name not in listed[parent]:
                nodes[parent].values.setdefault(Field("inputs"), []).append(name)
    tops = [name for name, node in nodes.items() if node.values.pop(Field("top"), False)]
    if len(tops) > 1:
        problems.append(Problem(f"row {nodes[tops[1]].row}", f"{tops[0]} and {tops[1]} are both marked as the top"))
    head = {str(held.key).removeprefix("model_"): value for held, value in model.values.items()}
    document: dict[str, Any] = {**head, "top": tops[0] if tops else "", "gates": {}, "events": {}}
    for name, node in nodes.items():
        try:
            entry = _entry(node)
            document["gates" if "type" in entry else "events"][name] = entry
        except InputError as error:
            problems.append(Problem(f"row {node.row}", f"{name}: {error}"))
    return document


def _entry(node: _Node) -> dict[str, Any]:
    """A node as the model file has it."""
    kind, k = _type_of(node)
    role = "event" if kind in ("event", "house") else "gate"
    for held in node.values:
        if held.column.of not in ("node", role) and held.key != "logic":
            raise InputError(f"its type is {kind}, and {held.title} is only for {held.column.of}s")
    entry = {held.key: value for held, value in node.values.items() if held.column.kind != "quantity"}
    entry |= dict(_quantities(node))
    for key in ("type", "logic"):
        entry.pop(key, None)
    if role == "gate":
        return {"type": kind, "inputs": [], "k": k, **{str(key): value for key, value in entry.items()}}
    if kind == "house":
        entry.setdefault("house", False)
    if "mtbf" in entry:
        hours = entry.pop("mtbf")
        if "rate" in entry or min(hours if isinstance(hours, list) else [hours]) <= 0:
            raise InputError("an MTBF must be above 0, and stands in place of a rate")
        entry["rate"] = [1 / each for each in reversed(hours)] if isinstance(hours, list) else 1 / hours
    weibull = {key: entry.pop(key) for key in ("shape", "scale", "location") if key in entry}
    degrees = {degree_key(key): entry.pop(key) for key in list(entry) if isinstance(key, float)}
    return {"weibull": weibull or None, "degrees": degrees or None, **{str(key): item for key, item in entry.items()}}


def _type_of(node: _Node) -> tuple[str, int | None]:
    """The node's type, and its k where the type is written as 2 of 3."""
    kinds, k = [], None
    for written in filter(None, (node.get("type"), node.get("logic"))):
        word = name_key(written).removesuffix("gate")
        if vote := re.fullmatch(r"([0-9]{1,6}) ?(?:/|oo|-?of-?|out of) ?([0-9]{1,6})", written.lower()):
            k, word = int(vote[1]), "atleast"
            if int(vote[2]) != len(node.get("inputs", ())) or node.get("k", k) != k:
                raise InputError(f"its type {written} does not agree with its inputs, or with its K")
        if word not in _TYPES or not name_key(written):
            raise InputError(f"the type {quoted(written)} is none of these: {COLUMNS['type'].guide.rstrip('.')}")
        kinds.append(_TYPES[word])
    if len(definite := set(kinds) - {"gate"}) > 1:
        raise InputError(f"its type is given as both {' and '.join(kinds)}")
    if not definite and (kinds or node.get("inputs")):
        raise InputError("a gate needs a type such as and, or or atleast")
    return definite.pop() if definite else "event", k


def _quantities(node: _Node) -> Iterator[tuple[str | float, float | list[float]]]:
    for key in dict.fromkeys(held.key for held in node.values if held.column.kind == "quantity"):
        low, middle, high = (node.values.get(Field(key, end), []) for end in ("low", "", "high"))
        numbers = [*low, *middle, *high]
        if (low or high) and not (len(low) == len(high) == 1 and len(middle) < 2):
            raise InputError(f"give one number in each of {Field(key, 'low').title} and {Field(key, 'high').title}")
        yield key, numbers if len(numbers) > 1 else numbers[0]
