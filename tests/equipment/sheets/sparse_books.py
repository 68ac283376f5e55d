"""Books of each format with given cells, {(row, column): value} from 0, written here as no library writes all four."""

import io
import struct
from itertools import groupby

import openpyxl

from tests.equipment.sheets.samples import zipped

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def by_row(cells):
    for row, places in groupby(sorted(cells), key=lambda place: place[0]):
        yield row, [(column, cells[row, column]) for _, column in places]


def xlsx(cells, sheets=1):
    book = openpyxl.Workbook()
    for sheet in [book.active, *(book.create_sheet() for _ in range(sheets - 1))]:
        for (row, column), value in cells.items():
            sheet.cell(row + 1, column + 1, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(cells, sheets=1):
    def skipped(kind, count):
        return f'<table:table-{kind} table:number-{kind.replace("cell", "column")}s-repeated="{count}"/>' * (count > 0)

    body, next_row = "", 0
    for row, own in by_row(cells):
        body += skipped("row", row - next_row) + "<table:table-row>"
        next_row, next_column = row + 1, 0
        for column, value in own:
            about = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
            body += skipped("cell", column - next_column)
            body += f"<table:table-cell office:value-type={about}><text:p>{value}</text:p></table:table-cell>"
            next_column = column + 1
        body += "</table:table-row>"
    tables = "".join(f'<table:table table:name="S{number}">{body}</table:table>' for number in range(sheets))
    return zipped({"content.xml": f"<office:document-content>{tables}</office:document-content>"})


def xml_2003(cells, sheets=1):
    def cell(column, value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell ss:Index="{column + 1}"><Data ss:Type="{kind}">{value}</Data></Cell>'

    rows = (f'<Row ss:Index="{row + 1}">{"".join(cell(*each) for each in own)}</Row>' for row, own in by_row(cells))
    body, space = "".join(rows), "urn:schemas-microsoft-com:office:spreadsheet"
    tables = "".join(f'<Worksheet ss:Name="S{number}"><Table>{body}</Table></Worksheet>' for number in range(sheets))
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{tables}</Workbook>'.encode()


def record(kind, body=b""):
    """Of an .xlsb part."""
    return (bytes([kind & 0x7F | 0x80, kind >> 7]) if kind > 0x7F else bytes([kind])) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(cells, sheets=1, from_1904=False, after=b""):
    """A value may be a whole record's type, style and content. Style 1 shows a date, and style 2 six digits."""
    rows = b""
    for row, own in by_row(cells):
        rows += record(0, struct.pack("<I13x", row))
        for column, value in own:
            if not isinstance(value, tuple):
                value = (6, 0, wide(value)) if isinstance(value, str) else (5, 0, struct.pack("<d", value))
            kind, style, content = value
            rows += record(
                kind, struct.pack("<I", column) * (not 12 <= kind <= 18) + struct.pack("<I", style) + content
            )
    sheet = record(129) + record(148, bytes(16)) + record(145) + rows + record(146) + after + record(130)
    names = b"".join(record(156, struct.pack("<II", 0, n + 1) + wide(f"r{n}") + wide(f"S{n}")) for n in range(sheets))
    link = f'<Relationship Id="r{{0}}" Type="{RELATIONS}/worksheet" Target="worksheets/sheet{{0}}.bin"/>'
    formats = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + wide("000000")) + record(616)
    styles = b"".join(record(47, struct.pack("<HH12x", 0, number)) for number in (0, 14, 164))
    return zipped(
        {
            "xl/workbook.bin": record(153, struct.pack("<I8x", from_1904)) + names + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{''.join(map(link.format, range(sheets)))}</Relationships>",
            "xl/styles.bin": formats + record(617, struct.pack("<I", 3)) + styles + record(618),
            **{f"xl/worksheets/sheet{number}.bin": sheet for number in range(sheets)},
        }
    )


def xls(cells, sheets=1):
    """BIFF8 records, as the one stream of a compound file whose table of sectors fits in one."""

    def biff(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(kind):
        return biff(0x809, struct.pack("<HH12x", 0x600, kind))

    sheet = begin(0x10)
    for (row, column), value in sorted(cells.items()):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            sheet += biff(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        else:
            sheet += biff(0x203, place + struct.pack("<d", value))
    sheet += biff(0xA)
    head = begin(5) + biff(0xE0, struct.pack("<HHH14x", 0, 0, 0xFFF5))
    start = len(head) + 15 * sheets + 4
    for number in range(sheets):
        head += biff(0x85, struct.pack("<IHBB", start + number * len(sheet), 0, 3, 0) + b"S%02d" % number)
    stream = head + biff(0xA) + sheet * sheets
    count = max(-(-len(stream) // 512), 8)

    def entry(name, kind, child, first, size):
        title = name.encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiI4x", title, len(title) + 2, kind, 1, -1, -1, child, first, size)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x2i4x6i", 62, 3, 0xFFFE, 9, 6, 1, 1, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack(f"<{count + 2}i", -3, -2, *range(3, count + 2), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, count * 512)
    return (
        header.ljust(512, b"\xff")
        + chain.ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream.ljust(count * 512, b"\0")
    )
