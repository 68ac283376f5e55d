"""Taking the whole export: codes, tags in two parts, downtime, filters and several sheets."""

import json
from collections import Counter
from io import StringIO

import pytest
from django.core.management import call_command

from equipment.common.errors import InputError
from equipment.sheets.code_books import read_code_book
from equipment.sheets.entries import Conventions
from equipment.sheets.orders import Options, read_orders
from equipment.sheets.writing import Sheet, write_workbook
from tests.reference import REFERENCE, needs_reference


def read(data, **options):
    return read_orders("orders.csv", data.encode() if isinstance(data, str) else data, Options(**options))


def column(export, name):
    return [getattr(order, name) for order in export.orders]


def warnings(export):
    return "\n".join(map(str, export.warnings))


def log(header, row, count=60):
    """A file whose rows are `row(number)`, each after a date."""
    return f"Date,{header}\n" + "".join(f"2024-03-{n % 28 + 1:02},{row(n)}\n" for n in range(count))


def test_a_cost_in_words_costs_the_order_its_cost_and_not_its_place():
    export = read("Asset,Date,Description,Cost\nP-1,2024-03-14,Seal leak,about 1250\nP-1,2024-04-15,Noise,830\n")
    assert column(export, "cost") == [None, 830]
    assert [(each.row, each.column, each.rejects) for each in export.problems] == [(2, "Cost", False)]
    assert "totals are too low" in warnings(export)


def test_an_unreadable_part_leaves_no_sum_that_looks_whole():
    export = read("Date,Labour cost,Material cost\n2024-03-14,100,see invoice\n2024-03-15,100,-20\n")
    assert column(export, "cost") == [None, 80]


STOPS = "Asset,Prob Started,Prob Fixed,Down Time\nN1,3/15/2024 10:00,3/15/2024 10:45,45\nN2,4/16/2024 8:00,4/16/2024 8:20,20\n"  # noqa: E501


@pytest.mark.parametrize(
    ("data", "hours"),
    [
        (STOPS, [0.75, 1 / 3]),
        ("Raised,Closed,Downtime\n2024-03-15,2024-03-17,2\n2024-03-20,2024-03-23,3\n", [48, 72]),
        ("Outage start,Restored\n2024-03-15 22:00,2024-03-16 01:30\n2024-03-17 08:00,\n", [3.5, None]),
        ("Date,Start time,End time\n2024-03-15,22:00,01:30\n2024-03-16,08:00,08:15\n", [3.5, 0.25]),
        ("Malfunct. start,Time,Malfunct.end,Malfunction end\n15.03.2024,10:00,16.03.2024,11:00\n", [25]),
        ("Start,End\n2024-03-15 22:00,2024-03-16 01:30\n", [3.5]),
        ("Order,Start,End\n4711,2024-03-15 22:00,2024-03-16 01:30\n", [None]),
        ("Date,Min Delay\n2024-03-15,30\n", [0.5]),
        ("Date,Duration (min)\n2024-03-15,30\n", [0.5]),
        ("Date,Order,Duration (min)\n2024-03-15,4711,30\n", [None]),
        ("Date,Downtime (h)\n2024-03-15,all day\n2024-03-16,-2\n2024-03-17,1\n", [None, None, 1]),
    ],
)
def test_downtime_comes_from_a_duration_or_two_dates(data, hours):
    export = read(data)
    assert column(export, "downtime_hours") == pytest.approx(hours)
    assert export.entries.assumed_hours is None


def test_a_downtime_with_no_unit_is_hours_with_a_warning_unless_the_unit_is_stated():
    data = "Date,Downtime\n2024-03-15,90\n2024-03-16,2 h\n"
    assert (column(read(data), "downtime_hours"), "read as hours" in warnings(read(data))) == ([90, 2], True)
    stated = read(data, conventions=Conventions(downtime_unit="minutes"))
    assert (column(stated, "downtime_hours"), stated.warnings) == ([1.5, 2], [])


def test_every_kind_of_code_is_recognised_and_the_first_that_is_filled_counts():
    export = read(
        "Date,Asset,Failure Code,Problem Code,Component,Failure Mode,Damage Code,Object Part\n"
        "2024-03-15,P1,BRG,NOISE,Bearing,Worn,D01,Shaft\n2024-04-16,P2,NA,LEAK,,Leak,D02,\n"
    )
    assert export.entries.columns == ["date", "asset", *["code"] * 6]
    assert column(export, "code") == ["BRG", "LEAK"]


