"""The columns of a sheet of life data: finding each once, reading it, and naming those that were not used."""

import re
from collections.abc import Iterable, Sequence
from typing import NoReturn, TypeVar

from analysis.methods.life.data import LONGEST
from equipment.common.errors import InputError
from equipment.sheets.dates import looks_like_date
from equipment.sheets.numbers import likely_decimal, looks_like_number, parse_numbers
from equipment.sheets.parsed import Parsed, says_nothing
from equipment.sheets.table import Cell, Problem, Table, name_key, text_of

Value = TypeVar("Value")
ROWS_SHOWN = 10


def rows_named(rows: list[int]) -> str:
    more = f" and {len(rows) - ROWS_SHOWN} more" if len(rows) > ROWS_SHOWN else ""
    return f"{'row' if len(rows) == 1 else 'rows'} {', '.join(map(str, rows[:ROWS_SHOWN]))}{more}"


class Columns:
    def __init__(self, table: Table, decimal: str | None, ignore: Iterable[str]) -> None:
        self.table, self._decimal, self._likely = table, decimal, likely_decimal(table)
        self.warnings = [*table.notes, *map(str, table.problems)]
        self.used: set[int] = set()
        self._ignored = {column for name in ignore for column in self._called(name)}

    def name(self, column: int) -> str:
        return f'"{self.table.header[column]}"'

    def key(self, column: int) -> str:
        return name_key(self.table.header[column])

    def free(self) -> list[int]:
        return [column for column in range(len(self.table.header)) if column not in self.used | self._ignored]

    def named(self, name: str | None, flag: str) -> int | None:
        """Takes the column that the user named, if any."""
        if not name:
            return None
        found = self._called(name)
        if found[0] in self.used:
            raise InputError(f"the column {self.name(found[0])} is named twice")
        return self._take(found, flag)

    def usual(self, pattern: re.Pattern[str], flag: str = "", among: Iterable[int] | None = None) -> int | None:
        """Takes the column with a usual name. Several are refused if a flag can choose between them."""
        free = self.free() if among is None else [column for column in among if column in self.free()]
        for line in (self.table.header, self.table.groups):
            found = [column for column in free if pattern.fullmatch(name_key(line[column]))]
            if found:
                return self._take(found, flag)
        return None

    def filled(self, column: int) -> list[Cell]:
        return [cell for cell in dict.fromkeys(self.table.column(column)) if not says_nothing(cell)]

    def of_numbers(self) -> list[int]:
        """The free columns that hold a number, with or without a unit, and no date."""
        numeric = [column for column in self.free() if _holds_numbers(self.filled(column)[:100])]
        return [column for column in numeric if not self._numbers_the_rows(column)]

    def refuse(self, index: int, column: int, cause: str) -> NoReturn:
        raise InputError(str(Problem(self.table.row_numbers[index], self.table.header[column], cause)))

    def checked(self, parsed: Parsed[Value], column: int, advice: str) -> list[Value | None]:
        for index, cause in parsed.errors.items():
            self.refuse(index, column, cause)
        if parsed.undecided:
            self.refuse(parsed.undecided[0], column, f"{parsed.question}. {advice}")
        self.warnings += parsed.notes
        return parsed.values

    def numbers(self, column: int, cells: Sequence[Cell] | None = None) -> list[float | None]:
        parsed = parse_numbers(cells or self.table.column(column), self._decimal, likely=self._likely)
        values = self.checked(parsed, column, "Give --decimal point or --decimal comma")
        for index, value in enumerate(values):
            if value is not None and not (value == 0 or 1 / LONGEST < value < LONGEST):
                self.refuse(index, column, f"{value:g} is {'negative' if value < 0 else 'out of range'}")
        return values

    def counts(self, column: int, blank: int | None = None) -> list[float]:
        counts = [blank if count is None else count for count in self.numbers(column)]
        for index, count in enumerate(counts):
            if count is None or count % 1:
                self.refuse(index, column, "the count of units must be a whole number")
        return [count or 0 for count in counts]

    def unused(self) -> list[str]:
        """The names of the columns that hold something and were not used."""
        left = [column for column in sorted({*self.free(), *self._ignored}) if self.filled(column)]
        if left:
            self.warnings.append(f"Not used: {', '.join(map(self.name, left))}.")
        return [self.table.header[column] for column in left]

    def _numbers_the_rows(self, column: int) -> bool:
        cells = enumerate(self.table.column(column), 1)
        return self.key(column) in ("n", "number") and all(text_of(cell) == str(number) for number, cell in cells)

    def _called(self, name: str) -> list[int]:
        header = self.table.header
        found = [column for column, text in enumerate(header) if text == name]
        found = found or [column for column, text in enumerate(header) if name_key(text) == name_key(name)]
        if not found:
            raise InputError(f'there is no column "{name}". The columns are: {", ".join(header)}')
        return found

    def _take(self, found: list[int], flag: str) -> int:
        if len(found) > 1 and flag:
            raise InputError(
                f"the columns {' and '.join(map(self.name, found))} could each be meant. Name one with {flag}"
            )
        self.used.add(found[0])
        return found[0]


def _holds_numbers(cells: list[Cell]) -> bool:
    amounts = (re.sub(r"(?<=\d) ?[^\W\d]+\.?$", "", text_of(cell)) for cell in cells if not isinstance(cell, bool))
    return any(map(looks_like_number, amounts)) and not any(map(looks_like_date, cells))
