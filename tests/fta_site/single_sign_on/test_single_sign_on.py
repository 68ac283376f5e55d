"""Against oidc-provider-mock, a real provider that these tests start on loopback."""

import sys
from contextlib import suppress
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from authlib.integrations.django_client import DjangoOAuth2App
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from equipment.models import User
from fta_site.accounts.setup_link import setup_path
from fta_site.models import Identity, Token
from fta_site.single_sign_on.configuration import Provider, provider_from_environment
from fta_site.single_sign_on.protocol import claims_of
from tests.processes import Running, free_port, until

GROUPS = {"administrator": ["IT"], "manager": ["Planning"], "engineer": ["Reliability"], "technician": ["Crew"]}
PASSWORD = "a long password"
# With a frame of our own for its pages, since its own asks for a style sheet from the internet.
PROVIDER = """
import os, sys, jinja2, oidc_provider_mock
os.environ["AUTHLIB_INSECURE_TRANSPORT"] = "1"
app = oidc_provider_mock.app()
frame = '<!doctype html><link rel="icon" href="data:,">{% block content %}{{ content }}{% endblock %}'
app.jinja_loader = jinja2.ChoiceLoader([jinja2.DictLoader({"_base.html": frame}), app.jinja_loader])
app.run("127.0.0.1", int(sys.argv[1]))
"""


@pytest.fixture(scope="module")
def issuer(tmp_path_factory):
    port = free_port()
    command = [sys.executable, "-c", PROVIDER, str(port)]
    running, address = Running(command, tmp_path_factory.mktemp("provider") / "log"), f"http://127.0.0.1:{port}"

    def answers():
        with suppress(requests.ConnectionError):
            return requests.get(f"{address}/.well-known/openid-configuration", timeout=30).ok

    try:
        until(answers, "the provider")
        yield address
    finally:
        running.stop()


@pytest.fixture
def provider(db, issuer, settings):
    settings.OIDC_PROVIDER = Provider(issuer, "weaklink", "secret", GROUPS)
    return settings.OIDC_PROVIDER


def enrol(provider, subject, **claims):
    requests.put(f"{provider.issuer}/users/{subject}", json=claims, timeout=30).raise_for_status()


def way_back(client, subject, start="/login/sso/"):
    """The address to which the provider sends someone who has signed in there."""
    answer = requests.post(client.get(start).url, {"sub": subject}, allow_redirects=False, timeout=30)
    return answer.headers["Location"]


