import json
import re
from collections import Counter
from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.equipment.sheets.samples import CSV, HEADER, LEAK, places, read, records, xlsx
from tests.reference import REFERENCE, needs_reference

ALL = ("asset", "description", "cost", "order_number", "order_type", "downtime_hours")


def test_sap_notifications_are_recognised():
    entries = read(
        "Notification,Notifictn type,Notif.date,Notif. time,Description,FunctLocation,Equipment,Breakdown,"
        "Malfunct. start,StrtMalfn (T),Malfunct.end,Malfunction end,Breakdown dur.,Unit,Order,Completn date,"
        "System status,User status,Priority,Catalog profile\n"
        "0010,M2,16/03/2024,08:00:00,Leak,P-1,000123,X,15/03/2024,24:00:00,16/03/2024,01:00:00,90,MIN,0040,,NOCO,,1,\n"
        "0011,M1,03/04/2024,09:30:00,Noise,P-2,,,,00:00:00,,00:00:00,0.00,H,,,OSNO,,2,\n"
        "0012,M1,04/04/2024,09:30:00,Twice,P-2,,,,00:00:00,,00:00:00,0.00,H,,,DLFL NOCO,,2,\n"
    )
    assert records(entries, ALL) == [
        ("2024-03-15T23:59:59", "000123", "Leak", None, "0010", "M2", 1.5),
        ("2024-04-03T09:30:00", "P-2", "Noise", None, "0011", "M1", 0),
    ]
    assert places(entries) == [(4, "System status")]


def test_sap_orders_are_recognised():
    entries = read(
        "Order;Order Type;Notification;Description;Equipment;Functional Loc.;Bas. start date;Basic fin. date;"
        "Actual start;Actual Finish;Created On;System status;MaintActivType;TotalPlnndCosts;Total act.costs\n"
        "0040;PM01;0010;Leak;000123;P-1;01.03.2024;20.03.2024;02.03.2024;03.03.2024;01.02.2024;CNF  TECO;1;9;123,00-\n"
        "0041;PM02;;Pump;;P-2;05.04.2024;06.04.2024;00.00.0000;;01.02.2024;TECO;2;9,00;1.234,56\n"
    )
    assert records(entries, ALL) == [
        ("2024-03-02", "000123", "Leak", -123, "0040", "PM01", None),
        ("2024-04-05", "P-2", "Pump", 1234.56, "0041", "PM02", None),
    ]


@pytest.mark.parametrize(
    "header",
    [
        "WONUM,SITEID,ASSETNUM,LOCATION,DESCRIPTION,STATUS,WORKTYPE,WOPRIORITY,REPORTDATE,SCHEDSTART,ACTLABCOST",
        "Work Order,Site,Asset,Location,Description,Status,Work Type,Priority,Scheduled Start,Planner,Actual Cost",
        "ID,Team,Asset Name,Location Name,Title,Status,Category,Priority,Completed On,Due Date,Total Cost (USD)",
        "strCode,x,strAssets,y,strDescription,z,intMaintenanceTypeID,intPriorityID,dtmDateCreated,w,Cost",
        "WO #,Plant,Equip. Ref,Area,Job Notes,State,Type,Rank,Raised Date,Cost Centre,Job Cost",
    ],
)
def test_the_columns_of_other_systems_are_recognised(header):
    entries = read(header + "\n1001,BED,11430,BR430,Leak,COMP,CM,2,2024-03-15,2024-03-20,12.5\n")
    assert records(entries, ALL) == [("2024-03-15", "11430", "Leak", 12.5, "1001", "CM", None)]


def test_a_date_column_whose_cells_are_empty_falls_back_on_a_planned_date():
    entries = read("ASSETNUM,SCHEDSTART,ACTSTART\nA,2024-03-01,2024-03-02\nB,2024-03-05,\n")
    assert records(entries, ()) == [("2024-03-02",), ("2024-03-05",)]


def test_a_count_of_rows_is_not_taken_for_an_order_number():
    assert read("ID,Date\n1,2024-03-15\n2,2024-03-16\n").columns == ["", "date"]


def test_a_file_with_no_header_loses_no_row():
    assert len(records(read("2024-03-15,A,Failure,1\n2024-03-16,A,Oil leak on boom,2\n"))) == 2


def test_two_descriptions_both_survive():
    entries = read("\ufeffEquipment,Description,Date,Description\n000123,Leak,2024-03-15,Feed pump\n")
    assert records(entries) == [("2024-03-15", "000123", "Leak / Feed pump", None)]


