import logging
import time

import pytest
from django.core.cache import cache
from django.test import Client
from django.views.defaults import server_error

from equipment.common.rate_limit import RateLimit
from fta_site.serving.logs import Formatter


@pytest.fixture(autouse=True)
def fresh_counts():
    cache.clear()


def test_a_rate_limit_counts_each_key_apart_and_opens_again(monkeypatch):
    limit = RateLimit("tries", most=2, seconds=600)
    assert [limit.exceeded(key) for key in "aabab"] == [False, False, False, True, False]
    assert 590 < int(limit.refusal("a")["Retry-After"]) <= 600
    later = time.time() + 601
    monkeypatch.setattr(time, "time", lambda: later)
    assert not limit.exceeded("a")


def test_a_runaway_browser_is_refused_and_others_at_its_address_are_not(settings, as_role, client):
    settings.MOST_REQUESTS_A_MINUTE = 3
    runaway = as_role("engineer")
    assert [runaway.get("/password/").status_code for _ in range(4)] == [200, 200, 200, 429]
    assert [client.get("/nothing/").status_code for _ in range(4)] == [404, 404, 404, 429]
    assert as_role("engineer").get("/password/").status_code == client.get("/login/").status_code == 200
    assert {client.get("/healthz").status_code for _ in range(4)} == {200}


@pytest.mark.parametrize("address", ["/assets/?q=%00", "/assets/%00/"])
def test_a_nul_in_the_address_is_refused(as_role, address):
    assert as_role("engineer").get(address).status_code == 400


def test_the_policy_names_no_other_host_and_allows_no_inline_script(client, db):
    rules = dict(rule.split(" ", 1) for rule in client.get("/login/")["Content-Security-Policy"].split("; "))
    assert rules.get("script-src", rules["default-src"]) == "'self'"
    assert set(" ".join(rules.values()).split()) <= {"'self'", "'none'", "'unsafe-inline'", "data:"}


def test_a_private_page_is_not_cached_and_is_never_a_referrer(client, db):
    page = client.get("/answer/a-token/")
    assert page["Referrer-Policy"] == "strict-origin"
    assert "no-store" in page["Cache-Control"]


def test_a_private_link_is_hidden_in_a_traceback_too():
    error = ValueError("/answer/a-token/2/ and ?next=%2Freset%2FMQ%2Fa-token")
    record = logging.makeLogRecord(
        {"name": "django", "msg": "At %s", "args": ("/answer/a-token/",), "exc_info": (ValueError, error, None)}
    )
    assert Formatter().format(record) == "At /answer/[hidden]\nValueError: /answer/[hidden] and ?next=/reset/[hidden]"


def test_the_error_pages_say_what_to_do(as_role, rf):
    assert "ask an administrator" in as_role("technician").get("/accounts/").text
    assert "no such page" in Client().get("/nothing/").text
    assert "Nothing was saved" in Client(enforce_csrf_checks=True).post("/login/").text
    assert "WEAKLINK_HOSTS" in Client().get("/login/", HTTP_HOST="stranger.example").text
    assert "went wrong on the server" in server_error(rf.get("/")).text
