"""A schedule in force, week after week."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone
from django.utils.module_loading import import_string
from django_q import models as queue

from analysis.models import Inspection, Schedule, Term
from analysis.plans import closing
from analysis.schedules import raising, scheduling, upkeep
from equipment.common.errors import InputError
from equipment.models import Asset, Record
from equipment.records import writing
from equipment.trees.formats.json_format import from_document
from tests.analysis.schedules.conftest import TREE


def close_all(user):
    for inspection in Inspection.objects.open():
        closing.close(inspection, "good", "", user("manager"))


def test_workers_are_told_to_keep_up(db):
    assert upkeep.keep_up in map(import_string, queue.Schedule.objects.values_list("func", flat=True))


def test_each_task_is_raised_once_in_each_of_its_intervals(approved, user, later):
    for _ in range(23):
        close_all(user)
        later(weeks=1)
        upkeep.keep_up()
        upkeep.keep_up()
    raised = Counter(Inspection.objects.values_list("scheduled", flat=True))
    inspections = approved.tasks.filter(action="inspect", weeks__lte=24)
    assert {task.pk: raised[task.pk] for task in inspections} == {task.pk: 24 // task.weeks for task in inspections}
    for task in approved.tasks.filter(action="replace"):
        weeks = list(task.inspections.order_by("week").values_list("week", flat=True))
        assert weeks == [task.first_due + timedelta(weeks=task.weeks * turn) for turn in range(len(weeks))]
    assert Record.objects.filter(kind="replacement").exists()


def test_weeks_that_were_missed_raise_each_task_once_and_an_open_one_is_not_doubled(approved, later):
    for _ in range(2):
        later(weeks=100)
        upkeep.keep_up()
        assert sorted(Inspection.objects.values_list("scheduled", flat=True)) == sorted(
            t.pk for t in approved.tasks.all()
        )


def test_a_round_that_dies_halfway_leaves_nothing_and_the_next_makes_up_for_it(approved, user, later, monkeypatch):
    scheduling.hand_to(approved, user("technician"), user("manager"))
    close_all(user)
    later(weeks=4)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(closing, "assign", lambda *_: 1 / 0)
        upkeep.keep_up()
    assert not Inspection.objects.open().exists()
    upkeep.keep_up()
    assert set(Inspection.objects.open().values_list("assigned_to__username", flat=True)) == {"technician"}


def test_workers_that_race_raise_a_week_once(transactional_db, approved, user, later):
    close_all(user)
    later(weeks=4)
    term = Term.objects.get()

    def worker(_):
        try:
            raising.raise_due(term)
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(worker, range(4)))
    assert set(Counter(Inspection.objects.open().values_list("scheduled", flat=True)).values()) == {1}


def test_a_repair_puts_off_a_replacement_and_a_retired_asset_gets_no_work(approved, user, later):
    belt = approved.tasks.get(action="replace", tag="P1")
    close_all(user)
    later(weeks=2 * belt.weeks)
    writing.add(Record(asset=belt.asset, event=belt.event, at=timezone.now()), user("engineer"))
    Asset.objects.filter(tag="P3").update(in_service_until=timezone.localdate())
    upkeep.keep_up()
    assert [each.asset.tag for each in Inspection.objects.open().filter(is_replacement=True)] == ["P2"]
    assert not Inspection.objects.open().filter(asset__tag="P3").exists()


def test_an_ended_schedule_raises_nothing(approved, user, later):
    close_all(user)
    scheduling.end(approved, user("manager"))
    later(weeks=10)
    upkeep.keep_up()
    assert not Inspection.objects.open().exists()


def test_findings_bring_a_proposal_which_changes_nothing_until_it_is_approved(
    approved, pumps, analysed, as_role, user, work, later
):
    def proposals():
        analysed(pumps)
        upkeep.keep_up()
        work()
        return list(Schedule.objects.for_people().filter(proposed_for=approved))

    assert proposals() == []
    coupling, weeks = pumps.events.get(name="coupling"), dict(approved.tasks.values_list("pk", "weeks"))
    asset = Asset.objects.get(tag="P1")
    for days in range(5, 600, 20):
        found = Record(asset=asset, event=coupling, at=timezone.now() - timedelta(days=days), found_by_inspection=True)
        writing.add(found, user("engineer"))
    (proposal,) = proposals()
    before, after = (each.tasks.get(event=coupling, asset=asset).weeks for each in (approved, proposal))
    assert after < before and dict(approved.tasks.values_list("pk", "weeks")) == weeks
    assert "Coupling" in {change["label"] for change in proposal.summary["changes"]}
    assert "See the proposal" in as_role("manager").get(approved.get_absolute_url()).text

    scheduling.discard(proposal)
    assert proposals() == []
    close_all(user)
    done = set(Inspection.objects.values_list("asset", "event"))
    scheduling.approve(proposal, user("manager"))
    assert list(Schedule.objects.in_force()) == [proposal]
    assert not done & set(Inspection.objects.open().values_list("asset", "event"))
    trips = [list(each.tasks.filter(basis="safety").values_list("tag", "phase")) for each in (approved, proposal)]
    assert trips[0] == trips[1]


def test_a_schedule_for_one_type_does_not_end_the_tasks_of_another(pumps, make_type, analysed, user, work):
    analysed(pumps)
    analysed(make_type(from_document(TREE), name="Fans"))
    both, one = (scheduling.start_schedule("S", 5, types, user("manager")) for types in ([], [pumps]))
    work()
    scheduling.approve(both, user("manager"))
    with pytest.raises(InputError, match="also covers Fans"):
        scheduling.approve(one, user("manager"))
    assert list(Schedule.objects.in_force()) == [both]
