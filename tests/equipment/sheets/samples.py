"""Two made-up work orders, saved in every way that the reader should see through."""

import io
import quopri
import zipfile
from datetime import date, datetime
from pathlib import Path

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from equipment.sheets.dates import iso
from equipment.sheets.layouts import RECORDS
from equipment.sheets.reading import read_table
from equipment.sheets.rows import read_entries

HEADER = ["Date", "Asset", "Description", "Cost"]
LEAK = 'Öl leak, "O" ring'
EXPECTED = [("2024-03-15", "000123", LEAK, 1234.5), ("2024-04-03", "000123", "Hose", -20)]
CSV = 'Date,Asset,Description,Cost\n2024-03-15,000123,"Öl leak, ""O"" ring",1234.5\n2024-04-03,000123,Hose,-20\n'
TSV = f"Date\tAsset\tDescription\tCost\r\n15/03/2024\t000123\t{LEAK}\t1,234.50\r\n03/04/2024\t000123\tHose\t(20.00)\r\n"
GERMAN = f"Datum;Equipment;Kurztext;Kosten\n15.03.2024;000123;{LEAK};1.234,50 €\n03.04.2024;000123;Hose;20,00-\n"
HTML = """<html><head><meta charset="windows-1252"><style>td {color: red}</style></head><body>
<table><tr><td>Work orders<td><table>
<tr><th>Date<th>Asset<th>Description<th>Cost
<tr><td>15-Mar-24<td rowspan=2>000123<td>Öl&nbsp;leak,
  &quot;O&quot; <b>ring</b><td>$1,234.50
<tr><td>3-Apr-24</td><td>Hose</td><td>-$20</td></tr></table></table></body></html>"""
MHTML = (
    b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="x"\r\n\r\n--x\r\n'
    b'Content-Type: text/html; charset="utf-8"\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n'
    + quopri.encodestring(HTML.encode())
    + b"\r\n--x--\r\n"
)
SAP_LIST = f"""15.05.2024        Dynamic List Display        1
----------------------------------------------
|Bas. start date|Equipment|Description      |Total act.costs|
|--------------------------------------------|
|15.03.2024     |000123   |{LEAK}|     1.234,50 |
----------------------------------------------
|Bas. start date|Equipment|Description      |Total act.costs|
|03.04.2024     |000123   |Hose             |        20,00-|
|*              |         |                 |     1.214,50 |
----------------------------------------------
"""


def xml_2003():
    def row(*cells):
        return (
            "<Row>"
            + "".join(f'<Cell {at}><Data ss:Type="{kind}">{text}</Data></Cell>' for at, kind, text in cells)
            + "</Row>"
        )

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    rows = [
        row(*(("", "String", name) for name in HEADER)),
        row(("", "DateTime", "2024-03-15T00:00:00.000"), ('ss:MergeDown="1"', "String", "000123"),
            ("", "String", LEAK), ("", "Number", "1234.5")),
        row(("", "Number", "45385"), ('ss:Index="3"', "String", "Hose"), ("", "Number", "-20")),
    ]  # fmt: skip
    sheet = f'<Worksheet ss:Name="S"><Table>{"".join(rows)}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'.encode()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def ods(more_rows=""):
    def cell(text, about='office:value-type="string"'):
        return f"<table:table-cell {about}><text:p>{text}</text:p></table:table-cell>"

    def number(value, shown, more=""):
        return cell(shown, f'office:value-type="float" office:value="{value}" {more}')

    rows = [
        "".join(map(cell, HEADER)),
        cell("15/03/24", 'office:value-type="date" office:date-value="2024-03-15"')
        + number(123, "000123", 'table:number-rows-spanned="2"') + cell(LEAK) + number(1234.5, "1.234,50"),
        number(45385, "45385") + "<table:covered-table-cell/>" + cell("Hose") + number(-20, "-20"),
    ]  # fmt: skip
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows) + more_rows
    blank = '<table:table-cell table:number-columns-repeated="16384"/>'
    body += f'<table:table-row table:number-rows-repeated="1048000">{blank}</table:table-row>'
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    sheet = f'<office:spreadsheet><table:table table:name="S">{body}</table:table></office:spreadsheet>'
    sheet = f"<office:body>{sheet}</office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{sheet}</office:document-content>",
        }
    )


