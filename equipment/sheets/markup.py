"""The web pages and XML that systems save under the name .xls."""

import email
import email.policy
import re
from datetime import datetime
from html.parser import HTMLParser
from typing import Any

from defusedxml import DefusedXmlException, ElementTree

from equipment.common.errors import InputError
from equipment.sheets import limits
from equipment.sheets.cells import Cells
from equipment.sheets.table import Cell, Grid

_OFFICE = "{urn:schemas-microsoft-com:office:spreadsheet}"


def is_web_archive(data: bytes) -> bool:
    return bool(re.match(rb"(\xef\xbb\xbf)?\s*(MIME-Version|Content-Type|From):", data, re.IGNORECASE))


def pages_of_archive(data: bytes) -> list[tuple[bytes, str | None]]:
    """Each HTML part of an MHTML file, with the encoding that it declares."""
    message = email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \r\n"), policy=email.policy.compat32)
    parts = [part for part in message.walk() if part.get_content_type() == "text/html"]
    pages = [(part.get_payload(decode=True), part.get_content_charset()) for part in parts]
    return [(page, charset) for page, charset in pages if isinstance(page, bytes)]


def declared_encoding(data: bytes) -> str | None:
    declaration = re.search(rb"""<(?:meta|\?xml)[^>]*(?:charset|encoding)=["']?([\w-]+)""", data[:4000], re.IGNORECASE)
    return declaration[1].decode() if declaration else None


def is_markup(text: str) -> bool:
    start = r"\s*<(\?xml|!doctype|!--|(html|head|meta|body|table|div|style|title|link|h\d|p|br|workbook)[\s>/])"
    return bool(re.match(start, text, re.IGNORECASE))


def read_markup(text: str) -> list[Grid]:
    if re.search(r"<(\w+:)?Workbook[\s>]", text[:4000]) and not re.search("<html", text[:4000], re.IGNORECASE):
        return _read_spreadsheet_xml(text)
    parser = _TableParser()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # how the standard parser refuses a broken <![ section
        raise InputError("the web page in this file is damaged") from None
    return parser.grids


class _Layout:
    """Puts cells in their places, around those that span down from the rows above."""

    def __init__(self, name: str) -> None:
        self.grid = Grid(name, [])
        self.taken_until: dict[int, int] = {}  # column: the last row that a cell above covers

    def start_row(self) -> None:
        self.grid.rows.append([])

    def add(self, cell: Cell, down: int = 1, across: int = 1) -> None:
        if not self.grid.rows:
            self.start_row()
        top, row = len(self.grid.rows) - 1, self.grid.rows[-1]
        while self.taken_until.get(len(row), -1) >= top:
            row.append("")
        left = len(row)
        limits.check_shape(top + 1, left + across)
        row.extend([cell] + [""] * (across - 1))
        if down > 1 or across > 1:
            self.grid.merges.append((top, left, top + down - 1, left + across - 1))
            self.taken_until.update(dict.fromkeys(range(left, left + across), top + down - 1))


def _count(text: str | None, default: int = 1) -> int:
    return int(text) if text and re.fullmatch(r"[0-9]{1,9}", text.strip()) else default


class _TableParser(HTMLParser):
    """Every table of a page, nested ones apart. End tags of cells and rows may be missing, as HTML allows."""

    def __init__(self) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self.open_tables: list[_Layout] = []
        self.words: list[str] | None = None
        self.spans = (1, 1)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table":
            self.open_tables.append(_Layout(f"Table {len(self.grids) + 1}"))
            self.grids.append(self.open_tables[-1].grid)
        elif tag == "tr" and self.open_tables:
            self.open_tables[-1].start_row()
        elif tag in ("td", "th") and self.open_tables:
            named = dict(attrs)
            self.words = []
            self.spans = (max(1, _count(named.get("rowspan"))), max(1, _count(named.get("colspan"))))
        elif tag in ("br", "p", "div", "li") and self.words is not None:
            self.words.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table" and self.open_tables:
            self.open_tables.pop()

    def handle_data(self, data: str) -> None:
        if self.words is not None and self.cdata_elem not in ("script", "style"):
            self.words.append(re.sub(r"\s+", " ", data) if "\n" in data or "\r" in data else data)

    def close(self) -> None:
        if "<" in self.rawdata:  # the standard parser would take quadratic time to pass over it, and lose its rows
            raise InputError("the web page in this file is cut short, or has a tag that is never closed")
        super().close()
        self._end_cell()

    def _end_cell(self) -> None:
        if self.words is not None:
            self.open_tables[-1].add("".join(self.words), *self.spans)
            self.words = None


def _read_spreadsheet_xml(text: str) -> list[Grid]:
    """The XML Spreadsheet 2003 format."""
    try:
        book = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except (ElementTree.ParseError, DefusedXmlException) as error:
        raise InputError(f"the XML workbook cannot be read ({error})") from None
    grids, from_1904 = [], book.find(".//{*}Date1904") is not None
    for sheet in book.iter(f"{_OFFICE}Worksheet"):
        grid = _worksheet_cells(sheet).grid(sheet.get(f"{_OFFICE}Name", ""))
        grid.dates_from_1904 = from_1904
        grids.append(grid)
    return grids


def _worksheet_cells(sheet: Any) -> Cells:
    cells, top = Cells(), -1
    taken_until: dict[int, int] = {}  # column: the last row that a cell above covers
    for row in sheet.iter(f"{_OFFICE}Row"):
        top, left = max(_count(row.get(f"{_OFFICE}Index")) - 1, top + 1), 0
        for cell in row.findall(f"{_OFFICE}Cell"):
            left = max(_count(cell.get(f"{_OFFICE}Index")) - 1, left)
            while taken_until.get(left, -1) >= top:
                left += 1
            down, across = (_count(cell.get(_OFFICE + name), 0) for name in ("MergeDown", "MergeAcross"))
            cells.put(top, left, _typed(cell.find(f"{_OFFICE}Data")))
            if down:
                limits.check_shape(1, left + across + 1)
                cells.merges.append((top, left, top + down, left + across))
                taken_until.update(dict.fromkeys(range(left, left + across + 1), top + down))
            left += across + 1
    return cells


def _typed(data: Any) -> Cell:
    if data is None:
        return ""
    text, kind = "".join(data.itertext()), data.get(f"{_OFFICE}Type")
    try:
        if kind == "DateTime":
            moment = datetime.fromisoformat(text)
            return moment.time() if moment.year < 1900 else moment
        return float(text) if kind == "Number" else text
    except ValueError:
        return text
