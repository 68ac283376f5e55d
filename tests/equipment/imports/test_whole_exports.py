"""Importing all that an export holds, with or without an equipment type for it."""

from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from analysis.runs.starting import start_run
from equipment.assets.moving import move
from equipment.common.errors import InputError
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.models import Asset, EquipmentType, FailureCode, Import, Record
from equipment.records import writing
from equipment.trees.formats.json_format import from_document
from equipment.types.revisions import publish
from fta_site.models import Token
from tests.reference import REFERENCE, needs_reference

PLANT = (
    "Date,Asset,Asset name,Site,Area,Code,Crew\n2024-03-15,P-101,Feed pump,North,Mill,BRG,B\n"
    "2024-03-16,P-102,,North,Yard,SEAL,\n2024-03-17,FN-1,,North,Mill,BRG,\n2024-03-18,FN-2,,North,Mill,BRG,\n"
)


def tree(**events):
    return from_document({"top": "T", "gates": {"T": {"type": "or", "inputs": list(events)}}, "events": events})


@pytest.fixture
def whole(user, work):
    """whole(text, **choices) imports a file that is given no type."""

    def commit(text, book=None, **choices):
        batch = batches.upload(None, "records", "my_plant.csv", text.encode(), user("engineer"), book)
        work()
        batch.refresh_from_db()
        batches.commit(batch, replace(Choices(**batch.choices), other_kind="failure", **choices), user("engineer"))
        work()
        return Import.objects.get(pk=batch.pk)

    return commit


def fleets():
    return {type.name: [asset.tag for asset in type.assets.all()] for type in EquipmentType.objects.all()}


def test_a_plant_is_split_by_its_tags_and_keeps_its_names_places_codes_and_other_columns(whole):
    whole(PLANT, ("book.csv", b"Code,Description\nBRG,Bearing\n"), type_names={"P": "Pump"})
    assert fleets() == {"FN": ["FN-1", "FN-2"], "Pump": ["P-101", "P-102"]}
    record = Record.objects.get(asset__tag="P-101")
    assert (record.asset.name, record.asset.location, record.code) == ("Feed pump", "North / Mill", "BRG")
    assert record.other_columns == {"Asset name": "Feed pump", "Site": "North", "Area": "Mill", "Crew": "B"}
    assert FailureCode.labels(record.asset.type_id) == {"BRG": "Bearing"}


def test_a_column_splits_a_plant_whose_types_share_tags(whole):
    whole("Date,Asset,Asset class\n2024-03-15,A,Pump\n2024-03-16,A,Fan\n2024-03-17,B,Fan\n2024-03-18,B,\n")
    assert fleets() == {"Fan": ["A", "B"], "Pump": ["A"]}


def test_a_file_that_is_not_split_makes_one_type_and_undo_takes_it_away(whole):
    batch = whole(PLANT, split="none")
    assert (list(fleets()), batch.type.name) == (["My plant"], "My plant")
    batches.undo(batch, None)
    assert fleets() == {}


def test_undo_leaves_a_type_that_has_gained_a_tree(whole):
    batch = whole(PLANT)
    publish(EquipmentType.objects.get(name="P"), tree(Seal={}, Motor={}), None)
    batches.undo(batch, None)
    assert fleets() == {"P": []}


def test_next_months_file_finds_a_renamed_type_and_a_moved_asset_and_keeps_its_filter(whole):
    whole(PLANT, where=[["Code", "!SEAL"]])
    pumps = EquipmentType.objects.get(name="P")
    pumps.name = "Pump"
    pumps.save()
    move([Asset.objects.get(tag="FN-2")], pumps, None)
    again = whole(PLANT + "2024-04-01,FN-2,,North,Mill,BRG,\n2024-04-02,P-103,,North,Mill,BRG,\n")
    assert (again.added, fleets()) == (2, {"FN": ["FN-1"], "Pump": ["FN-2", "P-101", "P-103"]})
    assert '"P" was taken as the type Pump.' in again.preview["warnings"]


