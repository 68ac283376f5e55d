import json
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from equipment.common.errors import InputError
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.models import EquipmentType, Record, Revision
from equipment.trees.formats.json_format import write_json
from equipment.types import drafts
from fta_site.models import Token

FITS, LONG = "x" * 100_000, "x" * 100_001
REFUSAL = "100,001 characters"
MODEL = {"name": "Fan", "top": "T", "mission_time": 8, "gates": {"T": {"type": "or", "inputs": ["belt"]}}}


@pytest.fixture
def gear(make_type):
    return make_type(assets=["A"])


@pytest.fixture
def api(client, user):
    token = Token.issue(user("engineer"), "tests")
    return lambda method, path, body: client.generic(
        method, f"/api/v1/{path}", json.dumps(body), "application/json", HTTP_AUTHORIZATION=f"Bearer {token}"
    )


def test_forms_and_the_api_refuse_a_text_past_the_limit(gear, as_role, api):
    asset = gear.assets.get()
    record = {"asset": asset.pk, "at": "2025-04-01T08:00", "kind": "failure", "description": LONG}
    answers = [
        as_role("engineer").post(f"/report/{asset.pk}/", record),
        api("POST", "records/", record),
        api("POST", "records/bulk/", [record]),
        api("PATCH", f"types/{gear.pk}/", {"description": LONG}),
        api("POST", "trees/", {"type": gear.pk, "model": {**MODEL, "events": {"belt": {"task": LONG}}}}),
    ]
    assert [REFUSAL in answer.text for answer in answers] == [True] * 5
    assert (Record.objects.count(), Revision.objects.count()) == (0, 1)
    assert api("POST", "records/", record | {"description": FITS}).status_code == 201


def test_an_import_rejects_only_the_row(gear, work):
    data = f"Asset,Date,Description,Shift\nA,2025-01-13,{LONG},\nA,2025-01-14,{FITS},\nA,2025-01-15,x,{LONG}".encode()
    batch = batches.upload(gear, "records", "orders.csv", data, None)
    batches.commit(batch, Choices(other_kind="failure"), None)
    work()
    batch.refresh_from_db()
    assert (Record.objects.get().description, REFUSAL in json.dumps(batch.preview)) == (FITS, True)


def test_a_model_file_and_a_draft_are_refused_with_the_place(gear, as_role):
    file = SimpleUploadedFile("fan.json", json.dumps({**MODEL, "events": {"belt": {"label": LONG}}}).encode())
    answer = as_role("engineer").post("/types/new/", {"files": file})
    assert ("events / belt / label" in answer.text, EquipmentType.objects.count()) == (True, 1)
    draft = drafts.open_draft(gear, None)
    with pytest.raises(InputError, match=REFUSAL):
        drafts.save_draft(draft, replace(draft.tree, note=LONG), draft.version, None)


def test_what_was_stored_before_the_limit_can_still_be_corrected_and_published(gear, api):
    record = Record.objects.create(asset=gear.assets.get(), at=timezone.now(), description=LONG + "x")
    changes = [{"cost": 5}, {"description": LONG}, {"description": LONG + "y"}]
    statuses = [api("PATCH", f"records/{record.pk}/", {**each, "reason": "Checked"}).status_code for each in changes]
    assert statuses == [200, 200, 400]

    Revision._base_manager.update(document=write_json(replace(gear.revision.tree, note=LONG)))
    draft = drafts.open_draft(gear, None)
    draft = drafts.save_draft(draft, replace(draft.tree, mission_time=3), draft.version, None)
    assert drafts.publish_draft(draft, draft.version, None).tree.note == LONG
