import csv
import io
import shutil
import subprocess
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone
from openpyxl import load_workbook

from analysis.models import Inspection, Item, Plan, PlanItem
from analysis.plans import closing, planning
from analysis.runs.verification import verify
from equipment.common.errors import InputError
from equipment.models.frozen import FrozenError
from equipment.trees.formats.json_format import from_document
from tests.browser import PHONE, missing

PUMP = {"rate": 1e-3, "warning_hours": 400, "repair_hours": 30}
TREE = {
    "name": "Cooling",
    "top": "T",
    "mission_time": 24,
    "gates": {
        "T": {"type": "or", "inputs": ["Pumps", "fan", "hose"]},
        "Pumps": {"type": "and", "inputs": ["p1", "p2"]},
    },
    "events": {
        "p1": {"label": "Pump 1 seized", **PUMP, "task": "=HYPERLINK(1)"},
        "p2": {"label": "Pump 2 seized", **PUMP},
        "fan": {"label": "Fan <b>stopped</b>", "rate": 3e-5, "warning_hours": 400},
        "hose": {"label": "Hose burst", "rate": 1e-5, "warning_hours": 400},
    },
}


@pytest.fixture
def run(make_type, analysed):
    return analysed(make_type(from_document(TREE), assets=["C1"], top_cost=100))


@pytest.fixture
def plan(run, as_role, work):
    as_role("manager").post("/plans/new/", {"hours": 2, "title": "March"})
    work()
    return Plan.objects.get()


@pytest.fixture
def approved(plan, as_role, user):
    manager = as_role("manager")
    manager.post(f"/plans/{plan.pk}/approve/")
    jobs = list(Inspection.objects.values_list("pk", flat=True))
    due = timezone.localdate() - timedelta(days=1)
    manager.post(f"/plans/{plan.pk}/assign/", {"inspections": jobs, "to": user("technician").pk, "due": due})
    return Plan.objects.get()


def names(plan):
    return {each.item.name for each in planning.planned(plan)}


def decide(client, plan, name, decision, reason="Shutdown"):
    data = {"items": Item.objects.get(name=name).pk, "decision": decision, "reason": reason}
    return client.post(f"/plans/{plan.pk}/decide/", data, follow=True)


def test_a_plan_counts_the_benefit_of_redundant_pumps_once(plan, as_role):
    assert names(plan) == {"p1", "fan"}
    assert Item.objects.get(name="p2").loss > Item.objects.get(name="fan").loss
    assert [each.gain for each in plan.items.all()] == pytest.approx([each.item.loss for each in plan.items.all()])
    page = as_role("manager").get(plan.get_absolute_url()).text
    assert "2 inspections in 2 of 2 hours" in page
    assert "Fan &lt;b&gt;stopped" in page


def test_dropping_adding_and_pinning_need_a_reason_and_refit_the_rest(plan, as_role, work):
    manager = as_role("manager")
    assert "Give a reason" in decide(manager, plan, "p1", "dropped", reason=" ").text
    decide(manager, plan, "p1", "dropped")
    work()
    assert names(plan) == {"p2", "fan"}
    decide(manager, plan, "hose", "added")
    work()
    assert names(plan) == {"hose", "p2"}
    decide(manager, plan, "p2", "pinned")
    manager.post(f"/plans/{plan.pk}/hours/", {"hours": 1})
    work()
    assert names(plan) == {"hose", "p2"}
    page = manager.get(plan.get_absolute_url()).text
    assert "need more than the hours at hand" in page
    assert "Added by manager: Shutdown" in page


def test_a_plan_that_changed_since_it_was_read_is_not_approved(plan, user, work):
    seen = plan.finished_at.isoformat()
    planning.set_hours(plan, 3)
    work()
    with pytest.raises(InputError, match="changed while you were reading"):
        planning.approve(plan, user("manager"), seen)


