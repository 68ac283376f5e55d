import hashlib
import io
import json
import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from django_q.models import OrmQ, Schedule
from openpyxl import load_workbook

from analysis.methods import pipeline
from analysis.models import Item, Run, WhatIf
from analysis.runs import computing, digests, renewal, starting
from analysis.runs.snapshots import take_snapshot
from equipment.common.errors import InputError
from equipment.models import Asset, EquipmentType, Record
from equipment.models.frozen import FrozenError
from equipment.records import writing
from equipment.trees.formats.json_format import from_document
from equipment.types.revisions import publish


def tree(events, name="Pump", **gate):
    gates = {"T": {"type": "or", "inputs": list(events), **gate}}
    return from_document({"name": name, "top": "T", "mission_time": 24, "gates": gates, "events": events})


PUMP = tree(
    {"seal": {"probability": [0.01, 0.02]}, "bearing": {"probability": [0.001, 0.004], "keywords": ["bearing"]}}
)


@pytest.fixture
def pump(make_type):
    return make_type(PUMP, top_cost=100)


def report_failures(type, count, tag="A", cost=None):
    asset = Asset.objects.get(type=type, tag=tag)
    for day in range(count):
        at = timezone.now() - timedelta(days=2 * day + day % 2 * 0.9 + 1)
        writing.add(Record(asset=asset, at=at, description="bearing noisy", cost=cost), None)


def tamper(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)


def verified(*arguments):
    output = io.StringIO()
    try:
        call_command("verify", *arguments, stdout=output)
    except CommandError:
        return False, output.getvalue()
    return True, output.getvalue()


def test_analyse_queues_one_run_on_commit_and_computes_nothing_in_the_request(
    pump, as_role, django_capture_on_commit_callbacks
):
    engineer = as_role("engineer")
    with django_capture_on_commit_callbacks(execute=True):
        pages = [engineer.post(f"/types/{pump.pk}/analyse/", follow=True) for _ in range(2)]
        assert not OrmQ.objects.exists()
    run = Run.objects.get()
    assert (run.status, run.result_text, OrmQ.objects.count()) == ("queued", "", 1)
    assert "Cancel" in pages[1].text


def test_a_cancelled_run_is_never_computed(pump, as_role, user, work):
    run = starting.start_run(pump, user("engineer"))
    as_role("engineer").post(f"/runs/{run.pk}/cancel/")
    work()
    assert (Run.objects.get().status, Item.objects.count()) == ("cancelled", 0)


def test_a_run_cancelled_at_the_last_moment_stores_nothing(pump, user, work, monkeypatch):
    run, store = starting.start_run(pump, user("engineer")), computing.store
    monkeypatch.setattr(computing, "store", lambda *arguments: (run.cancel(), store(*arguments)))
    work()
    assert (Run.objects.get().digest, Item.objects.count(), verified()[0]) == ("", 0, True)


def test_a_failed_run_gives_its_reason(pump, as_role, user, work, monkeypatch):
    def refuse(*arguments):
        raise InputError("The seal is beyond reckoning.")

    monkeypatch.setattr(pipeline, "compute", refuse)
    run = starting.start_run(pump, user("engineer"))
    work()
    assert "The seal is beyond reckoning." in as_role("manager").get(run.get_absolute_url()).text


def test_the_landing_gear_with_no_records_gives_the_published_interval(make_type, analysed, as_role):
    run = analysed(make_type("landing-gear"))
    assert run.result["top"]["probability"] == pytest.approx([0.01091614, 0.03580856], abs=5e-9)
    assert "1 in 92 to 1 in 28 flights" in as_role("manager").get(run.get_absolute_url()).text
    assert run.items.count() == 40


def test_a_finished_run_cannot_be_changed_or_deleted(pump, analysed):
    run = analysed(pump)
    attempts = [run.save, run.delete, Run.objects.all().delete, lambda: Run.objects.update(summary_text="")]
    for attempt in [*attempts, run.items.all().delete, lambda: run.items.update(loss=0), pump.revision.save]:
        with pytest.raises(FrozenError):
            attempt()
    assert not run.cancel()


