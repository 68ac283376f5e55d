import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from equipment.common.errors import InputError
from surveys.judgment.chances import UNITS, Period, read_back, read_chance, read_interval

SHIFT = Period(8, 16, "shift")


def once_in_days(days):
    return 1 - math.exp(-8 / (16 * days))


@pytest.mark.parametrize(
    ("text", "unit", "chance"),
    [
        ("0.02", "probability", 0.02),
        ("0,02", "probability", 0.02),
        ("0.001", "probability", 0.001),
        ("2e-6", "probability", 2e-6),
        ("2", "percent", 0.02),
        ("1.250", "percent", 0.0125),
        (" 2 % ", "years", 0.02),
        ("２％", "", 0.02),
        ("50", "odds", 0.02),
        ("1,000", "odds", 0.001),
        ("1.000", "odds", 0.001),
        ("1 in 10 000", "", 1e-4),
        ("One in 50", "percent", 0.02),
        ("3/100", "", 0.03),
        ("3", "years", once_in_days(3 * 365.25)),
        ("0,5", "years", once_in_days(365.25 / 2)),
        ("once every 3 years", "odds", once_in_days(3 * 365.25)),
        ("1 in 3 years", "odds", once_in_days(3 * 365.25)),
        ("6 months", "years", once_in_days(365.25 / 2)),
        ("once a week", "", once_in_days(7)),
        ("twice a year", "", once_in_days(365.25 / 2)),
        ("every year", "", once_in_days(365.25)),
        ("a month", "", once_in_days(365.25 / 12)),
        ("once every 1600 hours", "", once_in_days(100)),
        ("2e-5/h", "", 1 - math.exp(-8 * 2e-5)),
        ("never", "years", 0),
    ],
)
def test_a_chance_is_read_however_it_is_said(text, unit, chance):
    assert read_chance(text, unit, SHIFT) == approx(chance)


@pytest.mark.parametrize(("text", "unit"), [("1/2", "years"), ("1 in 3", "years"), ("1/2", "percent")])
def test_a_fraction_beside_another_unit_is_not_taken_for_odds(text, unit):
    with pytest.raises(InputError, match="two ways"):
        read_chance(text, unit, SHIFT)


@pytest.mark.parametrize(
    ("low", "high", "unit", "message"),
    [
        ("0.1", "2", "probability", "more than certain"),
        ("10", "0.5", "odds", "more than certain"),
        ("-1", "2", "percent", "below zero"),
        ("10", "0", "odds", "1 in 0"),
        ("10", "0", "years", "no time between"),
        ("1,500", "2", "years", "1.5 or 1500"),
        ("nan", "1", "probability", "cannot be read"),
        ("0", "inf", "probability", "cannot be read"),
        ("1", "2", "", "Choose how"),
        ("never", "2 per litre", "years", "cannot be read"),
        ("", "2", "percent", "Give both"),
    ],
)
def test_an_impossible_interval_gets_a_plain_message(low, high, unit, message):
    with pytest.raises(InputError, match=message):
        read_interval(low, high, unit, SHIFT)


@given(st.text("0123456789.,e-% /:inyears", max_size=14), st.sampled_from([*UNITS]))
def test_any_text_is_a_probability_or_is_refused(text, unit):
    try:
        chance = read_chance(text, unit, SHIFT)
    except InputError:
        return
    assert 0 <= chance <= 1
    assert "shift" in read_back(0, chance, SHIFT)


def test_an_answer_is_read_back_with_its_period():
    assert read_back(*read_interval("10", "2", "years", SHIFT), SHIFT) == (
        "In one shift (8 hours of use), the chance is 1 in 7,310 to 1 in 1,460 (0.0137% to 0.0684%). "
        "On one machine used 16 hours a day, that is between once every 10 years and once every 2 years."
    )


def test_the_ends_of_a_range_may_come_in_either_order():
    assert read_interval("0.3", "0.1", "probability", SHIFT) == (0.1, 0.3)
    assert read_interval("2", "5", "years", SHIFT) == read_interval("5", "2", "years", SHIFT)
