"""Gathering each node's values from the rows of one or more sheets. A node may take several rows."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, Table, name_key, text_of
from equipment.trees.checks import Problem
from equipment.trees.fields import Kind
from equipment.trees.formats.sheet_format import cells
from equipment.trees.formats.sheet_format.amounts import Amounts, CellError
from equipment.trees.formats.sheet_format.asides import Aside
from equipment.trees.formats.sheet_format.columns import LISTS, MODEL, NUMERIC, Slot
from equipment.trees.formats.sheet_format.headers import CONDITION, INPUTS, NAME, Heading
from equipment.trees.quantities import Reader
from equipment.trees.typed_values import flag

_TYPE_KEYS = ("type", "logic")


@dataclass
class Node:
    place: str  # its first row
    sheet: str = ""
    values: dict[Slot, Any] = field(default_factory=dict)
    types: list[str] = field(default_factory=list)  # as written, in any of its rows
    has_condition: bool = False

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(Slot(key), default)


class Rows:
    def __init__(self, known: Container[str], asides: Sequence[Aside]) -> None:
        self.nodes: dict[str, Node] = {}
        self.model = Node("")
        self.problems: list[Problem] = []
        self.warnings: list[str] = []
        self.mission_rows: set[str] = set()  # the nodes beside which the mission time stands
        self._known, self._asides = known, asides

    def add(self, table: Table, headings: Mapping[int, Heading], sheet: str = "") -> None:
        """`sheet` is how messages name the table, where the model has several."""
        amounts = Amounts(table, headings, self._asides)
        name_column = next(index for index, heading in headings.items() if heading.slot == NAME)
        read = sorted(headings.items(), key=lambda column: (column[1].slot == INPUTS, column[1].place))
        columns = [(index, each.slot) for index, each in read if each.slot.key not in ("name", "unit", "time_unit")]
        typed = [index for index, slot in columns if slot.key in _TYPE_KEYS]
        conditions = [index for index, each in read if each.place == CONDITION]
        # Under a header in the singular, a gate may repeat its type in a row for each of its inputs.
        one_a_row = [name_key(table.header[index]) for index, slot in columns if slot == INPUTS] in (
            ["input"],
            ["child"],
        )
        self.problems += [Problem(f"{sheet}row {each.row}", each.message) for each in table.problems if each.rejects]
        for at, (number, row) in enumerate(zip(table.row_numbers, table.rows, strict=True)):
            name, place = text_of(row[name_column]), f"{sheet}row {number}"
            node = self.nodes.setdefault(name, Node(place, sheet)) if name else None
            # A cell that is merged over the node's rows was read in the first.
            merged = {index for index, _ in columns if (at, index) in table.copied} if table.copied else set()
            again = merged if node and node.place != place else set()
            try:
                values = self._values(row, [c for c in columns if c[0] not in again or c[1].key == "parents"], amounts)
                continues = all(row[index] == "" or index in merged for index in typed)
                for index, slot, value in values:
                    adds_one = one_a_row and slot == INPUTS and len(value) == 1
                    self._keep(node, index, slot, value, continues or adds_one, sheet)
                if any(slot.key == f"{MODEL}mission_time" for _, slot, _ in values):
                    self.mission_rows.add(name)
                if node and not all(says_nothing(row[index]) for index in conditions):
                    node.has_condition = True
            except CellError as error:
                self.problems.append(Problem(f"{place}, column {table.header[error.index]}", str(error)))
        self.warnings += amounts.doubts()

    def _values(
        self, row: list[Cell], columns: list[tuple[int, Slot]], amounts: Amounts
    ) -> list[tuple[int, Slot, Any]]:
        numbers = amounts.of_row(row)
        values: list[tuple[int, Slot, Any]] = []
        for index, slot in columns:
            if index in numbers:
                held, found = numbers[index]
                values.append((index, held, found if held.column.kind is Kind.QUANTITY else found[0]))
            elif row[index] != "" and not (says_nothing(row[index]) and _is_never_free_text(slot)):
                try:
                    value = _value(slot, row[index], amounts.reader, self._known)
                except InputError as error:
                    raise CellError(index, str(error)) from None
                if slot == INPUTS and values and values[-1][1] == INPUTS:
                    values[-1][2].extend(value)
                else:
                    values.append((index, slot, value))
        return values

    def _keep(self, node: Node | None, index: int, slot: Slot, value: Any, continues: bool, sheet: str) -> None:
        """A row with no type continues a node's lists. Otherwise a second row may only repeat the first."""
        owner = self.model if slot.column.of == "model" else node
        if value == []:
            return
        if owner is None:
            raise CellError(index, "the row has no name")
        if slot.key in _TYPE_KEYS:
            owner.types.append(value)
        elif slot.key == "parents" or (slot.column.kind in LISTS and continues):
            owner.values.setdefault(slot, []).extend(value)
        elif slot.key == "label" and (owner.sheet != sheet or any(map(is_transfer, owner.types))):
            is_own_row = bool(owner.types) and not is_transfer(owner.types[-1])
            owner.values[slot] = value if is_own_row else owner.values.get(slot, value)
        elif owner.values.setdefault(slot, value) != value:
            cause = f"{owner.place} has this name too, and another value" if owner.place else "it has two values"
            raise CellError(index, cause)


def is_transfer(written: str) -> bool:
    return name_key(written).startswith(("transfer", "xfer")) or name_key(written) == "tran"


def _is_never_free_text(slot: Slot) -> bool:
    return slot.column.kind in (Kind.FLAG, Kind.WHOLE, Kind.COMPARISONS, Kind.RULES, *NUMERIC) or slot.key == "logic"


def _value(slot: Slot, cell: Cell, reader: Reader, known: Container[str]) -> Any:
    match slot.column.kind:
        case Kind.FLAG:
            return flag(cell)
        case Kind.WHOLE:  # a K may be written as a vote, such as 2oo3
            return (
                cell
                if isinstance(cell, str) and not cell.replace(".", "").replace(",", "").isdigit()
                else reader.number(cell)
            )
        case Kind.NODES:
            return cells.names(cell, known)
        case Kind.TEXTS:
            return cells.texts(cell)
        case Kind.KEYWORDS:
            return cells.keywords(cell)
        case Kind.COMPARISONS:
            return cells.comparisons(cell, known, reader)
        case Kind.NUMBERS:
            return cells.several(cell, reader)
        case Kind.RULES:
            return cells.rules(cell, reader)
    return text_of(cell)
