"""From a tree with no values and one pump's real work orders to a plan, in a browser."""

from pytest import approx

from analysis.models import Item
from tests.reference import REFERENCE, needs_reference

FAULTS = {
    "seal": "Mechanical seal leaks",
    "casing": "Casing cracked",
    "cowl": "Motor fan or cowl damaged",
    "oil": "Oil contaminated or low",
    "motor": "Motor bearing worn",
    "not pumping": "Impeller worn",
    "replace pump": "The whole unit was replaced",
    "spool": "It was no failure",
}


def first_fault(page):
    return page.locator(".items tbody th a").first.inner_text()


@needs_reference
def test_the_seal_is_first_by_saving_and_by_stake_and_in_a_plan_of_four_hours(visit, work):
    page = visit("engineer")

    def press(name):
        page.get_by_role("button", name=name, exact=True).first.click()
        page.wait_for_load_state()
        work()
        page.reload()

    page.goto("/types/new/")
    page.get_by_label("Model file").set_input_files(REFERENCE / "misread" / "pump-with-no-values.json")
    press("Create")
    page.get_by_role("link", name="Import records").click()
    page.locator("input[type=file]").first.set_input_files(REFERENCE / "field" / "W1-2_pump_mwos.csv")
    press("Upload and preview")
    page.locator("[data-question] input[type=text]").fill("P-101")
    press("Update the preview")
    page.get_by_label("Corrective", exact=True).select_option("failure")
    page.get_by_label("Preventative", exact=True).select_option("other")
    press("Import")
    page.get_by_text("27 records imported").wait_for()

    page.get_by_role("link", name="Assign the failures").click()
    while (group := page.locator("form[data-group]").first).count():
        for other in group.locator("input[name$=wordings]").all()[1:]:
            other.uncheck()
        text = group.locator(".form-check-label").first.inner_text().lower()
        group.get_by_label("What failed").select_option(label=next(FAULTS[word] for word in FAULTS if word in text))
        with page.expect_navigation():
            group.get_by_role("button", name="Assign").click()
    page.get_by_role("link", name="Analyse Centrifugal pump").click()
    press("Analyse")
    assert first_fault(page) == "Mechanical seal leaks"
    page.goto("/inspect/?by=stake")
    assert first_fault(page) == "Mechanical seal leaks"

    seal = Item.objects.get(rank=1)
    price = seal.run.result["inspection"]["events"][seal.name]["failure_cost"]
    assert (price["source"], price["recorded"]) == ("records", approx((5360 + 1400 + 3410 + 4350) / 4))
    assert 0 < seal.loss < seal.stake / 2
    assert {item.failures > 0 for item in Item.objects.filter(rank__lte=2)} == {True}

    page = visit("manager")
    page.goto("/plans/new/")
    page.get_by_label("Hours at hand").fill("4")
    press("Choose the items")
    page.get_by_text("4 inspections in 4 of 4 hours").wait_for()
    assert page.locator("table tbody th a").first.inner_text() == "Mechanical seal leaks"
