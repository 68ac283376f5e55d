"""Writing tables as workbooks and CSV. Numbers and dates stay what they are, and text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

XLSX_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_LONGEST_TEXT = 32_767
_LONGEST_TITLE = 31
_WIDEST_COLUMN = 60
_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")

Storable = str | bool | int | float | Decimal | date | time | None


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars for a sheet's first rows. Columns are named by their headers."""

    title: str
    labels: str
    values: Sequence[str]
    most_rows: int = 20


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    formats: Mapping[str, str] = field(default_factory=dict)  # header: number format, such as "0.00E+00"
    chart: BarChart | None = None


def write_workbook(sheets: Iterable[Sheet]) -> bytes:
    """An .xlsx file. An aware datetime is written as its own clock shows it, so convert it to local time first."""
    from openpyxl import Workbook  # slow to import, and most commands write no workbook

    book = Workbook(write_only=True)
    for sheet in sheets:
        _fill(book.create_sheet(_free_title(sheet.title, book.sheetnames)), sheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def write_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that a spreadsheet would run gets a leading apostrophe."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return file.getvalue().encode("utf-8-sig")


def _storable(value: Any) -> Storable:
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        if math.isnan(value):
            return None
        if math.isinf(value):
            return str(float(value))
        return value if isinstance(value, Decimal) else float(value)
    if isinstance(value, datetime | time):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return value
    return _ILLEGAL_IN_XML.sub(" ", str(value))


def _csv_cell(value: Any) -> Storable:
    cell = _storable(value)
    if isinstance(cell, str) and not isinstance(value, Real | Decimal) and _STARTS_A_FORMULA.match(cell):
        return "'" + cell
    return cell


def _free_title(wanted: str, taken: Sequence[str]) -> str:
    legal = re.sub(r"[\\/*?:\[\]\s]+", " ", _ILLEGAL_IN_XML.sub(" ", wanted))
    title = legal = legal[:_LONGEST_TITLE].strip("' ") or "Sheet"
    copy = 1
    while title.casefold() in {name.casefold() for name in taken}:
        copy += 1
        title = f"{legal[: _LONGEST_TITLE - len(str(copy)) - 1]} {copy}"
    return title


def _fill(worksheet: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    formats = {column: sheet.formats[name] for column, name in enumerate(sheet.header) if name in sheet.formats}

    def cell_for(value: Storable, column: int) -> Any:
        if isinstance(value, str):
            cell = WriteOnlyCell(worksheet, value if len(value) <= _LONGEST_TEXT else value[: _LONGEST_TEXT - 1] + "…")
            cell.data_type = "s"
            if len(value) > _WIDEST_COLUMN or "\n" in value:
                cell.alignment = wrapped
            return cell
        if value is None or column not in formats:
            return value
        cell = WriteOnlyCell(worksheet, value)
        cell.number_format = formats[column]
        return cell

    header = [str(_storable(name)) for name in sheet.header]
    rows = [[_storable(value) for value in row] for row in sheet.rows]
    for column, name in enumerate(header):
        widths = [_width(row[column]) for row in rows[:500] if column < len(row)]
        width = min(_WIDEST_COLUMN, max([len(name) + 2, 8, *widths]))
        worksheet.column_dimensions[get_column_letter(column + 1)].width = width + 2
    worksheet.freeze_panes = "A2"
    worksheet.print_title_rows = "1:1"

    header_cells = [cell_for(name, column) for column, name in enumerate(header)]
    for cell in header_cells:
        cell.font = bold
    worksheet.append(header_cells)
    for row in rows:
        worksheet.append([cell_for(value, column) for column, value in enumerate(row)])
    if sheet.chart and rows:
        bars = _bars(worksheet, sheet.chart, list(sheet.header), min(len(rows), sheet.chart.most_rows))
        worksheet.add_chart(bars, f"{get_column_letter(len(header) + 2)}2")


def _width(value: Storable) -> int:
    return 12 if isinstance(value, float) else len(str(value or ""))


def _bars(worksheet: Any, chart: BarChart, header: list[str], count: int) -> Any:
    from openpyxl import chart as charts

    bars = charts.BarChart(barDir="bar")
    bars.title = _storable(chart.title)
    bars.title.overlay = False
    for name in chart.values:
        values = charts.Reference(worksheet, min_col=header.index(name) + 1, min_row=1, max_row=count + 1)
        bars.add_data(values, titles_from_data=True)
    bars.set_categories(charts.Reference(worksheet, header.index(chart.labels) + 1, min_row=2, max_row=count + 1))
    bars.x_axis.scaling.orientation = "maxMin"  # the first row on top
    bars.x_axis.delete = bars.y_axis.delete = False
    bars.width, bars.height = 22, max(7, 3 + 0.6 * count)
    if len(chart.values) == 1:
        bars.legend = None
    return bars