@pytest.mark.parametrize(
    "edit",
    [
        lambda type: report_failures(type, 1),
        lambda type: publish(type, replace(PUMP, mission_time=12), None),
        lambda type: Asset.objects.create(type=type, tag="C"),
        lambda type: writing.correct_many(Record.objects.all(), None, withdrawn=True),
    ],
)
def test_a_later_edit_leaves_the_run_as_it_was_and_marks_it_out_of_date(pump, analysed, as_role, edit):
    report_failures(pump, 2)
    run, manager = analysed(pump), as_role("manager")
    assert "out of date" not in manager.get(run.get_absolute_url()).text
    edit(pump)
    assert "This analysis is out of date" in manager.get(run.get_absolute_url()).text
    assert Run.objects.get().result_text == run.result_text
    assert verified("--replay")[0]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE analysis_piece SET chunk_id = (SELECT MIN(id) FROM analysis_chunk) WHERE run_id = %s",
        "DELETE FROM analysis_piece WHERE part = 'snapshot' AND run_id = %s",
        "UPDATE analysis_run SET requested_by = 'another' WHERE id = %s",
        "UPDATE analysis_run SET status = 'failed' WHERE id = %s",
        "UPDATE analysis_item SET loss = loss * 1.0000001 WHERE rank = 2 AND run_id = %s",
        "DELETE FROM analysis_item WHERE rank = 4 AND run_id = %s",
    ],
)
def test_verify_names_the_run_whose_content_was_changed(pump, analysed, statement):
    _, middle, _ = (analysed(pump) for _ in range(3))
    assert verified()[0]
    tamper(statement, middle.pk)
    assert verified() == (False, f"{middle}: its stored content was changed.\n")


@pytest.mark.parametrize("place", [0, 1])
def test_verify_notices_a_run_that_was_removed(pump, analysed, place):
    gone = [analysed(pump), analysed(pump)][place]
    tamper("DELETE FROM analysis_item WHERE run_id = %s", gone.pk)
    tamper("DELETE FROM analysis_piece WHERE run_id = %s", gone.pk)
    tamper("DELETE FROM analysis_run WHERE id = %s", gone.pk)
    passed, output = verified()
    assert not passed
    assert "missing" in output


def test_a_replay_that_differs_is_a_fault_unless_a_method_was_corrected(pump, analysed, monkeypatch):
    analysed(pump)
    monkeypatch.setattr("analysis.methods.evidence.defects.DEFAULT_CATCH", 0.5)
    passed, output = verified("--replay")
    assert (passed, "the replay differs: /result/inspection/events/seal/catch" in output) == (False, True)
    monkeypatch.setattr(pipeline, "METHODS_VERSION", pipeline.METHODS_VERSION + 1)
    passed, output = verified("--replay")
    assert (passed, "a method has been corrected" in output) == (True, True)


def listed(client, query=""):
    return [(row.item.tag, row.item.name) for row in client.get(f"/inspect/?{query}").context["rows"]]


def test_one_list_ranks_the_whole_fleet_and_can_be_filtered(pump, make_type, analysed, as_role):
    fan = make_type(tree({"belt": {"probability": 0.005}}, name="Fan"), assets=[], top_cost=100)
    roof = Asset.objects.create(type=fan, tag="F", location="Roof")
    for type in (pump, fan, fan):
        analysed(type)
    manager = as_role("manager")
    assert listed(manager) == [("A", "seal"), ("B", "seal"), ("F", "belt"), ("A", "bearing"), ("B", "bearing")]
    for query in ("location=Roof", f"type={fan.pk}", f"asset={roof.pk}", "tag=f"):
        assert listed(manager, query) == [("F", "belt")]
    assert listed(manager, "by=criticality")[0] == ("F", "belt")
    book = load_workbook(io.BytesIO(manager.get("/inspect/export/xlsx/?location=Roof").content))
    header, row = book["Inspection list"].values
    assert (header[7], row[header.index("At stake")]) == ("Loss avoided", pytest.approx(90 * 0.005 * 100, rel=1e-4))


