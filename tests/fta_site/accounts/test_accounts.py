import re
import time

import pytest
from django.core.cache import cache
from django.test import Client

from equipment.models import User
from fta_site.accounts.setup_link import setup_path

PASSWORD, NEW = "a long password", "another long one"


@pytest.fixture(autouse=True)
def erin(db):
    cache.clear()
    return User.objects.create_user("erin", "erin@plant.example", PASSWORD, role="engineer")


def sign_in(username="erin", password=PASSWORD, client=None, **headers):
    return (client or Client()).post("/login/", {"username": username, "password": password}, **headers).status_code


def lock_out():
    assert [sign_in(password="wrong") for _ in range(6)] == [200] * 5 + [429]


def test_wrong_passwords_pause_one_name_at_one_address_and_nobody_else():
    User.objects.create_user("tom", password=PASSWORD)
    lock_out()
    assert sign_in() == sign_in(HTTP_X_FORWARDED_FOR="127.0.0.9") == 429
    assert sign_in("tom") == sign_in(REMOTE_ADDR="127.0.0.2") == 302


def test_signing_in_never_leads_to_another_host(client):
    reply = client.post("/login/?next=https://stranger.example/", {"username": "erin", "password": PASSWORD})
    assert reply.url == "/"


def test_changing_the_password_signs_out_the_other_devices():
    here, there = Client(), Client()
    sign_in(client=here), sign_in(client=there)
    here.post("/password/", {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW})
    assert (here.get("/password/").status_code, there.get("/password/").status_code) == (200, 302)
    assert (sign_in(), sign_in(password=NEW)) == (200, 302)


def test_without_e_mail_the_reset_page_says_whom_to_ask(client, mailoutbox):
    assert "Ask an administrator" in client.post("/password/forgotten/", {"email": "erin@plant.example"}).text
    assert mailoutbox == []


def test_a_reset_link_bears_the_public_address_works_once_and_lifts_the_pause(client, settings, mailoutbox):
    settings.EMAIL_ENABLED, settings.PUBLIC_URL = True, "https://weaklink.example"
    lock_out()
    client.post("/password/forgotten/", {"email": "Erin@plant.example"})
    link = re.search(r"https://weaklink\.example(/reset/\S+)", mailoutbox[0].body)[1]
    client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW})
    assert sign_in(password=NEW) == 302
    assert "no longer works" in Client().get(link).text


def test_reset_mails_are_few_and_the_page_does_not_tell_who_has_an_account(client, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    for address in ["erin@plant.example"] * 5 + ["nobody@plant.example"]:
        assert "If an account has that" in client.post("/password/forgotten/", {"email": address}, follow=True).text
    assert len(mailoutbox) == 3


def test_a_set_up_link_is_refused_when_altered_old_or_used(client, monkeypatch):
    link = setup_path()
    assert client.get(link[:-3] + "/").status_code == 404
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda later=time.time() + 25 * 3600: later)  # noqa: B008
        assert client.get(link).status_code == 404
    assert "too short" in client.post(link, {"username": "ada", "password1": "x1", "password2": "x1"}).text
    client.post(link, {"username": "ada", "password1": NEW, "password2": NEW})
    assert User.objects.get(username="ada").role == "administrator"
    assert setup_path() is None
    User.objects.filter(username="ada").update(is_active=False)
    assert client.get(link).status_code == 404
    assert client.get(setup_path()).status_code == 200
