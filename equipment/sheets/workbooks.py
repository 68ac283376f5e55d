"""Workbooks: .xlsx, .xls and .ods. Calamine reads the values; `packages` adds what it leaves out."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from equipment.common.errors import InputError
from equipment.sheets import limits
from equipment.sheets.packages import open_package
from equipment.sheets.table import Grid

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
# An .xls book states its date system in the record 0x22, which the record 0x0E follows.
_XLS_1904 = re.compile(rb"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00")
_PASSWORD = "the workbook is protected by a password. Save a copy without one"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[Grid]:
    if data.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_PASSWORD)
    with _refusing_damage():
        package = open_package(data) if data.startswith(_ZIP) else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids, cells = [], 0
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            limits.check_shape(bottom + 1, right + 1)
            cells += (bottom + 1) * (right + 1)
            limits.check_cells(cells)
            grid = Grid(about.name, sheet.to_python(skip_empty_area=False))
            grid.hidden = about.visible != SheetVisibleEnum.Visible
            grid.merges = [(*start, *end) for start, end in sheet.merged_cell_ranges or []]
            if package:
                package.complete(grid)
            else:
                grid.dates_from_1904 = bool(_XLS_1904.search(data))
            grids.append(grid)
        return grids


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """A damaged book fails in many ways across zip, zlib, XML and Rust, whose panics are no `Exception`."""
    try:
        yield
    except InputError:
        raise
    except PasswordError:
        raise InputError(_PASSWORD) from None
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            "the file is damaged, or is no workbook. Open it in a spreadsheet and save it again"
        ) from error