def test_an_event_with_no_evidence_and_unassigned_failures_are_shown(make_type, analysed, as_role):
    type = make_type(tree({"seal": {"probability": 0.01}, "shaft": {}}))
    report_failures(type, 3)
    analysed(type)
    page = as_role("manager").get("/inspect/").text
    assert '<h2 id="find-out">' in page and listed(as_role("manager")) == [("A", "seal"), ("B", "seal")]
    assert "100% of failures are not assigned" in page


def test_the_list_makes_the_same_number_of_queries_at_any_size(pump, analysed, as_role):
    manager, counts = as_role("manager"), []
    for more in (0, 40):
        Asset.objects.bulk_create(Asset(type=pump, tag=f"P{more}-{number}") for number in range(more))
        analysed(pump)
        with CaptureQueriesContext(connection) as queries:
            manager.get("/inspect/")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_two_runs_are_compared_by_inputs_and_ranks(pump, analysed, as_role):
    Asset.objects.update(in_service_from=timezone.localdate() - timedelta(days=70))
    first = analysed(pump)
    report_failures(pump, 4, tag="B", cost=1000)
    pump.horizon_days = 30
    pump.save()
    second, manager = analysed(pump), as_role("manager")
    page = manager.get(f"/runs/{first.pk}/compare/?other={second.pk}")
    assert page.context["inputs"] == ["The horizon in days went from 90 to 30.", "Records added: 4."]
    top = page.context["moves"][0]
    assert (top.label, top.tag, top.before.rank, top.after.rank) == ("bearing", "B", 4, 1)
    assert "from 4 to 1" in manager.get("/").text


def what_if(client, run, work, event, **change):
    page = client.post(f"/runs/{run.pk}/what-if/", {"event": run.type.events.get(name=event).pk, **change})
    work()
    return client.get(page.url), WhatIf.objects.latest("pk").result


def test_what_if_an_interval_were_narrower_touches_nothing_stored(pump, analysed, as_role, work):
    run = analysed(pump)
    page, result = what_if(as_role("manager"), run, work, "bearing", low=0.03, high=0.03)
    assert result["stakes"][1] == pytest.approx(2 * 90 * 100 * 0.03 * (1 - 0.015), rel=1e-3)
    assert "from 3 to 1" in page.text
    assert (Run.objects.count(), Run.objects.get().is_out_of_date, verified()[0]) == (1, False, True)


def test_what_if_a_worn_part_were_renewed(make_type, analysed, as_role, work):
    type = make_type(tree({"belt": {"weibull": {"shape": 3, "scale": 10_000}}}), assets=[], top_cost=1)
    asset = Asset.objects.create(type=type, tag="A", in_service_from=timezone.localdate() - timedelta(days=300))
    _, result = what_if(as_role("manager"), analysed(type), work, "belt", asset=asset.pk)
    assert result["after"][0] == 0 < result["before"][0]
    assert result["stakes"][1] == pytest.approx((2160 / 10_000) ** 3, rel=0.01)
    hazard = ((7200 + 2160) / 10_000) ** 3 - (7200 / 10_000) ** 3
    assert result["stakes"][0] == pytest.approx(-math.expm1(-hazard), rel=0.02)


@pytest.fixture
def wait(monkeypatch):
    """wait(days) moves the clock on."""

    def move(days):
        later = timezone.now() + timedelta(days=days)
        monkeypatch.setattr(timezone, "now", lambda: later)
        monkeypatch.setitem(Run._meta.get_field("created_at").__dict__, "_get_default", lambda: later)

    return move


def test_a_new_type_is_analysed_nightly_when_anything_changed_and_at_least_weekly(pump, work, wait):
    def runs_after(days):
        wait(days)
        renewal.start_due_runs()
        work()
        return Run.objects.count()

    assert [runs_after(0), runs_after(1)] == [1, 1]
    report_failures(pump, 1)
    assert [runs_after(0), runs_after(6), runs_after(1)] == [2, 2, 3]
    report_failures(pump, 2)
    assert [runs_after(0), runs_after(1)] == [3, 4]
    EquipmentType.objects.update(run_every_days=30)
    assert [runs_after(29), runs_after(1)] == [4, 5]
    EquipmentType.objects.update(run_every_days=None)
    assert runs_after(99) == 5
    assert Schedule.objects.filter(func="analysis.schedule.start_due_runs").count() == 1