def test_a_code_that_no_event_has_is_assigned_when_a_tree_gains_it(whole):
    type = whole(PLANT, split="none").type
    publish(type, tree(Bearing={"codes": ["BRG"]}, Motor={}), None)
    assert Record.objects.filter(event=None).get().code == "SEAL"
    publish(type, tree(Bearing={"codes": ["BRG"]}, Gland={"codes": ["SEAL"]}), None)
    whole(PLANT + "2024-04-01,FN-2,,North,Mill,SEAL,\n")
    assert [each.event.name for each in Record.objects.filter(code="SEAL")] == ["Gland", "Gland"]


def test_a_kept_column_can_become_the_code_with_no_new_import(whole, as_role):
    orders = "Date,Asset,Teil\n2024-03-15,A,007\n2024-03-16,A,NA\n"
    type = whole(orders).type
    publish(type, tree(Bearing={"codes": ["007"]}, Motor={}), None)
    book = SimpleUploadedFile("book.csv", b"Code,Text\n7,Bearing\n")
    as_role("engineer").post(f"/types/{type.pk}/codes/", {"column": "Teil", "code_book": book})
    assert (FailureCode.labels(type.pk)["007"], whole(orders + "2024-04-01,A,007\n").added) == ("Bearing", 1)
    assert list(Record.objects.values_list("event__name", flat=True)) == ["Bearing", None, "Bearing"]


def test_orders_that_differ_only_in_their_codes_are_two(imported):
    imported("Date,Asset,Code\n2024-03-15,A,BRG\n")
    assert imported("Date,Asset,Code\n2024-03-15,A,SEAL\n").added == 1
    assert imported("Date,Asset,Code\n2024-03-15,A,SEAL\n2024-03-15,A,BRG\n").added == 0


def test_a_moved_asset_takes_its_records_to_the_faults_of_its_new_type(make_type, as_role):
    old = make_type(tree(Seal={}, Belt={}), assets=["A"])
    new = EquipmentType.objects.create(name="Other")
    publish(new, tree(S={"label": "Seal"}, Motor={}), None)
    asset, events = old.assets.get(), {event.name: event for event in old.events.all()}
    for event, text in ((events["Seal"], "x"), (events["Belt"], "motor"), (None, "belt")):
        writing.add(Record(asset=asset, at="2024-03-15T00:00Z", event=event, description=text), None)
    as_role("engineer").post(f"/assets/move/?asset={asset.pk}", {"type": new.pk})
    found = Record.objects.order_by("pk").values_list("asset__type", "event__name", "assigned_by_hand")
    assert list(found) == [(new.pk, "S", True), (new.pk, "Motor", False), (new.pk, None, False)]
    with pytest.raises(InputError, match="two assets with the tag A"):
        move([Asset.objects.create(type=old, tag="A")], new, None)


def test_a_moved_asset_leaves_the_list_of_its_old_type_at_once(make_type, as_role, user, work):
    old = make_type(tree(Seal={"rate": 1e-3}, Belt={"rate": 1e-4}), top_cost=1000)
    start_run(old, user("engineer"))
    work()
    move([old.assets.get(tag="A")], EquipmentType.objects.create(name="Other"), None)
    assert {row.item.tag for row in as_role("manager").get("/").context["rows"]} == {"B"}


def test_placeholders_are_left_out_unless_an_asset_has_that_tag(imported, excavator):
    batch = imported("Date,Asset\n2024-03-15,A\n2024-03-16,0\n")
    assert (batch.added, batch.preview["untagged"], batch.preview["rejected"]) == (1, 1, 0)
    Asset.objects.create(type=excavator, tag="0")
    assert imported("Date,Asset\n2024-03-15,A\n2024-03-16,0\n").added == 1


def test_an_order_type_or_a_column_says_that_a_defect_was_found_by_inspection(imported):
    rows = "2024-03-15,A,Z1,\n2024-03-16,A,Z2,Periodic inspection\n2024-03-17,A,Z2,Breakdown\n2024-03-18,A,Z3,yes\n"
    imported("Date,Asset,Type,Detection method\n" + rows, kinds={"Z1": "finding", "Z3": "inspection"})
    found = Record.objects.order_by("at").values_list("kind", "found_by_inspection")
    assert list(found) == [("failure", True), ("failure", True), ("failure", False), ("inspection", False)]


