"""Excel's old binary workbooks. xlrd hands them over a cell at a time, where calamine would lay out every empty one."""

import io
import re
from collections.abc import Iterator
from datetime import time, timedelta
from typing import Any

import xlrd

from equipment.sheets.cells import Cells
from equipment.sheets.packages import ZERO_PADDED, padded
from equipment.sheets.table import Cell, Grid

_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_LAST_DAY = 2_950_000  # near the year 9999


def read_xls(data: bytes) -> Iterator[Grid]:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # many report writers share sectors, which does no harm
    )
    formats = {index: book.format_map.get(style.format_key) for index, style in enumerate(book.xf_list)}
    for index, name in enumerate(book.sheet_names()):
        # As `Book.get_sheet` does it, but with a sheet that keeps only filled cells.
        book._position = book._sh_abs_posn[index]
        book.getbof(xlrd.biffh.XL_WORKSHEET)
        sheet = _Sheet(book, book._position, name, index)
        sheet.cells, sheet.formats = Cells(), formats
        sheet.read(book)
        sheet.cells.merges = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        grid = sheet.cells.grid(name)
        grid.hidden, grid.dates_from_1904 = bool(sheet.visibility), bool(book.datemode)
        yield grid


class _Sheet(xlrd.sheet.Sheet):
    def put_cell_ragged(self, row: int, column: int, kind: int | None, value: Any, style: int) -> None:
        """A number comes with no kind."""
        if kind is None:
            value = _number(value, self.formats.get(style), self.book.datemode)
        elif kind == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#N/A")
        elif kind == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        self.cells.put(row, column, value)

    def tidy_dimensions(self) -> None:
        """There are no rows to pad."""


def _number(value: float, form: xlrd.formatting.Format | None, date_system: int) -> Cell:
    code = (form and form.format_str) or ""
    if ZERO_PADDED.fullmatch(code):
        return padded(value, len(code))
    if not (form and 0 <= value < _LAST_DAY):
        return value
    if _ELAPSED.search(code):
        return timedelta(milliseconds=round(value * 86_400_000))
    if form.type != xlrd.formatting.FDT:
        return value
    moment = xlrd.xldate_as_datetime(value, date_system)
    if value < 1:
        return moment.time()
    return moment.date() if moment.time() == time() else moment