def test_an_approved_plan_never_changes(approved, as_role):
    manager = as_role("manager")
    assert "no longer changes" in decide(manager, approved, "fan", "dropped").text
    manager.post(f"/plans/{approved.pk}/hours/", {"hours": 9})
    manager.post(f"/plans/{approved.pk}/discard/")
    assert (Plan.objects.get().hours, names(approved)) == (2, {"p1", "fan"})
    for attempt in (approved.save, approved.delete, PlanItem.objects.all().delete, PlanItem.objects.first().save):
        with pytest.raises(FrozenError):
            attempt()
    assert list(verify()) == []
    with connection.cursor() as cursor:
        cursor.execute("UPDATE analysis_planitem SET reason = 'forged'")
    assert [finding.message for finding in verify()] == [f"Plan {approved.pk}: its stored content was changed."]


@pytest.mark.parametrize(
    ("outcome", "kind", "degree"),
    [("good", "inspection", None), ("degraded", "failure", 0.5), ("failed", "failure", 1)],
)
def test_closing_an_inspection_twice_makes_one_record_for_the_next_run(
    approved, run, as_role, analysed, outcome, kind, degree
):
    job = Inspection.objects.get(plan_item__item__name="fan")
    for _ in range(2):
        as_role("technician").post(job.get_absolute_url(), {"outcome": outcome, "note": "Belt glazed"})
    (record,) = analysed(run.type).snapshot.assets[0].records
    assert (record.kind, record.event, record.degree) == (kind, "fan", degree)


def test_a_technician_sees_only_their_own_inspections_and_overdue_ones_stand_out(approved, as_role, user):
    theirs, mine = Inspection.objects.all()
    closing.assign(Inspection.objects.filter(pk=theirs.pk), user("engineer"), timezone.localdate(), user("manager"))
    technician = as_role("technician")
    assert "You have 1 inspection to do, 1 overdue" in technician.get("/").text
    assert list(technician.get("/inspections/").context["page"]) == [mine]
    assert technician.post(theirs.get_absolute_url(), {"outcome": "good"}).status_code == 403
    assert "March has overdue inspections" in as_role("manager").get("/").text


def test_exports_hold_real_numbers_and_dates_and_text_stays_text(approved, run, as_role):
    manager = as_role("manager")
    book = load_workbook(io.BytesIO(manager.get(f"/plans/{approved.pk}/export/xlsx/").content))
    header, first, _ = book["Plan"].iter_rows()
    cells = {title.value: cell for title, cell in zip(header, first, strict=True)}
    assert (cells["Task"].value, cells["Task"].data_type) == ("=HYPERLINK(1)", "s")
    assert (cells["Hours"].value, cells["Due"].is_date) == (1, True)
    assert {approved.digest, run.digest} <= {row[2] for row in book["Settings and digest"].values}
    assert book["Chart"]._charts
    rows = list(
        csv.DictReader(io.StringIO(manager.get(f"/plans/{approved.pk}/export/csv/").content.decode("utf-8-sig")))
    )
    assert [row["Task"] for row in rows] == ["'=HYPERLINK(1)", ""]


def test_a_plan_is_made_printed_and_carried_out_in_a_browser(visit, run, user, work, tmp_path):
    user("technician")
    page = visit("manager")
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/")
    page.get_by_role("link", name="Make a plan").click()
    page.get_by_label("Hours at hand").fill("2")
    page.get_by_role("button", name="Choose the items").click()
    page.get_by_role("progressbar").wait_for()
    work()
    page.get_by_role("button", name="Approve").click()
    page.get_by_label("Assign the ticked items to").select_option(label="technician")
    page.get_by_role("button", name="Assign").click()
    page.get_by_role("link", name="technician").first.wait_for()
    page.pdf(path=tmp_path / "plan.pdf")
    page.goto(f"/runs/{run.pk}/print/")
    page.pdf(path=tmp_path / "run.pdf")

    phone = visit("technician", PHONE)
    phone.goto("/")
    phone.get_by_role("link", name="See them").click()
    phone.get_by_text("Fan <b>stopped</b>").click()
    phone.get_by_label("Degraded").check()
    phone.get_by_role("button", name="Close the inspection").click()
    phone.get_by_text("Closed: Fan").wait_for()
    assert Inspection.objects.open().count() == 1

    if not shutil.which("pdftotext"):
        missing("pdftotext")
    plan_text, run_text = (
        subprocess.check_output(["pdftotext", "-layout", tmp_path / name, "-"], text=True)
        for name in ("plan.pdf", "run.pdf")
    )
    assert all(
        words in plan_text for words in ("2 inspections in 2 of 2 hours", "Pump 1 seized", "Hours of inspection")
    )
    assert all(words in run_text for words in ("Inspect first", "Hose burst", run.digest[:30]))
    assert not any(words in plan_text + run_text for words in ("Download", "Report a fault", "Assign the ticked"))


