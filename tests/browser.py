"""Fixtures that drive the system's Chromium."""

import os
import shutil

import pytest

DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}
# Not a secure context, as 127.0.0.1 would be, though it is that address.
PLAIN_HOST = "plant.test"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
EXPECTED = ("ERR_INTERNET_DISCONNECTED", "Cross-Origin-Opener-Policy header has been ignored")  # offline; plain HTTP


def missing(what):
    """Skip for want of something that a developer may lack, but CI must have."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is absent")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        missing("Chromium")
    # Playwright keeps an event loop in this thread, which Django would take for asynchronous code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(
            executable_path=path, args=[*QUIET, f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1"]
        )


@pytest.fixture
def open_page(browser):
    """open_page(base_url, viewport) is a fresh page. A script error or a blocked resource on it fails the test."""
    contexts, errors = [], []

    def opened(base_url, viewport=DESKTOP):
        contexts.append(browser.new_context(base_url=base_url, viewport=viewport))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: errors.append(f"{line.text} {line.location}") if is_fault(line) else None)
        return page

    def is_fault(line):
        refused_input = "Failed to load resource" in line.text and any(f" {code} " in line.text for code in (400, 409))
        return line.type == "error" and not refused_input and not any(text in line.text for text in EXPECTED)

    yield opened
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def visit(live_server, open_page, as_role):
    """visit("engineer", PHONE) is a page on the live server, signed in with that role (or not, for None)."""

    def page_of(role, viewport=DESKTOP):
        page = open_page(live_server.url, viewport)
        if role:
            session = as_role(role).cookies["sessionid"].value
            page.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        return page

    return page_of
