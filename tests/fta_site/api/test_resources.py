import copy
import json
from urllib.parse import urlsplit

import pytest
from django.urls import reverse

from analysis.models import Run
from equipment.models import Asset, EquipmentType, Import, Record
from equipment.trees.formats.json_format import from_document
from surveys.models import Answer
from tests.fta_site.api.plant import MODEL


@pytest.fixture
def pump(make_type):
    return make_type(from_document(MODEL), assets=["P-1"])


def with_seal_as(name, label):
    model = copy.deepcopy(MODEL)
    model["gates"]["T"]["inputs"][0] = name
    del model["events"]["SEAL"]
    model["events"][name] = {"label": label, "probability": 0.01}
    return model


def report_seal(caller):
    caller.post("records/", {"asset_tag": "P-1", "at": "2025-01-01", "event_name": "SEAL"})


def test_assets_and_types_keep_the_pages_rules_and_their_history_names_the_tokens_user(api, pump):
    caller, other = api("engineer"), EquipmentType.objects.create(name="Fan")
    assert "already has an asset" in str(caller.post("assets/", {"type": pump.pk, "tag": "P-1"}, 400))
    assert "type" in caller.post("assets/", {"type": pump.pk + 0.5, "tag": "P-2"}, 400)
    path = f"assets/{caller.post('assets/', {'type': pump.pk, 'tag': 'P-2', 'in_service_from': '2020-01-01'})['id']}/"
    for field, value in {"in_service_until": "2019-01-01", "hours_per_day": 25}.items():
        assert list(caller.patch(path, {field: value}, 400)) == [field]
    assert caller.patch(path, {"type": other.pk})["type"] == other.assets.get().type_id
    assert "mission_hours" in caller.patch(f"types/{pump.pk}/", {"mission_hours": 3}, 400)
    caller.patch(f"types/{pump.pk}/", {"top_cost": 100})
    assert {model.history.first().history_user.username for model in (Asset, EquipmentType)} == {"engineer"}


def test_sending_back_what_was_read_changes_nothing(api, pump):
    caller = api("engineer")
    for path in (f"types/{pump.pk}/", f"assets/{pump.assets.get().pk}/"):
        assert caller.patch(path, read := caller.get(path)) == read
    assert EquipmentType.objects.get().state == pump.state


def test_a_reading_sent_twice_is_stored_once(api, pump):
    caller, reading = api("technician"), {"asset": pump.assets.get().pk, "at": "2025-01-01T06:00", "hours": 50}
    assert caller.post("readings/", reading) == caller.post("readings/", reading, 200)


def test_an_exported_tree_can_be_uploaded_again_and_keeps_its_events(api, pump):
    caller, before = api("engineer"), pump.revision
    exported = caller.send("GET", f"trees/{before.pk}/export/xml/")
    assert isinstance(json.loads(exported["Weaklink-Warnings"]), list)
    body = {"type": pump.pk, "files": ("pump.xml", exported.content), "mission_time": 12, "base": before.pk}
    tree = caller.post("trees/upload/", body)
    assert (tree["number"], tree["created_by"]) == (2, "engineer")
    assert caller.get(f"types/{pump.pk}/")["tree"] == tree["id"]
    assert caller.get(f"trees/{tree['id']}/")["model"]["events"] == json.loads(before.document)["events"]
    caller.post("trees/", {"type": pump.pk, "model": MODEL, "base": before.pk}, 409)


def test_a_faulty_model_is_refused_by_field_and_a_doubtful_one_warned_of(api, pump):
    caller = api("engineer")
    assert "NOPE" in str(caller.post("trees/", {"type": pump.pk, "model": MODEL | {"top": "NOPE"}}, 400)["model"])
    assert "a.xml" in caller.post("trees/upload/", {"type": pump.pk, "files": ("a.xml", b"<a")}, 400)["files"][0]
    assert "colour" in caller.post("trees/", {"type": pump.pk, "model": MODEL | {"colour": 1}}, 200)["warnings"][0]


def test_a_model_sent_twice_is_published_once(api, pump):
    caller, body = api("engineer"), {"type": pump.pk, "model": with_seal_as("GLAND", "Gland drips")}
    first, state = caller.post("trees/", body), EquipmentType.objects.get().state
    assert caller.post("trees/", body, 200) == first
    assert (pump.revision.number, EquipmentType.objects.get().state) == (2, state)