def test_a_second_plan_leaves_out_what_the_first_has_in_hand_or_has_inspected(
    approved, run, as_role, user, work, analysed
):
    def next_plan():
        made = planning.start_plan("April", 4, {}, user("manager"))
        work()
        return made

    manager, (pump, fan) = as_role("manager"), Inspection.objects.order_by("plan_item__position")
    closing.close(fan, "good", "", user("technician"))
    assert names(second := next_plan()) == {"p2", "hose"}
    assert "2 items are left out" in manager.get(second.get_absolute_url()).text
    page = manager.get("/inspect/").text
    assert (page.count("In an approved plan, due by"), page.count("and found good")) == (1, 1)

    closing.close(pump, "called_off", "", user("manager"))
    assert names(next_plan()) == {"p1", "p2", "hose"}
    analysed(run.type)
    assert "fan" in names(next_plan())  # it saves little now, but there is time for it


def test_an_item_that_was_just_inspected_leaves_the_home_page_at_once(approved, as_role, user):
    manager = as_role("manager")
    closing.close(Inspection.objects.get(event__name="p1"), "good", "", user("technician"))
    assert [row.item.name for row in manager.get("/").context["rows"]] == ["p2", "fan", "hose"]
    last = manager.get("/inspect/").context["rows"][-1]
    assert (last.item.name, last.score) == ("p1", 0)


def test_an_asset_that_was_retired_since_the_run_is_on_no_list_and_in_no_new_plan(make_type, analysed, user, work):
    type = make_type(from_document(TREE))
    analysed(type)
    retired = type.assets.get(tag="A")
    retired.in_service_until = timezone.localdate() - timedelta(days=1)
    retired.save()
    plan = planning.start_plan("April", 99, {}, user("manager"))
    work()
    assert {each.item.tag for each in planning.planned(plan)} == {"B"}


def test_safety_checks_come_before_money_and_guesses_and_sudden_faults_never_do(make_type, analysed, as_role, work):
    events = {
        "fan": {"rate": 1e-3},
        "trip": {"rate": 1e-7, "safety": True, "task_cost": 500, "task_hours": 2},
        "burst": {"rate": 1e-3, "safety": True, "warning_hours": 0},
        "unknown": {},
    }
    tree = {"top": "T", "gates": {"T": {"type": "or", "inputs": list(events)}}, "events": events}
    analysed(make_type(from_document(tree), assets=["C1"]))
    manager = as_role("manager")
    assert all(text in manager.get("/inspect/").text for text in ("1 safety check is due", "Safety: needs redesign"))
    for hours, chosen in [(9, {"trip", "fan"}), (2, {"trip"}), (1, {"fan"})]:
        address = manager.post("/plans/new/", {"hours": hours, "title": "March"}).url
        work()
        assert names(Plan.objects.first()) == chosen
        assert ("due and not in this plan" in manager.get(address).text) == ("trip" not in chosen)


def test_a_pinned_twin_is_said_to_add_little(plan, as_role, work):
    manager = as_role("manager")
    for name in ("p1", "p2"):
        decide(manager, plan, name, "pinned")
    work()
    page = manager.get(plan.get_absolute_url())
    assert page.text.count("Adds only ") == 1
    assert page.context["gain_range"] == pytest.approx([page.context["gain"]] * 2)
    assert page.context["gain"] < 1.7 * Item.objects.get(name="p1").loss
