"""Reports in a real browser whose network is cut, at an address that is no secure context unless the test says so."""

import io
from datetime import timedelta

import pytest
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from analysis.models import Inspection
from equipment.models import Record
from tests.browser import PHONE, PLAIN_HOST
from tests.photos import photo_bytes

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)

PHOTO = {"name": "seal.jpg", "mimeType": "image/jpeg", "buffer": photo_bytes((3000, 1500))}


@pytest.fixture
def asset(make_type):
    return make_type().assets.get(tag="A")


@pytest.fixture
def sign_in(live_server, as_role, settings):
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, PLAIN_HOST]
    cookie = {"name": "sessionid", "domain": PLAIN_HOST, "path": "/"}
    return lambda phone, role: phone.add_cookies([{**cookie, "value": as_role(role).cookies["sessionid"].value}])


@pytest.fixture
def page(live_server, open_page, sign_in, asset):
    page = open_page(f"http://{PLAIN_HOST}:{live_server.thread.port}", PHONE)
    sign_in(page.context, "technician")
    page.goto(f"/report/{asset.pk}/")
    assert page.evaluate("[isSecureContext, 'serviceWorker' in navigator]") == [False, False]
    page.wait_for_function("() => localStorage.getItem('no-signal-at')")
    return page


def report(page, note, photo=None):
    page.get_by_label("Note").fill(note)
    if photo:
        page.get_by_label("Photos").set_input_files(photo)
    page.get_by_role("button", name="Send the report").click()


def report_offline(page, *arguments):
    page.context.set_offline(True)
    waiting = page.get_by_text("is waiting on this phone")
    before = waiting.count()
    report(page, *arguments)
    expect(waiting).to_have_count(before + 1)


def test_a_report_waits_with_its_photo_through_a_closed_page_and_is_sent_once(page):
    report_offline(page, "Hose burst", PHOTO)
    phone = page.context
    page.close()
    page = phone.new_page()
    page.goto("/report/no-signal/")  # from the browser's cache
    expect(page.get_by_text("Report on A is waiting")).to_be_visible()
    page.get_by_label("Which machine?").select_option(index=2)
    report_offline(page, "Noise")
    page.close()
    assert not Record.objects.exists()

    phone.set_offline(False)
    tabs = [phone.new_page(), phone.new_page()]
    for tab in tabs:
        tab.goto("/", wait_until="commit")
    for tab in tabs:
        tab.wait_for_load_state()
        while tab.evaluate("keptForms.all().then((all) => all.length)"):
            tab.wait_for_timeout(100)
        tab.wait_for_load_state("networkidle")
    burst, noise = Record.objects.order_by("asset")
    assert (burst.description, burst.is_open, noise.asset.tag) == ("Hose burst", True, "B")
    assert Image.open(io.BytesIO(burst.photos.get().image)).size == (800, 1600)


def test_an_open_page_sends_when_the_signal_returns_with_the_time_of_writing_and_a_lost_answer_doubles_nothing(page):
    def lose_the_answer(route):
        route.fetch(url=route.request.url.replace(PLAIN_HOST, "127.0.0.1"), headers=route.request.all_headers() | host)
        route.abort("internetdisconnected")

    host = {"host": page.url.split("/")[2]}
    page.route("**/report/*/", lose_the_answer, times=1)
    report(page, "Leak")
    expect(page.get_by_text("is waiting on this phone")).to_be_visible()
    assert Record.objects.count() == 1
    report_offline(page, "Leak")  # the same words again, on purpose
    page.clock.set_fixed_time(timezone.now() + timedelta(hours=3))
    page.context.set_offline(False)
    expect(page.get_by_text("is sent.")).to_have_count(2)
    assert [round((timezone.now() - each.at) / timedelta(hours=1)) for each in Record.objects.all()] == [0, 3]


def test_a_refusal_loses_nothing_whether_it_comes_at_once_or_after_waiting(page):
    report(page, "A long story", {**PHOTO, "buffer": b"not a photo"})
    expect(page.get_by_role("alert")).to_contain_text("seal.jpg is not a photo")
    expect(page.get_by_label("Note")).to_have_value("A long story")
    page.get_by_text("Time and downtime").click()
    page.get_by_label("When, if not").fill("2999-01-01T08:00")
    report_offline(page, "A long story", PHOTO)
    page.context.set_offline(False)
    page.get_by_role("link", name="Correct it").click()
    expect(page.get_by_role("alert")).to_contain_text("is in the future")
    page.get_by_label("When, if not").fill("")
    page.get_by_role("button", name="Send the report").click()
    expect(page.get_by_text("It stays open")).to_be_visible()
    assert (Record.objects.get().description, Record.objects.get().photos.count()) == ("A long story", 1)
    assert page.evaluate("keptForms.all()") == []


def test_a_report_outlives_the_session_and_is_never_sent_in_anothers_name(page, sign_in):
    report_offline(page, "Leak")
    page.context.clear_cookies(name="sessionid")
    page.context.set_offline(False)
    expect(page.get_by_role("link", name="Sign in", exact=True)).to_be_visible()
    sign_in(page.context, "manager")
    page.goto("/")
    expect(page.get_by_text("until technician signs in")).to_be_visible()
    sign_in(page.context, "technician")
    page.goto("/")
    expect(page.get_by_text("is sent.")).to_be_visible()
    assert Record.objects.get().created_by.username == "technician"


def test_a_finding_waits_too(page, asset, user):
    job = Inspection.objects.create(
        asset=asset, event=asset.type.events.first(), hours=1, assigned_to=user("technician")
    )
    page.goto(job.get_absolute_url())
    page.context.set_offline(True)
    expect(page.get_by_label("Not yet")).to_be_hidden()
    page.get_by_label("Failed").check()
    expect(page.get_by_label("Not yet")).to_be_visible()
    page.get_by_role("button", name="Close the inspection").click()
    expect(page.get_by_text("Inspection of A is waiting")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("is sent.")).to_be_visible()
    assert Inspection.objects.get().record.is_open


def test_where_a_service_worker_is_allowed_any_label_opens_with_no_signal(visit, asset):
    page, other = visit("technician", PHONE), asset.type.assets.get(tag="B")
    page.goto(f"/report/{asset.pk}/")
    page.wait_for_function("() => navigator.serviceWorker.controller")
    page.context.set_offline(True)
    page.goto(f"/report/{other.pk}/")
    expect(page.get_by_text("This page opens with no signal")).to_be_visible()
    page.locator("[capture=environment]").set_input_files(PHOTO)
    report_offline(page, "Leak")
    page.context.set_offline(False)
    expect(page.get_by_text("Report on B is sent.")).to_be_visible()
    assert (Record.objects.get().asset, Record.objects.get().photos.count()) == (other, 1)
    page.goto("/report/no-signal/", wait_until="networkidle")  # which renews the worker, under a policy of its own
