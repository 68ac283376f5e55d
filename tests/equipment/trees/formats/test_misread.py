"""Files that mean something other than they seem to. A column, unit or attribute is used, or refused by name."""

import io
import json
import math

import pytest
from openpyxl import Workbook
from pytest import approx

from analysis.methods.analyze import analyze
from equipment.common.errors import InputError
from equipment.trees import Event, Quantity
from tests.equipment.trees.samples import gate, read
from tests.reference import REFERENCE, needs_reference

YEAR = 8760


def top(tree):
    return analyze(tree, ["probability"])["top"]["probability"][0]


def event(header, cells, warnings=None):
    return read(
        "m.csv", f"Name,Type,Inputs,{header}\nT,or,a{',' * (header.count(',') + 1)}\na,,,{cells}\n", warnings
    ).events["a"]


def book(**sheets):
    workbook, file = Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for title, text in sheets.items():
        sheet = workbook.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    workbook.save(file)
    return file.getvalue()


@needs_reference
@pytest.mark.parametrize(
    ("name", "hours", "expected", "warned"),
    [
        ("priority-with-probability.json", None, 0, "from the start"),
        ("vote-2oo2.csv", None, 0.0199, "IEC 61508"),
        ("unit-column.csv", YEAR, 0.002379, ""),
        ("inhibit.csv", None, 0.05, ""),
        ("branch-columns.csv", None, 0.28, ""),
        ("with-event-tree.xml", None, 0.28, "passed over"),
        ("storm.json", 100, 0.259182, ""),
        ("mttr.csv", YEAR, 0.99969, "nothing is repaired"),
        ("repair.dft", YEAR, 0.99969, "nothing is repaired"),
        ("proof-test.xml", YEAR, 0.1607, ""),
    ],
)
def test_the_files_that_were_once_misread(name, hours, expected, warned):
    warnings = []
    tree = read(name, (REFERENCE / "misread" / name).read_bytes(), warnings, mission_time=hours)
    result = analyze(tree, ["probability"])
    said = " ".join(warnings + result["warnings"])
    assert result["top"]["probability"] == approx([expected] * 2, rel=2e-4)
    assert warned in said and bool(said) == bool(warned)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ID,Type,Inputs,MTBF,Unit\nT,AND,A;B,,\nA,Basic,,20,years\nB,Basic,,20,years", (1 - math.exp(-1 / 20)) ** 2),
        ("Name,Type,Inputs,Probability\nT,2oo2,A;B,\nA,,,0.01\nB,,,0.01", 0.0199),
        (
            "Name,Type,Inputs,Rate,MTTR\n,,,FIT,[days]\nT,2oo2 voting,A;B,9,1\nA,,,100,1\nB,,,200,1",
            1 - math.exp(-300e-9 * YEAR),
        ),
        ("Name,Type,Inputs,Probability\nT,and,A;H,\nA,,,0.1\nH,house,,1", 0.1),
        ("Name,Type,Inputs,Probability\nT,1oo2,A;B,\nA,,,0.01\nB,,,0.01", 0.0001),
        ("Name,Type,Inputs,Probability\nT,2 of 2,A;B,\nA,,,0.01\nB,,,0.01", 0.0001),
        ("Name,Type,K,Inputs,Probability\nT,vote,1oo2,A;B,\nA,,,,0.01\nB,,,,0.01", 0.0001),
        ("Name,Type,K,Inputs,Probability\nT,MooN,2,A;B,\nA,,,,0.01\nB,,,,0.01", 0.0199),
        ("ID,Type,Parent,Probability\nT,INHIBIT,,\nA,Basic,T,0.1\nC,Conditioning,T,0.5", 0.05),
        ("ID,Type,Inputs,Condition,Probability\nT,Inhibit gate,A,C,\nA,Undeveloped,,,0.1\nC,,,,0.5", 0.05),
        ("Name,Type,Branch 1,Branch 2,Probability\nT,or,A,B,\nA,basic,,,0.1\nB,basic,,,0.2", 0.28),
        ("Name,Type,Input,Input,Probability\nT,or,A,B,\nA,,,,0.1\nB,,,,0.2", 0.28),
        ("Name,Type,Probability,Inputs,,\nT,or,,A,B,\nA,,0.1,,,\nB,,0.2,,,", 0.28),
        ("Name,Type,Inputs,Probability\nT,or,A;B,0.3\nA,,,0.1\nB,,,0.2", 0.28),
        ("Name,Type,Inputs,P\nT,or,A;X,\nX,Transfer in,G,\nG,and,B;C,\nA,,,0.1\nB,,,0.4\nC,,,0.5", 0.28),
        ("Name,Type,Parent,P\nT,or,,\nA,,T,0.1\nG,transfer,T,\nG,and,,\nB,,G,0.4\nC,,G,0.5", 0.28),
        ("Name,Type,Parent,P\nT,or,,\nA,,T,0.1\nG,transfer,T,0.2", 0.28),
    ],
)
def test_a_sheet_as_people_keep_it_gives_the_right_answer(text, expected):
    assert top(read("m.csv", text, mission_time=YEAR)) == approx(expected)


