"""The parts of an .xlsb book, which are runs of binary records ([MS-XLSB], section 2.1.4).

Every sheet is packed, because to learn whether it is sparse would cost as much.
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from typing import IO

from equipment.sheets.packages import ZERO_PADDED, Survey, part_paths

# The types of record.
_ROW, _BLANK, _ERROR, _FORMULA_ERROR, _RICH_TEXT = 0, 1, 3, 11, 62
_TEXT, _FORMAT, _STYLE, _BOOK, _SHEET, _MERGE, _CELL_STYLES, _CELL_STYLES_END = 6, 44, 47, 153, 156, 176, 617, 618
_CELLS = {*range(1, 12), _RICH_TEXT}
_SHORT_CELLS = range(12, 19)  # the types 1 to 7 again, with no column: each follows the cell before it
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class BinaryBook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self.from_1904 = archive, False
        self._padding = self._padded_styles() if "xl/styles.bin" in archive.namelist() else {}
        paths = part_paths(archive, "xl/_rels/workbook.bin.rels")
        by_path = {path: Survey(path, is_sparse=True) for path in paths.values()}
        self.surveys: dict[str, Survey] = {}
        for kind, body in self._records("xl/workbook.bin"):
            if kind == _BOOK:
                self.from_1904 = bool(body[0] & 1)
            elif kind == _SHEET:
                link, rest = _text(body[8:])
                if link in paths:
                    self.surveys[_text(rest)[0]] = by_path[paths[link]]

    def pack(self, survey: Survey, packed: IO[bytes]) -> None:
        row, column, written = 0, -1, bytearray()
        for kind, body in self._records(survey.path):
            if kind in _SHORT_CELLS:
                kind, body = kind - 11, struct.pack("<I", column + 1) + body
            if kind == _ROW:
                row, column = int.from_bytes(body[:4], "little"), -1
            elif kind == _MERGE:
                top, bottom, left, right = struct.unpack_from("<4I", body)
                survey.merges.append((top, left, bottom, right))
                written += _record(kind, body)
            elif kind in _CELLS:
                column = int.from_bytes(body[:4], "little")
                written += self._cell(survey, row, column, kind, body)
            else:
                written += _record(kind, body)
            if len(written) > 1 << 20:
                packed.write(written)
                written.clear()
        packed.write(written)

    def _cell(self, survey: Survey, row: int, column: int, kind: int, body: bytes) -> bytes:
        """A cell's record holds its column, three bytes of style, one of flags, and then its value."""
        if kind in (_ERROR, _FORMULA_ERROR):
            survey.texts[row, column] = _ERRORS.get(body[8], "#N/A")
        if kind in (_BLANK, _ERROR, _FORMULA_ERROR):
            return b""
        if kind == _RICH_TEXT:  # calamine would pass over it
            kind, body = _TEXT, body[:8] + body[9:]
        if body[4:7] in self._padding:
            survey.digits[row, column] = self._padding[body[4:7]]
        to_row, to_column = survey.pack(row, column)
        start = b"" if to_column else _record(_ROW, struct.pack("<I13x", to_row))
        return start + _record(kind, struct.pack("<I", to_column) + body[4:])

    def _padded_styles(self) -> dict[bytes, int]:
        """For each style such as 000000, the number of digits that it shows."""
        codes, used, of_cells = {}, [], False
        for kind, body in self._records("xl/styles.bin"):
            if kind == _FORMAT:
                codes[body[:2]] = _text(body[2:])[0]
            elif kind in (_CELL_STYLES, _CELL_STYLES_END):
                of_cells = kind == _CELL_STYLES
            elif kind == _STYLE and of_cells:
                used.append(codes.get(body[2:4], ""))
        return {
            index.to_bytes(3, "little"): len(code) for index, code in enumerate(used) if ZERO_PADDED.fullmatch(code)
        }

    def _records(self, path: str) -> Iterator[tuple[int, bytes]]:
        with self._archive.open(path) as member, io.BufferedReader(member) as part:  # type: ignore[type-var]
            while part.peek(1):
                kind, size = _number(part), _number(part)
                body = part.read(size)
                if len(body) < size:
                    raise EOFError(path)
                yield kind, body


def _number(part: IO[bytes]) -> int:
    """Seven bits a byte, the lowest first. The eighth says that more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = part.read(1)[0]
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _record(kind: int, body: bytes) -> bytes:
    head = bytearray()
    for number in (kind, len(body)):
        while number > 0x7F:
            head.append(number & 0x7F | 0x80)
            number >>= 7
        head.append(number)
    return bytes(head) + body


def _text(data: bytes) -> tuple[str, bytes]:
    """A counted text, and what follows it."""
    end = 4 + 2 * max(int.from_bytes(data[:4], "little", signed=True), 0)
    return data[4:end].decode("utf-16-le"), data[end:]
