"""Reading a sheet of records, assets or meter readings into typed values, with every data-quality warning named."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from decimal import Decimal
from functools import cached_property
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets import data_quality
from equipment.sheets.dates import looks_like_date, parse_dates, parse_times
from equipment.sheets.guessing import best_first, guess_columns
from equipment.sheets.layouts import RECORDS, Field, Layout
from equipment.sheets.numbers import HOURS, currencies, likely_decimal, parse_numbers
from equipment.sheets.packages import UNCALCULATED
from equipment.sheets.parsed import Parsed, says_nothing
from equipment.sheets.table import Cell, Problem, Table, quoted, text_of

_ERROR_CELL = re.compile(rf"#(N/A|NV|[A-Z/0]+[!?])|{UNCALCULATED}|#{{3,}}|Err:\d+")
_TOTAL = re.compile(
    r"\*+|((grand|sub) ?-?)?totals?\b.{0,30}|.{1,40} total|sum(me)?:?|gesamt\w*:?|\d+ (rows|records)\b.*", re.IGNORECASE
)
_IN_THOUSANDS = re.compile(r"[$€£'] ?000|\bk ?[$€£]|[$€£] ?k\b|\b[kT](EUR|USD|€)|thousand", re.IGNORECASE)
_CANCELLED = re.compile(r"\b(DLFL|DLT|LÖVM)\b|^(CAN|cancell?ed|deleted|void)$", re.IGNORECASE)


@dataclass(frozen=True)
class Conventions:
    """How a file writes its dates and numbers. None leaves it to the file."""

    date_order: str | None = None
    decimal: str | None = None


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
    rejected: set[int] = field(default_factory=set)  # these four hold indexes into the table's rows
    undecided: set[int] = field(default_factory=set)
    skipped: set[int] = field(default_factory=set)
    misshapen: set[int] = field(default_factory=set)  # rejected unread, as their cells may be in the wrong columns
    parsed: dict[int, Parsed] = field(default_factory=dict)  # by column

    def usable(self) -> list[int]:
        left_out = self.rejected | self.undecided | self.skipped
        return [index for index in range(len(self.table.rows)) if index not in left_out]

    def column_of(self, name: str) -> str | None:
        return self.table.header[self.columns.index(name)] if name in self.columns else None

    def reject(self, index: int, column: str | None, cause: str) -> None:
        self.rejected.add(index)
        self.problems.append(Problem(self.table.row_numbers[index], column, cause, rejects=True))

    def warn(self, indexes: Sequence[int], column: str | None, message: str) -> None:
        """One warning for many rows."""
        if indexes:
            first, *others = (self.table.row_numbers[index] for index in indexes)
            self.warnings.append(Problem(first, column, message + (f" (also {_some_rows(others)})" if others else "")))

    def repeats(self, indexes: Iterable[int]) -> dict[int, int]:
        """For each of these rows that equals an earlier one in every cell, that earlier one."""
        firsts: dict[tuple[Cell, ...], int] = {}
        pairs = ((index, firsts.setdefault(tuple(self.table.rows[index]), index)) for index in indexes)
        return {index: first for index, first in pairs if first != index}


def read_entries(
    table: Table,
    layout: Layout,
    columns: Sequence[str] | None = None,
    stated: Conventions | None = None,
    usual: Conventions | None = None,
) -> Entries:
    """Read the table with these `columns` (a field's name or "" for each), or else with guessed ones.

    `stated` conventions outrank what the file shows. `usual` ones, from earlier files, serve where it shows nothing.
    """
    names = {"", *(each.name for each in layout.fields)}
    if columns is not None and (len(columns) != len(table.header) or not names.issuperset(columns)):
        raise InputError(f"each of the {len(table.header)} columns needs one of: {', '.join(sorted(names - {''}))}")
    entries = Entries(table, list(columns) if columns is not None else guess_columns(table, layout))
    _Reader(entries, layout, stated or Conventions(), usual or Conventions()).read()
    return entries


def missing_fields(entries: Entries, layout: Layout) -> list[Field]:
    return [each for each in layout.fields if each.required and each.name not in entries.columns]


def _some_rows(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:10]))
    return f"row{'s' * (len(numbers) > 1)} {listed}" + (f" and {len(numbers) - 10:,} more" if len(numbers) > 10 else "")


@dataclass
class _Reader:
    entries: Entries
    layout: Layout
    stated: Conventions
    usual: Conventions

    def __post_init__(self) -> None:
        self.table = self.entries.table

    def read(self) -> None:
        entries, table = self.entries, self.table
        entries.warnings += [Problem(None, None, note) for note in table.notes]
        self._skip_totals()
        index_of = {number: index for index, number in enumerate(table.row_numbers)} if table.problems else {}
        for problem in table.problems:
            if problem.row in index_of and index_of[problem.row] not in entries.skipped:
                entries.problems.append(problem)
                if problem.rejects:
                    entries.misshapen.add(index_of[problem.row])
        entries.rejected |= entries.misshapen
        self.unread = entries.misshapen | entries.skipped  # their cells must not settle a convention
        for each in self.layout.fields:
            if each.holds != "time":
                entries.values[each.name] = self._field(each)
        self._check_rows()
        if self.layout is RECORDS:
            self._warn_of_data_quality()
        entries.problems.sort(key=lambda problem: problem.row or 0)

    def _indexes(self, name: str) -> list[int]:
        return [index for index, taken in enumerate(self.entries.columns) if taken == name]

    def _cells(self, column: int) -> list[Cell]:
        cells = self.table.column(column)
        for index in self.unread:
            cells[index] = ""
        return cells

    def _skip_totals(self) -> None:
        """A row with no date that calls itself a total, or holds nothing but sums."""
        dates, money = self._indexes("date"), self._indexes("cost")
        totals = []
        for index, row in enumerate(self.table.rows):
            if dates and (key := row[dates[0]]) != "" and not (isinstance(key, str) and _TOTAL.fullmatch(key)):
                continue
            first, cell = next((column, cell) for column, cell in enumerate(row) if cell != "")
            others = [other for column, other in enumerate(row) if other != "" and column not in (first, *money)]
            is_named = isinstance(cell, str) and _TOTAL.fullmatch(cell) and (dates or cell.lower() == "total")
            if (is_named and not any(map(looks_like_date, others))) or (first in money and not others):
                totals.append(index)
        self.entries.skipped.update(totals)
        self.entries.warn(totals, None, "a row of totals was skipped")

    def _field(self, wanted: Field) -> list[Any]:
        columns = self._indexes(wanted.name)
        if not columns:
            return ["" if wanted.holds in ("text", "prose") else None] * len(self.table.rows)
        if wanted.holds == "prose":
            texts = [self._texts(column, wanted) for column in columns]
            if len(texts) == 1:
                return texts[0]
            return [" / ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*texts, strict=True)]
        if wanted.holds == "money":
            return self._sum(columns)
        columns = best_first(self.table, wanted, columns)
        if wanted.holds == "text":
            texts = [self._texts(column, wanted) for column in columns]
            return texts[0] if len(texts) == 1 else [next(filter(None, row), "") for row in zip(*texts, strict=True)]
        values: list[Any] = [None] * len(self.table.rows)
        waiting: Sequence[int] = range(len(values))
        for column in columns:
            parsed = self._dates(column) if wanted.holds == "date" else self._hours(column)
            for index in waiting:
                values[index] = parsed.values[index]
            waiting = self._report(column, parsed, waiting, "date_order" if wanted.holds == "date" else "decimal")
        return values

    def _texts(self, column: int, wanted: Field) -> list[str]:
        cells = self._cells(column)
        texts = {cell: text_of(cell) for cell in set(cells)}
        if wanted.holds == "text":
            broken = {cell for cell, text in texts.items() if text[:1] == "#" and _ERROR_CELL.fullmatch(text)}
            texts.update(dict.fromkeys(broken | {cell for cell in texts if cell in ("-", "NULL", "null", "N/A")}, ""))
            self._report_error_cells(column, cells, broken)
        if wanted.name == "order_number":  # or all the rows that have none would pass for one order
            texts.update({cell: "" for cell, text in texts.items() if says_nothing(text) or not text.strip("0")})
        if wanted.name in ("asset", "order_number"):
            if all(re.fullmatch(r"([0-9]+\.0)?", text) for text in texts.values()):  # saved by way of a float
                texts = {cell: text.removesuffix(".0") for cell, text in texts.items()}
            rounded = {cell for cell, text in texts.items() if re.fullmatch(r"\d[.,]\d+E\+\d\d", text)}
            for index in (index for index, cell in enumerate(cells) if cell in rounded) if rounded else ():
                cause = f"{quoted(cells[index])} is a long number that a spreadsheet has rounded. Export it as text"
                self.entries.reject(index, self.table.header[column], cause)
        return [texts[cell] for cell in cells]

    def _report_error_cells(self, column: int, cells: list[Cell], broken: set[Cell]) -> None:
        for index in (index for index, cell in enumerate(cells) if cell in broken) if broken else ():
            cause = f"{_spreadsheet_error(cells[index])}, so it was read as empty"
            self.entries.problems.append(Problem(self.table.row_numbers[index], self.table.header[column], cause))

    def _report(self, column: int, parsed: Parsed, rows: Sequence[int], convention: str) -> list[int]:
        """Note what is wrong with these rows of a column, and give back those in which it is empty."""
        entries, name = self.entries, self.table.header[column]
        entries.parsed[column] = parsed
        entries.warnings += [Problem(None, name, note) for note in parsed.notes]
        if parsed.convention:
            entries.shown.setdefault(convention, parsed.convention)
        undecided, empty = set(parsed.undecided), []
        for index in (index for index in rows if parsed.values[index] is None):
            if index in parsed.errors:
                cell = self.table.rows[index][column]
                is_error = isinstance(cell, str) and _ERROR_CELL.fullmatch(cell)
                entries.reject(index, name, _spreadsheet_error(cell) if is_error else parsed.errors[index])
            elif index in undecided:
                entries.undecided.add(index)
                if convention not in entries.questions:
                    first = self.table.row_numbers[parsed.undecided[0]]
                    entries.questions[convention] = Problem(first, name, parsed.question)
            else:
                empty.append(index)
        return empty

    def _dates(self, column: int) -> Parsed[datetime]:
        cells, from_1904 = self._cells(column), self.table.dates_from_1904
        parsed = parse_dates(cells, self.stated.date_order, from_1904=from_1904)
        if parsed.undecided and (likely := self._order_elsewhere(column) or self.usual.date_order):
            parsed = parse_dates(cells, likely=likely, from_1904=from_1904)
            if not parsed.undecided:
                source = "in the file's other dates" if self._order_elsewhere(column) else "in the last such file"
                parsed.notes.append(f"the dates could be day-first or month-first, and were read {likely} as {source}")
                parsed.convention = likely
        if (clock := self._time_column(column)) is not None:
            times = parse_times(self._cells(clock))
            for index, (day, since) in enumerate(zip(parsed.values, times.values, strict=True)):
                if day and index in times.errors:
                    cause = f"{times.errors[index]}, so only the date was kept"
                    self.entries.problems.append(
                        Problem(self.table.row_numbers[index], self.table.header[clock], cause)
                    )
                elif day and since and day.time() == time():
                    parsed.values[index] = day + since
        return parsed

    def _order_elsewhere(self, column: int) -> str | None:
        others = (self._cells(other) for other in range(len(self.table.header)) if other != column)
        dated = (cells for cells in others if _holds_dates(cells))
        orders = {parse_dates(cells).convention for cells in dated} - {None}
        return orders.pop() if len(orders) == 1 else None

    def _time_column(self, date_column: int) -> int | None:
        """A time of day belongs to the nearest date on its left, or to the first where it has none."""
        dates = self._indexes("date")
        for clock in self._indexes("time"):
            if max((column for column in dates if column < clock), default=dates[0]) == date_column:
                return clock
        return None

    @cached_property
    def _likely_decimal(self) -> str | None:
        return likely_decimal(self.table) or self.usual.decimal

    def _numbers(self, column: int, units: dict[str, float] | None = None) -> Parsed[float]:
        cells = self._cells(column)
        for number, merged in self.table.copied:  # a sum that is merged over two rows was spent once
            if merged == column:
                cells[self._index_of[number]] = ""
        parsed = parse_numbers(cells, self.stated.decimal, units=units)
        if parsed.undecided and self._likely_decimal:
            parsed = parse_numbers(cells, likely=self._likely_decimal, units=units)
            if not parsed.undecided and (self.table.separator, self._likely_decimal) != (",", "."):
                parsed.notes.append(
                    f'the column does not show its decimal mark. It was taken as "{self._likely_decimal}"'
                )
        return parsed

    @cached_property
    def _index_of(self) -> dict[int, int]:
        return {number: index for index, number in enumerate(self.table.row_numbers)}

    def _sum(self, columns: list[int]) -> list[float | None]:
        parts = []
        for column in columns:
            parsed, cells = self._numbers(column), self._cells(column)
            broken = {cells[index] for index in parsed.errors if _ERROR_CELL.fullmatch(text_of(cells[index]))}
            parsed.errors = {index: cause for index, cause in parsed.errors.items() if cells[index] not in broken}
            self._report_error_cells(column, cells, broken)
            if len(signs := currencies(cells)) > 1:
                parsed.notes.append(f"the sums are in {' and '.join(sorted(signs))}, and were not converted")
            if _IN_THOUSANDS.search(f"{self.table.header[column]} {self.table.groups[column]}"):
                parsed.notes.append("the header says that the sums are in thousands. They were taken as written")
            empty = self._report(column, parsed, range(len(cells)), "decimal")
            worded = [index for index in empty if cells[index] not in ("", "-") and says_nothing(cells[index])]
            if worded:
                self.entries.warn(worded, self.table.header[column], f"{quoted(cells[worded[0]])} was read as empty")
            parts.append(parsed.values)
        return parts[0] if len(parts) == 1 else [_exact_sum(row) for row in zip(*parts, strict=True)]

    def _hours(self, column: int) -> Parsed[float]:
        """In the unit that the cell names, or else the unit column, or else the header."""
        parsed = self._numbers(column, HOURS)
        is_daily = self.entries.columns[column] == "hours_per_day"
        named = "h" if is_daily else _unit_in_header(self.table.header[column], self.table.groups[column])
        units = [self.table.column(index) for index in self._indexes("unit")]
        for index, (row, value) in enumerate(zip(self.table.rows, parsed.values, strict=True)):
            unit = (text_of(units[0][index]).lower() if units else "") or named
            if value is None or unit == "h" or re.search(r":|[a-z]\.?$", text_of(row[column]), re.IGNORECASE):
                continue
            parsed.values[index] = value * HOURS[unit] if unit in HOURS else None
            if unit not in HOURS:
                parsed.errors[index] = f"the unit is {quoted(unit)}, and only hours of use can be taken"
        return parsed

    def _check_rows(self) -> None:
        entries = self.entries
        if statuses := entries.values.get("status"):
            cancelled = {status for status in set(statuses) if _CANCELLED.search(status)}
            for index in (index for index, status in enumerate(statuses) if status in cancelled):
                entries.reject(
                    index, entries.column_of("status"), f"the order was cancelled ({quoted(statuses[index])})"
                )
        for each in self.layout.fields:
            if each.required and (column := entries.column_of(each.name)):
                for index in entries.usable():
                    if entries.values[each.name][index] in (None, ""):
                        entries.reject(index, column, f"the {each.label.lower()} is missing")
        entries.undecided -= entries.rejected

    def _warn_of_data_quality(self) -> None:
        entries, values = self.entries, self.entries.values
        negative, undone = data_quality.credits(values["cost"]), data_quality.work_not_done(values["description"])
        entries.warn(negative, entries.column_of("cost"), "the cost is negative, and was kept as a credit")
        entries.warn(undone, entries.column_of("description"), "the text says that the work was not needed")
        message = "this is its asset's last order, long after all the others. Check the date, and that none are missing"
        entries.warn(data_quality.outlying_dates(values["asset"], values["date"]), entries.column_of("date"), message)


def _unit_in_header(name: str, group: str) -> str:
    """A line above or below the name counts only where it is a unit, or has one in brackets."""
    beside = " ".join(re.findall(r"[(\[].*?[)\]]|^\w+$", group))
    header = re.sub(r"(?<=[a-z])(?:(?=[A-Z])|\(s\)|'s)", " ", f"{name} {beside}")
    words = re.findall(r"[a-z]+", header.lower())
    return next((word for word in words if word in HOURS or word in ("km", "miles", "cycles")), "h")


def _holds_dates(cells: list[Cell]) -> bool:
    sample = [cell for cell in cells[:1000] if cell != ""][:20]
    return sum(map(looks_like_date, sample)) * 2 > len(sample)


def _exact_sum(parts: Sequence[float | None]) -> float | None:
    """Added as the decimals that they were written in, so that 0.1 and 0.2 make 0.3."""
    given = [Decimal(repr(part)) for part in parts if part is not None]
    return float(sum(given)) if given else None


def _spreadsheet_error(cell: Cell) -> str:
    if cell == UNCALCULATED:
        return "the formula was saved without its result (open the workbook in a spreadsheet and save it)"
    return f"the cell holds the spreadsheet error {text_of(cell)}"
