"""Follows "Your first analysis" on a throwaway site, and takes the manual's pictures: python -m docs.screenshots"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from tests.processes import ROOT, Running, Site, until

HERE = Path(__file__).parent
TUTORIAL = HERE / "first-analysis"


def signed_in(browser: Browser, server: Running, role: str) -> Page:
    page = browser.new_page(base_url=server.url, viewport={"width": 1100, "height": 640})
    page.set_default_timeout(90_000)
    page.goto("/")
    for label, text in zip(("Username", "Password"), server.accounts[role], strict=True):
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Sign in").click()
    return page


def take(page: Page, path: Path) -> None:
    page.wait_for_load_state("networkidle")
    page.screenshot(path=path)


def as_engineer(page: Page) -> None:
    page.get_by_role("link", name="Equipment", exact=True).click()
    page.get_by_role("link", name="New equipment type").click()
    page.get_by_label("Model file").set_input_files(ROOT / "fta_site/demo/models/excavator.json")
    page.get_by_role("button", name="Create").click()
    page.get_by_role("link", name="Settings").click()
    page.get_by_label("Cost of the top event").fill("20000")
    page.get_by_role("button", name="Save").click()
    take(page, TUTORIAL / "type.png")

    page.get_by_role("link", name="Import records").click()
    page.locator("input[type=file]").set_input_files(TUTORIAL / "made-up-orders.csv")
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_label("Repair", exact=True).select_option("failure")
    page.get_by_label("Service", exact=True).select_option("other")
    page.get_by_label("Create these 3 assets").check()
    take(page, TUTORIAL / "preview.png")
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_text("130 records imported").wait_for()

    page.get_by_role("button", name="Analyse").click()
    page.get_by_role("heading", name="Inspect first").wait_for()
    take(page, TUTORIAL / "run.png")


def as_manager(page: Page) -> None:
    page.get_by_role("link", name="Inspection list").click()
    page.get_by_text("Filter, or rank another way").click()
    page.get_by_label("Equipment type").select_option(label="Mining excavator")
    page.get_by_role("button", name="Show").click()
    take(page, TUTORIAL / "list.png")
    page.locator(".items tbody th a").first.click()
    take(page, TUTORIAL / "evidence.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Site(folder, postgresql="") as site, sync_playwright() as playwright:
        server = site.serve("--demo")
        until(lambda: not site.sql("SELECT 1 FROM analysis_run WHERE status != 'finished'"), "the demo's runs")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        manager = signed_in(browser, server, "manager")
        manager.get_by_role("link", name="Inspection list").click()
        take(manager, HERE / "inspection-list.png")
        as_engineer(signed_in(browser, server, "engineer"))
        as_manager(manager)
