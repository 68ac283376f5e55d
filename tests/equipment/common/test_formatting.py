import pytest

from equipment.common.formatting import figure, odds, percent
from equipment.templatetags.weaklink import interval


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.01091614, "0.0109"),
        (0, "0"),
        (4567.8, "4,570"),
        (999.7, "1,000"),
        (1.234e-7, "1.23e-7"),
        (0.99996, "0.99996"),
        (-0.3, "-0.3"),
        ("inf", "∞"),
        (None, "undefined"),
    ],
)
def test_a_figure_has_three_digits_and_never_rounds_up_to_certainty(value, text):
    assert figure(value) == text


def test_a_percentage_never_rounds_to_none_or_all():
    assert [percent(share) for share in (0, 0.0004, 0.94, 0.9996, 1)] == ["0%", "0.04%", "94%", "99.9%", "100%"]


def test_odds_are_in_a_managers_words():
    assert [odds(p) for p in (0.01091614, 0.03580856, 2e-6, 0.75)] == [
        "1 in 92",
        "1 in 28",
        "1 in 500,000",
        "75 in 100",
    ]


def test_an_interval_is_written_by_its_ends():
    written = [interval([0.01, 0.02]), interval([0.5, 0.5]), interval([0, 0.02], "odds")]
    assert written == ["0.01 to 0.02", "0.5", "up to 1 in 50"]


def test_both_ends_of_odds_take_one_form():
    written = [interval(pair, "odds") for pair in ([0.0109, 0.0358], [0.089, 0.32], [0.5, 0.5], [0, 0])]
    assert written == ["1 in 92 to 1 in 28", "8.9 to 32 in 100", "50 in 100", "0 in 100"]