@pytest.mark.parametrize(
    ("vote", "k", "said"),
    [
        ("1oo3", 3, "1 of the 3 must work"),
        ("1 of 3", 1, "write 1oo3 if 1 must work"),
        ("2oo3", 2, ""),
        ("3oo3:F", 3, "3 fail"),
    ],
)
def test_the_reading_of_a_vote_is_said_where_the_other_would_differ(vote, k, said):
    warnings = []
    assert read("m.csv", f"Name,Type,Inputs\nT,{vote},a;b;c\na,,\nb,,\nc,,", warnings).gates["T"].k == k
    assert len(warnings) == bool(said) and said in "".join(warnings)


def test_a_value_on_a_gates_row_is_named():
    warnings = []
    read("m.csv", "Name,Type,Inputs,Rate\nT,or,a,0.3\na,,,0.1", warnings)
    assert "not used for T" in warnings[0]


def test_numbered_inputs_keep_their_order_wherever_their_columns_stand():
    assert read("m.csv", "Name,Type,Input 2,Input 1\nT,pand,b,a\na,,,\nb,,,").gates["T"] == gate("pand", "a b")


@pytest.mark.parametrize(
    ("header", "cells", "rate"),
    [
        ("Rate per year", "2", 2 / YEAR),
        ("Failure rate (1/yr)", "2", 2 / YEAR),
        ("Annual failure rate", "2", 2 / YEAR),
        ("Failures per year", "2", 2 / YEAR),
        ("Frequency [/a]", "2", 2 / YEAR),
        ("λ (FIT)", "150", 150e-9),
        ("FIT", "150", 150e-9),
        ("rate_fit", "150", 150e-9),
        ("Rate (per 10^6 h)", "3", 3e-6),
        ("λ (×10⁻⁶/h)", "3", 3e-6),
        ("Lambda (1E-6 h-1)", "3", 3e-6),
        ("Failures per million hours", "3", 3e-6),
        ("Rate (%/1000 h)", "3", 3e-5),
        ("Rate (1/h)", "3e-6", 3e-6),
        ("MTBF (days)", "10", 1 / 240),
        ("MTTF years", "2", 0.5 / YEAR),
        ("MTBF", "18 months", 1 / 1.5 / YEAR),
        ("Rate", "150 FIT", 150e-9),
        ("Rate", "once every 2 years", 0.5 / YEAR),
        ("Probability", "once every 2 years", 0.5 / YEAR),
        ("Rate,Units", "3,FPMH", 3e-6),
        ("Rate,Unit", "2,years", 2 / YEAR),
        ("Rate,Unit,MTTR", "2,per year,8", 2 / YEAR),
        ("Value,Unit", "2,/yr", 2 / YEAR),
        ("MTBF,MTBF unit,MTTR", "2,weeks,8", 1 / 336),
        ("MTBF,Unit,MTTR,Unit", "2,weeks,8,h", 1 / 336),
        ("MTBF (years),Rate", "2,5.71e-5", 5.71e-5),
        ("Rate,Quantity,Beta,Distribution,Page", "1e-5,1,0,Exponential,7", 1e-5),
        ("Rate,Last test,Review", "1e-5,2024-01-02,monthly", 1e-5),
    ],
)
def test_a_unit_is_applied_from_a_header_a_column_or_a_cell(header, cells, rate):
    found = event(header, cells)
    assert found.rate.low == approx(rate)
    assert found.repair_hours in (None, Quantity.point(8))


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("MTTR", "8", Event(repair_hours=Quantity.point(8))),
        ("MTTR (min)", "90", Event(repair_hours=Quantity.point(1.5))),
        ("MTTR min,MTTR max", "4,8", Event(repair_hours=Quantity(4, 8))),
        ("Repair time", "1:30", Event(repair_hours=Quantity.point(1.5))),
        ("Repair rate", "0.125", Event(repair_hours=Quantity.point(8))),
        ("Proof test interval (months)", "6", Event(hidden=True, inspect_every=YEAR / 2)),
        ("Inspection interval", "weekly", Event(inspect_every=168)),
        ("P-F interval", "2 to 6 weeks", Event(warning_hours=Quantity(336, 1008))),
        ("MTTR,Inspect every,Time unit", "1,7,days", Event(repair_hours=Quantity.point(24), inspect_every=168)),
        (
            "Failure cost (k€),Planned cost",
            "1.5,€ 400",
            Event(failure_cost=Quantity.point(1500), planned_cost=Quantity.point(400)),
        ),
        ("Probability ‰", "2", Event(probability=Quantity.point(0.002))),
        ("Probability,Unit", "0.1,Boiler 2", Event(probability=Quantity.point(0.1))),
    ],
)
def test_repairs_tests_and_costs_are_read_under_their_usual_headers(header, cells, expected):
    assert event(header, cells) == expected


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("MTBF,Unit", "20,cycles", 'column Unit: "cycles" is no unit'),
        ("MTBF,Unit", "20,FIT", '"FIT" does not fit the number under MTBF'),
        ("MTBF (h),Unit", "20,years", '"years" does not fit'),
        ("MTBF,MTTR,Unit", "20,8,years", "could be the unit of MTBF or of MTTR"),
        ("MTBF,Basis", "20,years", '"Basis" is not understood. If "Unit" is meant'),
        ("MTBF (km)", "20", r'"MTBF \(km\)" is not understood'),
        ("MTBF", "years", "not a number"),
        ("MTBF", "20 m", "minutes or months"),
        ("MTBF,Rate", "100,0.5", "the two disagree"),
        ("Rate", "5 years", "is a time, and Rate is a rate"),
        ("Rate x 10^6", "5", "is not understood"),
        ("Lambda D", "5e-6", '"Lambda D" is not understood'),
        ("Frequency", "2", "needs a unit"),
        ("Value", "0.1", "needs a unit"),
        ("Probability per year", "0.1", "is not understood"),
        ("Rate,Qty", "1e-5,4", '"Qty" could change the answer'),
        ("Rate,Beta factor", "1e-5,10%", '"Beta factor" could change the answer'),
        ("Rate,DC", "1e-5,0.9", '"DC" could change the answer'),
        ("Rate,Duty cycle", "1e-5,0.5", '"Duty cycle" could change the answer'),
        ("Rate,Exposure time", "1e-5,2 h", '"Exposure time" could change the answer'),
        ("Rate,Standby", "1e-5,cold", '"Standby" could change the answer'),
        ("Rate,Hours per day", "1e-5,8", '"Hours per day" is not understood'),
        ("Rate,Negated", "1e-5,yes", '"Negated" could change the answer'),
        ("Rate,Distribution", "1e-5,Lognormal", '"Distribution" is not understood'),
        ("Failure cost,Task cost", "$5,€5", "one currency"),
    ],
)
def test_what_could_change_the_answer_and_cannot_be_used_is_refused_by_name(header, cells, cause):
    with pytest.raises(InputError, match=cause):
        event(header, cells)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Type,Inputs,P\nT,inhibit,a,0.5\na,,,0.1", "needs its condition as a second input"),
        ("Name,Type,Parent,P\nT,or,,\na,,T,0.1\nc,conditioning,T,0.5", "c is a conditioning event"),
        ("Name,Type,Parent\nT,or,\nG,transfer,T", "G: it is a transfer, and no row defines its branch"),
        ("Name,Type,Inputs\nT,3oo2,a;b\na,,\nb,,", "3oo2 does not agree"),
    ],
)
def test_a_structure_that_is_not_whole_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read("m.csv", text)


