import pytest
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from django.template import Context, Template

from equipment.common.formatting import amount, yearly, yearly_span


def shown(text, **context):
    return Template(text).render(Context(context)).replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    ("value", "currency", "text"),
    [
        (4567.8, "$", "$4,570"),
        (1_234_567, "A$", "A$1,230,000"),
        (-45.6, "€", "-€46"),
        (7.5, "£", "£7.50"),
        (0.00412, "$", "$0.0041"),
        (0, "$", "$0"),
        (999.6, "kr", "1,000\N{NO-BREAK SPACE}kr"),
        (120, "", "120"),
        (None, "$", "undefined"),
    ],
)
def test_an_amount_is_written_in_its_currency(value, currency, text):
    assert amount(value, currency) == text


@pytest.mark.parametrize(
    ("rate", "text"),
    [
        (2.1, "about 2 a year"),
        (1.4, "about 1.5 a year"),
        (0.9, "about once a year"),
        (0.79, "about once in 1.5 years"),
        (1 / 7, "about once in 7 years"),
        (1 / 1234, "about once in 1,200 years"),
        (123, "about 120 a year"),
        (1e-9, "less than once in 10,000 years"),
        (0, "never"),
    ],
)
def test_a_yearly_rate_is_said_in_plain_words(rate, text):
    assert yearly(rate) == text


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (2, 5, "2 to 5 a year"),
        (1 / 7, 1 / 3, "once in 3 to 7 years"),
        (1 / 3, 2, "once in 3 years to 2 a year"),
        (1.9, 2.1, "about 2 a year"),
        (0, 0.5, "up to once in 2 years"),
    ],
)
def test_both_ends_of_a_yearly_rate_share_their_words(low, high, text):
    assert yearly_span(low, high) == shown('{{ pair|interval:"yearly" }}', pair=[low, high]) == text


def test_an_administrator_sets_the_currency_that_every_filter_uses(as_role):
    administrator = as_role("administrator")
    assert "no number" in administrator.post("/settings/", {"currency": "100"}).text
    administrator.post("/settings/", {"currency": "EUR"})
    text = shown('{{ 1234.5|money }}, {{ 1234.5|money:"exact" }}, {{ pair|interval:"money" }}', pair=[10, 2000])
    assert text == "1,230 EUR, 1,234.50 EUR, 10 EUR to 2,000 EUR"
    assert "Plant settings" in administrator.get("/audit/").text


def test_a_request_reads_the_currency_once(db, django_assert_num_queries):
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    request_started.send(None)
    with django_assert_num_queries(1):
        shown("{% for cost in costs %}{{ cost|money }}{% endfor %}", costs=range(20))
    request_finished.send(None)
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)