def test_an_event_with_records_leaves_only_when_told_where_they_go(api, pump):
    report_seal(caller := api("engineer"))
    body = {"type": pump.pk, "model": with_seal_as("GLAND", "Gland drips")}
    for moves in ({}, {"SEAL": "T"}, {"SEAL": []}):
        assert "1 record" in caller.post("trees/", body | {"moves": moves}, 400)["moves"][0]
    file = ("pump.json", json.dumps(body["model"]).encode())
    caller.post("trees/upload/", {"type": pump.pk, "files": file, "moves": '{"SEAL": "GLAND"}'})
    assert Record.objects.get().event.label == "Gland drips"


@pytest.mark.parametrize(("same", "label"), [(True, "Shaft bent"), (False, "Seal leaks")])
def test_records_follow_a_reused_name_only_when_told_that_it_is_the_same_fault(api, pump, same, label):
    report_seal(caller := api("engineer"))
    body = {"type": pump.pk, "model": with_seal_as("SEAL", "Shaft bent")}
    assert "same" in caller.post("trees/", body, 400)
    caller.post("trees/", body | {"same": {"SEAL": same}, "moves": {"SEAL": None}})
    assert (Record.objects.get().event.label, Record.objects.get().event.active) == (label, same)


def test_an_import_asks_its_questions_stores_its_rows_and_can_be_undone(api, pump, work):
    caller = api("engineer")
    orders = b"Asset,Date,Description,Order type\nP-1,03/04/2025,Seal leak,PM01\nP-1,never,Bearing,PM01\n"
    path = caller.post("imports/", {"type": pump.pk, "file": ("orders.csv", orders)})["url"]
    assert set(caller.post(f"{path}commit/", status=400)) == {"date_order", "kinds"}
    assert "columns" in caller.post(f"{path}choices/", {"columns": ["colour"]}, 400)
    caller.post(f"{path}choices/", {"date_order": "day-first"}, 200)
    preview = caller.post(f"{path}choices/", {"kinds": {"PM01": "failure"}}, 200)["preview"]
    assert (preview["new"], preview["rejected"], preview["obstacles"]) == (1, 1, {})
    assert caller.post(f"{path}commit/", status=202)["active"]
    caller.post(f"{path}commit/", status=400)
    work()
    assert caller.get(path)["added"] == 1
    [record] = caller.get("records/")["results"]
    assert (record["at"], record["event_name"]) == ("2025-04-03T00:00:00+08:00", "SEAL")
    assert b"never" in caller.send("GET", f"{path}rejected/").content
    assert caller.send("DELETE", path).status_code == 400
    assert caller.post(f"{path}undo/", status=200)["undone_at"] and not Record.objects.exists()


def test_a_file_that_cannot_be_read_is_refused_and_not_kept(api, pump):
    assert "file" in api("engineer").post("imports/", {"type": pump.pk, "file": ("a.pdf", b"%PDF-1.4\0\1")}, 400)
    assert not Import.objects.exists()


def test_a_run_is_started_polled_and_then_frozen(api, pump, work):
    caller = api("administrator")
    response = caller.send("POST", "runs/", {"type": pump.pk})
    path = response["Location"]
    assert (response.status_code, response.json()["url"], response.json()["waiting_for_worker"]) == (202, path, True)
    caller.get(f"{path}result/", 409)
    work()
    run = caller.get(path)
    assert (run["status"], run["active"], run["requested_by"]) == ("finished", False, "administrator")
    wanted = [1 - 0.99 * 0.997 * 0.999, 1 - 0.98 * 0.995 * 0.998]
    assert caller.get(f"{path}result/")["top"]["probability"] == pytest.approx(wanted)
    assert [caller.send(method, path, {}).status_code for method in ("PUT", "PATCH", "DELETE")] == [405] * 3
    caller.post(f"{path}cancel/", status=409)
    assert caller.get(path) == run and not run["out_of_date"]
    report_seal(caller)
    assert caller.get(path)["out_of_date"] and caller.get("inspection-list/")["results"][0]["out_of_date"]


