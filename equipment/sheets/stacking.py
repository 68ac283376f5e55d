"""Reading several sheets of one workbook as one table, as where each month or each machine has its own."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from equipment.sheets import limits
from equipment.sheets.headers import Knows
from equipment.sheets.reading import read_table, read_tables
from equipment.sheets.table import Cell, Table, name_key, quoted

SHEET_COLUMN = "Source sheet"
EVERY_SHEET = "*"  # no sheet can have this name

_ALIKE = 0.75  # of two sheets' column names, the share that both must have
_COPIED = 0.2  # past this share of rows in common, a sheet is a copy or an extract of another


def read_sheets(
    file_name: str,
    data: bytes,
    knows: Knows,
    sheets: Sequence[str] = (),
    header_row: int | None = None,
    encoding: str | None = None,
) -> Table:
    """The named sheets as one table. With none named, the best sheet and all that plainly continue it.

    Where others hold such a table but may not belong with it, they stay the table's `rival_sheets`.
    `EVERY_SHEET` takes those too.
    """

    def one(sheet: str | None, header_row: int | None) -> Table:
        return read_table(file_name, data, knows=knows, sheet=sheet, header_row=header_row, encoding=encoding)

    if sheets and EVERY_SHEET not in sheets:
        return _stacked([one(sheet, header_row) for sheet in dict.fromkeys(sheets)])
    best = one(None, None)
    if best.rival_sheets:
        names = {best.sheet, *best.rival_sheets}
        tables = [
            table for table in read_tables(file_name, data, knows=knows, encoding=encoding) if table.sheet in names
        ]
        if sheets or _belong_together(tables):
            return _stacked([table if header_row is None else one(table.sheet, header_row) for table in tables])
    return best if header_row in (None, best.header_row) else one(None, header_row)


def _keys(table: Table) -> list[tuple[str, int]]:
    """Each column's name, and how many before it have that name too."""
    seen: Counter[str] = Counter()
    keys = []
    for key in map(name_key, table.header):
        keys.append((key, seen[key]))
        seen[key] += 1
    return keys


def _belong_together(tables: list[Table]) -> bool:
    names = set(_keys(tables[0]))
    earlier: set[tuple[Cell, ...]] = set()
    for table in tables:
        own, rows = set(_keys(table)), set(map(tuple, table.rows))
        if len(own & names) < _ALIKE * len(own | names) or len(rows & earlier) > _COPIED * min(len(rows), len(earlier)):
            return False
        earlier |= rows
    return True


def _stacked(tables: list[Table]) -> Table:
    """Columns go by their names, in whatever order each sheet has them. A last column names each row's sheet."""
    if len(tables) == 1:
        return tables[0]
    limits.check_rows(sum(len(table.rows) for table in tables))
    columns: dict[tuple[str, int], tuple[str, str]] = {}
    for table in tables:
        for key, name, group in zip(_keys(table), table.header, table.groups, strict=True):
            columns.setdefault(key, (name, group))
    limits.check_cells(len(columns) * sum(len(table.rows) for table in tables))
    names = ", ".join(quoted(table.sheet) for table in tables)
    notes = dict.fromkeys(note for table in tables for note in table.notes)
    whole = replace(
        tables[0],
        header=[*(name for name, _ in columns.values()), SHEET_COLUMN],
        groups=[*(group for _, group in columns.values()), ""],
        sheet=EVERY_SHEET,
        rows=[],
        row_numbers=[],
        row_sheets=[],
        copied=set(),
        problems=[],
        notes=[f"Several sheets were read together: {names}.", *notes],
    )
    for table in tables:
        keys = _keys(table)
        sources = [keys.index(key) if key in keys else None for key in columns]
        whole.copied |= {(len(whole.rows) + index, sources.index(column)) for index, column in table.copied}
        whole.rows += [[*("" if at is None else row[at] for at in sources), table.sheet] for row in table.rows]
        whole.row_numbers += table.row_numbers
        whole.row_sheets += [table.sheet] * len(table.rows)
        whole.problems += [replace(problem, sheet=table.sheet) for problem in table.problems]
    return whole
