"""The one parser of typed quantities, by itself and behind the editor, a sheet and a survey."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from equipment.common.errors import InputError
from equipment.trees import Event, Quantity
from equipment.trees.quantities import TYPED, write_quantity
from equipment.trees.typed_values import read_value
from equipment.trees.units import Measure
from surveys.judgment.chances import Period, read_chance
from tests.equipment.trees.samples import read

HOURS = 100


def over_the_mission(event):
    return event.probability.low if event.probability else 1 - math.exp(-event.rate.low * HOURS)


WAYS = {
    "editor": lambda text: over_the_mission(Event(**read_value(text))),
    "sheet": lambda text: over_the_mission(read("m.tsv", f"Name\tProbability\tTop\na\t{text}\tyes").events["a"]),
    "survey": lambda text: read_chance(text, "probability", Period(HOURS, 24)),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("text", "chance"),
    [
        ("1 in 10.000", 1e-4),
        ("1 in 10,000", 1e-4),
        ("1 in 10 000", 1e-4),
        ("one in a million", 1e-6),
        ("1 in 2.5", 0.4),
        ("1:50", 0.02),
        ("3/100", 0.03),
        ("0,02", 0.02),
        ("1.250%", 0.0125),
        ("2 per cent", 0.02),
        ("2×10⁻³", 0.002),
        ("2.5 x 10-3", 0.0025),
        ("once every 2 years", 1 - math.exp(-HOURS / 17520)),
        ("once in two years", 1 - math.exp(-HOURS / 17520)),
        ("1 in 2 years", 1 - math.exp(-HOURS / 17520)),
        ("2 in 4 years", 1 - math.exp(-HOURS / 17520)),
        ("1 per 10 years", 1 - math.exp(-HOURS / 87600)),
        ("1/10000 h", 1 - math.exp(-0.01)),
        ("0,5 pro Jahr", 1 - math.exp(-HOURS / 17520)),
        ("10⁻³", 0.001),
        ("1 in 1e4", 1e-4),
        ("0.5 a year", 1 - math.exp(-HOURS / 17520)),
        ("3 times a month", 1 - math.exp(-3 * HOURS / 730)),
        ("once a week", 1 - math.exp(-HOURS / 168)),
        ("500 FIT", 5e-5),
    ],
)
def test_a_chance_means_the_same_everywhere(way, text, chance):
    assert WAYS[way](text) == approx(chance, rel=1e-3)  # a survey's years are the calendar's, of 365.25 days


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("text", "asked"),
    [("once every 1.500 years", "1.5 or 1500"), ("every 6 m", "or months"), ("1e-3/d", "per day or per demand")],
)
def test_what_reads_two_ways_is_asked_everywhere(way, text, asked):
    with pytest.raises(InputError, match=asked):
        WAYS[way](text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 to 6 weeks", Quantity(336, 1008)),
        ("2-6 wks", Quantity(336, 1008)),
        ("between two and six weeks", Quantity(336, 1008)),
        ("3 days to 2 months", Quantity(72, 1460)),
        ("1; 2; 4 days", Quantity(24, 96, 48)),
        ("about a week", Quantity.point(168)),
        ("half a day", Quantity.point(12)),
        ("every 3 months", Quantity.point(2190)),
        ("once a year", Quantity.point(8760)),
        ("yearly", Quantity.point(8760)),
        ("twice a year", Quantity.point(4380)),
        ("6-monthly", Quantity.point(4380)),
        ("3 semaines", Quantity.point(504)),
        ("1,5 h", Quantity.point(1.5)),
        ("1 h 30 min", Quantity.point(1.5)),
        ("4,000", Quantity.point(4000)),
        ("-8", Quantity.point(-8)),
    ],
)
def test_a_time_is_read_as_a_mechanic_says_it(text, expected):
    assert TYPED.quantity(text, Measure.HOURS) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("$1,200.50", (1200.5, 1200.5)), ("400 to 900 EUR", (400, 900)), ("€400-€900", (400, 900)), ("2k", (2000, 2000))],
)
def test_a_sum_may_carry_its_currency(text, expected):
    assert TYPED.quantity(text, Measure.MONEY) == Quantity(*expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1.500", "1.5 or 1500"), ("2 shifts", "a unit that"), ("5%", "a time is wanted"), ("2 weeks to 6", "or a range")],
)
def test_a_doubtful_time_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        TYPED.quantity(text, Measure.HOURS)


numbers = st.floats(0, 1e12, allow_subnormal=False) | st.sampled_from([1.234, 24.0, 168.0, 8760.0, 730.0])


@given(st.builds(Quantity, numbers, numbers, st.none() | numbers), st.sampled_from([Measure.HOURS, Measure.MONEY]))
def test_what_is_written_is_read_back_exactly(quantity, measure):
    assert TYPED.quantity(write_quantity(quantity, measure), measure) == quantity


WORDS = [
    *["0", "1", "2.5", ",", ".", "e", "-", "%", "/", ":", "^", "x", "[", "]", ";", "$", "k"],
    " ",
    " in ",
    " to ",
    "every ",
    "once ",
    "a ",
    "years",
    "h",
    "10",
]


@given(st.lists(st.sampled_from(WORDS), max_size=7).map("".join), st.sampled_from(list(Measure)))
def test_any_text_is_a_finite_quantity_or_is_refused(text, measure):
    try:
        quantity = TYPED.quantity(text, measure)
    except InputError:
        return
    assert math.isfinite(quantity.low) and math.isfinite(quantity.high)
