from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipment.sheets.dates import iso, parse_dates, parse_times
from equipment.sheets.numbers import HOURS, parse_numbers

NUMBERS = {
    "1,234.5": 1234.5, "1.234,5": 1234.5, "1 234,5": 1234.5, "1'234.5": 1234.5, "12,34,567.5": 1234567.5,
    "1,234,567": 1234567, "1.234.567": 1234567, "0,125": 0.125, "1234,567": 1234.567, "0.": 0, ".5": 0.5, "+3": 3,
    "123.00-": -123, "(1,200.50)": -1200.5, "($5)": -5, "$ (5.00)": -5, "-€5": -5, "€-5": -5, "−5": -5, "120,-": 120,
    "USD 12": 12, "12,5 EUR": 12.5, "R$ 1.234,50": 1234.5, "kr. 12,50": 12.5, "Rs.50": 50, "$.50": 0.5, "$ -": 0,
    "1.5e-05": 1.5e-5, "1,5E+03": 1500, "１２．５": 12.5,
}  # fmt: skip
DATES = {
    "2024-03-15": "2024-03-15", "2024/3/15": "2024-03-15", "20240315": "2024-03-15", "15.03.24": "2024-03-15",
    "3/15/2024": "2024-03-15", "15-MAR-24": "2024-03-15", "March 15th, 2024": "2024-03-15", "15MAR2024": "2024-03-15",
    "Fri, 15 Mar 2024": "2024-03-15", "15. März 2024": "2024-03-15", "15 de marzo de 2024": "2024-03-15",
    "1er août 2024": "2024-08-01", "2024年3月15日": "2024-03-15", "2024년 3월 15일": "2024-03-15",
    "15/03/98": "1998-03-15",
    "04/04/2024": "2024-04-04", "45366": "2024-03-15", "45366,25": "2024-03-15T06:00:00",
    45366.25: "2024-03-15T06:00:00",
    "04/15/2026 09:00 AM": "2026-04-15T09:00:00", "4/15/26 12:05 am": "2026-04-15T00:05:00",
    "4/15/26, 12:05 PM": "2026-04-15T12:05:00", "2024-03-02 01:33:49.802": "2024-03-02T01:33:49",
    "2024-03-15T06:00:00Z": "2024-03-15T06:00:00+00:00", "2024-03-15T06:00:00-05:00": "2024-03-15T06:00:00-05:00",
    "15.03.2024 24:00:00": "2024-03-15T23:59:59", "2024-03-15 24:00:00": "2024-03-15T23:59:59",
    "15-MAR-24 06.30.00.000000 PM": "2024-03-15T18:30:00", "2024-03-15-06.30.00.000000": "2024-03-15T06:30:00",
    date(2024, 3, 15): "2024-03-15", datetime(2024, 3, 14, 23, 59, 59, 999_999): "2024-03-15",
}  # fmt: skip


@pytest.mark.parametrize("text", NUMBERS)
def test_a_number_is_read_however_it_is_written(text):
    assert parse_numbers([text]).values == [NUMBERS[text]]


@pytest.mark.parametrize(
    "cell", ["about 5", "5k", "1-2", "1,2,3", "12 5", "inf", "1e999", "5%", "10³", "--5", "$", True]
)
def test_what_is_no_number_is_an_error(cell):
    parsed = parse_numbers([1.0, cell])
    assert (parsed.values, list(parsed.errors)) == ([1, None], [1])


def test_a_number_that_reads_two_ways_is_settled_by_its_column_or_left_open():
    assert parse_numbers(["1,234", "2,5"]).values == [1.234, 2.5]
    assert parse_numbers(["1,234", "2.5"], likely=",").values == [1234, 2.5]
    assert parse_numbers(["1,234"], ",").values == [1.234]
    for cells in (["1,234", "7"], ["1,234", "2.5", "2,5"]):
        parsed = parse_numbers(cells)
        assert (parsed.values[0], parsed.undecided, parsed.errors) == (None, [0], {})
        assert "decimal comma" in parsed.question


def test_durations_are_read_in_hours():
    cells = ["1.5 h", "90 min", "1:30", time(1, 30), timedelta(minutes=90), "0.0625 days"]
    assert parse_numbers(cells, units=HOURS).values == [1.5] * 6


@pytest.mark.parametrize("cell", DATES, ids=str)
def test_a_date_is_read_however_it_is_written(cell):
    assert iso(parse_dates([cell]).values[0]) == DATES[cell]


@pytest.mark.parametrize(
    "cell",
    ["31/02/2024", "2024-13-01", "March 2024", "2024", "15/03", "15/03/202", "soon", "2024-03-15 25:00", 7.0, True],
)
def test_what_is_no_date_is_an_error(cell):
    assert list(parse_dates([cell]).errors) == [0]


def test_the_usual_signs_for_no_date_are_empty():
    parsed = parse_dates(["", "00.00.0000", "0000-00-00 00:00:00", "n/a", 0.0])
    assert (parsed.values, parsed.errors) == ([None] * 5, {})


def test_one_date_settles_the_order_of_its_column():
    assert list(map(iso, parse_dates(["03/04/2024", "15/04/2024"]).values)) == ["2024-04-03", "2024-04-15"]
    assert list(map(iso, parse_dates(["03/04/2024", "04/15/2024"]).values)) == ["2024-03-04", "2024-04-15"]


@pytest.mark.parametrize(
    "cells", [["03/04/2025"], ["03.04.2025", "2025-04-15", "15 Apr 2025"], ["03/04/2025", "15/04/2025", "04/15/2025"]]
)
def test_a_date_that_nothing_settles_is_not_guessed(cells):
    parsed = parse_dates(cells)
    assert (parsed.values[0], parsed.undecided[0]) == (None, 0)
    assert "3 April 2025 read day-first and 4 March 2025 read month-first" in parsed.question


@pytest.mark.parametrize("text", ["24-03-15", "24/03/15"])
def test_a_short_year_may_come_first(text):
    assert iso(parse_dates([text], "year-first").values[0]) == "2024-03-15"


def test_a_date_against_the_stated_order_is_an_error():
    assert parse_dates(["04/15/2025"], "day-first").errors == {0: '"04/15/2025" is not a date when read day-first'}


def test_serials_count_from_the_books_own_epoch():
    assert iso(parse_dates([43904.0], from_1904=True).values[0]) == "2024-03-15"


def test_a_column_that_a_spreadsheet_half_converted_is_pointed_out():
    assert "swapped" in parse_dates([date(2024, 3, 4), "15/04/2024"]).notes[0]
    assert parse_dates([date(2024, 3, 14), "15/04/2024"]).notes == []


@given(
    st.lists(st.dates(date(1970, 1, 1), date(2060, 1, 1)), min_size=1, max_size=5),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y-%m-%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y"]),
)
def test_a_date_is_read_rightly_or_asked_and_never_misread(days, style):
    parsed = parse_dates([day.strftime(style) for day in days])
    for index, day in enumerate(days):
        assert index in parsed.undecided or parsed.values[index].date() == day


def test_times_of_day_are_read():
    assert parse_times(["06:30", "6:30:00 am", "063000", time(6, 30), 6.5 / 24]).values == [timedelta(hours=6.5)] * 5
