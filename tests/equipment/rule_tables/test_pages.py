import io
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from equipment.trees import Gate, GateType, Tree
from equipment.trees.rules import rows_of
from equipment.types.drafts import open_draft, save_draft
from tests.fuzzy_trees import graded, table, worst_of

HEADER = "If Oil;If =Filter <b>;Then working;Then partly failed;Then failed\n"


class Pages:
    def __init__(self, client, type):
        self.client, self.type = client, type

    def url(self, route="rule_table"):
        return reverse(route, args=[self.type.pk, "gate/1"])

    def rows(self):
        return rows_of(open_draft(self.type, None).tree.gates["T"])

    def form(self):
        context = self.client.get(self.url()).context
        lines = {line.field: line.texts for line in context["asked"] + context["grid"]}
        return {"fingerprint": context["table"].fingerprint, **lines}

    def save(self, changes, form=None):
        return self.client.post(self.url(), (form or self.form()) | changes, follow=True).text

    def upload(self, data, name="rules.xlsx"):
        return self.client.post(
            self.url("rule_table_upload"), {"file": SimpleUploadedFile(name, data)}, follow=True
        ).text


@pytest.fixture
def pages(make_type, as_role):
    events = {"a": graded(0.1, 0.1, "Oil"), "b": graded(0.1, 0.1, "=Filter <b>")}
    gate = replace(table("ab", worst_of, label="Pressure low"), id="gate/1")
    return Pages(as_role("engineer"), make_type(Tree("T", {"T": gate}, events)))


def test_sentences_generate_the_rest_in_the_draft_alone(pages):
    assert pages.url() in pages.client.get(reverse("rule_tables", args=[pages.type.pk])).text
    text = pages.save({"row_0.5_0": ["0,5", "40%", ".1"], "row_0_0.5": ["0.3", "0.7", ""]})
    assert "“=Filter &lt;b&gt;” is partly failed" in text and "Publish the draft" in text
    assert pages.rows()[0.5, 0.5] == (0.15, 0.75, 0.1)
    assert rows_of(pages.type.revision.tree.gates["T"])[0.5, 0.5] == (0, 1, 0)


def test_an_overruled_row_stays_until_it_is_emptied(pages):
    assert "a worse input gives a better outcome" in pages.save({"row_0.5_0.5": ["0.9", "0.1", "0"]})
    pages.save({"row_0.5_0": ["0", "0.5", "0.5"]})
    assert pages.rows()[0.5, 0.5] == (0.9, 0.1, 0)
    assert [line.given for line in pages.client.get(pages.url() + "?show=overruled").context["grid"]] == [(0.5, 0.5)]
    pages.save({"row_0.5_0.5": ["", "", ""]})
    assert pages.rows()[0.5, 0.5] == (0, 0.5, 0.5)


def test_a_bad_row_is_named_and_what_was_typed_is_kept(pages):
    before = pages.rows()
    text = pages.save({"row_1_0.5": ["0.123", "0.3", "0.3"], "row_0_1": ["x", "0", "1"], "row_1_0": ["", "", ""]})
    assert "The row for [1, 0.5] must sum to 1, and sums to 0.723." in text and 'value="0.123"' in text
    assert "which is not a number" in text and "The row for [1, 0] needs its probabilities" in text
    assert pages.rows() == before


def test_only_a_change_to_the_same_table_is_a_conflict(pages):
    form, draft = pages.form(), open_draft(pages.type, None)
    save_draft(draft, replace(draft.tree, note="Elsewhere"), draft.version, None)
    assert "Saved in the draft" in pages.save({"row_0.5_0": ["0.5", "0.5", "0"]}, form)
    assert "Someone changed this table" in pages.save({"row_0.5_0": ["1", "0", "0"]}, form)
    assert pages.rows()[0.5, 0] == (0.5, 0.5, 0) and open_draft(pages.type, None).tree.note == "Elsewhere"


def test_a_workbook_goes_out_and_comes_back_with_its_changes(pages):
    data = pages.client.get(pages.url("rule_table_workbook")).content
    assert "No row has changed" in pages.upload(data)
    book = load_workbook(io.BytesIO(data))
    for address, value in {"C5": 0.5, "D5": 0.25, "E5": "25%", "C6": None, "D6": None, "E6": None}.items():
        book["Rules"][address] = value
    book.save(file := io.BytesIO())
    assert "Rows changed: 2" in pages.upload(file.getvalue())
    assert (pages.rows()[0.5, 0], pages.rows()[0.5, 0.5]) == ((0.5, 0.25, 0.25), (0, 0.75, 0.25))


def test_a_sheet_with_bad_rows_names_each_and_changes_nothing(pages):
    before = pages.rows()
    body = "0;0;1;0;0\nworking;Partly failed;0,2;0,8;0\n0;1;0;0,5;0,4\n0;0;1;0;0\n0,7;0;1;0;0\n"
    text = pages.upload((HEADER + body).encode("cp1252"), "rules.csv")
    for message in (
        "Row 4, for [0, 1], must sum to 1",
        "Row 5, for [0, 0], repeats row 2",
        "Row 6 gives Oil the degree",
        "The row for [1, 1] is missing",
    ):
        assert message in text
    assert "[0, 0.5]" not in text.split("<form")[0]
    assert "It has no column" in pages.upload(b"Asset,Date\nA,2020-01-01\n", "orders.csv")
    assert "alert-danger" in pages.upload(b"%PDF-1.4")
    assert pages.rows() == before


def test_a_gate_with_no_inputs_yet_says_so(pages):
    draft = open_draft(pages.type, None)
    save_draft(draft, replace(draft.tree, gates={"T": Gate(GateType.TS, (), id="gate/1")}), draft.version, None)
    assert "needs its inputs" in pages.client.get(pages.url(), follow=True).text