def test_a_credit_stays_and_a_cost_in_words_is_kept_as_text(imported):
    imported("Date,Asset,Cost\n2024-03-15,A,-40\n2024-03-16,A,about 1250\n")
    found = Record.objects.order_by("at").values_list("cost", "other_columns")
    assert list(found) == [(-40, None), (None, {"Cost": "about 1250"})]


def test_assets_come_with_a_name_a_parent_and_the_cost_of_an_hour(imported):
    imported("Tag,Name,Site,Parent,Downtime cost per hour\nA,Digger,North,Pit 1,250\nB,,North,Pit 2,\n", "assets")
    assert Asset.objects.values_list("name", "location", "down_cost")[0] == ("Digger", "North / Pit 1", 250)


DOWN = "Date,Asset,Downtime,Failure code\n2024-03-15,A,90,BRG\n"


def test_the_page_asks_for_an_unknown_unit_once(previewed, as_role, work):
    batch, engineer = previewed(DOWN), as_role("engineer")
    form = engineer.get(batch.get_absolute_url()).context["form"]
    shown = {field.name: field.value() for field in form if field.value()} | {"seen": batch.signature, "commit": ""}
    assert "Say what the downtime is counted in" in engineer.post(batch.get_absolute_url(), shown).text
    engineer.post(batch.get_absolute_url(), shown | {"downtime_unit": "minutes"})
    work()
    assert Record.objects.get().downtime_hours == 1.5
    later = previewed(DOWN.replace("03-15,A,90", "04-15,A,30")).preview
    assert (later["assumed_hours"], "0.50" in later["first_rows"][0]["values"]) == (None, True)


def test_a_mapping_saved_by_the_first_release_reads_the_next_file_as_before(imported, previewed):
    old = imported(DOWN, columns=["date", "asset", "downtime_hours", "description"])
    released = (
        "sheet header_row encoding columns date_order decimal asset_tag create_assets keep_repeats kinds other_kind"
    )
    Import.objects.filter(pk=old.pk).update(choices={name: old.choices[name] for name in released.split()})
    preview = previewed(DOWN + "2024-04-15,A,3,SEAL\n").preview
    assert (preview["known"], preview["obstacles"], preview["assumed_hours"]) == (1, {}, None)
    assert preview["first_rows"][0]["values"] == ["2024-04-15", "A", "SEAL", "3"]


def test_the_api_takes_a_plant_and_assumes_hours_with_a_warning(user, work):
    engineer = Client(headers={"Authorization": f"Bearer {Token.issue(user('engineer'), 'Test')}"})
    files = {"file": DOWN + "2024-03-16,B,5,X\n", "code_book": "Code,Text\nBRG,Bearing\n"}
    sent = {name: SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in files.items()}
    path = f"/api/v1/imports/{engineer.post('/api/v1/imports/', sent).json()['id']}/"
    choices = {"other_kind": "finding", "type_name": "Pump", "where": [["Asset", "A"]]}
    preview = engineer.post(path + "choices/", choices, "application/json").json()["preview"]
    assert "It was read as hours" in " ".join(preview["warnings"])
    assert engineer.post(path + "commit/").status_code == 202
    work()
    found = Record.objects.values_list("asset__type__name", "downtime_hours", "found_by_inspection")
    assert (found.get(), FailureCode.objects.get().label) == (("Pump", 90, True), "Bearing")


@needs_reference
def test_the_pumps_orders_come_in_unedited_with_their_labour_and_materials(imported):
    data = (REFERENCE / "field" / "W1-2_pump_mwos.csv").read_bytes()
    imported(data, asset_tag="A")
    paid = sum(int(cell or 0) for line in data.decode().splitlines()[1:] for cell in line.split(",")[-2:])
    assert (Record.objects.count(), sum(Record.objects.values_list("cost", flat=True))) == (27, paid)
