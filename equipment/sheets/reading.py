"""The one sheet reader. It goes by what a file holds, since its name often lies."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from equipment.common.errors import InputError
from equipment.common.text import ENCODINGS, Decoded, decode
from equipment.sheets import limits, markup
from equipment.sheets.delimited import read_delimited
from equipment.sheets.headers import Knows, known_names, table_of, tidy
from equipment.sheets.table import Grid, Table, quoted
from equipment.sheets.workbooks import is_workbook, read_workbook

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"{\\rtf": "a text document",
}


def read_table(
    file_name: str,
    data: bytes,
    *,
    knows: Knows | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
) -> Table:
    """The table in a text file, a workbook or a web page. Raises InputError where there is none.

    `knows` says whether a text is a column name that the caller expects. That finds the header below any titles,
    and the right sheet among several. Show the user the table's `notes` and `problems`.
    """
    with _naming(file_name):
        grids = _grids(data, encoding)
        tables = _tables(grids, knows)
        if sheet is None:
            hidden = {grid.name for grid in grids if grid.hidden}
            merits = {table.sheet: _merit(table, knows, table.sheet in hidden) for table in tables}
            table = max(tables, key=lambda table: merits[table.sheet])
            table.rival_sheets = [
                other.sheet
                for other in tables
                if other is not table and merits[other.sheet][:3] == merits[table.sheet][:3]
            ]
            if len(tables) > 1 and not table.rival_sheets:
                table.notes.append(
                    f"Of the {len(tables)} sheets or tables in the file, {quoted(table.sheet)} was read."
                )
        else:
            table = _named(tables, sheet)
        if header_row is not None and header_row != table.header_row:
            grid = next(grid for grid in grids if grid.name == table.sheet)
            if header_row > grid.numbers[-1]:
                raise InputError(f"there is no row {header_row} to take the header from")
            table = _tables([grid], knows, header_row)[0]
            table.sheets = [other.sheet for other in tables]
        return table


def read_tables(file_name: str, data: bytes, *, knows: Knows | None = None, encoding: str | None = None) -> list[Table]:
    """A table for each sheet that holds anything, in the book's order."""
    with _naming(file_name):
        return _tables(_grids(data, encoding), knows)


@contextmanager
def _naming(file_name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from error.__cause__


def _tables(grids: list[Grid], knows: Knows | None, header_row: int | None = None) -> list[Table]:
    tables = [table for grid in grids if (table := table_of(grid, knows, header_row))]
    if not tables:
        raise InputError("the file is empty, or holds no table")
    names = [table.sheet for table in tables]
    for table in tables:
        table.sheets = names
        if page := table.guessed_encoding:
            table.notes.append(
                f"The file does not state its text encoding. It was read as {ENCODINGS.get(page, page)}, {page}: "
                "check the accented letters."
            )
    return tables


def _merit(table: Table, knows: Knows | None, hidden: bool) -> tuple[bool, int, bool, int, int]:
    """Sheets that tie on the first three are rivals. Among them the better known wins, then the longer."""
    known = known_names(list(table.header), knows)
    is_table = bool(table.rows) and len(table.header) > 1
    return is_table, min(known, 3), not hidden, known, len(table.rows) if knows else 0


def _named(tables: list[Table], sheet: str) -> Table:
    for table in tables:
        if table.sheet.strip().casefold() == sheet.strip().casefold():
            return table
    names = ", ".join(table.sheet for table in tables)
    raise InputError(f'there is no sheet "{sheet}"' + (f". The sheets are: {names}" if names else ""))


def _grids(data: bytes, encoding: str | None) -> list[Grid]:
    limits.check_bytes(len(data))
    if is_workbook(data):
        grids = read_workbook(data)
        for grid in grids:
            grid.name = str(tidy(grid.name))
        return grids
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"this is {kind}, and no sheet. Export the list as CSV or .xlsx")
    if not markup.is_web_archive(data) or not (pages := markup.pages_of_archive(data)):
        return _text_grids(data, encoding, None)
    grids = [grid for page, declared in pages for grid in _text_grids(page, encoding, declared)]
    for number, grid in enumerate(grids, 1):
        grid.name = f"Table {number}"
    return grids


def _text_grids(data: bytes, encoding: str | None, declared: str | None) -> list[Grid]:
    decoded = _decoded(data, encoding, markup.declared_encoding(data) or declared)
    start = decoded.text[:4000]
    if len(re.findall("[\x01-\x08\x0e-\x19\x1c-\x1f]", start)) > 5 + len(start) / 50:
        raise InputError("this is neither text nor a workbook. Export the list as CSV or .xlsx")
    if re.match(r'\s*(\[\s*)?\{\s*"', start):
        raise InputError("this is JSON, and no sheet. Export the list as CSV or .xlsx")
    grids = markup.read_markup(decoded.text) if markup.is_markup(start) else [read_delimited(decoded.text)]
    for grid in grids:
        grid.guessed_encoding = decoded.encoding if decoded.guessed else None
    return grids


def _decoded(data: bytes, encoding: str | None, declared: str | None) -> Decoded:
    """A page's own declaration is often stale, so it only stands in for a guess."""
    decoded = decode(data, encoding)
    if decoded.guessed and declared and not declared.lower().startswith(("utf", "unicode")):
        with suppress(InputError):
            return decode(data, "cp1252" if declared.lower() in ("iso-8859-1", "latin1") else declared)
    return decoded
