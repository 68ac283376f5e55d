from django.db import connection
from django.utils import timezone

from analysis.models import Inspection, Run
from analysis.runs.verification import verify
from equipment.models import Asset, EquipmentType, MeterReading, Record, Revision
from equipment.types import drafts
from fta_site.removal.removing import removal_of
from surveys.answers.questions import whole
from surveys.running import lifecycle
from tests.whole_site import fill


def add_history(asset):
    Record.objects.create(asset=asset, at=timezone.now(), event=asset.type.events.first(), repaired=False)
    MeterReading.objects.create(asset=asset, at=timezone.now(), hours=5)


def test_a_type_that_no_run_names_is_deleted_with_all_that_rests_on_it_and_nothing_else(make_type, as_role, user):
    wrong, right = make_type(name="Wrong"), make_type(name="Right")
    for asset in Asset.objects.all():
        add_history(asset)
    drafts.open_draft(wrong, None)
    lifecycle.create(wrong.revision, user("engineer"), scope=whole(wrong.revision.tree), title="Ask")
    Run.objects.create(type=wrong, status="failed")
    engineer, page = as_role("engineer"), f"/types/{wrong.pk}/remove/"
    assert "<li>2 assets</li><li>2 records</li><li>2 meter readings</li>" in engineer.get(page).text
    assert "Type “Wrong”" in engineer.post(page, {"name": "Right"}).text

    assert engineer.post(page, {"name": "wrong"}).url == "/types/"
    connection.check_constraints()
    assert list(EquipmentType._base_manager.all()) == [right]
    assert [model.objects.count() for model in (Asset, Record, MeterReading, Revision, Run)] == [2, 2, 2, 1, 0]
    assert "With 2 assets, 2 records, 2 meter readings, 1 revision, 1 survey" in engineer.get("/audit/").text


def test_an_asset_is_deleted_until_a_run_names_it_and_then_goes_out_of_sight(make_type, analysed, as_role, work):
    gear, engineer = make_type(), as_role("engineer")
    old, named = analysed(gear), Asset.objects.get(tag="A")
    late = Asset.objects.create(type=gear, tag="Typo")
    for asset in (named, late):
        add_history(asset)
        answer = engineer.post(f"/assets/{asset.pk}/remove/", {"name": asset.tag}, follow=True)
    assert "Typo is deleted" in answer.text
    assert "stored analyses name it" in engineer.get(f"/assets/{named.pk}/remove/").text

    engineer.post(f"/assets/{named.pk}/remove/", {"out_of_sight": ""}, follow=True)
    work()
    assert {row.item.tag for row in engineer.get("/inspect/").context["rows"]} == {"B"}
    assert not Record.objects.open_faults()
    pages = ("/assets/", "/report/", "/records/", "/overview/", "/overview/records/", "/search/?q=A")
    assert not [page for page in pages if "(removed" in engineer.get(page).text]
    assert (old.items.filter(tag="A").count(), list(verify())) == (20, [])

    engineer.post(f"/assets/{named.pk}/bring-back/")
    assert (Asset.objects.get(tag="A"), Record.objects.open_faults().count()) == (named, 1)


def test_a_type_out_of_sight_frees_its_name_and_keeps_its_runs(make_type, analysed, as_role):
    gear, engineer = make_type(name="Gear"), as_role("engineer")
    run = analysed(gear)
    engineer.post(f"/types/{gear.pk}/remove/", {"out_of_sight": ""}, follow=True)
    assert (EquipmentType.objects.count(), Asset.objects.count(), Run.objects.current().count()) == (0, 0, 0)
    pages = ["/", "/inspect/", "/audit/", "/runs/", f"/runs/{run.pk}/print/", f"/runs/{run.pk}/list/"]
    assert {engineer.get(page).status_code for page in pages} == {200}
    assert engineer.post(f"/types/{gear.pk}/analyse/").status_code == 404

    make_type(name="Gear")
    engineer.post(f"/types/{gear.pk}/bring-back/")
    assert [type.name for type in EquipmentType.objects.all()] == ["Gear", f"Gear (removed, no. {gear.pk})"]


def test_on_a_whole_site_nothing_that_a_run_names_can_go_and_open_inspections_come_first(as_role):
    things = fill()
    assert all(removal_of(things[kind]).obstacle for kind in ("types", "assets"))
    asset = Inspection.objects.open().first().asset
    answer = as_role("engineer").post(f"/assets/{asset.pk}/remove/", {"out_of_sight": ""}, follow=True)
    assert "call them off first" in answer.text
