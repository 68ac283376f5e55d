"""Reading a sheet of records, assets or meter readings, field by field, with every data-quality warning named."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets import data_quality
from equipment.sheets.columns import ERROR_CELL, ColumnReader
from equipment.sheets.dates import looks_like_date
from equipment.sheets.durations import complete_downtime, read_hours
from equipment.sheets.entries import Conventions, Entries
from equipment.sheets.fields import Field, Layout
from equipment.sheets.filters import rows_left_out
from equipment.sheets.guessing import best_first, guess_columns
from equipment.sheets.layouts import RECORDS
from equipment.sheets.numbers import currencies
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Problem, Table, quoted, text_of
from equipment.sheets.tags import read_tags

MOST_COST = 1e15

_TOTAL = re.compile(
    r"\*+|((grand|sub) ?-?)?totals?\b.{0,30}|.{1,40} total|sum(me)?:?|gesamt\w*:?|\d+ (rows|records)\b.*", re.IGNORECASE
)
_IN_THOUSANDS = re.compile(r"[$€£'] ?000|\bk ?[$€£]|[$€£] ?k\b|\b[kT](EUR|USD|€)|thousand", re.IGNORECASE)
_CANCELLED = re.compile(r"\b(DLFL|DLT|LÖVM)\b|^(CAN|cancell?ed|deleted|void)$", re.IGNORECASE)


def read_entries(
    table: Table,
    layout: Layout,
    columns: Sequence[str] | None = None,
    stated: Conventions | None = None,
    usual: Conventions | None = None,
    where: Iterable[Sequence[str]] = (),
) -> Entries:
    """Read the table with these `columns` (a field's name or "" for each), or else with guessed ones.

    `stated` conventions outrank what the file shows. `usual` ones, from earlier files, serve where it shows nothing.
    `where` holds filters on the rows, each a column's name and a pattern.
    """
    names = {"", *(each.name for each in layout.fields)}
    if columns is not None and (len(columns) != len(table.header) or not names.issuperset(columns)):
        raise InputError(f"each of the {len(table.header)} columns needs one of: {', '.join(sorted(names - {''}))}")
    entries = Entries(table, list(columns) if columns is not None else guess_columns(table, layout))
    entries.warnings += [Problem(None, None, note) for note in table.notes]
    entries.filtered = rows_left_out(table, where)
    _skip_totals(entries)
    _take_problems_of_shape(entries)
    reader = ColumnReader(entries, stated or Conventions(), usual or Conventions())
    for each in layout.fields:
        if each.name not in ("time", "tag_start", "downtime_end"):  # those are read with the field that they serve
            entries.values[each.name] = _field(reader, layout, each)
    _check_rows(entries, layout)
    if layout is RECORDS:
        complete_downtime(reader)
        _describe_by_codes(reader)
        _warn_of_data_quality(entries)
    entries.sort_problems()
    return entries


def _skip_totals(entries: Entries) -> None:
    """A row with no date that calls itself a total, or holds nothing but sums."""
    dates, money = entries.indexes_of("date"), entries.indexes_of("cost")
    totals = []
    for index, cells in enumerate(entries.table.rows):
        if dates and (key := cells[dates[0]]) != "" and not (isinstance(key, str) and _TOTAL.fullmatch(key)):
            continue
        row = cells[:-1] if entries.table.row_sheets else cells  # without the name of its sheet
        first, cell = next((column, cell) for column, cell in enumerate(row) if cell != "")
        others = [other for column, other in enumerate(row) if other != "" and column not in (first, *money)]
        is_named = isinstance(cell, str) and _TOTAL.fullmatch(cell) and (dates or cell.lower() == "total")
        if (is_named and not any(map(looks_like_date, others))) or (first in money and not others):
            totals.append(index)
    entries.skipped.update(totals)
    entries.warn(totals, None, "a row of totals was skipped")
    entries.filtered -= entries.skipped


def _take_problems_of_shape(entries: Entries) -> None:
    """A misshapen row is named even if a filter leaves it out, since the filter may have read the wrong cell."""
    table = entries.table
    indexes = {table.place(index): index for index in range(len(table.rows))} if table.problems else {}
    for problem in table.problems:
        index = indexes.get((problem.sheet, problem.row or 0))
        if index is not None and index not in entries.skipped:
            entries.problems.append(problem)
            if problem.rejects:
                entries.misshapen.add(index)
    entries.rejected |= entries.misshapen
    entries.filtered -= entries.misshapen


def _field(reader: ColumnReader, layout: Layout, wanted: Field) -> list[Any]:
    table, columns = reader.table, reader.entries.indexes_of(wanted.name)
    if not columns:
        return ["" if wanted.holds in ("text", "prose", "path") else None] * len(table.rows)
    if wanted.name == "asset":
        return read_tags(reader, layout)
    if wanted.holds == "path":  # from the widest place to the narrowest
        return _joined(reader, wanted, sorted(columns, key=lambda column: len(set(table.column(column)))))
    if wanted.holds == "prose":
        return _joined(reader, wanted, columns)
    if wanted.holds == "money":
        return _sum(reader, columns, lost="cost" if layout is RECORDS else None)
    columns = best_first(table, wanted, columns)
    if wanted.holds == "text":
        texts = [reader.texts(column, wanted) for column in columns]
        return texts[0] if len(texts) == 1 else [next(filter(None, row), "") for row in zip(*texts, strict=True)]
    values: list[Any] = [None] * len(table.rows)
    waiting: Sequence[int] = range(len(values))
    convention = "date_order" if wanted.holds == "date" else "decimal"
    for column in columns:
        parsed = reader.dates(column) if wanted.holds == "date" else read_hours(reader, column)
        for index in waiting:
            values[index] = parsed.values[index]
        lost = "downtime" if wanted.name == "downtime_hours" else None
        waiting = reader.report(column, parsed, waiting, convention, lost)
    return values


def _joined(reader: ColumnReader, wanted: Field, columns: list[int]) -> list[str]:
    texts = [reader.texts(column, wanted) for column in columns]
    if len(texts) == 1:
        return texts[0]
    return [" / ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*texts, strict=True)]


def _sum(reader: ColumnReader, columns: list[int], lost: str | None) -> list[float | None]:
    """A row with one unreadable part has no sum, which would look right and be too low."""
    table, parts, unreadable = reader.table, [], set[int]()
    for column in columns:
        parsed, cells = reader.numbers(column), reader.cells(column)
        broken = {cells[index] for index in parsed.errors if ERROR_CELL.fullmatch(text_of(cells[index]))}
        parsed.errors = {index: cause for index, cause in parsed.errors.items() if cells[index] not in broken}
        reader.report_error_cells(column, cells, broken)
        for index in [index for index, value in enumerate(parsed.values) if value and abs(value) > MOST_COST]:
            parsed.values[index], parsed.errors[index] = None, f"{quoted(cells[index])} is too large for a cost"
        if len(signs := currencies(cells)) > 1:
            parsed.notes.append(f"the sums are in {' and '.join(sorted(signs))}, and were not converted")
        if _IN_THOUSANDS.search(f"{table.header[column]} {table.groups[column]}"):
            parsed.notes.append("the header says that the sums are in thousands. They were taken as written")
        empty = reader.report(column, parsed, range(len(cells)), "decimal", lost)
        worded = [index for index in empty if cells[index] not in ("", "-") and says_nothing(cells[index])]
        if worded:
            reader.entries.warn(worded, table.header[column], f"{quoted(cells[worded[0]])} was read as empty")
        parts.append(parsed.values)
        unreadable.update(parsed.errors)
    if len(parts) == 1:
        return parts[0]
    return [None if index in unreadable else _exact_sum(row) for index, row in enumerate(zip(*parts, strict=True))]


def _exact_sum(parts: Sequence[float | None]) -> float | None:
    """Added as the decimals that they were written in, so that 0.1 and 0.2 make 0.3."""
    given = [Decimal(repr(part)) for part in parts if part is not None]
    return float(sum(given)) if given else None


def _check_rows(entries: Entries, layout: Layout) -> None:
    statuses = entries.values.get("status", [])
    cancelled = {status for status in set(statuses) if _CANCELLED.search(status)}
    for index in (index for index, status in enumerate(statuses) if status in cancelled):
        entries.reject(index, entries.column_of("status"), f"the order was cancelled ({quoted(statuses[index])})")
    for each in layout.fields:
        if each.required and (column := entries.column_of(each.name)):
            for index in entries.usable():
                if entries.values[each.name][index] in (None, ""):
                    entries.reject(index, column, f"the {each.label.lower()} is missing")
    entries.undecided -= entries.rejected


def _describe_by_codes(reader: ColumnReader) -> None:
    """Where no column is a description, a code's label is one, and so is a code in words such as a failure mode."""
    entries, field = reader.entries, RECORDS.field("description")
    if "description" in entries.columns:
        return
    worded = [column for column in entries.indexes_of("code") if field.rank(reader.table.header[column])]
    if "code_label" in entries.columns:
        entries.values["description"] = list(entries.values["code_label"])
    elif worded:
        entries.values["description"] = _joined(reader, field, worded)


def _warn_of_data_quality(entries: Entries) -> None:
    values = entries.values
    negative, undone = data_quality.credits(values["cost"]), data_quality.work_not_done(values["description"])
    entries.warn(negative, entries.column_of("cost"), "the cost is negative, and was kept as a credit")
    entries.warn(undone, entries.column_of("description"), "the text says that the work was not needed")
    dates = [None if index in entries.filtered else moment for index, moment in enumerate(values["date"])]
    message = "this is its asset's last order, long after all the others. Check the date, and that none are missing"
    entries.warn(data_quality.outlying_dates(values["asset"], dates), entries.column_of("date"), message)
