"""Excel's zipped workbooks, .xlsx and .xlsb. Calamine reads the values, and a survey of each sheet adds what it omits.

Calamine takes memory for the whole rectangle around a sheet's values. So a sheet that is mostly empty is first
written again with its filled cells packed together, and each value is then put back in its own place.
"""

import io
import posixpath
import re
import shutil
import zipfile
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import IO, Protocol

from defusedxml import ElementTree
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from equipment.sheets import limits
from equipment.sheets.cells import Cells
from equipment.sheets.table import Cell, Grid

UNCALCULATED = "#UNCALCULATED"  # stands for a formula that was saved without its result
PACKED_WIDTH = 32  # so that the most cells that are allowed fit in a sheet's rows
ZERO_PADDED = re.compile("0{2,30}")  # a number format that shows leading zeros

Place = tuple[int, int]  # row and column, from 0


@dataclass
class Survey:
    """What a look at one sheet's part has found."""

    path: str
    is_sparse: bool = False
    texts: dict[Place, str] = field(default_factory=dict)  # error cells, and formulas with no result
    digits: dict[Place, int] = field(default_factory=dict)  # that a cell's format pads a whole number to
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    _rows: array = field(default_factory=lambda: array("I"))  # where each packed cell came from
    _columns: array = field(default_factory=lambda: array("I"))

    def pack(self, row: int, column: int) -> Place:
        """The next place in the packed sheet, which the cell at this one takes."""
        limits.check_cells(len(self._rows))
        self._rows.append(row)
        self._columns.append(column)
        return divmod(len(self._rows) - 1, PACKED_WIDTH)

    def unpacked(self, packed: list[list[Cell]]) -> Iterator[tuple[int, int, Cell]]:
        values = chain.from_iterable(row + [""] * (PACKED_WIDTH - len(row)) for row in packed)
        return zip(self._rows, self._columns, values, strict=False)


class Book(Protocol):
    from_1904: bool
    surveys: dict[str, Survey]  # by the sheet's name

    def pack(self, survey: Survey, packed: IO[bytes]) -> None:
        """Write the sheet's part again, with each filled cell at the place that the survey gives it."""


def part_paths(archive: zipfile.ZipFile, links: str) -> dict[str, str]:
    """The path of each part that the book links to, by the link's id."""
    return {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        for link in ElementTree.fromstring(archive.read(links))
    }


def read_package(data: bytes, archive: zipfile.ZipFile, book: Book) -> Iterator[Grid]:
    sparse = {survey.path: survey for survey in book.surveys.values() if survey.is_sparse}
    values = CalamineWorkbook.from_filelike(_packed(archive, book, sparse) if sparse else io.BytesIO(data))
    for about in values.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet, survey = values.get_sheet_by_name(about.name), book.surveys[about.name]
            grid = _sparse_grid(sheet, survey) if survey.is_sparse else _dense_grid(sheet, survey)
            grid.hidden, grid.dates_from_1904 = about.visible != SheetVisibleEnum.Visible, book.from_1904
            yield grid


def _packed(archive: zipfile.ZipFile, book: Book, sparse: dict[str, Survey]) -> io.BytesIO:
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for path in dict.fromkeys(archive.namelist()):
            with copy.open(path, "w", force_zip64=True) as part, archive.open(path) as original:
                if path in sparse:
                    book.pack(sparse[path], part)
                else:
                    shutil.copyfileobj(original, part)
    file.seek(0)
    return file


def _merges(sheet: CalamineSheet, survey: Survey) -> list[tuple[int, int, int, int]]:
    return survey.merges or [(*start, *end) for start, end in sheet.merged_cell_ranges or []]


def _sparse_grid(sheet: CalamineSheet, survey: Survey) -> Grid:
    cells = Cells()
    cells.merges = _merges(sheet, survey)
    for row, column, value in survey.unpacked(sheet.to_python(skip_empty_area=False)):
        cells.put(row, column, padded(value, survey.digits.get((row, column), 0)))
    for (row, column), text in survey.texts.items():
        cells.put(row, column, text)
    return cells.grid(sheet.name)


def _dense_grid(sheet: CalamineSheet, survey: Survey) -> Grid:
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
    for (row, column), digits in survey.digits.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = padded(rows[row][column], digits)
    for (row, column), text in survey.texts.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    return Grid(sheet.name, rows, _merges(sheet, survey))


def padded(value: Cell, digits: int) -> Cell:
    """A whole number with the leading zeros that its format shows."""
    if digits and isinstance(value, int | float) and not isinstance(value, bool) and value >= 0 and value % 1 == 0:
        return str(int(value)).zfill(digits)
    return value
