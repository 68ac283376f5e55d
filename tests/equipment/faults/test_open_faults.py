from datetime import date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from analysis.runs.snapshots import take_snapshot
from equipment.models import Asset, Record

FOUND, MENDED = datetime(2026, 3, 4, 12), datetime(2026, 3, 9, 8)


@pytest.fixture
def asset(make_type, user):
    user("manager")
    return make_type("landing-gear").assets.get(tag="A")


@pytest.fixture
def line(asset):
    return asset.type.events.get(name="X13")


@pytest.fixture
def fault(asset, line, as_role):
    fields = {"event": line.pk, "at": FOUND, "repaired": "no", "description": "Must not fly"}
    as_role("technician").post(f"/report/{asset.pk}/", fields)
    return Record.objects.get()


def history(asset):
    return [(each.at, each.kind, each.open) for each in take_snapshot(asset.type_id).snapshot.assets[0].records]


def test_an_unrepaired_fault_has_an_owner_and_tops_the_managers_home_its_asset_and_its_label(fault, asset, as_role):
    assert fault.owner.username == "manager"
    home = as_role("manager").get("/").text.partition("<main")[2]
    assert home.index("1 open fault") < home.index("Must not fly") < home.index("Your next steps")
    for path in (f"/assets/{asset.pk}/", f"/report/{asset.pk}/", "/faults/"):
        assert f"/records/{fault.pk}/repair/" in as_role("technician").get(path).text
    assert "Must not fly" not in as_role("technician").get("/faults/?mine").text


def test_only_the_repair_renews_the_part(fault, asset, as_role):
    assert history(asset) == [(FOUND, "failure", True)]
    technician = as_role("technician")
    for _ in range(2):
        technician.post(f"/records/{fault.pk}/repair/", {"at": MENDED, "note": "New hose"})
    assert history(asset) == [(FOUND, "failure", True), (MENDED, "replacement", False)]
    assert "open fault" not in as_role("manager").get("/").text
    assert "repaired already" in as_role("engineer").post(f"/records/{fault.pk}/repair/", {"note": "Mine"}).text
    technician.post(f"/records/{fault.pk}/reopen/", {"reason": "Wrong machine"})
    assert history(asset) == [(FOUND, "failure", True)]


@pytest.mark.parametrize(("at", "why"), [("2026-03-01T08:00", "before the fault was"), ("2999-01-01", "in the future")])
def test_a_repair_lies_between_the_fault_and_now(fault, as_role, at, why):
    page = as_role("technician").post(f"/records/{fault.pk}/repair/", {"at": at, "note": "A long story"}).text
    assert why in page and "A long story" in page
    assert Record.objects.get().is_open


def test_a_fault_repaired_on_the_spot_or_stored_without_saying_is_not_open(asset, line, as_role):
    as_role("technician").post(f"/report/{asset.pk}/", {"event": line.pk, "at": FOUND, "repaired": "yes"})
    Record.objects.create(asset=asset, at=timezone.make_aware(MENDED))
    assert history(asset) == [(FOUND, "failure", False), (MENDED, "failure", False)]


def test_replacing_the_named_part_repairs_it_until_that_record_is_withdrawn(fault, asset, line, as_role):
    engineer, work = as_role("engineer"), f"/assets/{asset.pk}/work/"
    engineer.post(work, {"kind": "replacement", "at": "2026-03-01", "event": line.pk})
    engineer.post(work, {"kind": "replacement", "at": "2026-03-05", "description": "hose leak"})
    assert Record.objects.get(pk=fault.pk).is_open
    address = engineer.post(work, {"kind": "replacement", "at": MENDED, "event": line.pk, "repaired": "no"}).url
    assert not Record.objects.unrepaired().exists()
    assert [each for each in history(asset) if each[0] == MENDED] == [(MENDED, "replacement", False)]
    engineer.post(f"{address}withdraw/", {"reason": "Not done"})
    assert Record.objects.unrepaired().get() == fault
    engineer.post(f"{address}restore/", {"reason": "Done"})
    assert not Record.objects.unrepaired().exists()


def test_a_whole_unit_is_not_new_before_its_repair_either(fault, asset, as_role):
    Record.objects.update(event=None, unit_replaced=True)
    assert history(asset) == [(FOUND, "failure", True)]
    as_role("technician").post(f"/records/{fault.pk}/repair/", {"at": MENDED})
    assert history(asset)[1:] == [(MENDED, "replacement", False)] * asset.type.events.count()


def test_the_owner_can_be_named_by_the_administrator_and_changed_by_planners_or_the_owner(fault, line, as_role, user):
    def hand(by, to):
        return as_role(by).post(f"/records/{fault.pk}/owner/", {"owner": user(to).pk}).status_code

    assert [hand("technician", "technician"), hand("manager", "technician")] == [403, 302]
    assert "1 open fault for you" in as_role("technician").get("/").text
    assert hand("technician", "engineer") == 302
    as_role("administrator").post("/settings/", {"fault_owner": user("administrator").pk})
    as_role("technician").post(f"/report/{fault.asset_id}/", {"description": "Noise", "repaired": "no"})
    assert [each.owner.username for each in Record.objects.all()] == ["administrator", "engineer"]


def test_a_fault_that_is_withdrawn_or_on_a_retired_asset_waits_for_nobody(fault, as_role):
    technician = as_role("technician")
    technician.post(f"/records/{fault.pk}/withdraw/", {"reason": "Slip"})
    assert not Record.objects.open_faults().exists()
    technician.post(f"/records/{fault.pk}/restore/", {"reason": "No slip"})
    assert Record.objects.open_faults().exists()
    Asset.objects.update(in_service_until=date(2026, 4, 1))
    assert not Record.objects.open_faults().exists()


def test_a_correction_sets_the_code_and_how_it_was_found_and_leaves_it_open(fault, asset, as_role):
    fields = {"asset": asset.pk, "kind": "failure", "at": FOUND, "code": "ELP", "found_by_inspection": "on"}
    page = as_role("engineer").post(f"/records/{fault.pk}/correct/", {**fields, "reason": "Coded"}, follow=True).text
    assert "ELP" in page and "found before it caused a breakdown" in page and "Not yet" in page
    assert take_snapshot(asset.type_id).snapshot.assets[0].records[0].found


def test_a_blank_report_is_no_failure_but_words_that_found_nothing_are_kept(asset, as_role):
    technician, path = as_role("technician"), f"/report/{asset.pk}/"
    assert "Say what is wrong" in technician.post(path, {"degree": "1", "description": " \n"}).text
    assert not Record.objects.exists()
    technician.post(path, {"words": "odd smell"})
    assert Record.objects.get().description == "odd smell"


def test_no_list_of_faults_makes_more_queries_as_they_grow(fault, asset, line, as_role, make_type, user):
    manager = as_role("manager")

    def queries():
        with CaptureQueriesContext(connection) as made:
            for path in ("/faults/", f"/report/{asset.pk}/", "/report/no-signal/"):
                manager.get(path)
        return len(made)

    few = queries()
    for each in [*make_type("transmission", assets="CDE").assets.all(), asset, asset]:
        Record.objects.create(asset=each, at=timezone.now(), repaired=False, owner=user("engineer"))
    assert queries() == few
