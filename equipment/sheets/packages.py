"""A look inside zipped workbooks, for their size before they are loaded and for what calamine does not report."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from html import unescape
from typing import Protocol
from xml.parsers import expat

from defusedxml import ElementTree

from equipment.common.errors import InputError
from equipment.sheets import limits
from equipment.sheets.table import Grid

UNCALCULATED = "#UNCALCULATED"  # stands for a formula that was saved without its result

_CELL = rb"<(?:\w+:)?c "
_WIDE_COLUMN = re.compile(rb' r="([A-Z]{2,3})[0-9]+"[^>]*(?<!/)>')
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>]*)?>([^<]+)")
_FORMULA_ALONE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)(?:<(?:\w+:)?v ?/>|<v></v>)?</(?:\w+:)?c>")


class Package(Protocol):
    def complete(self, grid: Grid) -> None:
        """Add to a sheet what calamine left out."""


def open_package(data: bytes) -> Package:
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
    names = set(archive.namelist())
    if "content.xml" in names:
        return _OpenDocument(archive)
    if "xl/workbook.xml" in names:
        return _OfficeXml(archive)
    if "xl/workbook.bin" in names:
        raise InputError("binary workbooks (.xlsb) are not read. Save it as .xlsx")
    raise InputError("this is a zip archive or another kind of document, and no workbook. Upload the sheet itself")


def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


class _OfficeXml:
    """Finds the date system, error cells, formulas with no result, and zeros that only a number format shows."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        self.from_1904 = any(about.get("date1904") in ("1", "true") for about in book.findall("{*}workbookPr"))
        self.padding = self._padded_styles(archive)
        self.texts: dict[str, dict[tuple[int, int], str]] = {}
        for sheet in book.findall("{*}sheets/{*}sheet"):
            link = next(value for name, value in sheet.items() if name.endswith("}id"))
            xml = archive.read(posixpath.normpath(paths[link]).lstrip("/"))
            self._check_extent(xml)
            self.texts[sheet.get("name")] = self._hidden_texts(xml)

    def complete(self, grid: Grid) -> None:
        grid.dates_from_1904 = self.from_1904
        for (row, column), text in self.texts.get(grid.name, {}).items():
            limits.check_shape(row + 1, column + 1)
            grid.rows.extend([] for _ in range(row + 1 - len(grid.rows)))
            grid.rows[row].extend([""] * (column + 1 - len(grid.rows[row])))
            grid.rows[row][column] = text

    @staticmethod
    def _padded_styles(archive: zipfile.ZipFile) -> dict[int, int]:
        """For each style such as 000000, the number of digits that it shows."""
        if "xl/styles.xml" not in archive.namelist():
            return {}
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
        codes = {form.get("numFmtId"): form.get("formatCode", "") for form in styles.findall("{*}numFmts/{*}numFmt")}
        used = [codes.get(style.get("numFmtId"), "") for style in styles.findall("{*}cellXfs/{*}xf")]
        return {index: len(code) for index, code in enumerate(used) if re.fullmatch("0{2,30}", code)}

    @staticmethod
    def _check_extent(xml: bytes) -> None:
        """Calamine takes memory for the whole rectangle out to the last value, whatever size the sheet declares."""
        last_value = max(xml.rfind(end) for end in (b"</v>", b"</is>", b":v>", b":is>"))
        places = re.findall(rb' r="[A-Z]+([0-9]{1,9})"', xml[max(0, last_value - 200_000) : max(0, last_value)])
        rows = int(places[-1]) if places else 1
        limits.check_shape(rows, max(map(_column_index, set(_WIDE_COLUMN.findall(xml))), default=0) + 1)

    def _hidden_texts(self, xml: bytes) -> dict[tuple[int, int], str]:
        texts = {}

        def note(position: int, text: str) -> None:
            start = xml.rfind(b' r="', max(0, position - 10_000), xml.find(b">", position))
            if place := re.match(rb' r="([A-Z]{1,3})([1-9][0-9]{0,8})"', xml[start : start + 20]):
                texts[int(place[2]) - 1, _column_index(place[1])] = text

        def value_after(position: int) -> str:
            cell = re.split(rb"</(?:\w+:)?c>|" + _CELL, xml[position : position + 10_000], maxsplit=1)[0]
            return unescape(value[1].decode()) if (value := _VALUE.search(cell)) else ""

        for error in re.finditer(rb' t="e"', xml):
            note(error.start(), value_after(error.start()) or "#N/A")
        if b"f>" in xml:
            for formula in _FORMULA_ALONE.finditer(xml):
                start = xml.rfind(b' r="', 0, formula.start())
                if b't="str"' not in xml[start : formula.start()]:  # its result is an empty text
                    note(start, UNCALCULATED)
        for style, digits in self.padding.items():
            for cell in re.finditer(_CELL + rb'[^>]*\bs="%d"[^>]*(?<!/)>' % style, xml):
                if b't="s"' not in cell[0] and (number := value_after(cell.end())).isdecimal():
                    note(cell.start(), number.zfill(digits))
        return texts


class _OpenDocument:
    """Finds merged cells, error cells and shown zeros, and the true size of a sheet whose rows repeat by count."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.merges: dict[str, list[tuple[int, int, int, int]]] = defaultdict(list)
        self.texts: dict[str, dict[tuple[int, int], str]] = defaultdict(dict)
        self.from_1904 = False
        self._sheet = ""
        self._row = self._next_row = self._column = self._next_column = self._widest = 0
        self._kind = ""
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        parser.EntityDeclHandler = self._refuse_entity
        parser.buffer_text = True
        with archive.open("content.xml") as content:
            parser.ParseFile(content)

    def complete(self, grid: Grid) -> None:
        grid.merges, grid.dates_from_1904 = self.merges[grid.name], self.from_1904
        for (row, column), text in self.texts[grid.name].items():
            if row < len(grid.rows) and column < len(grid.rows[row]):
                grid.rows[row][column] = text

    def _start(self, tag: str, named: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._column = self._next_column
            self._next_column += int(named.get("table:number-columns-repeated", 1))
            self._kind = named.get("calcext:value-type") or named.get("office:value-type", "")
            if self._kind:
                self._widest = max(self._widest, self._next_column)
                limits.check_shape(self._next_row, self._widest)
            if (down := int(named.get("table:number-rows-spanned", 1))) > 1:
                self.merges[self._sheet].append((self._row, self._column, self._row + down - 1, self._column))
        elif tag == "table:table-row":
            self._row, self._next_column = self._next_row, 0
            self._next_row += int(named.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            self._sheet, self._next_row, self._widest = named.get("table:name", ""), 0, 0
        elif tag == "table:null-date":
            self.from_1904 = named.get("table:date-value", "").startswith("1904")

    def _text(self, text: str) -> None:
        if (self._kind == "error" and text.strip()) or (self._kind == "float" and re.fullmatch("0[0-9]+", text)):
            self.texts[self._sheet][self._row, self._column] = text

    @staticmethod
    def _refuse_entity(*_: object) -> None:
        raise InputError("the workbook declares XML entities, as no spreadsheet does")
