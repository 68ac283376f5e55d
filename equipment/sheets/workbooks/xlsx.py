"""The parts of an .xlsx book, surveyed a piece at a time, since empty cells with a format can fill hundreds of MB."""

import re
import zipfile
from collections.abc import Iterator
from html import unescape
from typing import IO

from defusedxml import ElementTree

from equipment.sheets import limits
from equipment.sheets.packages import PACKED_WIDTH, UNCALCULATED, ZERO_PADDED, Place, Survey, part_paths
from equipment.sheets.table import column_letters

_PIECE = 1 << 20
_SPARSE = 4  # places for each filled cell, past which the sheet is packed
_LETTERS = [column_letters(column).encode() for column in range(PACKED_WIDTH)]

_AT = rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)["']"""
_REFERENCE = re.compile(_AT)
_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?:[^>]*?" + _AT + b")?")
_TAG = re.compile(rb"(<(?:\w+:)?(c|row))(?=[\s>/])([^>]*)>(</(?:\w+:)?c>)?")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>]*)?>([^<]+)")
_FORMULA_ALONE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)(?:<(?:\w+:)?v ?/>|<v></v>)?</(?:\w+:)?c>")


class XmlBook:
    """Finds the date system, error cells, formulas with no result, and zeros that only a number format shows."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        paths = part_paths(archive, "xl/_rels/workbook.xml.rels")
        self.from_1904 = any(about.get("date1904") in ("1", "true") for about in book.findall("{*}workbookPr"))
        self._padding = _padded_styles(archive)
        self.surveys: dict[str, Survey] = {}
        by_path: dict[str, Survey] = {}
        for sheet in book.findall("{*}sheets/{*}sheet"):
            path = paths[next(value for name, value in sheet.items() if name.endswith("}id"))]
            self.surveys[sheet.get("name")] = by_path[path] = by_path.get(path) or self._survey(path)

    def _survey(self, path: str) -> Survey:
        survey, height, width, filled = Survey(path), 0, 0, 0
        for xml in self._pieces(path):
            places = _CELL.findall(xml)
            letters, numbers = {column for column, _ in places}, {row for _, row in places}
            if b"" in letters:  # a cell that does not state its place could be anywhere
                return Survey(path, is_sparse=True)
            height, width = max([height, *map(int, numbers)]), max([width, *map(_column_number, letters)])
            filled += xml.count(b"v>") // 2 + xml.count(b"is>") // 2
            self._note_unreported(xml, survey)
        if height * width > _SPARSE * filled or not limits.allows_shape(height, width):
            return Survey(path, is_sparse=True)
        return survey

    def pack(self, survey: Survey, packed: IO[bytes]) -> None:
        row, column = -1, -1

        def located(tag: re.Match[bytes]) -> bytes:
            """A filled cell with its place written out, and nothing for an empty cell."""
            nonlocal row, column
            stated = _REFERENCE.search(tag[3])
            if tag[2] == b"row":
                row, column = int(stated[2]) - 1 if stated else row + 1, -1
                return tag[0]
            own_row, column = _place(stated) if stated else (row, column + 1)
            if tag[4] or tag[3].endswith(b"/"):
                return b""
            place = f' r="{column_letters(column)}{own_row + 1}"'.encode()
            return tag[1] + place + _REFERENCE.sub(b"", tag[3]) + b">"

        def moved(cell: re.Match[bytes]) -> bytes:
            to_row, to_column = survey.pack(*_place(cell))
            return cell[0][: cell.start(1) - cell.start()] + b'%s%d"' % (_LETTERS[to_column], to_row + 1)

        for piece in self._pieces(survey.path):
            xml = _TAG.sub(located, piece)
            self._note_unreported(xml, survey)
            packed.write(_CELL.sub(moved, xml))

    def _pieces(self, path: str) -> Iterator[bytes]:
        """Each ends just before a cell or a row begins."""
        held = bytearray()
        with self._archive.open(path) as part:
            while more := part.read(_PIECE):
                near_end = max(len(more) - 20_000, 0)
                starts = [tag.start() for tag in _TAG.finditer(more, near_end)] or [len(more)]
                held += more[: starts[-1]]
                if starts[-1] < len(more):
                    yield bytes(held)
                    held = bytearray(more[starts[-1] :])
        yield bytes(held)

    def _note_unreported(self, xml: bytes, survey: Survey) -> None:
        def cell_around(position: int) -> re.Match[bytes] | None:
            start = xml.rfind(b' r="', max(0, position - 10_000), xml.find(b">", position))
            found = _REFERENCE.match(xml, start) if start >= 0 else None
            return found if found and found[1] else None

        for error in re.finditer(rb' t="e"', xml):
            cell = cell_around(error.start())
            if cell and xml[xml.find(b">", error.start()) - 1] != ord("/"):
                value = _VALUE.search(_CELL_END.split(xml[error.start() : error.start() + 10_000], maxsplit=1)[0])
                survey.texts[_place(cell)] = unescape(value[1].decode()) if value else "#N/A"
        for formula in _FORMULA_ALONE.finditer(xml) if b"f>" in xml else ():
            cell = cell_around(formula.start())
            if cell and b't="str"' not in xml[cell.start() : formula.start()]:  # or its result is an empty text
                survey.texts[_place(cell)] = UNCALCULATED
        for style in re.finditer(rb' s="([0-9]+)"[^>]*(?<!/)>', xml) if self._padding else ():
            cell = cell_around(style.start()) if style[1] in self._padding else None
            if cell and cell.start() > xml.rfind(b"<", 0, style.start()):  # a row has a style too
                survey.digits[_place(cell)] = self._padding[style[1]]


def _padded_styles(archive: zipfile.ZipFile) -> dict[bytes, int]:
    """For each style such as 000000, the number of digits that it shows."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {form.get("numFmtId"): form.get("formatCode", "") for form in styles.findall("{*}numFmts/{*}numFmt")}
    used = [codes.get(style.get("numFmtId"), "") for style in styles.findall("{*}cellXfs/{*}xf")]
    return {b"%d" % index: len(code) for index, code in enumerate(used) if ZERO_PADDED.fullmatch(code)}


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters[:6].upper())))


def _place(reference: re.Match[bytes]) -> Place:
    return int(reference[2]) - 1, _column_number(reference[1]) - 1
