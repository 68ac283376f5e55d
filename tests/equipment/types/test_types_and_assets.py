import json

import pytest
import segno
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import escape

from equipment.models import Asset, EquipmentType


def model(gates=None, probability=0.1):
    gates = gates or {"Top": {"type": "or", "inputs": ["Seal"]}}
    document = {"name": "Pump", "top": "Top", "gates": gates, "events": {"Seal": {"probability": probability}}}
    return SimpleUploadedFile("pump.json", json.dumps(document).encode())


def test_a_model_file_makes_a_type_with_a_first_revision(as_role):
    as_role("engineer").post("/types/new/", {"files": model()})
    type = EquipmentType.objects.get(name="Pump")
    assert (type.revision.number, type.revision.created_by.username, type.events.get().name) == (1, "engineer", "Seal")
    assert "already an equipment type called Pump" in as_role("engineer").post("/types/new/", {"files": model()}).text


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"gates": {"Top": {"type": "or", "inputs": ["Seal", "Top"]}}}, "Top: it is its own cause"),
        ({"gates": {"Top": {"type": "or", "inputs": ["Shaft"]}}}, "Top: its input Shaft is neither"),
        ({"probability": [0.2, 0.1]}, "Seal: the probability [0.2, 0.1] is reversed"),
        ({"probability": 1.5}, "Seal: the probability 1.5 is outside [0, 1]"),
    ],
)
def test_a_faulty_tree_is_refused_with_the_nodes_name(as_role, fault, message):
    assert message in as_role("engineer").post("/types/new/", {"files": model(**fault)}).text
    assert not EquipmentType.objects.exists()


def test_a_change_of_settings_shows_in_the_history(make_type, as_role):
    type = make_type()
    fields = {"name": type.name, "horizon_days": 30, "confidence": 0.9, "incident_gap_hours": 0}
    fields["half_life_days"] = type.half_life_days or ""
    page = as_role("engineer").post(f"/types/{type.pk}/settings/", fields, follow=True)
    assert page.context["changes"][0].fields == [("Planning horizon in days", "90", "30")]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"tag": "A"}, "already has an asset with that tag"),
        ({"hours_per_day": 25}, "less than or equal to 24"),
        ({"in_service_from": "2024-02-01", "in_service_until": "2024-01-01"}, "2024-01-01 is before the start"),
    ],
)
def test_an_impossible_asset_is_refused(make_type, as_role, fields, message):
    data = {"type": make_type().pk, "tag": "C", "hours_per_day": 8, **fields}
    assert message in as_role("engineer").post("/assets/new/", data).text
    assert Asset.objects.count() == 2


def test_a_label_holds_the_address_of_its_assets_report_form(make_type, as_role):
    asset = make_type().assets.get(tag="B")
    page = as_role("technician").get(f"/assets/labels/?asset={asset.pk}").text
    assert escape(segno.make_qr(f"http://testserver/report/{asset.pk}/", error="q").svg_data_uri(scale=4)) in page
    assert page.count('alt="QR code') == 1


def test_a_meter_reading_sent_twice_is_stored_once(make_type, as_role):
    asset = make_type().assets.first()
    for _ in range(2):
        as_role("technician").post(f"/assets/{asset.pk}/meter/", {"at": "2026-01-05T08:00", "hours": 1200})
    assert asset.readings.get().hours == 1200


def test_a_type_with_no_file_keeps_the_hours_given_for_its_mission(as_role):
    as_role("engineer").post("/types/new/", {"name": "Hoist", "mission_time": 12})
    assert EquipmentType.objects.get().mission_hours == 12