def test_every_problem_has_its_row_column_and_cause():
    entries = read(CSV + "soon,A,x,1\n,A,x,1\n2024-05-01,A,x,lots\n2024-05-01,1.00012E+11,x,1\n2024-05-01,A,x,#REF!\n")
    assert list(map(str, entries.problems)) == [
        'row 4, column Date: "soon" is not a date',
        "row 5, column Date: the date is missing",
        'row 6, column Cost: "lots" is not a number, so the order has no cost',
        'row 7, column Asset: "1.00012E+11" is a long number that a spreadsheet has rounded. Export it as text',
        "row 8, column Cost: the cell holds the spreadsheet error #REF!, so it was read as empty",
    ]
    assert len(entries.usable()) == 4


def test_a_bad_first_row_is_not_taken_for_part_of_the_header():
    entries = read("Date,Asset,Description,Cost,\nunknown,A,Leak,n/a,check\n2024-03-15,A,Pin,1,\n")
    assert places(entries) == [(2, "Date")]


def test_error_cells_and_formulas_with_no_result_are_not_silently_empty():
    entries = read(xlsx([HEADER, [date(2024, 3, 15), 1001, "a", "=1+1"], [date(2024, 3, 16), 1001, "b", "#DIV/0!"]]))
    assert [problem.message.split(",")[0][:30] for problem in entries.problems] == [
        "the formula was saved without ",
        "the cell holds the spreadsheet",
    ]
    assert records(entries)[0] == ("2024-03-15", "1001", "a", None)


def test_a_cost_merged_over_two_rows_counts_once():
    entries = read(xlsx(change=lambda sheet: sheet.merge_cells("D2:D3")))
    assert entries.values["cost"] == [1234.5, None]


def test_another_column_settles_dates_and_numbers():
    entries = read("Date;Cost;Printed;Weight\n03/04/2024;1.234;15/04/2024;2,5\n")
    assert records(entries, ["cost"]) == [("2024-04-03", 1234)]


def test_a_code_with_a_point_does_not_settle_the_decimal_mark_of_a_file_with_semicolons():
    assert list(read("Date;Asset;Cost\n2024-03-15;10.20;1.234\n").questions) == ["decimal"]


@pytest.mark.parametrize(("name", "hours"), [("Downtime (days)", 48), ("DowntimeMinutes", 2 / 60), ("Downtime(s)", 2)])
def test_a_unit_in_the_header_is_converted_to_hours(name, hours):
    assert read(f"Date,{name}\n2024-03-15,2\n2024-03-16,3 h\n").values["downtime_hours"] == [hours, 3]


def test_mixed_currencies_are_pointed_out():
    assert "$ and €" in str(read("Date,Cost\n2024-03-15,$5\n2024-03-16,€5\n").warnings[0])


@pytest.fixture
def preview(tmp_path):
    def run(data, *flags):
        (path := tmp_path / "orders.csv").write_bytes(data.encode() if isinstance(data, str) else data)
        call_command("preview", str(path), *flags, stdout=(out := StringIO()), stderr=StringIO())
        return json.loads(out.getvalue()) if "--json" in flags else out.getvalue()

    return run


def test_preview_prints_records_and_drops_no_repeat(preview):
    document = preview(CSV + "2024-05-01,,,\n" * 2, "--json")
    found = [[record[key] for key in ("asset", "date", "description", "cost")] for record in document["records"]]
    assert found[0] == ["000123", "2024-03-15", LEAK, 1234.5]
    assert (found[2:], document["problems"]) == ([[None, "2024-05-01", None, None]] * 2, [])
    assert "4 of 4 rows" in preview(CSV + "2024-05-01,,,\n" * 2)


def test_preview_names_an_ambiguous_date_and_takes_an_answer(preview):
    data = "Date,Asset\n03/04/2025,A\n"
    document = preview(data, "--json")
    (problem,) = document["problems"]
    assert (document["records"], problem["row"]) == ([], 2)
    assert "day-first" in problem["message"]
    assert "month-first" in problem["message"]
    assert preview(data, "--json", "--date-order", "day-first")["records"][0]["date"] == "2025-04-03"


def test_preview_says_when_another_sheet_has_records_too(preview):
    data = xlsx(change=lambda sheet: sheet.parent.copy_worksheet(sheet))
    assert "Sheet Copy" in preview(data, "--json")["problems"][0]["message"]
    assert preview(data, "--json", "--sheet", "Sheet Copy")["problems"] == []


def test_preview_refuses_a_sheet_with_no_dates(preview):
    with pytest.raises(CommandError, match=r"orders\.csv: .*no column holds dates") as refusal:
        preview("Asset,Cost\nA,1\n")
    assert refusal.value.returncode == 2


def field_file(name):
    facts = json.loads((REFERENCE / "field" / "expected.json").read_text())["work_orders"][name]
    entries = read((REFERENCE / "field" / name).read_bytes())
    days = [record[0] for record in records(entries)]
    assert (len(days), min(days), max(days), entries.problems) == (facts["rows"], facts["first"], facts["last"], [])
    return facts, entries


