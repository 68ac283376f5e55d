import time
from datetime import UTC, datetime

import pytest

from equipment.sheets.dates import looks_like_date, parse_dates

NINE = datetime(2024, 3, 15, 9, tzinfo=UTC)


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-15 10:00:00 CET",
        "15.03.2024 10:00 Uhr MEZ",
        "3/15/2024 5:00 AM EDT",
        "03/15/2024 02:00:00 a.m. (PDT)",
        "15-Mar-2024 17:00 AWST",
        "15/03/2024 09:00 GMT",
        "2024-03-15 11:00 GMT+2",
        "2024-03-15 05:00 ET",
        "March 15, 2024 5:00 AM Eastern Standard Time",
        "2024-03-15T10:00:00 Europe/Berlin",
        "2024-03-15 06:00:00.000 America/Argentina/Buenos_Aires",
        "2024-03-15T10:00:00+01:00[Europe/Berlin]",
        "2024-03-15 10:00:00 +0100 CET",
        "Fri Mar 15 10:00:00 CET 2024",
        "Fri Mar 15 2024 10:00:00 GMT+0100 (Central European Standard Time)",
        "1710493200",
        "1710493200.25",
        1710493200000.0,
        "1710493200000000000",
        "/Date(1710493200000)/",
    ],
)
def test_a_zone_by_name_and_a_unix_time_give_the_same_moment(cell):
    assert parse_dates([cell]).values == [NINE]


def test_a_zone_follows_its_own_summer_time():
    winter, summer = parse_dates(["2024-01-15 12:00 Europe/Berlin", "2024-07-15 12:00 Europe/Berlin"]).values
    assert (winter.isoformat(), summer.isoformat()) == ("2024-01-15T12:00:00+01:00", "2024-07-15T12:00:00+02:00")


@pytest.mark.parametrize("cell", ["2024-03-15 10:00 XYZ", "2024-03-15 10:00 Mars/Olympus", "4000123456", "100001234"])
def test_an_unknown_zone_or_an_order_number_is_no_date(cell):
    assert "is not a date" in parse_dates([cell]).errors[0]


def test_a_bare_number_is_read_with_a_note_but_never_guessed_to_be_a_date():
    assert "Unix times" in parse_dates(["1710493200"]).notes[0] and not looks_like_date("1710493200")


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows does not let a process choose its zone")
def test_a_name_that_several_zones_share_is_the_plants_own_or_else_is_noted(settings):
    elsewhere = parse_dates(["2024-03-15 03:00 CST"])
    assert elsewhere.values == [NINE] and "North America" in elsewhere.notes[0]
    settings.TIME_ZONE = "Asia/Shanghai"
    at_home = parse_dates(["2024-03-15 17:00 CST"])
    assert (at_home.values, at_home.notes) == ([NINE], [])
