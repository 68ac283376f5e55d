"""A workbook is read in memory that goes by its filled cells, and each cell stays in its place."""

import re
import struct
import subprocess
import sys
from datetime import date

import pytest

from equipment.common.errors import InputError
from equipment.sheets.reading import read_table
from equipment.sheets.workbooks import xlsx as xlsx_parts
from tests.equipment.sheets import samples
from tests.equipment.sheets.sparse_books import ods, record, wide, xls, xlsb, xlsx, xml_2003
from tests.processes import ROOT
from tests.reference import REFERENCE, needs_reference

WRITERS = [xlsx, xlsb, ods, xls, xml_2003]
TABLE = {(0, 0): "Asset", (0, 1): "Date", (0, 2): "Cost", (1, 0): "D-1", (1, 1): "2025-01-01", (1, 2): 12.5}
READ_BOTH_WAYS = """
import sys
from equipment.common.errors import InputError
from equipment.sheets.reading import read_table
from equipment.trees.formats.files import read_model, source_from_paths

for path in sys.argv[1:]:
    print(read_table(path, open(path, "rb").read()).row_numbers[-1])
    try:
        read_model(source_from_paths([path], None, None))
    except InputError:
        pass
print(open("/proc/self/status").read())
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the peak of memory is read from /proc")


def last_rows_and_megabytes(*paths):
    done = subprocess.run([sys.executable, "-c", READ_BOTH_WAYS, *paths], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    peak = int(re.search(r"VmHWM:\s*(\d+) kB", done.stdout)[1]) / 1000
    return [int(line) for line in done.stdout.splitlines()[: len(paths)]], peak


@on_linux
def test_stray_cells_cost_no_memory_in_any_format(tmp_path):
    for write in WRITERS:
        stray = (65_535, 255) if write is xls else (999_999, 28)
        suffix = write.__name__.replace("xml_2003", "2003.xls")
        (tmp_path / f"far.{suffix}").write_bytes(write(TABLE | {stray: "x"}, sheets=5))
    long = {(row, 0): row for row in range(2, 29_000)}
    (tmp_path / "wide.xlsx").write_bytes(xlsx(TABLE | long | {(5, 999): "x"}))
    rows, megabytes = last_rows_and_megabytes(*sorted(tmp_path.iterdir()))
    assert rows == [1_000_000, 1_000_000, 65_536, 1_000_000, 1_000_000, 29_000]
    assert megabytes < 150


@on_linux
@needs_reference
def test_the_book_that_took_over_a_gigabyte():
    rows, megabytes = last_rows_and_megabytes(REFERENCE / "misread" / "stray-cell.xlsx")
    assert rows == [1_000_000] and megabytes < 150


@pytest.mark.parametrize("write", WRITERS)
def test_cells_keep_their_rows_and_columns(write):
    many = {(row, column): 100 * row + column for row in range(3, 60, 2) for column in (0, 2)}
    table = read_table("f", write(TABLE | many | {(60_000, 28): "x"}))
    assert table.header[:3] + table.header[-1:] == ["Asset", "Date", "Cost", "Column AC"]
    assert table.row_numbers == [2, *range(4, 61, 2), 60_001]
    assert (table.rows[0][:3], table.rows[-1][-1]) == (["D-1", "2025-01-01", 12.5], "x")
    assert [row[:3] for row in table.rows[1:-1]] == [[100 * row, "", 100 * row + 2] for row in range(3, 60, 2)]


def test_a_long_sheet_loses_its_empty_columns_but_not_their_letters():
    table = read_table("f", xlsb(TABLE | {(row, 0): row for row in range(2, 200)} | {(5, 999): "x"}))
    assert (table.header, table.rows[4]) == (["Asset", "Date", "Cost", "Column ALL"], [5, "", "", "x"])


def test_cells_in_ever_new_columns_are_refused():
    with pytest.raises(InputError, match="only 3,000 of 3,000,000 cells are filled"):
        read_table("f", xlsb({(row, row % 1000): 1 for row in range(3000)}))


def with_all_that_calamine_omits(sheet):
    sheet["B2"].value, sheet["B2"].number_format = 123, "000000"
    sheet["C2"], sheet["D3"] = "#DIV/0!", "=1+1"
    sheet.merge_cells("B2:B3")


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml,
        lambda xml: xml.replace(b"</sheetData>", b'<row r="90000"><c r="Z90000" s="1"/></row></sheetData>'),
        lambda xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml.replace(b'<c r="C3"', b'<c/><c r="C3"')),
        lambda xml: re.sub(rb' r="([A-Z]*\d+)"', rb" r='\1'", xml).replace(b"<c r='A1'", b"<c"),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["dense", "sparse", "no places", "other quotes", "prefixed"],
)
@pytest.mark.parametrize("piece", [64, 1 << 20])
def test_a_packed_sheet_reads_as_a_dense_one(monkeypatch, change, piece):
    monkeypatch.setattr(xlsx_parts, "_PIECE", piece)
    parts = samples.unzipped(samples.xlsx(change=with_all_that_calamine_omits))
    parts["xl/worksheets/sheet1.xml"] = change(parts["xl/worksheets/sheet1.xml"])
    rows = read_table("f", samples.zipped(parts)).rows
    assert rows[0] == [date(2024, 3, 15), "000123", "#DIV/0!", 1234.5]
    assert rows[1][:3] == [45385, "000123", "Hose"] and rows[1][3] == "#UNCALCULATED"


def test_a_binary_workbook_has_its_dates_zeros_errors_and_merges():
    cells = {
        **dict(zip([(0, 0), (0, 1), (0, 2), (0, 3)], samples.HEADER, strict=True)),
        (1, 0): (5, 1, struct.pack("<d", 43904)),
        (1, 1): (5, 2, struct.pack("<d", 123)),
        (1, 2): (17, 0, wide("Short")),
        (1, 3): (3, 0, b"\x07"),
        (2, 0): 43923,
        (2, 2): (62, 0, b"\0" + wide("Rich")),
    }
    table = read_table("f", xlsb(cells, from_1904=True, after=record(176, struct.pack("<4I", 1, 2, 1, 1))))
    assert table.rows == [[date(2024, 3, 15), "000123", "Short", "#DIV/0!"], [43923, "000123", "Rich", ""]]
    assert table.dates_from_1904


def test_a_cut_off_binary_sheet_is_refused():
    parts = samples.unzipped(xlsb(TABLE))
    parts["xl/worksheets/sheet0.bin"] = parts["xl/worksheets/sheet0.bin"][:-12]
    with pytest.raises(InputError, match="damaged"):
        read_table("f", samples.zipped(parts))


def test_comments_are_no_part_of_an_open_document_cell_and_filled_rows_repeat():
    cell = (
        '<table:table-cell office:value-type="string" table:number-columns-repeated="2"><office:annotation>'
        '<text:p>Ask</text:p></office:annotation><text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p>'
        '<text:p>c</text:p></table:table-cell><table:table-cell office:value-type="time" office:time-value="PT26H30M"/>'
    )
    rows = read_table(
        "f", samples.ods(f'<table:table-row table:number-rows-repeated="2">{cell}</table:table-row>')
    ).rows
    assert [[*row[:2], row[2].total_seconds()] for row in rows[2:]] == [["a  b\nc", "a  b\nc", 95_400]] * 2
