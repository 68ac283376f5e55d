import csv
import io
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook
from pytest import approx

from equipment.common.errors import InputError
from surveys.invitations import workbook
from surveys.models import Answer
from surveys.running import lifecycle
from tests.surveys.plant import estimate, expert, gearbox

FILLED = {
    "Chances": {"C2": "1 in 200", "D2": "2%", "E2": 0.7, "F2": "=dry", "C3": 0.01, "D3": "0,03", "E3": "very sure"}
    | {"C4": "Don’t know"},
    "Comparisons": {"E2": "Second", "F2": 3, "E3": "Same", "E4": "Bearing seizes", "F4": "Strongly more"},
}


def filled(data, cells):
    book, file = load_workbook(io.BytesIO(data)), io.BytesIO()
    for sheet, values in cells.items():
        for cell, value in values.items():
            book[sheet][cell] = value
            if isinstance(value, str):
                book[sheet][cell].data_type = "s"
            elif isinstance(value, date):
                book[sheet][cell].number_format = "yyyy-mm-dd"
    book.save(file)
    return file.getvalue()


def test_a_filled_workbook_is_imported_and_marked_so(as_role, designer):
    engineer = as_role("engineer")
    data = filled(engineer.get(reverse("invitation_workbook", args=[designer.pk])).content, FILLED)
    page = engineer.post(designer.get_absolute_url(), {"file": SimpleUploadedFile("a.xlsx", data)}, follow=True)
    assert "6 answers were imported" in page.text and "Imported from a workbook (engineer)" in page.text
    given = list(Answer.objects.order_by("question__number"))
    assert [(each.low, each.high, each.confidence) for each in given[:2]] == [(0.005, 0.02, 0.7), (0.01, 0.03, 0.8)]
    assert (given[0].reason, given[2].unknown) == ("=dry", True)
    assert [each.ratio for each in given[3:]] == approx([1 / 3, 1, 5])


def test_every_faulty_row_is_named_and_nothing_is_saved(designer):
    faults = {
        "Chances": FILLED["Chances"] | {"C2": "soon", "D3": date(2050, 1, 1), "C4": 1, "D4": 5, "E4": 1},
        "Comparisons": FILLED["Comparisons"] | {"F2": 12, "F3": 4},
    }
    with pytest.raises(InputError) as refusal:
        workbook.load(designer, "a.xlsx", filled(workbook.write(designer), faults), None)
    lines = str(refusal.value).splitlines()[1:]
    expected = [
        "Chances, row 2: ",
        "into a date",
        "more than certain",
        "1 to 9",
        "the same, yet",
    ]
    assert len(lines) == len(expected) and all(words in line for words, line in zip(expected, lines, strict=True))
    assert not Answer.objects.exists()


def test_another_experts_workbook_an_empty_one_and_a_stray_file_are_refused(designer, mechanic):
    for data, message in (
        (filled(workbook.write(mechanic), FILLED), "another expert"),
        (workbook.write(designer), "holds no answers"),
        (b"Asset,Date\nA,2024-01-01\n", "holds no answers"),
        (b"%PDF-1.7", "a PDF"),
    ):
        with pytest.raises(InputError, match=message):
            workbook.load(designer, "a.xlsx", data, None)


def test_a_sheet_saved_as_csv_with_semicolons_reads_alike(designer):
    sheet, text = load_workbook(io.BytesIO(filled(workbook.write(designer), FILLED)))["Chances"], io.StringIO()
    csv.writer(text, delimiter=";").writerows(
        [str(cell or "").replace("0.", "0,") for cell in row] for row in sheet.values
    )
    saved, notes = workbook.load(designer, "a.csv", text.getvalue().encode("cp1252"), None)
    assert "text encoding" in notes[-1]
    assert [(each.low, each.confidence) for each in saved] == [(0.005, 0.7), (0.01, 0.8), (None, None)]


def test_outcomes_are_read_as_cases_or_as_percentages(make_type):
    invitation = lifecycle.create(make_type(gearbox()).revision, None, [expert("Fitter")]).invitations.get()
    cells = {"C2": 20, "D2": 80, "C3": 0.1, "D3": 0.2, "E3": 0.7, "D4": "25%", "E4": "75%"}
    saved, _ = workbook.load(invitation, "a.xlsx", filled(workbook.write(invitation), {"Outcomes": cells}), None)
    assert [each.shares for each in saved] == [approx(row) for row in ([0.2, 0.8, 0], [0.1, 0.2, 0.7], [0, 0.25, 0.75])]


def test_a_second_rounds_workbook_shows_the_others_answers_without_names(survey, designer, mechanic):
    estimate(mechanic, "seal", 0.001, 0.002)
    lifecycle.next_round(survey)
    text = str(list(load_workbook(io.BytesIO(workbook.write(designer)))["Chances"].values))
    assert "1 in 1,000 to 1 in 500" in text and "Mechanic" not in text
