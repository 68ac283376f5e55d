import contextlib
import csv
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipment.common.errors import InputError
from equipment.sheets import limits
from equipment.sheets.reading import read_table, read_tables
from equipment.sheets.writing import write_csv
from tests.equipment.sheets.samples import (
    CSV,
    EXPECTED,
    FILES,
    HEADER,
    ods,
    places,
    read,
    records,
    unzipped,
    xlsx,
    zipped,
)
from tests.reference import REFERENCE, needs_reference


def table(text, **options):
    return read_table("f.csv", text.encode(), **options)


@pytest.mark.parametrize("name", FILES)
def test_a_file_reads_like_a_clean_one_however_it_was_saved(name):
    entries = read(FILES[name])
    assert records(entries) == EXPECTED
    assert (entries.problems, entries.questions, entries.table.rival_sheets) == ([], {}, [])


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    found = table('Title\n\nName,Life\n"two\nlines",1\n\nb,0\n')
    assert (found.header_row, found.row_numbers, found.rows) == (3, [4, 6], [["two\nlines", "1"], ["b", "0"]])
    assert read_table("f", xlsx([[], [], [None, "Name", "Life"], [None, "a", 0]])).row_numbers == [4]


@pytest.mark.parametrize(
    ("text", "header", "rows"),
    [
        ("\tkm\tMode\t\tEnd\n\t67\tM1\t\tYes\n\t69\tCensored\tNo\n", "km Mode End", ["67 M1 Yes", "69 Censored No"]),
        ("# fans\nhours  status\n 450   1\n1150   0\n", "hours status", ["450 1", "1150 0"]),
        ("hours status\n450,5 1\n1150,25 0\n", "hours status", ["450,5 1", "1150,25 0"]),
        ("hours\n12,5\n7\n", "hours", ["12,5", "7"]),
        ("hours\n12,5\n7,25\n", "hours", ["12,5", "7,25"]),
        ("a;b\n1,5;2,5\n3,5;4,5\n", "a b", ["1,5 2,5", "3,5 4,5"]),
        ("Site,North\nRun,7\n\nid,time,status\n1,2,0\n3,4,1\n", "id time status", ["1 2 0", "3 4 1"]),
        ("name,type,inputs\nT,or,A;B\nA,and,C;D\n", "name type inputs", ["T or A;B", "A and C;D"]),
        ("```\n| a | b |\n|---|---|\n| 1 | 2 |\n```\n", "Column A a b", [" 1 2"]),
        ("450,1\n460,0\n", "Column A Column B", ["450 1", "460 0"]),
    ],
)
def test_a_table_is_found_with_no_hint_of_its_names(text, header, rows):
    found = table(text)
    assert (" ".join(found.header), [" ".join(row) for row in found.rows]) == (header, rows)


def test_an_empty_cell_between_tabs_keeps_its_place():
    assert table("a\tb\tc\n1\t\t3\n4\t5\n").rows == [["1", "", "3"], ["4", "5", ""]]


def test_a_backslash_that_ends_a_path_is_no_escape():
    assert table('a,b\n"C:\\dir\\",1\n"x",2\n').rows == [["C:\\dir\\", "1"], ["x", "2"]]


@pytest.mark.parametrize("later", ["Hose", 'Pipe 6"', '"Hose"'])
def test_a_stray_quotation_mark_swallows_no_row(later):
    entries = read(
        f'Date,Asset,Description,Cost\n2024-03-15,A,"Big leak,1\n2024-03-16,A,Pin,2\n2024-03-17,A,{later},3\n'
    )
    assert [record[3] for record in records(entries)] == [1, 2, 3]
    assert places(entries) == [(2, None)]


def test_a_row_with_an_unquoted_separator_is_rejected_and_not_shifted():
    entries = read(CSV + "2024-05-01,A,Pin,12,50\n")
    assert (records(entries), places(entries)) == (EXPECTED, [(4, None)])


def test_a_file_cut_short_names_its_last_row():
    rows = "2024-03-15,A,Pin,1\n" * 9
    assert places(read(",".join(HEADER) + "\n" + rows + "2024-03-16,A")) == [(11, None)]


def test_sheets_can_be_listed_and_chosen():
    data = FILES["xlsx with other sheets"]
    assert [each.sheet for each in read_tables("f", data)] == ["Cover", "Sheet"]
    assert read_table("f", data, sheet="sheet").header == HEADER
    with pytest.raises(InputError, match=r'f: there is no sheet "x"\. The sheets are: Cover, Sheet'):
        read_table("f", data, sheet="x")