@pytest.mark.parametrize(
    ("header", "row", "roles"),
    [
        ("Lift,Why", lambda n: f"L{n % 5}0,{['Repair', 'Cleaning', 'Waiting'][n % 3]}", ["asset", "order_type"]),
        ("Asset,Mech,Elec", lambda n: f"A,{['Seal,', ',Fuse', 'Belt,'][n % 3]}", ["asset", "code", "code"]),
        ("Asset,Crew,FC", lambda n: f"A{n % 2},C{n % 7},F{n % 9}", ["asset", "", "code"]),
        ("Asset,Func. loc.", lambda n: f"A{n % 2},Part {n % 9}", ["asset", "code"]),
        ("Asset,Cause,Notes", lambda n: f"A,{['Wear', 'Dirt'][n % 2]},note {n}", ["asset", "code", "description"]),
        ("Asset,Area,Site", lambda n: f"A{n % 4},Hall {n % 4},North", ["asset", "location", "location"]),
        ("Asset,Location", lambda n: f"A{n % 2},{['Left', 'Right', 'Top'][n % 3]}", ["asset", ""]),
        ("Asset,Code", lambda n: f"A,WO{n}", ["asset", ""]),
    ],
)
def test_columns_are_guessed_from_their_values(header, row, roles):
    assert read(log(header, row)).entries.columns[1:] == roles


@pytest.mark.parametrize("one", ["1", "1.0"])
def test_units_numbered_afresh_at_each_site_are_different_assets(one):
    export = read(f"Site,Unit no,Date,Description\nNorth,{one},2024-03-15,seal leak\nSouth,{one},2024-04-16,noise\n")
    assert column(export, "asset") == ["North-1", "South-1"]


def test_a_tag_at_two_sites_may_have_moved_so_it_is_only_pointed_out():
    data = "Site,Asset,Date\nNorth,T7,2024-03-15\nSouth,T7,2024-04-16\n"
    assert (column(read(data), "asset"), "make this part of the tag" in warnings(read(data))) == (["T7", "T7"], True)
    assert column(read(data, columns=[("asset", "site"), ("asset", "asset")]), "asset") == ["North-T7", "South-T7"]


@pytest.mark.parametrize(
    ("tags", "placeholders", "assets"),
    [
        (["0", "5491", "N/A"], None, ["", "5491", ""]),
        (["0", "1", "2"], None, ["0", "1", "2"]),
        (["0", "5491", "SPARE"], ["SPARE"], ["0", "5491", ""]),
    ],
)
def test_a_placeholder_is_no_asset(tags, placeholders, assets):
    export = read(log("Vehicle", tags.__getitem__, 3), conventions=Conventions(placeholders=placeholders))
    assert column(export, "asset") == assets
    assert ("placeholder" in warnings(export)) == ("" in assets)


@pytest.mark.parametrize(
    ("patterns", "codes"),
    [
        (["eu*"], ["EUDO", "EUBK"]),
        (["^EU"], ["EUDO", "EUBK"]),
        (["EUDO", "MUI"], ["EUDO", "MUI"]),
        (["EU*|!EUBK"], ["EUDO"]),
        (["!EU??"], ["MUI"]),
    ],
)
def test_a_filter_takes_some_rows(patterns, codes):
    data = "Date,Code\n2024-03-15,EUDO\n2024-03-16,MUI\n2024-03-17,EUBK\nnever,XX\n"
    assert column(read(data, where=[("code", pattern) for pattern in patterns]), "code") == codes


def test_rows_that_are_filtered_out_settle_the_dates_and_raise_no_problem():
    export = read("Date,Code,Cost\n03/04/2024,A,1\n15/04/2024,B,lots\nnever,B,-1\n", where=[("Code", "A")])
    assert (export.orders[0].at.month, export.problems, export.warnings) == (4, [], [])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"where": [("Type", "Z*")]}, "leaves no row"),
        ({"where": [("Line", "1")]}, 'no column "Line". The columns are "Date", "Type"'),
        ({"columns": [("price", "Type")]}, "no role"),
        ({"failures": ["PM1"]}, 'The types are "PM01"'),
    ],
)
def test_an_option_that_does_not_fit_the_file_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        read("Date,Type\n2024-03-15,PM01\n", **options)


