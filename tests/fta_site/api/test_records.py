from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from equipment.models import Asset, EquipmentType, Record
from equipment.records import assigning, writing
from equipment.trees.formats.json_format import from_document
from tests.fta_site.api.plant import MODEL


@pytest.fixture
def pump(make_type):
    return make_type(from_document(MODEL), assets=["P-1", "P-2"])


def order(number, **fields):
    return {"external_id": f"WO-{number}", "asset_tag": "P-1", "at": "2025-03-01T08:00", "description": "Seal"} | fields


def test_a_pushed_record_is_stored_as_the_pages_would_store_it(api, pump, user):
    rows = [order(1, cost=12.5), order(2, event_name="MOTOR"), order(3, description="Painted", kind="other")]
    api("technician").post("records/bulk/", rows)
    at, asset, motor = datetime(2025, 3, 1, tzinfo=UTC), pump.assets.get(tag="P-1"), pump.events.get(name="MOTOR")
    pushed = list(Record.objects.order_by("pk"))
    for record, fields in zip(pushed, [{"cost": 12.5}, {"event": motor}, {"kind": "other"}], strict=True):
        twin, _ = writing.add(Record(asset=asset, at=at, description=record.description, **fields), user("technician"))
        for field in {field.name for field in Record._meta.fields} - {"id", "external_id"}:
            assert getattr(record, field) == getattr(twin, field)
        assert record.history.get().history_user == user("technician")
    assert [record.event and record.event.name for record in pushed] == ["SEAL", "MOTOR", None]


def test_a_retry_stores_only_what_is_new_and_a_pure_one_leaves_runs_up_to_date(api, pump):
    caller = api("engineer")
    first = caller.post("records/bulk/", [order(1), order(2)])
    state = EquipmentType.objects.get().state
    assert state != pump.state
    again = api("manager").post("records/bulk/", [order(1, at="2025-03-01T00:00Z"), order(2)], 200)
    assert [row["id"] for row in again["rows"]] == [row["id"] for row in first["rows"]]
    assert EquipmentType.objects.get().state == state
    more = caller.post("records/bulk/", [order(2), order(3), order(3)])
    assert (more["created"], more["known"], Record.objects.count()) == (1, 2, 3)
    assert caller.post("records/", order(3), 200)["id"] == more["rows"][2]["id"] == more["rows"][1]["id"]
    assert [row["external_id"] for row in caller.get("records/?external_id=WO-2")["results"]] == ["WO-2"]


def test_a_retry_in_the_hour_when_the_clocks_go_back_is_still_a_retry(api, pump):
    caller, row = api("engineer"), order(1, at="2009-03-29T02:30+09:00")  # Perth's last summer time
    caller.post("records/", row)
    caller.post("records/", row, 200)


def test_a_known_id_with_other_content_is_a_conflict_that_stores_nothing(api, pump):
    caller = api("engineer")
    caller.post("records/", order(1))
    refused = caller.post("records/bulk/", [order(2), order(1, cost=5), order(2, asset_tag="P-2")], 409)
    assert [(row["index"], row["errors"]["external_id"][0].split()[-1]) for row in refused["rows"]] == [
        (1, "cost."),
        (2, "asset."),
    ]
    assert "external_id" in caller.post("records/", order(1, event_name="MOTOR"), 409)
    assert Record.objects.get().cost is None


def test_a_retry_neither_fails_on_nor_undoes_a_correction(api, pump):
    caller = api("engineer")
    path = f"records/{caller.post('records/', order(1))['id']}/"
    assert "reason" in caller.patch(path, {"cost": 9}, 400)
    caller.patch(path, {"cost": 9, "event": pump.events.get(name="MOTOR").pk, "reason": "Invoice came"})
    caller.post(f"{path}withdraw/", {"reason": "Twice"}, 200)
    for row in (order(1), order(1, cost=9)):
        stored = caller.post("records/", row, 200)
        assert (stored["cost"], stored["event_name"], stored["withdrawn"]) == (9, "MOTOR", True)
    assert [(row.history_user.username, row.history_change_reason or "") for row in Record.history.all()] == [
        ("engineer", reason) for reason in ("Twice", "Invoice came", "")
    ]


def test_a_senders_ids_never_meet_those_of_forms(api, pump):
    Record.objects.create(asset=pump.assets.first(), at=datetime(2025, 1, 1, tzinfo=UTC), external_id="form:1")
    caller = api("engineer")
    caller.post("records/", order(1, external_id="form:1"))
    assert [row["external_id"] for row in caller.get("records/")["results"]] == ["form:1", None]


