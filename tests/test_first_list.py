"""From one export and no fault tree to a list, in a real browser against a real server and worker."""

import csv
import re

import pytest
from python_calamine import CalamineWorkbook

from tests.processes import Site
from tests.reference import REFERENCE, needs_reference

HISTORIES = REFERENCE / "histories"
pytestmark = [needs_reference, pytest.mark.slow]


@pytest.fixture
def first_page(open_page, tmp_path):
    """An empty site, as its first user sees it."""
    with Site(tmp_path / "site") as site:
        server = site.serve()
        page = open_page(server.url)
        page.set_default_timeout(180_000)
        page.goto(re.search(r"http\S+/setup/\S+", server.output)[0])
        page.get_by_label("Username").fill("ada")
        for field in page.locator("input[type=password]").all():
            field.fill("a long enough phrase")
        page.keyboard.press("Enter")
        page.get_by_role("heading", name="Begin with an export").wait_for()
        yield page


def upload(page, export, code_book=None):
    page.get_by_label("Export of work orders").set_input_files(export)
    if code_book:
        page.get_by_label("Code book").set_input_files(code_book)
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_text("records to import").wait_for()


def on_to_the_overview(page):
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_role("heading", name="Overview of").wait_for()
    assert page.get_by_text("records imported from").count() == 1
    return page.locator(".answer").inner_text()


def on_to_the_list(page):
    """Gives the first page's items, each as its fault and its asset."""
    page.get_by_role("link", name="See the drafted tree").click()
    page.get_by_role("button", name="Accept and analyse").click()
    page.locator(".items tbody tr").first.wait_for()
    rows = page.locator(".items").first.locator("tbody th").all()
    return [(row.locator("a").first.inner_text(), row.locator("strong").first.inner_text()) for row in rows]


@pytest.mark.parametrize("coded", [True, False], ids=["with its codes", "from its text alone"])
def test_the_excavators_orders_give_an_overview_and_a_list(first_page, tmp_path, coded):
    page, export = first_page, HISTORIES / "excavators_cleaned.csv"
    with export.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    if not coded:
        export = tmp_path / "excavators.csv"
        with export.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, [name for name in rows[0] if name != "FuncLocation"], extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
    upload(page, export)
    assert page.locator("[data-question]").count() <= 5
    page.get_by_label("PM01", exact=True).select_option("failure")
    page.get_by_label("Every type that is not set above").select_option("other")
    repairs = [float(row["Cost"]) for row in rows if row["PMType"] == "PM01"]
    assert on_to_the_overview(page) == f"{len(repairs):,} failures cost {float(f'{sum(repairs):.3g}'):,.0f}"
    commonest = page.locator(".pareto").first.inner_text().lower()
    assert "grease" in commonest or "lubrication" in commonest
    assert "bucket" in commonest or "hose" in commonest

    items = on_to_the_list(page)
    assert len(set(items)) >= 10
    assert {tag for _, tag in items} <= set("ABCDE")
    assert any(re.search("boom|bucket|engine|hose|cyl|pump", fault, re.IGNORECASE) for fault, _ in items[:10])


def test_the_subways_delays_and_their_code_book_give_an_overview_and_a_list(first_page):
    page = first_page
    upload(page, HISTORIES / "ttc_2024.xlsx", HISTORIES / "ttc_codes.xlsx")
    assert page.locator("[data-question]").count() + 1 <= 5  # and the filter, which the engineer asks for
    page.get_by_text("Take only some of the rows").click()
    page.get_by_label("In the column").select_option("Code")
    page.get_by_label("Take the rows that hold").fill("EU*")
    page.get_by_label("Name of the equipment type").fill("Subway car")
    page.get_by_role("button", name="Update the preview").click()
    page.get_by_text("The filter leaves out").wait_for()

    header, *rows = CalamineWorkbook.from_path(HISTORIES / "ttc_2024.xlsx").get_sheet_by_index(0).to_python()
    delays = [dict(zip(header, row, strict=True)) for row in rows]
    minutes = [each["Min Delay"] for each in delays if each["Code"].startswith("EU") and each["Vehicle"]]
    expected = f"{len(minutes):,} failures caused {sum(minutes) / 60:.3g} hours of downtime"
    assert on_to_the_overview(page) == expected
    page.get_by_role("link", name="Door Problems").first.click()
    page.get_by_role("cell", name="EUDO").first.wait_for()
    page.go_back()

    items = on_to_the_list(page)
    assert len(set(items)) >= 10
    assert not [item for item in items if re.fullmatch("EU[A-Z]+", item[0]) or item[1] == "0"]
