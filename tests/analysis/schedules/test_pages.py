import csv
import io

import pytest
from django.db import connection
from django.db.models import ProtectedError
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from analysis.models import Inspection, Run, Schedule
from analysis.runs.verification import verify
from analysis.schedules import scheduling
from equipment.models import Asset
from equipment.models.frozen import FrozenError
from tests.browser import PHONE


def tasks(schedule, name):
    return {task.tag: (task.action, task.weeks, task.basis) for task in schedule.tasks.filter(event__name=name)}


def decide(client, schedule, name, **given):
    event = schedule.runs.get().type.events.get(name=name)
    return client.post(f"/schedules/{schedule.pk}/events/{event.pk}/", given)


def test_each_fault_gets_the_task_that_suits_it_within_the_hours(draft, as_role):
    assert {task[0] for task in tasks(draft, "seal").values()} == {"inspect"}
    assert {task[0] for task in tasks(draft, "belt").values()} == {"replace"}
    assert set(tasks(draft, "trip").values()) == {("inspect", 12, "safety")}
    assert tasks(draft, "card") == {}
    total = draft.summary["total"]
    assert 2.5 < total["scheduled"]["hours_a_week"] <= 3 >= max(draft.summary["load"])
    assert total["saving"][0] < total["now"]["cost"][1] - total["scheduled"]["cost"][1] < total["saving"][2]
    assert total["scheduled"]["breakdowns"][1] < total["now"]["breakdowns"][1]
    (waste,) = draft.summary["waste"]
    assert (waste["label"], waste["loss"]) == ("Card dead", pytest.approx(3 * 40 * 8760 / 168))
    page = as_role("manager").get(draft.get_absolute_url() + "?all").text
    assert "Seal &lt;b&gt;leaks" in page and "One more hour" in page and "no task can help" in page


def test_the_forecast_now_is_the_runs_availability(draft):
    assets = draft.runs.get().result["availability"]["assets"]
    assert draft.summary["total"]["now"]["cost"][1] == pytest.approx(sum(c[1] for c in assets["cost_a_year"]), rel=1e-3)


def test_too_few_hours_for_the_safety_tasks_names_them_and_can_be_mended(draft, as_role, work):
    manager = as_role("manager")
    for hours, words in ((0.1, "take 0.25 hours a week, for &quot;Trip stuck&quot;"), (0.25, "3 repeating tasks")):
        manager.post(f"/schedules/{draft.pk}/hours/", {"hours": hours})
        work()
        assert words in manager.get(draft.get_absolute_url()).text


def test_pins_and_overrules_hold_with_their_reasons_until_they_are_freed(draft, as_role, work):
    manager, before = as_role("manager"), tasks(draft, "seal")
    decide(manager, draft, "seal", decision="pin", reason="Agreed with the crew")
    decide(manager, draft, "card", decision="inspect", weeks=48, asset=Asset.objects.get(tag="P2").pk, reason="Insurer")
    decide(manager, draft, "belt", decision="nothing", reason="Being phased out")
    manager.post(f"/schedules/{draft.pk}/hours/", {"hours": 0.5})
    work()
    assert tasks(draft, "seal") == {tag: (action, weeks, "pinned") for tag, (action, weeks, _) in before.items()}
    assert (tasks(draft, "card"), tasks(draft, "belt")) == ({"P2": ("inspect", 48, "overruled")}, {})
    page = manager.get(draft.get_absolute_url() + "?all").text
    assert "Overruled by manager: Being phased out" in page and "do not fit" in page
    decide(manager, draft, "card", decision="free")
    work()
    assert tasks(draft, "card") == {}


def test_a_decision_that_cannot_stand_is_refused_by_name(draft, as_role, work):
    manager = as_role("manager")
    for name, given, words in [
        ("coupling", {"decision": "inspect", "weeks": 0}, "Coupling&quot; can be inspected every 1, 2, 4"),
        ("belt", {"decision": "replace", "weeks": 0}, "replace &quot;Belt worn"),
        ("trip", {"decision": "nothing"}, "Trip stuck&quot; is a safety fault"),
        ("card", {"decision": "pin"}, "Card dead&quot; has no task to pin"),
        ("seal", {"decision": "pin", "reason": " "}, "Give a reason"),
    ]:
        assert words in decide(manager, draft, name, **{"reason": "Why not", **given}).text
    assert decide(as_role("engineer"), draft, "seal", decision="pin", reason="Mine").status_code == 403
    assert not draft.rulings.exists()
    decide(manager, draft, "trip", decision="inspect", weeks=96, reason="Too dear")
    work()
    assert set(tasks(draft, "trip").values()) == {("inspect", 12, "safety")}
    assert "is not followed: Trip stuck" in manager.get(draft.get_absolute_url()).text


def test_a_schedule_that_changed_while_it_was_read_is_not_approved(draft, as_role, user, work):
    scheduling.set_hours(draft, 2)
    work()
    as_role("manager").post(f"/schedules/{draft.pk}/approve/", {"seen": draft.finished_at.isoformat()})
    assert Schedule.objects.get().approved_at is None


