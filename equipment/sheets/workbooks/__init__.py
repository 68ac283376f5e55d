"""Workbooks: .xlsx, .xlsb, .xls and .ods. Each is read in memory that goes by its filled cells."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from equipment.common.errors import InputError
from equipment.sheets import limits
from equipment.sheets.packages import read_package
from equipment.sheets.table import Grid
from equipment.sheets.workbooks.ods import read_ods
from equipment.sheets.workbooks.xlsb import BinaryBook
from equipment.sheets.workbooks.xlsx import XmlBook

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_PASSWORD = "the workbook is protected by a password. Save a copy without one"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[Grid]:
    if data.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_PASSWORD)
    with _refusing_damage():
        grids, cells, filled = [], 0, 0
        for grid in _read_zipped(data) if data.startswith(_ZIP) else _read_compound(data):
            cells += len(grid.rows) * max(map(len, grid.rows), default=0)
            filled += sum(len(row) - row.count("") for row in grid.rows)
            limits.check_cells(cells)
            limits.check_density(cells, filled)
            grids.append(grid)
        return grids


def _read_compound(data: bytes) -> Iterator[Grid]:
    # Imported here, because every command and page loads this package and few of them meet an .xls book.
    from equipment.sheets.workbooks.xls import read_xls

    return read_xls(data)


def _read_zipped(data: bytes) -> Iterator[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
    names = set(archive.namelist())
    if "content.xml" in names:
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(_PASSWORD)
        return read_ods(archive)
    if "xl/workbook.xml" in names:
        return read_package(data, archive, XmlBook(archive))
    if "xl/workbook.bin" in names:
        return read_package(data, archive, BinaryBook(archive))
    raise InputError("this is a zip archive or another kind of document, and no workbook. Upload the sheet itself")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """A damaged book fails in many ways across zip, zlib, XML and Rust, whose panics are no `Exception`."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        if str(error) == "Workbook is encrypted":  # xlrd has no class of error for it
            raise InputError(_PASSWORD) from None
        raise InputError(
            "the file is damaged, or is no workbook. Open it in a spreadsheet and save it again"
        ) from error