def test_a_list_ages_says_so_and_offers_to_renew_itself(make_type, analysed, as_role, wait):
    type = make_type(PUMP, run_every_days=None)
    analysed(type)
    wait(7)
    assert not Run.objects.get().is_out_of_date
    wait(723)
    engineer = as_role("engineer")
    assert Run.objects.get().is_out_of_date and "730 days old" in engineer.get("/").text
    assert all(text in engineer.get("/inspect/").text for text in ("730 days old", "Renew it nightly"))
    engineer.post(f"/types/{type.pk}/renew-nightly/")
    assert EquipmentType.objects.get().run_every_days == 1


def test_the_stored_snapshot_and_result_download_as_json(pump, analysed, as_role):
    run, engineer = analysed(pump), as_role("engineer")
    formats = [
        json.loads(engineer.get(f"/runs/{run.pk}/download/{part}/").content)["format"]
        for part in ("snapshot", "result")
    ]
    assert formats == ["weaklink-snapshot/1", "weaklink-result/1"]


def test_a_type_whose_losses_are_mostly_guesses_comes_last_and_goes_by_its_experts(pump, make_type, analysed, as_role):
    events = {"brush": {}, "coil": {"probability": 0.3}, "shaft": {}}
    comparisons = [["brush", "coil", 5], ["brush", "shaft", 5]]
    generator = make_type(tree(events, name="Generator", comparisons=comparisons), assets=["G"])
    for type in (pump, generator):
        analysed(type)
    manager = as_role("manager")
    assert [tag for tag, _ in listed(manager)] == list("ABABG")
    assert "Generator</a> has too little evidence" in manager.get("/inspect/").text
    assert listed(manager, f"type={generator.pk}&by=")[0] == ("G", "brush")
    by_loss = manager.get(f"/inspect/?type={generator.pk}&by=loss")
    assert by_loss.context["rows"][0].item.name == "coil"
    assert "no cost of a breakdown is given" in by_loss.text


def test_the_list_can_blend_loss_with_the_experts_weights_and_show_where_they_disagree(make_type, analysed, as_role):
    events = {"a": {"probability": 0.001}, "b": {"probability": 0.009}}
    analysed(make_type(tree(events, comparisons=[["a", "b", 9]]), assets=["A"]))
    manager = as_role("manager")
    firsts = [listed(manager, query)[0][1] for query in ("", "by=ahp", "by=blend&blend=75", "by=blend&blend=25")]
    assert firsts == ["b", "a", "b", "a"]
    page = manager.get("/inspect/?only=disagree").text
    assert "Experts give it 90% of the weight, and the data 9.9% of what is at stake" in page


def test_a_snapshot_has_the_plants_own_clock_times_across_a_change_of_clocks(pump):
    asset = Asset.objects.get(type=pump, tag="A")
    for hour in (0, 1):  # Berlin's clocks went forward at 01:00 UTC
        writing.add(Record(asset=asset, at=datetime(2024, 3, 31, hour, 30, tzinfo=UTC), description="bearing"), None)
    with timezone.override("Europe/Berlin"):
        records = next(each.records for each in take_snapshot(pump.pk).snapshot.assets if each.tag == "A")
    assert [record.at for record in records] == [datetime(2024, 3, 31, 1, 30), datetime(2024, 3, 31, 3, 30)]
    assert [record.found is False for record in records] == [True, True]


def test_a_digest_is_of_each_rows_json_with_no_sign_on_a_zero():
    expected = hashlib.sha256(b'[0.0, -0.05, "-0.0", null, false][0, 1.5]').hexdigest()
    assert digests.of_rows([(-0.0, -0.05, "-0.0", None, False), [0, 1.5]]) == expected