def xlsx(rows=None, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows or [HEADER, [date(2024, 3, 15), "000123", LEAK, 1234.5], [45385, "000123", "Hose", -20]]:
        book.active.append(row)
    change(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _from_1904(sheet):
    sheet.parent.epoch = CALENDAR_MAC_1904
    sheet["A3"] = 45385 - 1462


def _padded_by_format(sheet):
    for cell in (sheet["B2"], sheet["B3"]):
        cell.value, cell.number_format = 123, "000000"


def _formatted_far_below(sheet):
    sheet["A5000"].number_format = "0.00"
    sheet["XFD1048576"].number_format = "0.00"


def _among_other_sheets(sheet):
    cover = sheet.parent.create_sheet("Cover", 0)
    for row in (["Report", "Work orders"], ["Date", datetime(2024, 5, 1)], ["Pages", 2], ["By", "Planning"]):
        cover.append(row)
    sheet.parent.create_sheet("Empty", 0)


def _merged(sheet):
    for cells in ("A1:E1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "B4:B5"):
        sheet.merge_cells(cells)


TWO_ROW_HEADER = [
    ["Work orders, March"],
    ["Date", "Asset", "Description", "Cost"],
    [None, None, None, "Labour", "Material"],
    [date(2024, 3, 15), "000123", LEAK, 1000, 234.5],
    [date(2024, 4, 3), None, "Hose", None, -20],
]
FILES = {
    "plain": CSV.encode(),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": TSV.encode("utf-16"),
    "UTF-16 with no mark": TSV.encode("utf-16-be"),
    "UTF-32": CSV.encode("utf-32"),
    "German": GERMAN.encode("cp1252"),
    "old Mac line ends": CSV.replace("\n", "\r").encode(),
    "doubled line ends": CSV.replace("\n", "\r\r\n").encode(),
    "end-of-file mark": CSV.encode() + b"\x1a",
    "sep line": ("sep=^\n" + GERMAN.replace(";", "^")).encode(),
    "titles": ("Export, plant 1, all orders\nDate:,2024-05-01\nAsset:,all\n\n" + CSV).encode(),
    "titles with commas above semicolons": ("Werk 1, Halle 2\nvon Januar, bis Mai\n" + GERMAN).encode(),
    "empty rows and a total": CSV.replace("\n", "\n,,,\n\n").encode() + b"Total,,,1214.5\n",
    "blank headers": CSV.replace("\n", ",x,\n").replace("Cost,x", "Cost,").encode(),
    "units row": CSV.replace("Cost\n", "Cost\nyyyy-mm-dd,,,EUR\n").encode(),
    "backslashes": CSV.replace('""', '\\"').encode(),
    "quotes not escaped": CSV.replace('""', '"').encode(),
    "spaces around cells": CSV.replace(",000123,", " , 000123 , ").replace('ring",', 'ring" ,').encode(),
    "zeros kept by a formula": CSV.replace("000123", '="000123"').encode(),
    "row numbers from R": CSV.replace("\n2024-03", "\n1,2024-03").replace("\n2024-04", "\n2,2024-04").encode(),
    "SAP list": SAP_LIST.encode(),
    "HTML": HTML.encode("cp1252"),
    "HTML in UTF-16": HTML.encode("utf-16"),
    "MHTML": MHTML,
    "XML 2003": xml_2003(),
    "ods": ods(),
    "xls": (Path(__file__).parent / "orders.xls").read_bytes(),
    "xls from 1904": (Path(__file__).parent / "orders-1904.xls").read_bytes(),
    "xlsx": xlsx(),
    "xlsx from 1904": xlsx(change=_from_1904),
    "xlsx with zeros by format": xlsx(change=_padded_by_format),
    "xlsx with formats far below": xlsx(change=_formatted_far_below),
    "xlsx with other sheets": xlsx(change=_among_other_sheets),
    "xlsx with merges and a two-row header": xlsx(TWO_ROW_HEADER, _merged),
}


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_entries(read_table("orders.xls", data, knows=RECORDS.knows), RECORDS, **options)


def records(entries, fields=("asset", "description", "cost")):
    values = entries.values
    return [(iso(values["date"][index]), *(values[name][index] for name in fields)) for index in entries.usable()]


def places(entries):
    return [(problem.row, problem.column) for problem in entries.problems]
