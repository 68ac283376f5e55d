import io
import math
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import openpyxl
import pytest

from equipment.sheets.writing import BarChart, Sheet, write_csv, write_workbook


def reopened(*sheets):
    return openpyxl.load_workbook(io.BytesIO(write_workbook(sheets)))


@pytest.mark.parametrize("text", ["=1+1", "#N/A", "+SUM(A1)", "@x", "000123"])
def test_text_stays_text_in_a_workbook(text):
    sheet = reopened(Sheet("S", [text], [[text]])).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(text, "s")] * 2


@pytest.mark.parametrize(
    ("value", "stored"),
    [
        (np.float64(0.25), 0.25),
        (np.int64(3), 3),
        (Decimal("1.50"), 1.5),
        (math.inf, "inf"),
        (math.nan, None),
        (date(2024, 3, 15), datetime(2024, 3, 15)),
        (datetime(2024, 3, 15, 6, tzinfo=UTC), datetime(2024, 3, 15, 6)),
        ("a\x00b\uffffc", "a b c"),
        pytest.param("x" * 40_000, "x" * 32_766 + "…", id="long"),
    ],
)
def test_awkward_values_survive(value, stored):
    assert reopened(Sheet("S", ["A"], [[value]])).active["A2"].value == stored


def test_the_header_is_bold_and_frozen_and_formats_apply():
    sheet = reopened(Sheet("S", ["Name", "Share"], [["a", 0.5]], formats={"Share": "0%"})).active
    assert (sheet["A1"].font.bold, sheet.freeze_panes, sheet["B2"].number_format) == (True, "A2", "0%")


def test_titles_are_made_legal_and_distinct():
    titles = ["In/out", "in:out", "x" * 40, "x" * 41]
    book = reopened(*(Sheet(title, ["A"], []) for title in titles))
    assert book.sheetnames == ["In out", "in out 2", "x" * 31, "x" * 29 + " 2"]


def test_a_chart_draws_the_named_columns():
    sheet = Sheet("S", ["Item", "Score"], [["a", 2], ["b", 1]], chart=BarChart("Scores", "Item", ["Score"]))
    chart = zipfile.ZipFile(io.BytesIO(write_workbook([sheet]))).read("xl/charts/chart1.xml").decode()
    assert "$B$2:$B$3" in chart
    assert "$A$2:$A$3" in chart


def test_csv_disarms_formulas_but_not_negative_numbers():
    data = write_csv(["A", "B", "C"], [["=1+1", -2.5, date(2024, 3, 15)]])
    assert data == b"\xef\xbb\xbfA,B,C\r\n'=1+1,-2.5,2024-03-15\r\n"
