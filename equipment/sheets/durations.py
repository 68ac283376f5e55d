"""Reading hours: a meter's, a day's use, and an order's downtime, which may come from a duration or from two dates."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from itertools import combinations

from equipment.sheets.columns import ColumnReader
from equipment.sheets.dates import parse_dates, parse_times
from equipment.sheets.guessing import best_first
from equipment.sheets.layouts import RECORDS
from equipment.sheets.numbers import DOWNTIME_UNITS, HOURS
from equipment.sheets.parsed import Parsed
from equipment.sheets.table import Problem, quoted, text_of

MOST_DOWNTIME = 1e6  # hours

_COMPARED_ROWS = 500
_MOST_DATE_COLUMNS = 8
_NAMES_ITS_UNIT = re.compile(r":|[a-z]\.?$", re.IGNORECASE)

Hours = list[float | None]
Moments = Sequence[datetime | None]


def read_hours(reader: ColumnReader, column: int) -> Parsed[float]:
    """In the unit that the cell names, or else the unit column, or else the header."""
    entries, table = reader.entries, reader.table
    parsed, role = reader.numbers(column, HOURS), entries.columns[column]
    unit_columns = entries.indexes_of("unit")
    bare = {cell for cell in set(table.column(column)) if not _NAMES_ITS_UNIT.search(text_of(cell))}
    units = {
        index: text_of(row[unit_columns[0]]).lower() if unit_columns else ""
        for index, row in enumerate(table.rows)
        if parsed.values[index] is not None and row[column] in bare
    }
    named = None if role == "hours_per_day" else _unit_in_header(table.header[column], table.groups[column])
    if role == "downtime_hours":
        unitless = {index: value for index, unit in units.items() if not unit and (value := parsed.values[index])}
        named = _downtime_unit(reader, column, named, unitless) if unitless else named
    for index, given in units.items():
        unit = given or named or "h"
        if unit in HOURS:
            parsed.values[index] = (parsed.values[index] or 0.0) * HOURS[unit]
        else:
            parsed.values[index] = None
            parsed.errors[index] = f"the unit is {quoted(unit)}, and only hours of use can be taken"
    return parsed


def complete_downtime(reader: ColumnReader) -> None:
    """Fill in from its two dates the downtime that no duration gives, and drop what cannot be a downtime."""
    entries = reader.entries
    hours: Hours = entries.values["downtime_hours"]
    starts, ends = entries.indexes_of("date"), entries.indexes_of("downtime_end")
    if starts and ends:
        start = best_first(reader.table, RECORDS.field("date"), starts)[0]
        waiting = [index for index, value in enumerate(hours) if value is None]
        spans = _spans_to_the_end(reader, entries.parsed[start].values, ends[0], waiting) if waiting else []
        for index in waiting:
            hours[index] = spans[index]
        if any(hours[index] is not None for index in waiting):
            first, last = reader.table.header[start], reader.table.header[ends[0]]
            note = f"a downtime that no duration gives was taken as the time from {quoted(first)} to this"
            entries.warnings.append(Problem(None, last, note))
    impossible = [index for index, value in enumerate(hours) if value is not None and not 0 <= value <= MOST_DOWNTIME]
    message = "the downtime is negative or impossibly long. The order was kept without it"
    entries.warn(impossible, entries.column_of("downtime_hours") or entries.column_of("downtime_end"), message)
    for index in impossible:
        hours[index] = None


def _spans_to_the_end(reader: ColumnReader, starts: Moments, column: int, rows: list[int]) -> Hours:
    name = reader.table.header[column]
    cells = reader.cells(column)
    if any(isinstance(cell, time) or re.fullmatch(r"\d\d?:\d\d.{0,6}", text_of(cell)) for cell in cells[:50]):
        clocks = parse_times(cells)
        reader.report(column, clocks, rows, "date_order", lost="downtime")
        return [_until_the_clock(start, clock) for start, clock in zip(starts, clocks.values, strict=True)]
    ends = reader.dates(column)
    reader.report(column, ends, rows, "date_order", lost="downtime")
    spans = _spans(starts, ends.values)
    if re.search("estimat|expect|plan", name, re.IGNORECASE):
        ends_are = "the downtime runs to this date, which seems to be an estimate and not what happened"
        reader.entries.warnings.append(Problem(None, name, ends_are))
    if not _have_clocks(starts) or not _have_clocks(ends.values):
        if any(spans):
            coarse = "the dates have no time of day, so the downtime is known only for stops past midnight, in days"
            reader.entries.warnings.append(Problem(None, name, coarse))
        return [span if span and span > 0 else None for span in spans]
    return spans


def _until_the_clock(start: datetime | None, clock: timedelta | None) -> float | None:
    """An end with no date is the next time that the clock shows it. A start with no time of day gives none."""
    if start is None or clock is None or start.time() == time():
        return None
    since_midnight = start - start.replace(hour=0, minute=0, second=0, microsecond=0)
    return (clock - since_midnight) % timedelta(days=1) / timedelta(hours=1)


def _have_clocks(moments: Moments) -> bool:
    return any(moment and moment.time() != time() for moment in moments)


def _spans(starts: Moments, ends: Moments) -> Hours:
    return [
        (end - start) / timedelta(hours=1) if start and end and bool(start.tzinfo) == bool(end.tzinfo) else None
        for start, end in zip(starts, ends, strict=True)
    ]


def _downtime_unit(reader: ColumnReader, column: int, in_header: str | None, numbers: dict[int, float]) -> str:
    """The unit of the bare numbers: as stated, in the header, shown by the dates, as last time, or else hours."""
    entries, name = reader.entries, reader.table.header[column]
    if reader.stated.downtime_unit:
        entries.shown["downtime_unit"] = reader.stated.downtime_unit
        return reader.stated.downtime_unit
    if in_header:
        return in_header
    unit, why = _unit_by_dates(reader, numbers), "as the dates show"
    if not unit:
        unit, why = reader.usual.downtime_unit, "as in the last such file"
    if unit:
        entries.shown["downtime_unit"] = unit
        entries.warnings.append(Problem(None, name, f"the downtime was read in {unit}, {why}"))
        return unit
    entries.assumed_hours = name
    entries.warnings.append(Problem(None, name, "nothing shows the unit of the downtime. It was read as hours"))
    return "hours"


def _unit_by_dates(reader: ColumnReader, numbers: dict[int, float]) -> str | None:
    """The unit in which most of the numbers are the time between two of the row's dates."""
    rows = list(numbers)[:: max(1, len(numbers) // _COMPARED_ROWS)]
    entries, dated = reader.entries, []
    for column in reader.dated_columns[:_MOST_DATE_COLUMNS]:
        if column in entries.parsed:
            moments = entries.parsed[column].values
        elif entries.columns[column] == "downtime_end":
            moments = reader.dates(column).values
        else:
            moments = parse_dates(reader.cells(column), likely=entries.shown.get("date_order")).values
        dated.append([moments[index] for index in rows])
    for first, second in combinations(dated, 2):
        spans = zip(_spans(first, second), rows, strict=True)
        ratios = [abs(span) / numbers[index] for span, index in spans if span is not None]
        for unit in (*DOWNTIME_UNITS, "seconds"):
            if sum(0.9 < ratio / HOURS[unit] < 1.1 for ratio in ratios) > 0.6 * len(ratios) >= 0.2 * len(rows):
                return unit
    return None


def _unit_in_header(name: str, group: str) -> str | None:
    """A line above or below the name counts only where it is a unit, or has one in brackets."""
    beside = " ".join(re.findall(r"[(\[].*?[)\]]|^\w+$", group))
    header = re.sub(r"(?<=[a-z])(?:(?=[A-Z])|\(s\)|'s)|(?i:(?<!\w)d')", " ", f"{name} {beside}")
    words = re.findall(r"[a-z]+", header.lower())
    return next((word for word in words if word in HOURS or word in ("km", "miles", "cycles")), None)
