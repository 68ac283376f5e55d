"""In Berlin, 02:30 on 26 October 2025 came at 00:30 UTC and again at 01:30."""

from datetime import UTC, datetime

import pytest
from bs4 import BeautifulSoup

from equipment.models import Record

TWICE = "2025-10-26T02:30"
FIRST, SECOND = (datetime(2025, 10, 26, hour, 30, tzinfo=UTC) for hour in (0, 1))


@pytest.fixture
def asset(make_type, settings):
    settings.TIME_ZONE = "Europe/Berlin"
    return make_type("landing-gear").assets.get(tag="A")


def test_a_report_in_that_hour_is_taken_as_the_first(asset, as_role):
    as_role("technician").post(f"/report/{asset.pk}/", {"at": TWICE, "degree": "1", "description": "Leak"})
    assert Record.objects.get().at == FIRST


@pytest.mark.parametrize(("choice", "expected"), [({}, SECOND), ({"at_fold": "1"}, SECOND), ({"at_fold": "0"}, FIRST)])
def test_a_correction_shows_which_it_was_and_moves_it_only_when_told(asset, as_role, choice, expected):
    record, engineer = Record.objects.create(asset=asset, at=SECOND), as_role("engineer")
    address = f"/records/{record.pk}/correct/"
    page = BeautifulSoup(engineer.get(address).text, "html.parser")
    assert (page.select_one("[name=at]")["value"], page.select_one("[name=at_fold] [selected]")["value"]) == (
        TWICE,
        "1",
    )
    engineer.post(address, {"asset": asset.pk, "kind": "failure", "at": TWICE, "cost": 5, "reason": "Bill", **choice})
    record.refresh_from_db()
    assert (record.at, record.cost) == (expected, 5)


def test_a_time_that_never_came_is_still_refused(asset, as_role):
    page = as_role("technician").post(f"/report/{asset.pk}/", {"at": "2025-03-30T02:30", "degree": "1"})
    assert "may not exist" in page.text and "at_fold" not in page.text