def test_an_order_is_a_failure_unless_its_type_says_otherwise_or_the_failures_are_named():
    types = ["PM01", "Preventative", "Inspection", "Corrective from inspection", "Unplanned maintenance"]
    data = log("Type", types.__getitem__, 5)
    export = read(data)
    assert column(export, "kind") == ["failure", "other", "inspection", "failure", "failure"]
    assert column(export, "found_by_inspection") == [False, False, False, True, False]
    assert '"PM01"' in export.assumed_failures
    assert column(read(data, failures=["pm01"]), "kind") == ["failure", "other", "inspection", "other", "other"]


def test_sheets_that_continue_each_other_are_read_together_by_their_columns_names():
    first = Sheet("Jan", ["Date", "Asset", "Cost"], [["2024-01-20", "A", 1], ["Total", "", 1]])
    second = Sheet("Feb", ["Asset", "Date", "Cost"], [["B", "2024-02-20", 2], ["B", "soon", 3]])
    export = read(write_workbook([first, second]))
    assert [(order.row, order.asset, order.cost) for order in export.orders] == [(2, "A", 1), (2, "B", 2)]
    assert list(map(str, export.problems)) == ['sheet Feb, row 3, column Date: "soon" is not a date']
    assert column(read(write_workbook([first, second]), sheets=["Feb"]), "asset") == ["B"]


@pytest.mark.parametrize(
    "book",
    ["Code,Description\nBRG,Bearing\n7,Seal\n", "brg;Bearing\n007;Seal\n", "No,Id,Text\n1,BRG,Bearing\n2,7,Seal\n"],
)
def test_a_code_book_labels_the_codes(book):
    export = read(log("Failure code", ["BRG", "7", "X"].__getitem__, 3), code_book=("book.csv", book.encode()))
    assert column(export, "code_label") == ["Bearing", "Seal", ""]
    assert 'lacks "X"' in warnings(export)


def test_a_file_that_is_no_code_book_is_refused():
    with pytest.raises(InputError, match=r"book\.csv: a code book needs"):
        read_code_book("book.csv", b"Date,Asset,Cost\n2024-03-15,A,1\n")


def test_preview_takes_columns_a_filter_and_a_unit(tmp_path):
    (tmp_path / "log.csv").write_text("Am,Hall,Nr,Was,Weg\n2024-03-15,N,7,BRG,90\n2024-03-16,S,7,BRG,5\n")
    roles = [f"--column={pair}" for pair in ("asset=Hall", "asset=Nr", "code=Was", "downtime=Weg")]
    flags = [*roles, "--where", "Hall=N", "--downtime-unit", "minutes", "--json"]
    call_command("preview", str(tmp_path / "log.csv"), *flags, stdout=(out := StringIO()))
    (record,) = json.loads(out.getvalue())["records"]
    assert (record["asset"], record["code"], record["downtime_hours"]) == ("N-7", "BRG", 1.5)


def history(name, **options):
    return read((REFERENCE / "histories" / name).read_bytes(), **options)


@needs_reference
def test_the_computer_failures_have_their_nodes_their_causes_and_minutes():
    export = history("lanl_failures.csv")
    assert (len(export.orders), len(set(column(export, "asset")))) == (23_739, 3_577)
    assert [(each.code, each.downtime_hours) for each in export.orders[:2]] == [
        ("Graphics Accel Hdwr", 0.1),
        ("Other Software", 0.1),
    ]


@needs_reference
def test_twelve_sheets_of_subway_delays_agree_with_the_extract_of_their_cars():
    book = ("codes.xlsx", (REFERENCE / "histories" / "ttc_codes.xlsx").read_bytes())
    year = history("ttc_2019.xlsx", where=[("Code", "EU*"), ("Vehicle", "5???|6???")], code_book=book)
    extract = history("ttc_equipment_2014_2024.csv", where=[("Date", "2019-*")])
    facts = [Counter((o.asset, o.at, o.code, o.downtime_hours) for o in each.orders) for each in (year, extract)]
    assert facts[0] == facts[1]
    assert "Door Problems - Faulty Equipment" in column(year, "code_label")


@needs_reference
def test_the_other_logs_need_no_option():
    lifts, excavators = history("mta_outages_2018.csv"), history("excavators_cleaned.csv")
    assert (lifts.orders[0].asset, lifts.orders[0].downtime_hours, lifts.orders[1].kind) == ("EL107", 1.5, "inspection")
    assert column(excavators, "code")[:2] == ["BUCKET", "CYLINDER BOOM"]
