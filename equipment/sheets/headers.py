"""Finding the table in a sheet: its header among the titles, and its rows among the rules and blanks."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from itertools import islice, pairwise
from statistics import median_high

from equipment.sheets import limits
from equipment.sheets.dates import looks_like_date
from equipment.sheets.numbers import looks_like_number
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Cell, Grid, Problem, Table, column_letters, text_of

Knows = Callable[[str], bool]

_SEARCHED_ROWS = 60
_LONGEST_NAME = 1_000
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")
_ODD_SPACE = re.compile("[\x0b\x0c\xa0\u2007\u2009\u202f]")
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*|```\w*")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–%$€£¥]|[dmy]{2,4}([-./][dmy]{2,4}){2}|1/h|h|hrs?|hours|min|s|d|days|km|mi|miles|m|mm|kg|cycles"
    r"|usd|eur|gbp|aud|cad|chf",
    re.IGNORECASE,
)


def tidy(cell: Cell) -> Cell:
    """Text without the characters that nobody sees, so that what looks alike is alike."""
    if not isinstance(cell, str):
        return float(cell) if type(cell) is int else cell
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", cell)).replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text).strip()


def known_names(row: list[Cell], knows: Knows | None) -> int:
    names = {cell for cell in row if isinstance(cell, str) and 0 < len(cell) < 80}
    return sum(map(knows, names)) if knows else 0


def table_of(grid: Grid, knows: Knows | None = None, header_row: int | None = None) -> Table | None:
    """The table in a sheet, or None if the sheet is empty. `header_row` overrules the search; 0 says there is none."""
    rows = {}
    tidy_once = lru_cache(maxsize=50_000, typed=True)(tidy)  # and equal cells then share their memory
    for number, raw in zip(grid.numbers, grid.rows, strict=True):
        row = list(map(tidy_once, raw))
        if row.count("") < len(row) and not _is_rule(row):
            rows[number] = row
    if not rows:
        return None
    if header_row is None:
        header_row = _find_header(dict(islice(rows.items(), _SEARCHED_ROWS)), knows)
    names, groups, first, last = _header_lines(rows, header_row)
    table = Table(
        header=names,
        rows=[row for number, row in rows.items() if number > last],
        row_numbers=[number for number in rows if number > last],
        header_row=header_row,
        groups=groups,
        titles=[
            " ".join(map(text_of, _filled(rows[number]))) for number in islice(rows, _SEARCHED_ROWS) if number < first
        ],
        sheet=grid.name,
        separator=grid.separator,
        dates_from_1904=grid.dates_from_1904,
        guessed_encoding=grid.guessed_encoding,
        problems=[problem for problem in grid.problems if (problem.row or 0) > last],
        notes=list(grid.notes),
    )
    if header_row == 0:
        table.notes.append("The sheet seems to have no header, so its columns go by their letters.")
    elif min(rows) < first:
        table.notes.append(f"The header is in row {header_row}. The title rows above it were skipped.")
    if last > first:
        table.notes.append(f"Rows {first} and {last} were read together as the header.")
    _drop_repeated_headers(table, [rows[number] for number in {first, last} if number in rows])
    limits.check_rows(len(table.rows))
    _square(table, grid.columns)
    _fill_merges(table, grid.merges)
    return table


def _is_rule(row: list[Cell]) -> bool:
    """A line drawn with dashes, or the fence around a pasted table."""
    first = row[0] or row[len(row) > 1]
    if not isinstance(first, str) or first[:1] not in ("-", "=", "_", "+", ":", "`", "|"):
        return False
    return all(isinstance(cell, str) and _RULE.fullmatch(cell[:500]) for cell in row if cell != "")


def _is_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_like_number(cell) or looks_like_date(cell)


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _could_be_names(row: list[Cell]) -> bool:
    cells = _filled(row)
    if any(looks_like_date(cell) for cell in cells) or str(cells[0]).endswith(":"):
        return False
    return not _is_value(cells[0]) and sum(map(_is_value, cells)) * 2 < len(cells)


def _find_header(rows: dict[int, list[Cell]], knows: Knows | None) -> int:
    """The row with the most names that the caller knows, or else the first that is wide enough and holds words."""
    usual = median_high(len(_filled(row)) for row in list(rows.values())[len(rows) // 2 :])
    known = {number: known_names(row, knows) for number, row in rows.items()}
    best = max(known, key=lambda number: (known[number], _could_be_names(rows[number])))
    if known[best] >= 2 and not any(map(looks_like_date, rows[best])):
        return best

    wide = [number for number, row in rows.items() if len(set(_filled(row))) * 2 > usual]
    full = next((number for number in wide if len(_filled(rows[number])) >= usual), 0)
    if full and full - 1 not in rows and _could_be_names(rows[full]):
        wide = wide[wide.index(full) :]  # narrower lines, set apart by an empty one, are details of the export
    worded = [number for number in wide if _could_be_names(rows[number])]
    if not worded or wide.index(worded[0]) > 2:
        narrow = [number for number in rows if wide and number < wide[0] and _could_be_names(rows[number])]
        return narrow[-1] if narrow and len(_filled(rows[narrow[-1]])) > 1 else 0
    # Export details can pass for a header too. The true one is the last row of words before the values begin.
    values_begin = next((number for number in wide if number > worded[0] and number not in worded), None)
    leading = [number for number in worded if values_begin and number < values_begin and not _is_units(rows[number])]
    fullest = max(leading, key=lambda number: len(set(_filled(rows[number]))), default=worded[0])
    holds_values = any(map(_is_value, _filled(rows[fullest])))
    return worded[0] if holds_values or len(leading) > 8 or known[worded[0]] > known[fullest] else fullest


def _is_units(row: list[Cell]) -> bool:
    return all(isinstance(cell, str) and _UNIT.fullmatch(cell) for cell in _filled(row))


def _continues(upper: list[Cell], lower: list[Cell], data: list[Cell]) -> bool:
    """Whether two rows of words above the first values are one header, whose upper line groups the columns."""
    if any(map(_is_value, _filled(upper) + _filled(lower))) or not any(map(_is_value, _filled(data))):
        return False
    padded = [*upper, *[""] * (len(lower) - len(upper))]
    under_a_group = any(
        cell != "" and index and padded[index] in ("", padded[index - 1]) for index, cell in enumerate(lower)
    )
    over_values = any(name != "" and cell != "" and _is_value(cell) for name, cell in zip(lower, data, strict=False))
    return len(_filled(upper)) > 1 and under_a_group and over_values


def _is_merged(upper: list[Cell], lower: list[Cell]) -> bool:
    """Whether a name spans both rows or two columns. Without that, the lower row may be a first record gone wrong."""
    spans_rows = any(high != "" and low == "" for high, low in zip(upper, lower, strict=False))
    spans_columns = any(left != "" and left == right for left, right in pairwise(upper))
    return (spans_rows or spans_columns) and not any(map(says_nothing, _filled(lower)))


def _header_lines(rows: dict[int, list[Cell]], number: int) -> tuple[list[str], list[str], int, int]:
    """The names, their groups or units, and the first and last row that they take."""
    if number not in rows:
        return [], [], number, number
    above, row, below = rows.get(number - 1), rows[number], rows.get(number + 1)
    following = list(islice((cells for later, cells in rows.items() if later > number), 2))
    if below and len(following) > 1 and _is_units(below) and any(map(_is_value, _filled(following[1]))):
        units = _texts(below, len(row))[: len(row)]
        return _texts(row, 0), units, number, number + 1
    if below and len(following) > 1 and _continues(row, below, following[1]) and _is_merged(row, below):
        return *_joined(row, below), number, number + 1
    if above and following and _continues(above, row, following[0]) and not str(_filled(above)[0]).endswith(":"):
        return *_joined(above, row), number - 1, number
    return _texts(row, 0), [""] * len(row), number, number


def _texts(row: list[Cell], width: int) -> list[str]:
    return [" ".join(text_of(cell).split())[:_LONGEST_NAME] for cell in row] + [""] * (width - len(row))


def _joined(upper: list[Cell], lower: list[Cell]) -> tuple[list[str], list[str]]:
    names, groups, group = [], [], ""
    for high, low in zip(_texts(upper, len(lower)), _texts(lower, len(upper)), strict=True):
        group = high or group
        if low and _UNIT.fullmatch(low) and high:
            names.append(high)
            groups.append(low)
        else:
            names.append(low or high)
            groups.append(group if low and low != group else "")
    return names, groups


def _drop_repeated_headers(table: Table, lines: list[list[Cell]]) -> None:
    """Printed lists and joined files repeat the header on each page."""
    if any(line in table.rows for line in lines):
        kept = [index for index, row in enumerate(table.rows) if row not in lines]
        table.rows, table.row_numbers = [table.rows[i] for i in kept], [table.row_numbers[i] for i in kept]
        table.notes.append("The header is repeated further down. Those rows were skipped.")


def _square(table: Table, columns: list[int]) -> None:
    """Give every row the header's width, and name the rows of a text file that did not have it."""
    named = len(table.header)
    lengths = [len(row) for row in table.rows]
    if table.separator and named:
        if lengths and all(row[0] == str(n) and len(row) == named + 1 for n, row in enumerate(table.rows, 1)):
            table.header.insert(0, "")  # R writes its row numbers with no name above them
            table.groups.insert(0, "")
        else:
            table.problems += _misshapen_rows(table, lengths)
    width = max([len(table.header), *lengths])
    header = table.header + [""] * (width - len(table.header))
    for row, length in zip(table.rows, lengths, strict=True):
        if length < width:
            row.extend([""] * (width - length))
    while width and not header[width - 1] and all(row[width - 1] == "" for row in table.rows):
        width -= 1
    if width < len(header):
        table.rows = [row[:width] for row in table.rows]
    letters = map(column_letters, columns or range(width))
    table.header = [name or f"Column {letter}" for name, letter in zip(header[:width], letters, strict=False)]
    table.groups = (table.groups + [""] * width)[:width]


