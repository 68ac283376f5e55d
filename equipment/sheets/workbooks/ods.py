"""OpenDocument spreadsheets, in one pass. Calamine would lay out every empty cell, and omits merges and errors."""

import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from xml.parsers import expat

from equipment.common.errors import InputError
from equipment.sheets import limits
from equipment.sheets.cells import Cells
from equipment.sheets.table import Cell, Grid

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_MOST_SPACES = 100
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: zipfile.ZipFile) -> Iterator[Grid]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = reader.text, _refuse_entity
    parser.buffer_text = True
    with archive.open("content.xml") as content:
        while piece := content.read(1 << 16):
            parser.Parse(piece)
            yield from reader.grids
            reader.grids.clear()
    parser.Parse(b"", True)
    yield from reader.grids


def _refuse_entity(*_: object) -> None:
    raise InputError("the workbook declares XML entities, as no spreadsheet does")


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._cells = Cells()
        self._from_1904 = False
        self._style, self._hidden_styles = "", set[str]()
        self._sheet: dict[str, str] = {}
        self._cell: dict[str, str] | None = None
        self._row = self._rows = self._column = 0
        self._paragraphs: list[list[str]] = []
        self._in_paragraph = False
        self._aside = 0  # the depth within a comment or a drawing, whose text is not the cell's

    def start(self, tag: str, named: dict[str, str]) -> None:
        if self._aside or tag == "office:annotation" or tag.startswith("draw:"):
            self._aside += 1
        elif tag in _CELLS:
            self._cell, self._paragraphs = named, []
        elif tag in ("text:p", "text:h") and self._cell is not None:
            self._paragraphs.append([])
            self._in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(named.get("text:c", 1)), _MOST_SPACES))
        elif tag == "table:table-row":
            self._rows, self._column = int(named.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table":
            self._sheet, self._cells, self._row = named, Cells(), 0
        elif tag == "table:null-date":
            self._from_1904 = named.get("table:date-value", "").startswith("1904")
        elif tag == "style:style":
            self._style = named.get("style:name", "")
        elif tag == "style:table-properties" and named.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        if self._in_paragraph and not self._aside:
            self._paragraphs[-1].append(text)

    def end(self, tag: str) -> None:
        if self._aside:
            self._aside -= 1
        elif tag in ("text:p", "text:h"):
            self._in_paragraph = False
        elif tag in _CELLS and self._cell is not None:
            self._put(self._cell)
            self._cell = None
        elif tag == "table:table-row":
            self._cells.repeat(self._row, self._rows)
            self._row += self._rows
        elif tag == "table:table":
            grid = self._cells.grid(self._sheet.get("table:name", ""))
            grid.hidden = self._sheet.get("table:style-name") in self._hidden_styles
            grid.dates_from_1904 = self._from_1904
            self.grids.append(grid)

    def _put(self, cell: dict[str, str]) -> None:
        row, left = self._row, self._column
        self._column += int(cell.get("table:number-columns-repeated", 1))
        value = _value(cell, "\n".join(map("".join, self._paragraphs)))
        if value == "":
            return
        limits.check_shape(row + self._rows, self._column)
        for column in range(left, self._column):
            self._cells.put(row, column, value)
        down = int(cell.get("table:number-rows-spanned", 1))
        if down > 1:
            self._cells.merges.append((row, left, row + down - 1, left))


def _value(cell: dict[str, str], shown: str) -> Cell:
    if cell.get("calcext:value-type") == "error":
        return shown
    if "office:value" in cell and cell.get("office:value-type") != "string":
        return shown if re.fullmatch("0[0-9]+", shown) else float(cell["office:value"])
    if "office:boolean-value" in cell:
        return cell["office:boolean-value"].lower() == "true"
    try:
        if "office:date-value" in cell:
            written = cell["office:date-value"]
            return datetime.fromisoformat(written) if "T" in written else date.fromisoformat(written)
        if "office:time-value" in cell:
            return _time(cell["office:time-value"])
    except (ValueError, OverflowError):
        return shown
    return cell.get("office:string-value") or shown


def _time(written: str) -> Cell:
    """A time of day, or a duration where it is none."""
    parts = _DURATION.fullmatch(written)
    if not parts:
        raise ValueError(written)
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    span = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if parts[1]:
        return -span
    return span if span.days else (datetime.min + span).time()