def test_a_runaway_column_name_is_cut_short():
    assert len(read("(a" * 30_000 + ",Date\n1,2024-03-15\n").table.header[0]) == 1000


def test_the_header_row_can_be_stated():
    assert table("a,b\nc,d\n1,2\n", header_row=2).header == ["c", "d"]
    assert len(table("a,b\nc,d\n1,2\n", header_row=0).rows) == 3


def test_a_sheet_that_declares_too_small_a_size_is_read_whole():
    members = unzipped(xlsx())
    members["xl/worksheets/sheet1.xml"] = members["xl/worksheets/sheet1.xml"].replace(b"A1:D3", b"A1:A1")
    assert records(read(zipped(members))) == EXPECTED


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b'[{"date": 1}]', "JSON"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b"<html><body>Please sign in</body></html>", "no table"),
        (b"<table><tr><td>a<!-- <tr><td>b", "never closed"),
        (zipped({"orders.csv": CSV}), "zip archive"),
        (xlsx()[:2000], "damaged"),
        (CSV.encode("utf-16")[:-1], "line 3: the text is damaged"),
        (xlsx(change=lambda sheet: sheet.cell(900_000, 200, "stray")), "stray cell"),
        (ods('<table:table-row table:number-rows-repeated="9000000"><table:table-cell office:value-type="float" '
             'office:value="1"/></table:table-row>'), "1,000,000 rows"),
        (b"<table><tr><td colspan=99999999>a", "1,000 columns"),
        (b"a," * 5000, "1,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_what_is_no_sheet_or_too_large_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=f"^f.xls: .*{cause}"):
        read_table("f.xls", data)


@pytest.mark.parametrize(
    ("limit", "data", "cause"),
    [
        ("MOST_BYTES", CSV.encode() * 9, "larger than"),
        ("MOST_UNPACKED_BYTES", xlsx(), "unpacks to"),
        ("MOST_ROWS", b"a,b\n" + b"1,2\n" * 301, "longer than the limit of 300 rows"),
    ],
    ids=["bytes", "unpacked", "rows"],
)
def test_each_limit_is_kept(monkeypatch, limit, data, cause):
    monkeypatch.setattr(limits, limit, 300)
    with pytest.raises(InputError, match=cause):
        read_table("f", data)


WORDS = st.text("abÖ1 ,;\t|\"'\\\n=", max_size=8).map(lambda text: f"x{text}x")


@given(st.lists(st.tuples(WORDS, WORDS), min_size=1, max_size=5), st.sampled_from(",;\t|"))
def test_whatever_a_standard_csv_writer_wrote_is_read_back(texts, separator):
    rows = [["2024-03-15", first, second, "1"] for first, second in texts]
    csv.writer(file := io.StringIO(), delimiter=separator).writerows([HEADER, *rows])
    assert table(file.getvalue()).rows == rows


def test_our_own_csv_reads_back_without_its_guard_against_formulas():
    assert read_table("f", write_csv(["a", "b"], [["=1+1", "-x"]])).rows == [["=1+1", "-x"]]


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 8])):
        at = chance.randrange(len(data) + 1)
        pieces = [b"", b'"', b"\n", b"\0", b",", b"<", b"9" * 12, b"-", chance.randbytes(2), data[at : at + 30] * 2]
        piece = chance.choice(pieces)
        data[at : at + chance.choice([0, 1, len(piece), len(piece), 20])] = piece
    return bytes(data)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_table_or_a_clear_refusal(name):
    chance = random.Random(name)
    for _ in range(30):
        data = FILES[name]
        if data.startswith(b"PK"):  # damage to the zip itself would only ever fail its checksum
            members = unzipped(data)
            part = chance.choice([part for part in members if any(w in part for w in ("sheet", "book", "content"))])
            data = zipped(members | {part: mutated(members[part], chance)})
        else:
            data = mutated(data, chance)
        with contextlib.suppress(InputError):
            entries = read(data)
            assert all(len(row) == len(entries.table.header) for row in entries.table.rows)
            assert all(len(values) == len(entries.table.rows) for values in entries.values.values())


@needs_reference
@pytest.mark.parametrize(
    ("name", "header", "count"),
    [
        ("ShockAbsorber.txt", ["Miles", "Mode", "Event"], 38),
        ("halfbeak.txt", ["Unit", "Hours", "Event"], 73),
        ("genfan.csv", ["rownames", "hours", "status"], 70),
    ],
)
def test_published_life_data_is_read(name, header, count):
    found = read_table(name, (REFERENCE / "field" / name).read_bytes())
    assert (found.header, len(found.rows), found.problems) == (header, count, [])
    assert all(all(row) for row in found.rows)
