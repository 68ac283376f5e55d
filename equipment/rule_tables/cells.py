"""A row of a rule table as a person types it, in a form or a workbook."""

from collections.abc import Sequence

from equipment.common.errors import InputError
from equipment.sheets.numbers import parse_numbers
from equipment.sheets.table import Cell, quoted
from equipment.trees.fuzzy_checks import row_problem


def read_share(cell: Cell) -> float | None:
    """0.3, 0,3 or 30%. Nothing here reaches a thousand, so a comma can only be a decimal mark."""
    return parse_numbers([cell.replace(",", ".") if isinstance(cell, str) else cell], ".", units={"%": 0.01}).values[0]


def write_share(value: float) -> str:
    return f"{value:.12g}"


def read_outcomes(cells: Sequence[Cell]) -> tuple[float, ...] | None:
    """None if all the cells are empty; beside a filled cell, an empty one is 0. An error follows the row's name."""
    if all(cell == "" for cell in cells):
        return None
    values = []
    for cell in cells:
        if (value := read_share("0" if cell == "" else cell)) is None:
            raise InputError(f"has {quoted(cell)}, which is not a number")
        values.append(float(write_share(value)))
    if problem := row_problem(values):
        raise InputError(problem)
    return tuple(values)