def signed_in(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def sign_in(provider, subject, client=None, **claims):
    client = client or Client(HTTP_HOST="localhost")
    enrol(provider, subject, **claims)
    client.get(way_back(client, subject))
    return signed_in(client)


def test_it_is_off_by_default(client, db):
    assert "single sign-on" not in client.get("/login/").text
    assert {client.get(path).url for path in ("/login/sso/", "/login/sso/return/?code=1")} == {"/login/"}


def test_the_role_follows_the_groups_at_each_sign_in_and_no_group_means_no_access(provider, as_role):
    browser = Client(HTTP_HOST="localhost")
    assert (sign_in(provider, "s1", groups=["Canteen"]), User.objects.count()) == (None, 0)
    ada = sign_in(provider, "s1", browser, preferred_username="ada", name="Ada Berg", groups=["Crew", "Reliability"])
    assert (ada.username, str(ada), ada.role, ada.has_usable_password()) == ("ada", "Ada Berg", "engineer", False)
    assert 11.9 < browser.session.get_expiry_age() / 3600 <= 12
    again = sign_in(provider, "s1", preferred_username="renamed", groups=["Planning"])
    assert (again, again.role) == (ada, "manager")
    assert "By single sign-on" in as_role("manager").get("/audit/").text

    token = Token.issue(ada, "reports")
    assert sign_in(provider, "s1", groups=[]) is None
    assert browser.get("/assets/").status_code == 403
    assert Client().get("/api/v1/assets/", HTTP_AUTHORIZATION=f"Bearer {token}").status_code == 403


@pytest.mark.parametrize(
    ("role", "claims"),
    [
        ("manager", {"preferred_username": "mia"}),
        ("manager", {"preferred_username": "MIA", "email": "mia@plant.example"}),
        ("manager", {"email": "mia@plant.example", "email_verified": False}),
        ("manager", {"email": "mia@plant.example", "email_verified": "false"}),
        ("manager", {"email": "mıa@plant.example", "email_verified": True}),
        ("administrator", {"email": "mia@plant.example", "email_verified": True}),
    ],
)
def test_it_takes_over_no_account_by_name_or_unverified_address_and_never_an_administrators(provider, role, claims):
    local = User.objects.create_user("mia", "mia@plant.example", PASSWORD, role=role)
    came = sign_in(provider, "mia", groups=["Crew"], **claims)
    local.refresh_from_db()
    assert (came.role, came == local) == ("technician", False)
    assert (local.role, local.check_password(PASSWORD)) == (role, True)


def test_a_verified_address_joins_its_one_account_unless_that_is_closed(provider):
    claims = {"email": "Mia@plant.example", "email_verified": True, "groups": ["Planning"]}
    local = User.objects.create_user("mia", "mia@plant.example", PASSWORD, is_active=False)
    assert (sign_in(provider, "s2", **claims), User.objects.count()) == (None, 1)
    User.objects.update(is_active=True)
    came = sign_in(provider, "s2", **claims)
    assert (came, came.role, came.has_usable_password()) == (local, "manager", False)
    assert sign_in(provider, "her successor", **claims) not in (local, None)


def test_an_answer_works_once_in_the_browser_that_asked_and_leads_to_no_other_site(provider):
    asking, other = Client(HTTP_HOST="localhost"), Client(HTTP_HOST="localhost")
    enrol(provider, "s3", groups=["Crew"])
    assert {"state", "nonce", "code_challenge"} <= set(parse_qs(urlsplit(other.get("/login/sso/").url).query))
    address = way_back(asking, "s3", "/login/sso/?next=//stranger.example/")
    assert "did not go through" in other.get(address, follow=True).text
    assert (asking.get(address).url, signed_in(other)) == ("/", None)
    asking.post("/logout/")
    asking.get(address)
    assert signed_in(asking) is None


@pytest.mark.parametrize("fault", ["none", "signature", "audience", "absent"])
def test_an_id_token_that_is_altered_absent_or_for_another_client_is_refused(provider, settings, monkeypatch, fault):
    fetch, browser = DjangoOAuth2App.fetch_access_token, Client(HTTP_HOST="localhost")

    def fetched(client, **arguments):
        token = fetch(client, **arguments)
        if fault == "signature":
            token["id_token"] = token["id_token"][:-12] + "A" * 12
        elif fault == "absent":
            token["userinfo"] = {"sub": token.pop("id_token"), "groups": ["IT"]}
        return token

    monkeypatch.setattr(DjangoOAuth2App, "fetch_access_token", fetched)
    if fault == "audience":
        register = DjangoOAuth2App.__init__
        other = {"client_id": "another"}
        monkeypatch.setattr(DjangoOAuth2App, "__init__", lambda *some, **named: register(*some, **named | other))
    assert (sign_in(provider, "s4", browser, groups=["Crew"]) is None) == (fault != "none")


def test_a_local_administrator_is_the_way_back_in(provider, settings):
    browser = Client(HTTP_HOST="localhost")
    sign_in(provider, "s5", browser, groups=["IT"])
    assert setup_path()
    local = User.objects.create_user("root", password=PASSWORD, role="administrator")
    browser.post(f"/accounts/{local.pk}/", {"username": "root", "role": "technician"})
    assert setup_path() is None

    settings.OIDC_PROVIDER = replace(provider, issuer=f"{provider.issuer}/gone")
    assert "did not go through" in Client().get("/login/sso/", follow=True).text
    assert Client().post("/login/", {"username": "root", "password": PASSWORD}).status_code == 302


def test_claims_come_from_a_path_and_an_address_is_verified_only_by_the_answer_that_gives_it():
    token = {"sub": "1", "email": "a@plant.example", "realm_access": {"roles": ["Crew"]}}
    claims = claims_of(token, {"email": "b@plant.example", "email_verified": True}, "realm_access.roles")
    assert (claims.groups, claims.verified_email) == (("Crew",), "")


@pytest.mark.parametrize(
    ("name", "value"), [("ISSUER", "http://login.example"), ("CLIENT_SECRET", ""), ("ADMINISTRATORS", "*")]
)
def test_an_unsafe_or_missing_setting_is_named(monkeypatch, name, value):
    sound = {"ISSUER": "https://login.example", "CLIENT_ID": "a", "CLIENT_SECRET": "b", "MANAGERS": "cn=a,ou=b; c"}
    for variable, text in sound.items():
        monkeypatch.setenv(f"WEAKLINK_OIDC_{variable}", text)
    assert [provider_from_environment().role_for([group]) for group in ("cn=a,ou=b", "c", "ou=b")] == [
        *("manager", "manager", "")
    ]
    monkeypatch.setenv(f"WEAKLINK_OIDC_{name}", value)
    with pytest.raises(ImproperlyConfigured, match=name):
        provider_from_environment()


@pytest.mark.slow
def test_signing_in_in_the_browser_leads_to_the_page_that_was_wanted(provider, visit):
    enrol(provider, "s6", name="Tom Cole", groups=["Crew"])
    page = visit(None)
    assert "https://" not in requests.get(Client().get("/login/sso/").url, timeout=30).text
    page.goto("/assets/")
    page.get_by_role("link", name="Sign in with single sign-on").click()
    page.get_by_placeholder("sub").fill("s6")
    page.get_by_role("button", name="Authorize").click()
    page.get_by_role("button", name="Tom Cole").wait_for()
    assert (urlsplit(page.url).path, Identity.objects.get().user.role) == ("/assets/", "technician")