GATES, EVENTS = "Gate,Type,Inputs\nT,or,A;G\nG,and,B;C", "Event,Description,Probability\nA,a,0.1\nB,b,0.4\nC,c,0.5"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Gates": GATES, "Events": EVENTS},
        {
            "Notes": "Written by,Date\nEngineering,today",
            "Events": EVENTS,
            "Gates": GATES,
            "Old": EVENTS.replace(".1", ".9"),
        },
        {
            "Main": "ID,Type,Parent,P\nT,or,,\nA,,T,0.1\nG,transfer,T,",
            "G": "ID,Type,Parent,P\nG,and,,\nB,,G,0.4\nC,,G,0.5",
        },
    ],
)
def test_a_model_may_stand_on_several_sheets(sheets):
    warnings = []
    assert top(read("m.xlsx", book(**sheets), warnings)) == approx(0.28)
    assert "read from the sheets" in warnings[0] and ("Old" in sheets) == ("Notes and Old" in warnings[0])


def test_a_refusal_on_one_of_several_sheets_names_it():
    with pytest.raises(InputError, match="sheet Events, row 3, column Probability"):
        read("m.xlsx", book(Gates=GATES, Events=EVENTS.replace("0.4", "often")))


def storm(first=None, **top_data):
    nodes = [
        {"id": "0", "name": "T", "type": "or", "children": ["1", "2"], **top_data},
        {"id": "1", "name": "A", "type": "be", "rate": "0.001", "dorm": "1", **(first or {})},
        {"id": "2", "name": "B", "type": "be_exp", "rate": 0.002, "dorm": "1", "repair": "0", "transient": False},
    ]
    return json.dumps({"toplevel": "0", "parameters": {}, "nodes": [{"data": n, "position": {"x": 1}} for n in nodes]})


