"""A sheet of records, assets or meter readings as typed values, with an account of every row."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from equipment.sheets.fields import Field, Layout
from equipment.sheets.parsed import Parsed
from equipment.sheets.table import Cell, Problem, Table

_LISTED_ROWS = 10


@dataclass(frozen=True)
class Conventions:
    """How a file writes its dates, its numbers, its downtime and "no asset". None leaves it to the file."""

    date_order: str | None = None
    decimal: str | None = None
    downtime_unit: str | None = None
    placeholders: Sequence[str] | None = None


@dataclass
class Entries:
    """A value of each field for every row of the table. Only the `usable` rows may be taken."""

    table: Table
    columns: list[str]
    values: dict[str, list[Any]] = field(default_factory=dict)  # None, or "" for text, where there is none
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    questions: dict[str, Problem] = field(default_factory=dict)  # by the name of the convention that is in doubt
    shown: dict[str, str] = field(default_factory=dict)  # the conventions that were given or that the file shows
    rejected: set[int] = field(default_factory=set)  # these sets hold indexes into the table's rows
    undecided: set[int] = field(default_factory=set)
    skipped: set[int] = field(default_factory=set)
    filtered: set[int] = field(default_factory=set)  # left out at the user's wish, so their faults are of no concern
    misshapen: set[int] = field(default_factory=set)  # rejected unread, as their cells may be in the wrong columns
    untagged: set[int] = field(default_factory=set)  # their only tag is a placeholder
    placeholders: Counter[str] = field(default_factory=Counter)  # the tags that may stand for no asset, with their rows
    assumed_hours: str | None = None  # the column of downtime whose unit nothing shows
    parsed: dict[int, Parsed] = field(default_factory=dict)  # by column

    def usable(self) -> list[int]:
        left_out = self.rejected | self.undecided | self.skipped | self.filtered
        return [index for index in range(len(self.table.rows)) if index not in left_out]

    def indexes_of(self, name: str) -> list[int]:
        return [index for index, taken in enumerate(self.columns) if taken == name]

    def column_of(self, name: str) -> str | None:
        return self.table.header[self.columns.index(name)] if name in self.columns else None

    def missing(self, layout: Layout) -> list[Field]:
        return [each for each in layout.fields if each.required and each.name not in self.columns]

    def reject(self, index: int, column: str | None, cause: str) -> None:
        if index not in self.filtered:
            self.rejected.add(index)
            self.problems.append(self.table.problem(index, column, cause, rejects=True))

    def note(self, index: int, column: str | None, cause: str) -> None:
        """A problem that costs a row one value, and not its place."""
        if index not in self.filtered:
            self.problems.append(self.table.problem(index, column, cause))

    def warn(self, indexes: Iterable[int], column: str | None, message: str) -> None:
        """One warning for many rows."""
        wanted = [index for index in indexes if index not in self.filtered]
        if wanted:
            also = f" (also {self._some_rows(wanted[1:])})" if wanted[1:] else ""
            self.warnings.append(self.table.problem(wanted[0], column, message + also))

    def sort_problems(self) -> None:
        places = {sheet: place for place, sheet in enumerate(self.table.sheets)}
        self.problems.sort(key=lambda problem: (places.get(problem.sheet or "", 0), problem.row or 0))

    def repeats(self, indexes: Iterable[int]) -> dict[int, int]:
        """For each of these rows that equals an earlier one in every cell, that earlier one."""
        firsts: dict[tuple[Cell, ...], int] = {}
        pairs = ((index, firsts.setdefault(tuple(self.table.rows[index]), index)) for index in indexes)
        return {index: first for index, first in pairs if first != index}

    def _some_rows(self, indexes: list[int]) -> str:
        rows = f"row{'s' * (len(indexes) > 1)}"
        if self.table.row_sheets:  # a number alone would not say which sheet
            return f"{len(indexes):,} more {rows}"
        listed = ", ".join(str(self.table.row_numbers[index]) for index in indexes[:_LISTED_ROWS])
        more = len(indexes) - _LISTED_ROWS
        return f"{rows} {listed}" + (f" and {more:,} more" if more > 0 else "")
