"""Columns of ages in one unit: from numbers whose cell, row or header names their unit, or from dates."""

import re
from datetime import datetime

from analysis.methods.life.sheet import names
from analysis.methods.life.sheet.columns import Columns
from equipment.sheets.dates import iso, parse_dates
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, name_key, quoted, text_of
from equipment.trees.units import Measure, unit_of

Ages = list[float | None]

HOURS_IN = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1, "days": 24, "weeks": 168, "months": 730, "years": 8760}
_TIMES = {hours: unit for unit, hours in HOURS_IN.items()}
_OTHERS = {"cycles": "cycle cyc zyklen ciclos", "km": "kms kilometres kilometers", "miles": "mi mile"}
_NO_TIMES = {word: unit for unit, words in _OTHERS.items() for word in (unit, *words.split())}
_IN_THOUSANDS = re.compile(
    r"(?<!\d)1[,. ]?000(?![,. ]?\d)|\b000s\b|thousand|\bk ?(h|hrs?|hours|cycles|miles)\b|10(\^3|³)"
)
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]+)\.?")
_ENDLESS = re.compile(r"\*|\+?(inf|infinity|∞)", re.IGNORECASE)


def is_open(cell: Cell) -> bool:
    """Whether a cell leaves its end of an interval open."""
    return says_nothing(cell) or bool(_ENDLESS.fullmatch(text_of(cell)))


def unit_column(columns: Columns) -> int | None:
    """A column called Unit may as well name the machine, so it must hold a unit."""
    telling = [column for column in columns.free() if any(map(_unit_in, columns.filled(column)))]
    column = columns.usual(names.UNIT, among=telling)
    if column is None:
        spelt = [each for each in telling if _are_units(columns.filled(each))]
        return columns.usual(re.compile(".*"), among=spelt)
    return column


def _are_units(cells: list[Cell]) -> bool:
    """Lone capitals such as S, D or Y are more likely statuses or classes."""
    return all(map(_unit_in, cells)) and any(len(text) > 2 or text in ("h", "hr") for text in map(text_of, cells))


def from_numbers(columns: Columns, wanted: list[int], open_ends: bool) -> tuple[list[Ages], str | None]:
    """The ages in each wanted column, and their unit. Mixed units of time become hours."""
    by_row = unit_column(columns)
    read = [_with_units(columns, column, by_row, open_ends) for column in wanted]
    found = list(dict.fromkeys(unit for _, units in read for unit in units if unit))
    if len(found) < 2:
        bare = [column for column, (values, units) in zip(wanted, read, strict=True) if any(values) and not any(units)]
        if found and bare:
            columns.warnings.append(f"{columns.name(bare[0])} names no unit, and was taken to be in {found[0]} too.")
        return [values for values, _ in read], found[0] if found else None
    ages = []
    for column, (values, units) in zip(wanted, read, strict=True):
        for index, (value, unit) in enumerate(zip(values, units, strict=True)):
            if value and unit not in HOURS_IN:
                cause = (
                    f"the ages are in {' and '.join(found)}, and {unit or 'a bare number'} cannot be turned into hours"
                )
                columns.refuse(index, column if by_row is None else by_row, cause)
        ages.append([value and value * HOURS_IN[unit or ""] for value, unit in zip(values, units, strict=True)])
    factors = ", ".join(f"{unit} at {HOURS_IN[unit]:,.4g}" for unit in found if unit != "hours")
    columns.warnings.append(f"The ages were turned into hours, as if the parts ran all the time: {factors}.")
    return ages, "hours"


def _unit_in(cell: Cell) -> str | None:
    text = text_of(cell)
    if len(text) > 30 or re.search(r"\d", text):  # which spares the parser a column of figures or notes
        return None
    unit = None if text.lower() in ("a", "an", "w", "tag") or text.endswith("ly") else unit_of(text)
    return _TIMES.get(unit.factor) if unit and unit.measure is Measure.HOURS else _NO_TIMES.get(name_key(text))


def _unit_of_header(columns: Columns, column: int) -> str | None:
    header = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", f"{columns.table.header[column]} {columns.table.groups[column]}")
    words = re.findall(r"[^\W\d_]+", header.lower())
    # A lone letter is a unit only in brackets or on a line of its own: "F or S" names none.
    letters = [*re.findall(r"[(\[](\w)[)\]]", header.lower()), columns.table.groups[column].lower()]
    unit = next(filter(None, (_unit_in(word) for word in words if len(word) > 1 or word in letters)), None)
    return f"thousand {unit or 'units'}" if _IN_THOUSANDS.search(header.lower()) else unit


def _with_units(columns: Columns, column: int, by_row: int | None, open_ends: bool) -> tuple[Ages, list[str | None]]:
    of_header = _unit_of_header(columns, column)
    cells: list[Cell] = []
    units: list[str | None] = []
    for row in columns.table.rows:
        cell, unit = "" if open_ends and is_open(row[column]) else row[column], of_header
        if by_row is not None and not says_nothing(row[by_row]):
            unit = _unit_in(row[by_row]) or text_of(row[by_row]).lower()
        written = _WITH_UNIT.fullmatch(text_of(cell)[:80])
        if written and written[2].lower() != "s" and _unit_in(written[2]):  # "1500 S" is more likely a suspension
            cell, unit = written[1], _unit_in(written[2])
        cells.append(cell)
        units.append(unit)
    values = columns.numbers(column, cells)
    units = [unit if value else None for value, unit in zip(values, units, strict=True)]
    bare = [index for index, value in enumerate(values) if value and not units[index]]
    if bare and any(units):
        cause = f"{quoted(cells[bare[0]])} has no unit, though other rows have one"
        columns.refuse(bare[0], column if by_row is None else by_row, cause)
    return values, units


def from_dates(columns: Columns, installed: int, wanted: list[int]) -> list[Ages]:
    """The days from installation to the dates in each wanted column. The first is the end of the life."""
    table = columns.table
    every = [cell for column in (installed, *wanted) for cell in table.column(column)]
    order = parse_dates(every, from_1904=table.dates_from_1904).convention

    def dates(column: int) -> list[datetime | None]:
        parsed = parse_dates(table.column(column), order, from_1904=table.dates_from_1904)
        return columns.checked(parsed, column, "Write dates as 2025-04-03")

    starts, ends = dates(installed), dates(wanted[0])
    lives = list(map(_days, starts, ends))
    for index, (start, end, life) in enumerate(zip(starts, ends, lives, strict=True)):
        if start and not end:  # leaving it out would drop the survivors, and make the parts look worse
            columns.refuse(
                index, wanted[0], "there is no date. For a part still in service give today's, with status 0"
            )
        if start and end and life is not None and life < 0:
            columns.refuse(index, wanted[0], f"it ends on {iso(end)}, before its installation on {iso(start)}")
        if start and end and life == 0:
            row = table.row_numbers[index]
            columns.warnings.append(f"In row {row} the life is zero: installed {iso(start)}, ended {iso(end)}.")
    columns.warnings.append("Lives are in days, from the dates.")
    others = [[days and max(days, 0) for days in map(_days, starts, dates(column))] for column in wanted[1:]]
    return [lives, *others]


def _days(start: datetime | None, end: datetime | None) -> float | None:
    if not (start and end):
        return None
    if not (start.tzinfo and end.tzinfo):
        start, end = start.replace(tzinfo=None), end.replace(tzinfo=None)
    return (end - start).total_seconds() / 86_400
