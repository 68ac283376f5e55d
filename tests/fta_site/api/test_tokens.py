import hashlib
import re

from django.test import Client

from equipment.models import EquipmentType
from fta_site.models import Token
from tests.browser import PHONE
from tests.fta_site.api.plant import Caller


def test_a_token_is_shown_once_stored_as_its_hash_and_outlives_the_secret_key(as_role, settings):
    client = as_role("technician")
    response = client.post("/tokens/", {"name": "CMMS"})
    [secret] = re.findall(r"wl_[0-9a-f]{64}", response.text)
    assert "no-store" in response["Cache-Control"]
    assert "Never" in (later := client.get("/tokens/").text) and secret not in later
    assert Token.objects.get().digest == hashlib.sha256(secret.encode()).hexdigest()
    assert secret not in str([*Token.objects.values(), *Token.history.values()])
    settings.SECRET_KEY = "another"
    assert Caller(secret).get("") == {"username": "technician", "role": "technician", "time_zone": "Australia/Perth"}
    assert Token.objects.get().last_used_at is not None


def test_only_its_owner_or_an_administrator_sees_and_revokes_a_token(as_role, api):
    for revoker in ("technician", "administrator"):
        caller = api("technician")
        address = f"/tokens/{Token.objects.first().pk}/revoke/"
        assert address not in as_role("engineer").get("/tokens/").text
        assert as_role("engineer").post(address).status_code == 404
        caller.get("")
        assert address in as_role(revoker).get("/tokens/").text
        as_role(revoker).post(address)
        caller.get("", 401)
        assert Token.history.first().history_user.username == revoker
    assert "API token: Test (technician)" in as_role("manager").get("/audit/").text


def test_a_token_follows_its_accounts_role_and_stops_with_it(api, user):
    caller, account = api("engineer"), user("engineer")
    caller.get("imports/")
    account.role = "technician"
    account.save()
    caller.get("imports/", 403)
    account.is_active = False
    account.save()
    caller.get("", 401)


def test_wrong_tokens_are_slowed_while_a_right_one_from_the_same_address_works(api):
    responses = [Caller(f"wl_{guess}é").send("GET", "") for guess in range(21)]
    assert [response.status_code for response in responses] == [401] * 20 + [429]
    assert 0 < int(responses[-1]["Retry-After"]) <= 600
    api("technician").get("")


def test_a_token_opens_no_page(api):
    assert api("administrator").client.get("/tokens/").status_code == 302


def test_a_signed_in_browser_can_read_but_another_site_cannot_write_through_it(user):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(user("engineer"))
    assert browser.get("/api/v1/types/").status_code == 200
    assert browser.post("/api/v1/types/", {"name": "Pump"}, content_type="application/json").status_code == 403
    assert not EquipmentType.objects.exists()


def test_the_viewer_works_under_the_content_security_policy_and_asks_no_other_host(visit, live_server):
    page, asked = visit("engineer", PHONE), []
    page.on("request", lambda request: asked.append(request.url))
    assert "default-src 'self'" in page.goto("/api/v1/docs/").headers["content-security-policy"]
    page.locator("#operations-tag-types").click()
    page.locator("#operations-types-types_create .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.locator("textarea").fill('{"name": "Pump"}')
    with page.expect_response("**/api/v1/types/") as sent:
        page.get_by_role("button", name="Execute").click()
    assert sent.value.status == 201
    assert [url for url in asked if not url.startswith((live_server.url, "data:"))] == []