def test_storms_json_is_read():
    assert top(read("m.json", storm(), mission_time=100)) == approx(0.259182, abs=1e-6)
    assert read("m.json", storm({"name": "B"}, type="vot", voting=2)).gates["T"] == gate("atleast", "B_1 B_2", k=2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (storm({"transient": True}), "A: its transient"),
        (storm({"distribution": "erlang", "phases": 3}), "A: its phases"),
        (storm({"distribution": "lognormal"}), "A: the distribution lognormal"),
        (storm({"rate": "x"}), "A: its rate must be a number"),
        (storm(type="pand", inclusive=False), "T: its inclusive"),
        ('{"top": "a", "events": {"a": {"rate": 0.1, "unit": "per year"}}}', '"unit" is not a known key'),
        (storm(children=["9"]), "T: its child 9"),
        ('{"top": "a", "events": {"a": {"rate": 0.1, "MTTR": 8}}}', 'did you mean "repair_hours"'),
    ],
)
def test_a_json_key_that_could_change_the_answer_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read("m.json", text)


def test_galileo_attributes_are_accepted_only_at_their_neutral_values():
    text = 'toplevel "a"; "a" lambda=0.001 cov=1 res=0 repl=1 phases=1 interval=0 repair=0 prob=1;'
    assert read("m.dft", text).events["a"] == Event(rate=Quantity.point(0.001))
    for old, new in ("cov=1", "cov=0.9"), ("res=0", "res=0.1"), ("phases=1", "phases=3"), ("interval=0", "interval=2"):
        with pytest.raises(InputError, match=f"attribute {new.split('=')[0]} of a is not supported at"):
            read("m.dft", text.replace(old, new))


@pytest.mark.parametrize(
    ("name", "content", "tool"),
    [
        ("plant.caf", b"\0\1", "CAFTA"),
        ("plant.FTL", b"x", "SAPHIRE"),
        ("plant.csv", b"*Saphire 8.2.3\n", "SAPHIRE"),
        ("plant.xml", b'<?xml version="1.0"?>\n<mxfile host="x"/>', "draw.io"),
        ("plant.drawio", b"<mxfile/>", "draw.io"),
    ],
)
def test_a_format_that_is_not_read_is_named_with_what_to_export(name, content, tool):
    with pytest.raises(InputError, match=f"{tool}, whose format Weaklink does not read.*sheet"):
        read(name, content)


@pytest.mark.parametrize(("cell", "hours", "is_warned"), [("30", 30, True), ("30 years", 30 * YEAR, False)])
def test_a_bare_number_among_cells_with_units_is_warned_of(cell, hours, is_warned):
    warnings = []
    tree = read("m.csv", f"Name,Type,Inputs,MTBF\nT,or,a b,\na,,,20 years\nb,,,{cell}\n", warnings)
    assert tree.events["b"].rate.low == approx(1 / hours)
    assert any("only some cells name a unit" in each for each in warnings) == is_warned