def _misshapen_rows(table: Table, lengths: list[int]) -> list[Problem]:
    width = len(table.header)
    usual = median_high(lengths) if lengths else width
    short_is_rare = sum(length < width for length in lengths) * 5 <= len(lengths)
    last_named = max((index for index, name in enumerate(table.header) if name), default=0) + 1
    problems = []
    for number, row, length in zip(table.row_numbers, table.rows, lengths, strict=True):
        if length > width and (any(row[width:]) or (length > usual and any(row[last_named:]))):
            cause = f"the row has {length} cells and the header {width}; a text or number may hold the separator"
            problems.append(Problem(number, None, cause, rejects=True))
        elif length < last_named and short_is_rare:
            problems.append(Problem(number, None, f"the row has only {length} of the header's {width} cells"))
    return problems


def _fill_merges(table: Table, merges: list[tuple[int, int, int, int]]) -> None:
    """A cell merged over several rows belongs to each of them."""
    indexes = {number: index for index, number in enumerate(table.row_numbers)} if merges else {}
    for top, left, bottom, _ in merges:
        if top + 1 in indexes and left < len(table.header):
            for number in range(top + 2, min(bottom + 1, table.row_numbers[-1]) + 1):
                index = indexes.get(number)
                if (index, left) in table.copied:
                    break  # only a damaged file has merges that overlap
                if index is not None and table.rows[index][left] == "":
                    table.rows[index][left] = table.rows[indexes[top + 1]][left]
                    table.copied.add((index, left))
