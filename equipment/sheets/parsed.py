"""What reading a column of numbers or dates gives."""

import re
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from equipment.sheets.table import Cell

Value = TypeVar("Value")

_NOTHING = re.compile(r"[-–—?.]*|n\.?/?a\.?|null|none|nil|nan|nat|\\N|tb[acd]|unknown|\(blank\)", re.IGNORECASE)


@dataclass
class Parsed(Generic[Value]):
    """A value for each cell. It is None where the cell is empty, is in `errors`, or is among the `undecided`."""

    values: list[Value | None]
    errors: dict[int, str] = field(default_factory=dict)  # the cell's index: what is wrong with it
    undecided: list[int] = field(default_factory=list)  # cells that read two ways, with nothing to settle it
    question: str = ""  # names the first of those and its readings
    convention: str | None = None  # the decimal mark or date order that was given, or that the cells themselves show
    notes: list[str] = field(default_factory=list)


def says_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or holds one of the words that stand for empty."""
    return isinstance(cell, str) and len(cell) < 12 and bool(_NOTHING.fullmatch(cell))
