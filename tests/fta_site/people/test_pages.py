import re
from datetime import datetime, timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.test import Client

from equipment.models import User
from fta_site.models import Identity
from tests.browser import PHONE

PASSWORD = "a long password"
CHOSEN = {"new_password1": PASSWORD, "new_password2": PASSWORD}


@pytest.fixture
def administrator(as_role):
    return as_role("administrator")


def add(client, text, **more):
    preview = client.post("/accounts/add/", {"text": text, "role": "technician"})
    return client.post("/accounts/add/confirm/", {"text": preview.context["text"], "role": "technician", **more})


def works(link):
    return Client().get(link).status_code == 302


def sign_in(username, password=PASSWORD):
    return Client().post("/login/", {"username": username, "password": password}).status_code


def test_thirty_people_are_added_at_once_and_mailed_their_links(administrator, settings, mailoutbox):
    settings.EMAIL_ENABLED, settings.PUBLIC_URL = True, "http://testserver"
    text = "\n".join([*(f"Fitter {n}, fitter{n}@plant.example" for n in range(29)), "Night shift"])
    page = add(administrator, text, send="")
    assert (User.objects.count(), len(mailoutbox), page.text.count("there is no e-mail address")) == (31, 29, 1)
    assert "no-store" in page["Cache-Control"]
    assert "They all have accounts" in administrator.post("/accounts/add/", {"text": text, "role": "manager"}).text

    link, fitter = re.search(r"http\S+", mailoutbox[3].body)[0], Client()
    assert (mailoutbox[3].to, sign_in("fitter3", "")) == (["fitter3@plant.example"], 200)
    fitter.post(fitter.get(link).url, CHOSEN)
    assert (sign_in("fitter3"), works(link)) == (302, False)


def test_one_bad_row_adds_nobody(administrator):
    page = administrator.post("/accounts/add/confirm/", {"text": "Name,Role\nA,manager\nB,boss", "role": "manager"})
    assert ("Row 3" in page.text, User.objects.count()) == (True, 1)


def test_a_link_lasts_seven_days_and_a_new_one_takes_its_place(administrator, monkeypatch):
    [first] = add(administrator, "Ada Berg").context["links"]
    [second] = administrator.post("/accounts/links/").context["links"]
    assert (works(first.address), works(second.address)) == (False, True)
    for days, expected in ((6.99, True), (7.01, False)):
        monkeypatch.setattr(default_token_generator, "_now", lambda days=days: datetime.now() + timedelta(days=days))
        assert works(second.address) == expected


def test_those_who_never_chose_a_password_can_ask_for_a_link_unless_they_use_single_sign_on(
    administrator, client, settings, mailoutbox
):
    settings.EMAIL_ENABLED = True
    add(administrator, "ada@plant.example\ntom@plant.example")
    Identity.objects.create(user=User.objects.get(username="tom"), issuer="https://login.example", subject="1")
    for name in ("ada", "tom"):
        client.post("/password/forgotten/", {"email": f"{name}@plant.example"})
    assert [mail.to for mail in mailoutbox] == [["ada@plant.example"]]


def test_a_link_lets_in_someone_who_is_locked_out(administrator):
    erin, browser = User.objects.create_user("erin", password="forgotten by now"), Client()
    assert [sign_in("erin", "wrong") for _ in range(6)][-1] == 429
    [link] = administrator.post(f"/accounts/{erin.pk}/link/").context["links"]
    browser.post(browser.get(link.address).url, CHOSEN)
    assert sign_in("erin") == 302


def test_a_change_of_role_is_on_the_audit_page_and_signing_in_is_not(administrator, as_role, user):
    technician = as_role("technician")
    pk = user("technician").pk
    administrator.post(f"/accounts/{pk}/", {"username": "technician", "role": "engineer", "is_active": "on"})
    [changed, _] = administrator.get(f"/accounts/{pk}/").context["changes"]
    assert (changed.who, changed.fields) == ("administrator", [("Role", "Technician", "Engineer")])
    assert "from <em>Technician</em> to <em>Engineer</em>" in as_role("manager").get("/audit/").text
    administrator.post(f"/accounts/{pk}/", {"username": "technician", "role": "engineer"})
    assert technician.get("/").status_code == 302


def test_administrators_cannot_take_away_their_own_access(administrator, user):
    own = user("administrator")
    User.objects.create_user("other", password=PASSWORD, role="administrator")
    administrator.post(f"/accounts/{own.pk}/", {"username": "boss", "role": "technician"})
    own.refresh_from_db()
    assert (own.username, own.role, own.is_active) == ("boss", "administrator", True)


@pytest.mark.slow
def test_from_a_pasted_list_to_a_first_sign_in_in_the_browser(visit):
    page = visit("administrator")
    page.goto("/accounts/")
    page.get_by_role("link", name="Add people").click()
    page.get_by_label("People, one to a line").fill("Ada Berg, engineer\nTom Cole")
    page.get_by_role("button", name="Show the accounts").click()
    page.get_by_role("button", name="Add them and show their links").click()
    page.get_by_role("button", name="Copy").first.click()
    page.get_by_text("Copied").wait_for()

    phone = visit(None, PHONE)
    phone.goto(page.get_by_label("The link of Ada Berg").input_value())
    phone.get_by_text("Your username is ada.berg").wait_for()
    for field in CHOSEN:
        phone.fill(f"[name={field}]", PASSWORD)
    phone.keyboard.press("Enter")
    phone.fill("[name=username]", "ada.berg")
    phone.fill("[name=password]", PASSWORD)
    phone.keyboard.press("Enter")
    phone.get_by_role("button", name="Menu").wait_for()
    assert User.objects.get(username="ada.berg", role="engineer").last_login
