"""The main job, in a real browser against a real server and worker: from work orders to a ranked list."""

import re

import pytest
from openpyxl import load_workbook

from tests.conftest import DEMO_MODELS
from tests.processes import Site
from tests.reference import REFERENCE, needs_reference

ORDERS = REFERENCE / "field" / "Excavator_2015_Raw_ForPDL.csv"


def signed_in(open_page, server, role):
    page = open_page(server.url)
    page.set_default_timeout(180_000)
    page.goto("/")
    username, password = server.accounts[role]
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    return page


@needs_reference
def test_an_engineer_imports_real_orders_and_a_manager_downloads_the_list(open_page, tmp_path):
    with Site(tmp_path) as site:
        server = site.serve("--demo")
        page = signed_in(open_page, server, "engineer")
        page.get_by_role("link", name="Equipment", exact=True).click()
        page.get_by_role("link", name="New equipment type").click()
        page.get_by_label("Model file").set_input_files(DEMO_MODELS / "excavator.json")
        page.get_by_role("button", name="Create").click()

        page.get_by_role("link", name="Import records").click()
        page.locator("input[name=file]").set_input_files(ORDERS)
        page.get_by_role("button", name="Upload and preview").click()
        page.get_by_label("PM01", exact=True).select_option("failure")
        page.get_by_label("PM02", exact=True).select_option("replacement")
        page.get_by_label("Every type that is not set above").select_option("other")
        page.get_by_label("Create these 5 assets").check()
        page.locator("input[name=repeats][value=keep]").check()
        page.get_by_role("button", name="Import", exact=True).click()
        page.get_by_text("5,485 records imported").wait_for()
        page.get_by_role("button", name="Analyse").click()
        page.get_by_role("heading", name="Inspect first").wait_for()

        page = signed_in(open_page, server, "manager")
        page.get_by_role("link", name="Inspection list").click()
        page.get_by_text("Filter, or rank another way").click()
        page.get_by_label("Equipment type").select_option(label="Mining excavator")
        page.get_by_role("button", name="Show").click()
        page.get_by_text("1 to 25 of 145").wait_for()
        intervals = page.locator(".items .interval").all_inner_texts()
        assert len(intervals) == 25
        assert all(re.fullmatch(r"\(\$[\d,.]+ to \$[\d,.]+\)", text) for text in intervals)
        first_on_the_page = page.locator(".items tbody th a").first.inner_text()
        with page.expect_download() as download:
            page.get_by_role("link", name="Download workbook").click()
        download.value.save_as(tmp_path / "list.xlsx")

        header, *cells = load_workbook(tmp_path / "list.xlsx")["Inspection list"].values
        items = [dict(zip(header, row, strict=True)) for row in cells]
        assert items[0]["What to inspect"] == first_on_the_page
        assert {item["Asset"] for item in items} == set("ABCDE")
        assert all(item["Loss, low"] <= item["Loss avoided"] <= item["Loss, high"] for item in items)
        assert all(item["Loss, low"] < item["Loss, high"] for item in items if item["Loss avoided"])
        losses = [item["Loss avoided"] for item in items]
        assert losses == pytest.approx(sorted(losses, reverse=True))  # ties to seven digits keep the order of the tree
        # Bucket teeth and hoses fail most often. The repairs of the engines and the hydraulic pumps cost most.
        most_at_stake = max(items, key=lambda item: item["At stake"])
        assert most_at_stake["Failures on record"] < max(item["Failures on record"] for item in items) / 2
        assert all(item["Loss avoided"] < item["At stake"] for item in items if item["Loss avoided"])
        assert items[0]["At stake"] >= sorted(item["At stake"] for item in items)[-10]
        replay = site.run("verify", "--replay")
        assert replay.returncode == 0, replay.stdout + replay.stderr
