"""Reading one column as texts, dates or numbers, and noting what is wrong with its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time
from functools import cached_property

from equipment.sheets.dates import looks_like_date, parse_dates, parse_times
from equipment.sheets.entries import Conventions, Entries
from equipment.sheets.fields import Field
from equipment.sheets.numbers import likely_decimal, parse_numbers
from equipment.sheets.packages import UNCALCULATED
from equipment.sheets.parsed import Parsed, says_nothing
from equipment.sheets.table import Cell, Problem, quoted, text_of

ERROR_CELL = re.compile(rf"#(N/A|NV|[A-Z/0]+[!?])|{UNCALCULATED}|#{{3,}}|Err:\d+")


@dataclass
class ColumnReader:
    """`stated` conventions outrank what the file shows. `usual` ones serve where it shows nothing."""

    entries: Entries
    stated: Conventions
    usual: Conventions

    def __post_init__(self) -> None:
        self.table = self.entries.table

    def cells(self, column: int) -> list[Cell]:
        """Those of totals and misshapen rows read as empty, so that they settle no convention."""
        cells = self.table.column(column)
        for index in self.entries.misshapen | self.entries.skipped:
            cells[index] = ""
        return cells

    def texts(self, column: int, wanted: Field) -> list[str]:
        cells = self.cells(column)
        texts = {cell: text_of(cell) for cell in set(cells)}
        if wanted.holds != "prose":
            broken = {cell for cell, text in texts.items() if text[:1] == "#" and ERROR_CELL.fullmatch(text)}
            blank = set() if wanted.name == "asset" else {"-", "NULL", "null", "N/A"} & set(texts)
            texts.update(dict.fromkeys([*broken, *blank], ""))
            self.report_error_cells(column, cells, broken)
        if wanted.name in ("code", "code_label", "location", "equipment_type", "asset_name"):
            texts.update({cell: "" for cell, text in texts.items() if says_nothing(text)})
        if wanted.name == "order_number":  # or all the rows that have none would pass for one order
            texts.update({cell: "" for cell, text in texts.items() if says_nothing(text) or not text.strip("0")})
        if wanted.name in ("asset", "tag_start", "order_number", "code"):
            if all(re.fullmatch(r"([0-9]+\.0)?", text) for text in texts.values()):  # saved by way of a float
                texts = {cell: text.removesuffix(".0") for cell, text in texts.items()}
            rounded = {cell for cell, text in texts.items() if re.fullmatch(r"\d[.,]\d+E\+\d\d", text)}
            for index in (index for index, cell in enumerate(cells) if cell in rounded) if rounded else ():
                cause = f"{quoted(cells[index])} is a long number that a spreadsheet has rounded. Export it as text"
                self.entries.reject(index, self.table.header[column], cause)
        return [texts[cell] for cell in cells]

    def dates(self, column: int) -> Parsed[datetime]:
        cells, from_1904 = self.cells(column), self.table.dates_from_1904
        parsed = parse_dates(cells, self.stated.date_order, from_1904=from_1904)
        if parsed.undecided and (likely := self._order_elsewhere(column) or self.usual.date_order):
            parsed = parse_dates(cells, likely=likely, from_1904=from_1904)
            if not parsed.undecided:
                source = "in the file's other dates" if self._order_elsewhere(column) else "in the last such file"
                parsed.notes.append(f"the dates could be day-first or month-first, and were read {likely} as {source}")
                parsed.convention = likely
        clock = self._time_column(column)
        if clock is not None:
            times = parse_times(self.cells(clock))
            for index, (day, since) in enumerate(zip(parsed.values, times.values, strict=True)):
                if day and index in times.errors:
                    cause = f"{times.errors[index]}, so only the date was kept"
                    self.entries.note(index, self.table.header[clock], cause)
                elif day and since and day.time() == time():
                    parsed.values[index] = day + since
        return parsed

    def numbers(self, column: int, units: dict[str, float] | None = None) -> Parsed[float]:
        cells = self.cells(column)
        for index, merged in self.table.copied:  # a sum that is merged over two rows was spent once
            if merged == column:
                cells[index] = ""
        parsed = parse_numbers(cells, self.stated.decimal, units=units)
        if parsed.undecided and self._likely_decimal:
            parsed = parse_numbers(cells, likely=self._likely_decimal, units=units)
            if not parsed.undecided and (self.table.separator, self._likely_decimal) != (",", "."):
                note = f'the column does not show its decimal mark. It was taken as "{self._likely_decimal}"'
                parsed.notes.append(note)
        return parsed

    def report(
        self, column: int, parsed: Parsed, rows: Sequence[int], convention: str, lost: str | None = None
    ) -> list[int]:
        """Note what is wrong with these rows of a column, and give back those in which it is empty.

        An unreadable cell rejects its row, unless the row can do without the value that is `lost`.
        """
        entries, name = self.entries, self.table.header[column]
        entries.parsed[column] = parsed
        entries.warnings += [Problem(None, name, note) for note in parsed.notes]
        if parsed.convention:
            entries.shown.setdefault(convention, parsed.convention)
        undecided, empty, unread = set(parsed.undecided), [], []
        for index in (index for index in rows if parsed.values[index] is None and index not in entries.filtered):
            if index in parsed.errors:
                cell = self.table.rows[index][column]
                is_error = isinstance(cell, str) and ERROR_CELL.fullmatch(cell)
                cause = _spreadsheet_error(cell) if is_error else parsed.errors[index]
                if lost:
                    entries.note(index, name, f"{cause}, so the order has no {lost}")
                    unread.append(index)
                else:
                    entries.reject(index, name, cause)
            elif index in undecided:
                entries.undecided.add(index)
                entries.questions.setdefault(convention, self.table.problem(parsed.undecided[0], name, parsed.question))
            else:
                empty.append(index)
        entries.warn(unread, name, f"the {lost} cannot be read. The order was kept without it, so totals are too low")
        return empty

    def report_error_cells(self, column: int, cells: list[Cell], broken: set[Cell]) -> None:
        for index in (index for index, cell in enumerate(cells) if cell in broken) if broken else ():
            cause = f"{_spreadsheet_error(cells[index])}, so it was read as empty"
            self.entries.note(index, self.table.header[column], cause)

    @cached_property
    def dated_columns(self) -> list[int]:
        """Those that hold dates, whether or not they are used."""
        first_rows = self.table.rows[:1000]
        samples = ([row[at] for row in first_rows if row[at] != ""][:20] for at in range(len(self.table.header)))
        return [at for at, sample in enumerate(samples) if sum(map(looks_like_date, sample)) * 2 > len(sample)]

    def _order_elsewhere(self, column: int) -> str | None:
        others = (self.cells(other) for other in self.dated_columns if other != column)
        orders = {parse_dates(cells).convention for cells in others} - {None}
        return orders.pop() if len(orders) == 1 else None

    def _time_column(self, date_column: int) -> int | None:
        """A time of day belongs to the nearest date on its left, or to the first where it has none."""
        ends = [column for column in self.entries.indexes_of("downtime_end") if column in self.dated_columns]
        dates = self.entries.indexes_of("date") + ends
        for clock in self.entries.indexes_of("time") if dates else ():
            if max((column for column in dates if column < clock), default=dates[0]) == date_column:
                return clock
        return None

    @cached_property
    def _likely_decimal(self) -> str | None:
        return likely_decimal(self.table) or self.usual.decimal


def _spreadsheet_error(cell: Cell) -> str:
    if cell == UNCALCULATED:
        return "the formula was saved without its result (open the workbook in a spreadsheet and save it)"
    return f"the cell holds the spreadsheet error {text_of(cell)}"