def test_a_cancelled_run_is_not_computed_and_a_type_with_no_tree_starts_none(api, pump, work):
    caller = api("manager")
    caller.post(caller.post("runs/", {"type": pump.pk}, 202)["url"] + "cancel/", status=200)
    work()
    assert Run.objects.get().status == "cancelled"
    assert "no published tree" in caller.post("runs/", {"type": EquipmentType.objects.create().pk}, 400)["type"][0]


def test_the_list_is_the_one_on_the_page(api, plant, as_role):
    for query in ("", "?tag=p-2&by=criticality"):
        rows = as_role("manager").get(reverse("inspection_list") + query).context["rows"]
        lines = api("manager").get(f"inspection-list/{query}")["results"]
        shown = [(row.place, row.item.pk, row.score, row.why) for row in rows]
        assert [(line["place"], line["item"]["id"], line["score"], line["why"]) for line in lines] == shown != []
    assert "location" in api("manager").get("inspection-list/?location=Moon", 400)


def test_a_plan_is_changed_approved_as_seen_assigned_and_closed(api, plant, work):
    manager, technician = api("manager"), api("technician")
    for each in manager.get("inspections/")["results"]:  # or they are in hand, and no new plan takes them
        manager.post(f"inspections/{each['id']}/close/", {"outcome": "called_off", "note": "Not this week"}, 200)
    plan = manager.post("plans/", {"title": "Week 1", "hours": 1, "filters": {"tag": "P-1"}}, 202)
    path = plan["url"]
    work()
    stale = manager.get(path)["finished_at"]
    manager.patch(path, {"hours": 2}, 202)
    work()
    manager.post(f"{path}approve/", {"seen": stale}, 400)
    assert manager.post(f"{path}approve/", {"seen": manager.get(path)["finished_at"]}, 200)["approver"] == "manager"
    manager.patch(path, {"hours": 3}, 400)
    assert manager.send("DELETE", path).status_code == 400
    first, second = manager.get(f"inspections/?plan={plan['id']}")["results"]
    assert first["tag"] == second["tag"] == "P-1"
    mine = f"inspections/{first['id']}/"
    technician.post(f"{mine}close/", {"outcome": "good"}, 404)
    manager.post(f"{mine}assign/", {"to": "technician", "due": "2030-01-01"}, 200)
    assert [each["id"] for each in technician.get(f"inspections/?plan={plan['id']}")["results"]] == [first["id"]]
    technician.post(f"{mine}close/", {"outcome": "called_off"}, 403)
    closed = technician.post(f"{mine}close/", {"outcome": "degraded"}, 200)
    assert technician.post(f"{mine}close/", {"outcome": "degraded"}, 200) == closed
    record = technician.get(f"records/{closed['record']}/")
    assert (record["degree"], record["event"], record["created_by"]) == (0.5, first["event"], "technician")


def test_a_survey_is_made_answered_for_an_expert_and_closed(api, plant, client):
    caller = api("engineer")
    body = {"type": plant.type, "experts": [plant.expert], "events": ["SEAL"], "gates": ["T"]}
    survey = caller.post("surveys/", body)["id"]
    [invitation] = caller.get(f"invitations/?survey={survey}")["results"]
    assert client.get(urlsplit(invitation["link"]).path).status_code == 200
    chance, pair, *_ = caller.get(f"questions/?survey={survey}")["results"]
    assert "Seal leaks" in chance["text"]

    def answer(question, status=201, **given):
        return caller.post("answers/", {"invitation": invitation["id"], "question": question["id"], **given}, status)

    saved = answer(chance, low=1e-5, high="1 in 50", confidence=0.8)
    assert (saved["low"], saved["high"], saved["entered_by"]) == (1e-5, 0.02, "engineer")
    assert Answer.history.first().history_user.username == "engineer"
    assert answer(pair, more="second", strength=4)["ratio"] == 0.25
    assert "low" in answer(chance, 400, low=0.2, high=1.1, confidence=0.8)
    assert "low" in answer(pair, 400, low=0.2)
    assert "question" in answer({"id": plant.question}, 400, unknown=True)
    [pooled] = api("manager").get(f"surveys/{survey}/results/")["record"]["intervals"]
    assert pooled["answers"][0]["high"] == pytest.approx(0.02)
    caller.post(f"surveys/{survey}/close/", status=200)
    assert "closed" in str(answer(chance, 400, unknown=True))
