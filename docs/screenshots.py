"""Follows "Your first analysis" on an empty, throwaway site, and takes its pictures: python -m docs.screenshots"""

import re
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.processes import Site

TUTORIAL = Path(__file__).with_name("first-analysis")


def take(page: Page, name: str) -> None:
    page.wait_for_load_state("networkidle")
    page.screenshot(path=TUTORIAL / f"{name}.png")


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).first.click()


def follow(page: Page, name: str) -> None:
    page.get_by_role("link", name=name, exact=True).first.click()


def set_up(page: Page, link: str) -> None:
    page.goto(link)
    page.get_by_label("Username").fill("admin")
    for field in page.locator("input[type=password]").all():
        field.fill("a throwaway pass phrase")
    page.keyboard.press("Enter")


def import_orders(page: Page) -> None:
    page.get_by_label("Export of work orders").set_input_files(TUTORIAL / "made-up-orders.csv")
    press(page, "Upload and preview")
    page.get_by_label("Name of the equipment type").fill("Process pump")
    page.get_by_label("Repair", exact=True).select_option("failure")
    page.get_by_label("Service", exact=True).select_option("other")
    take(page, "preview")
    press(page, "Import")
    page.get_by_role("heading", name="Overview of").wait_for()
    take(page, "overview")


def accept_the_draft(page: Page) -> None:
    follow(page, "See the drafted tree")
    take(page, "draft")
    press(page, "Accept and analyse")
    page.locator(".items tbody tr").first.wait_for()
    follow(page, "Inspection list")
    take(page, "list")


def read_and_plan(page: Page) -> None:
    page.locator(".items tbody th a").first.click()
    take(page, "evidence")
    follow(page, "Inspection list")
    follow(page, "Make a plan")
    page.get_by_label("Hours at hand").fill("8")
    press(page, "Choose the items")
    page.get_by_text("of 8 hours").first.wait_for()
    take(page, "plan")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Site(folder, postgresql="") as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 860})
        page.set_default_timeout(120_000)
        set_up(page, re.findall(r"http\S+/setup/\S+", site.serve().output)[0])
        import_orders(page)
        accept_the_draft(page)
        read_and_plan(page)