def test_an_approved_schedule_is_frozen_and_holds_its_runs(approved, as_role):
    as_role("manager").post(f"/schedules/{approved.pk}/hours/", {"hours": 9})
    as_role("manager").post(f"/schedules/{approved.pk}/discard/")
    assert Schedule.objects.get().hours == 3 and list(verify()) == []
    with pytest.raises(FrozenError):
        approved.tasks.update(weeks=1)
    with pytest.raises((FrozenError, ProtectedError)):
        Run.objects.all().delete()


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE analysis_scheduledtask SET weeks = 96 WHERE tag = 'P2'",
        "UPDATE analysis_schedule SET summary_text = '{}'",
        "UPDATE analysis_schedule SET approved_at = NULL, digest = ''",
        "DELETE FROM analysis_schedule_runs",
    ],
)
def test_verify_finds_a_change_made_in_the_database(approved, change):
    connection.cursor().execute(change)
    assert [finding.message for finding in verify()] == [f"Schedule {approved.pk}: its stored content was changed."]


def test_the_worksheet_has_every_fault_and_the_csv_every_task(approved, as_role):
    book, text = (
        as_role("engineer").get(f"/schedules/{approved.pk}/export/{each}/").content for each in ("xlsx", "csv")
    )
    header, *rows = load_workbook(io.BytesIO(book))["RCM worksheet"].values
    by_fault = {row[1]: dict(zip(header, row, strict=True)) for row in rows}
    trip = by_fault["Trip stuck"]
    assert len(by_fault) == 6 and by_fault["Card dead"]["Task"] == "No task"
    assert (trip["How it shows"], trip["Weeks"], trip["Safety"]) == ("Only when tested or needed", 12, "Yes")
    assert (by_fault["Belt worn"]["Effect"], by_fault["Belt worn"]["How it shows"]) == ("No flow", "Suddenly")
    lines = list(csv.DictReader(io.StringIO(text.decode("utf-8-sig"))))
    assert len({line["Task ID"] for line in lines}) == approved.tasks.count()
    assert {line["Task"] for line in lines if line["Fault"] == "Coupling"} == {"'=A1"}


def test_no_page_makes_more_queries_for_a_larger_fleet(pumps, analysed, as_role, user, work):
    def queries():
        run, manager = analysed(pumps), as_role("manager")
        schedule = scheduling.start_schedule("Rounds", 50, [], user("manager"))
        work()
        scheduling.approve(schedule, user("manager"))
        pages = ["", "week/", "week/?ahead=1", f"events/{pumps.events.get(name='seal').pk}/", "export/csv/"]
        with CaptureQueriesContext(connection) as made:
            for page in [
                "/schedules/",
                f"/runs/{run.pk}/availability/",
                *(f"/schedules/{schedule.pk}/{p}" for p in pages),
            ]:
                assert manager.get(page).status_code == 200
        return len(made)

    few = queries()
    for number in range(9):
        Asset.objects.create(type=pumps, tag=f"Q{number}")
    assert queries() <= few


def test_the_tabs_of_a_run(pumps, analysed, as_role):
    run, engineer = analysed(pumps), as_role("engineer")
    page = engineer.get(f"/runs/{run.pk}/availability/").text
    assert "Available 99." in page and all(tag in page for tag in ("P1", "P2", "P3"))
    page = engineer.get(f"/runs/{run.pk}/policy/?event=belt").text
    assert "Age at replacement" in page and "is nearly as good" in page and "Run to failure" in page
    events = run.result["policy"]["events"]
    assert events["belt"]["cost_to_failure"] == pytest.approx((4000 + 5000 + 8 * 200) / (5000 * 0.893 + 8), rel=0.02)
    assert [events[name]["task"] for name in ("seal", "belt", "card")] == ["inspect", "replace", "run to failure"]


@pytest.mark.parametrize("model", ["dc-generator", "dosing-system", "transmission"])
def test_every_kind_of_tree_gets_a_schedule_or_a_reason(model, make_type, analysed, as_role, work):
    run, manager = analysed(make_type(model, top_cost=50_000)), as_role("manager")
    page = manager.post("/schedules/new/", {"hours": 4, "title": "A", "types": run.type_id}, follow=True).text
    work()
    if "loss" in run.summary["scores"]:
        total = Schedule.objects.get(status="finished").summary["total"]
        assert 0 < total["scheduled"]["cost"][1] < total["now"]["cost"][1]
    else:
        assert "Analyse an equipment type first" in page


@pytest.mark.slow
def test_a_manager_makes_and_approves_a_schedule_on_a_phone(pumps, analysed, visit, work):
    analysed(pumps)
    page = visit("manager", PHONE)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/schedules/new/")
    page.get_by_label("Hours a week").fill("4")
    page.get_by_role("button", name="Draw it up").click()
    page.wait_for_url("**/schedules/*/")
    work()
    page.get_by_role("button", name="Approve").click()
    page.get_by_text("The schedule is in force").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_role("link", name="This week's work").click()
    page.get_by_text("Not assigned").first.wait_for()
    assert page.get_by_text("Not assigned").count() == Inspection.objects.count()