@needs_reference
def test_the_excavator_orders_give_the_known_facts():
    facts, entries = field_file("Excavator_2015_Raw_ForPDL.csv")
    values, warn = entries.values, facts["warn"]
    assert Counter(values["order_type"]) == facts["per_type"]
    for tag, about in facts["per_asset"].items():
        costs = [cost for asset, cost in zip(values["asset"], values["cost"], strict=True) if asset == tag]
        assert (len(costs), f"{sum(costs):.2f}") == (about["rows"], about["cost"])
    assert values["cost"].count(0) == facts["zero_cost_count"]
    assert len(entries.repeats(entries.usable())) == warn["exact_repeat_count"]
    assert [row for row, text in enumerate(values["description"], 2) if '"' in text] == warn["backslash_escaped_quotes"]
    assert values["description"][4187 - 2] == warn["isolated_last_date_values"][1][2]
    warned = [[int(row) for row in re.findall(r"\d+", str(warning))] for warning in entries.warnings]
    assert warned == [[], warn["negative_cost"], warn["text_says_not_required"], warn["isolated_last_date"]]


@needs_reference
def test_the_pump_and_cylinder_orders_give_the_known_facts():
    facts, entries = field_file("W1-2_pump_mwos.csv")
    assert sum(entries.values["cost"]) == facts["labour"] + facts["material"]
    assert Counter(entries.values["order_type"]) == facts["per_type"]
    facts, entries = field_file("Cylinders_1Exc.csv")
    days = entries.values["date"]
    assert [(days[index + 1] - days[index]).days for index in range(6)] == facts["gaps_days"]
    assert sum(entries.values["cost"]) == facts["total_cost"]


def test_an_equipments_own_description_stays_out_of_its_orders_texts():
    names = ["Seal water pump", "Fuel pump"]
    rows = "".join(f"2024-03-15,Noise {n},P{n % 2},{names[n % 2]}\n" for n in range(12))
    entries = read("Date,Description,Equipment,Description\n" + rows)
    assert entries.values["description"] == [f"Noise {n}" for n in range(12)]


@pytest.mark.parametrize("header", ["Export date,Job date", "Install date,Repair date", "Stand,Am"])
def test_the_date_of_the_export_or_the_installation_is_not_taken_for_that_of_the_work(header):
    entries = read(f"{header},Asset,Cost\n2025-01-01,2024-03-15,A,1\n2025-01-01,2024-04-15,A,2\n")
    assert records(entries, ()) == [("2024-03-15",), ("2024-04-15",)]


@pytest.mark.parametrize("never", ["31.12.9999", "1900-01-01", "1970-01-01 00:00:00", "1/1/1900 12:00:00 AM"])
def test_a_placeholder_for_no_date_gives_way_to_the_next_date(never):
    entries = read(f"Malfunct. start,Created on,Asset\n{never},2024-03-15,A\n")
    assert records(entries, ()) == [("2024-03-15",)]
    assert "stands for no date" in str(entries.warnings[0])


def test_two_digit_years_that_seem_to_lead_are_asked_about():
    entries = read("Date,Asset\n24/03/15,A\n24/04/01,A\n24/11/28,A\n")
    assert entries.usable() == []
    assert "15 March 2024 read year-first" in entries.questions["date_order"].message


def test_tags_lose_the_marks_that_other_programs_gave_them():
    entries = read("Date,Asset,Order\n2024-03-15,'000123,4001.0\n2024-03-16,1.0,4002.0\n")
    assert records(entries, ("asset", "order_number")) == [
        ("2024-03-15", "000123", "4001"),
        ("2024-03-16", "1.0", "4002"),
    ]


def test_a_downtime_may_be_spelt_in_several_units():
    entries = read("Date,Downtime (min)\n2024-03-15,1h 30m\n2024-03-15,2 days 3 hours\n2024-03-15,30\n")
    assert entries.values["downtime_hours"] == [1.5, 51, 0.5]


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        ("Date,Cost\n13/04/2025,1\n04/14/2025,1\n", ["both day-first and month-first"]),
        ("Date,Cost (k$)\n2024-03-15,1.5\n", ["in thousands"]),
        ("Asset,Date,Cost\nP1,2024-03-15,1\nP1 Total,,1\n", ["totals"]),
        ("Date,Cost\n2024-03-15,EUR 1\n2024-03-15,2 €\n", []),
    ],
)
def test_what_may_mislead_is_pointed_out_and_nothing_else(text, warnings):
    entries = read(text)
    assert (entries.problems, len(entries.warnings)) == ([], len(warnings))
    assert all(words in str(warning) for words, warning in zip(warnings, entries.warnings, strict=True))