def test_every_faulty_row_is_reported_by_index_and_field_and_nothing_is_stored(api, pump, make_type):
    fan = make_type(from_document(MODEL), assets=["P-2"], name="Fan")
    Asset.objects.filter(tag="P-1").update(in_service_from="2020-01-01")
    faults = [
        ("at", {"at": "2999-01-01"}),
        ("at", {"at": "2019-12-31T23:59"}),
        ("at", {"at": "01/02/2025"}),
        ("degree", {"degree": 2}),
        ("cost", {"cost": "nan"}),
        ("downtime", {"downtime": 3}),
        ("asset_tag", {"asset_tag": "P-9"}),
        ("asset_tag", {"asset_tag": "P-2"}),
        ("asset_tag", {"type": fan.pk}),
        ("asset", {"asset": fan.assets.get().pk}),
        ("event", {"event": fan.events.first().pk}),
        ("event_name", {"event_name": "SHAFT"}),
    ]
    rows = [order(0), *(order(number, **fields) for number, (_, fields) in enumerate(faults, 1)), None, "text"]
    refused = api("engineer").post("records/bulk/", rows, 400)["rows"]
    fields = [*(field for field, _ in faults), "non_field_errors", "non_field_errors"]
    assert [(row["index"], *row["errors"]) for row in refused] == list(enumerate(fields, 1))
    assert not Record.objects.exists()
    assert api("engineer").post("records/", order(1, asset_tag="P-2", type=fan.pk))["type"] == fan.pk


def test_a_thousand_records_take_few_queries_and_one_keyword_matcher(api, pump, monkeypatch):
    built, matcher = [], assigning.Assigner
    monkeypatch.setattr(assigning, "Assigner", lambda tree: built.append(tree) or matcher(tree))
    caller, rows = api("engineer"), [order(number, description=f"Bearing {number}") for number in range(1000)]
    with CaptureQueriesContext(connection) as queries:
        caller.post("records/bulk/", rows)
        assert caller.post("records/bulk/", rows, 200)["known"] == 1000
    assert len(queries) < 80 and len(built) == 1
    assert Record.objects.filter(event__name="BEARING").count() == Record.history.count() == 1000


def test_a_correction_keeps_to_the_records_type_and_the_models_rules(api, pump, make_type):
    fan, caller = make_type(from_document(MODEL), name="Fan"), api("engineer")
    path = f"records/{caller.post('records/', order(1))['id']}/"
    for field, value in {"asset": fan.assets.first().pk, "event": fan.events.first().pk, "at": "2999-01-01"}.items():
        assert list(caller.patch(path, {field: value, "reason": "Try"}, 400)) == [field]
    api("technician").patch(path, {"cost": 1, "reason": "Not mine"}, 403)


def test_records_are_filtered_by_the_plants_dates_and_by_assignment(api, pump):
    caller = api("technician")
    caller.post("records/bulk/", [order(1, at="2025-03-01T00:30"), order(2, at="2025-02-28T23:30", description="")])
    for query, wanted in {"since=2025-03-01": "WO-1", "until=2025-02-28": "WO-2", "unassigned=true": "WO-2"}.items():
        assert [row["external_id"] for row in caller.get(f"records/?{query}")["results"]] == [wanted]
    assert "withdrawn" in caller.get("records/?withdrawn=perhaps", 400)


def test_a_pushed_fault_counts_as_repaired_unless_it_says_not_and_is_then_closed_by_its_repair(api, pump, user):
    caller, owner = api("technician"), user("manager")
    rows = [order(1), order(2, repaired=False, found_by_inspection=True, code="ELP")]
    fault = caller.post("records/bulk/", rows)["rows"][1]["id"]
    (shown,) = caller.get("records/?open=true")["results"]
    assert shown.items() >= {"id": fault, "owner": owner.username, "code": "ELP", "found_by_inspection": True}.items()
    assert caller.send("POST", f"records/{fault}/repair/", {"at": "2025-02-01T08:00"}).status_code == 400
    mended = caller.post(f"records/{fault}/repair/", {"at": "2025-03-02T08:00", "note": "New seal"}, 200)
    assert (mended["repaired"], mended["repaired_at"][:10], mended["repair_note"]) == (True, "2025-03-02", "New seal")
    assert caller.post("records/bulk/", rows, 200)["known"] == 2
    assert caller.get("records/?open=true")["results"] == []
    assert "repaired" in caller.send("POST", "records/", order(3, kind="other", repaired=False)).json()
