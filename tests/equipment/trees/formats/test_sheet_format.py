import io

import pytest
from openpyxl import Workbook, load_workbook

from analysis.methods.analyze import analyze
from equipment.common.errors import InputError
from equipment.trees import Comparison, Event, Quantity, Tree
from equipment.trees.formats.files import write_model
from equipment.trees.formats.sheet_format import template_workbook
from tests.equipment.trees.samples import STATIC, gate, read

CLEAN = """Name,Label,Type,Inputs,K,Probability low,Probability high
T,Top,or,V; a,,,
V,,atleast,a; b; c,2,,
a,Pump,event,,,0.01,0.03
b,,event,,,0.02,0.02
c,,event,,,0.5,0.5
"""
ALIKE = {
    "decimal commas": CLEAN.replace("; ", " ").replace(",", ";").replace(".", ","),
    "tabs, a title and blank rows": "Cooling tree\n\n" + CLEAN.replace(",", "\t").replace("\nb", "\n\nb"),
    "other headers, per cent": """ID,Name,Kind,Children,Min probability (%),Max probability (%)
T,Top,OR gate,"V, a",-,-
V,,2 of 3,a b c,n/a,n/a
a,Pump,Basic event,,1,3
b,,,,2%,2%
c,,,,50,50
""",
    "parents, and ranges in one cell": """Event,Description,Type,Gate,Parent,Probability
T,Top,Top event,OR,,
V,,Intermediate,2oo3,T,
a,Pump,Basic,,T,0.01 to 0.03
a,Pump,Basic,,V,"[0.01, 0.03]"
b,,Basic,,V,2E-02
c,,Basic,,V,50%
""",
    "a row for each input": CLEAN.replace("a; b; c,2,,", "a,2,,\nV,,,b,,,\nV,,,c,,,"),
}


def workbook(rows, merges=()):
    book, file = Workbook(), io.BytesIO()
    book.active.append(["Read me", "first"])
    sheet = book.create_sheet("Tree")
    for row in rows:
        sheet.append(row)
    for cells in merges:
        sheet.merge_cells(cells)
    book.save(file)
    return file.getvalue()


def test_a_row_for_each_node_makes_a_tree():
    events = {"a": Event("Pump", Quantity(0.01, 0.03)), "b": Event("", Quantity(0.02, 0.02))}
    gates = {"T": gate("or", "V a", label="Top"), "V": gate("atleast", "a b c", k=2)}
    assert read("m.csv", CLEAN) == Tree("T", gates, {**events, "c": Event("", Quantity(0.5, 0.5))}, name="m")


@pytest.mark.parametrize("way", ALIKE)
def test_a_sheet_kept_another_way_gives_the_same_tree(way):
    assert read("m.csv", ALIKE[way].encode("utf-16")) == read("m.csv", CLEAN)


def test_a_workbook_may_have_numbers_for_names_merged_cells_and_other_sheets():
    rows = [["Name", "Type", "Inputs", "MTBF (h)"], [1, "and", 11], [None, None, 12], [11, None, None, 500], [12]]
    warnings = []
    tree = read("m.xlsx", workbook(rows, ["A2:A3", "B2:B3"]), warnings)
    assert any("Tree" in warning for warning in warnings)
    assert (tree.gates, tree.events["11"].rate) == ({"1": gate("and", "11 12")}, Quantity.point(0.002))


def test_a_second_sheet_that_could_be_the_model_is_named():
    book, file, warnings = load_workbook(io.BytesIO(template_workbook())), io.BytesIO(), []
    book.copy_worksheet(book["Model"]).title = "Older"
    book.save(file)
    read("m.xlsx", file.getvalue(), warnings)
    assert "The model was read from the sheet Model, and not Older." in warnings


def test_comparisons_may_be_fractions_between_names_with_slashes():
    tree = read("m.csv", "Name,Type,Inputs,Comparisons\nT,or,a/c; b,a/c / b = 1/4\na/c,,,\nb,,,")
    assert tree.gates["T"].comparisons == (Comparison("a/c", "b", 0.25),)


def test_an_event_that_was_left_out_of_every_gate_is_named():
    warnings = []
    read("m.csv", CLEAN.replace("a; b; c", "a; b"), warnings)
    assert warnings == ["These events are no gate's input, and count for nothing: c."]


def test_a_column_of_no_meaning_is_passed_over_with_a_warning():
    warnings = []
    read("m.csv", "Name,Type,Inputs,Rate source\nT,or,a,\na,,,Handbook", warnings)
    assert warnings == ["These columns mean nothing in a model and were passed over: Rate source."]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Asset,Date\nA,2020-01-01", "no column is headed Name"),
        (CLEAN.splitlines()[0], "no gate or event"),
        (CLEAN.replace("Probability low", "Probabilty low"), '"Probability low" is meant'),
        (CLEAN.replace("Probability low", "Rate per km"), '"Rate" is meant, head it so, with any unit in brackets'),
        (CLEAN.replace("Probability high", "Min probability"), "hold the same thing"),
        (CLEAN.replace("0.01", "often"), 'row 4, column Probability low: "often" is not a number'),
        (CLEAN.replace("0.01", ""), "row 4: a: give one number in each of"),
        (CLEAN.replace("0.01", "0,01"), "row 4: the row has 8 cells"),
        (CLEAN.replace("0.01", "0.05"), "a: the probability .* is reversed"),
        (CLEAN.replace("or,V", "maybe,V"), 'row 2: T: the type "maybe" is none of'),
        (CLEAN.replace("or,V", ",V"), "row 2: T: a gate needs a type"),
        (CLEAN.replace("or,V", "event,V"), "row 2: T: its type is event, and Inputs is only for gates"),
        (CLEAN.replace("atleast", "2 of 4"), "row 3: V: its type 2 of 4 does not agree"),
        (CLEAN.replace("b,,event", ",,event"), "row 5, column Type: the row has no name"),
        (CLEAN + "T,,or,b,,,", "row 7, column Inputs: row 2 has this name too"),
        (CLEAN.replace("V; a", "V; z"), "T: its input z is neither"),
        (CLEAN.replace("Probability low", "Low"), '"Probability low" is meant'),
        (CLEAN.replace("Probability low", "Probability low (years)"), "is not understood"),
        ("Name,Type,Parent\nT,or,\na,,Z", "row 3: a: its parent Z has no row"),
        ("Name;Type;Inputs;MTBF\nT;or;a;\na;;;1.500", "row 3, column MTBF: .* nothing in the file settles which"),
    ],
    ids=lambda text: text[-25:],
)
def test_a_refusal_names_the_row_the_column_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^m.csv: [^:]*{cause}"):
        read("m.csv", text)


def test_the_template_is_a_model_that_can_be_analysed_as_it_is():
    warnings = []
    low, high = analyze(read("m.xlsx", template_workbook(), warnings), ["probability"])["top"]["probability"]
    assert 0.001 < low < high < 0.01
    assert warnings == []


def test_users_text_never_becomes_a_formula():
    sheet = load_workbook(io.BytesIO(write_model(STATIC, "m.xlsx", [])))["Model"]
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=No cooling"] == ["s"]
    assert b",'=No cooling," in write_model(STATIC, "m.csv", [])


def test_text_that_a_sheet_changes_is_warned_of():
    warnings = []
    write_model(STATIC, "m.csv", warnings)
    assert warnings == []
    write_model(Tree("a", events={"a": Event(keywords=("x; y",)), "b": Event(" padded")}), "m.csv", warnings)
    assert "cannot hold the text of a and b exactly" in warnings[0]
