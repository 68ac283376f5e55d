"""Each of a record's columns through every path: it survives, or the user is warned."""

from datetime import UTC, datetime

import pytest
from django.utils import timezone

from analysis.runs.snapshots import take_snapshot
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.models import Import, Record
from equipment.records import writing
from equipment.records.columns import COLUMNS
from fta_site.models import Token

# None is its column's default. A new column needs a value here.
SAMPLES = {
    "kind": "replacement",
    "at": datetime(2024, 3, 15, 6, 30, tzinfo=UTC),
    "event": lambda type: type.events.last(),
    "degree": 0.5,
    "found_by_inspection": True,
    "repaired": False,
    "downtime_hours": 1.25,
    "cost": -40.5,
    "order_number": "00410",
    "order_type": "PM01",
    "code": "BRG",
    "description": "Nöise, then =heat",
}
# What a run computes from, under its name there. The other columns only describe a record.
FACTS = {
    "kind": lambda fact, type: fact.kind,
    "at": lambda fact, type: timezone.make_aware(fact.at),
    "event": lambda fact, type: type.events.get(name=fact.event),
    "degree": lambda fact, type: fact.degree,
    "found_by_inspection": lambda fact, type: fact.found,
    "repaired": lambda fact, type: not fact.open,
    "downtime_hours": lambda fact, type: fact.downtime,
    "cost": lambda fact, type: fact.cost,
}
DESCRIPTIVE = {"order_number", "order_type", "code", "description"}
PLAIN = {"at": datetime(2024, 1, 1, tzinfo=UTC), "description": "x"}


def test_every_column_that_a_person_can_set_is_declared():
    settable = {field.name for field in Record._meta.concrete_fields if field.editable} - {"id", "asset"}
    assert settable == {column.name for column in COLUMNS} == set(SAMPLES) == set(FACTS) | DESCRIPTIVE


def as_typed(value):
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%dT%H:%M}"
    return {True: "yes", False: "no"}[value] if isinstance(value, bool) else getattr(value, "pk", value)


@pytest.mark.parametrize("column", COLUMNS, ids=lambda column: column.name)
def test_a_column_survives_every_path(column, make_type, as_role, user, work):
    type, engineer, name = make_type(assets=["A"]), as_role("engineer"), column.name
    asset, value = type.assets.get(), SAMPLES[name](type) if callable(SAMPLES[name]) else SAMPLES[name]

    def newest():
        return getattr(Record.objects.latest("pk"), name)

    record, _ = writing.add(Record(asset=asset, **PLAIN), None)
    assert getattr(record, name) != value
    setattr(record, name, value)
    writing.correct(record, user("engineer"))
    assert getattr(record.history.latest(), name) == value, "history"

    if name in FACTS:
        (fact,) = take_snapshot(type.pk).snapshot.assets[0].records
        assert FACTS[name](fact, type) == value, "snapshot"

    export = engineer.get("/records/download/csv/").content
    copy = make_type(assets=["A"], name="Copy")
    batch = batches.upload(copy, "records", "records.csv", export, None)
    batches.commit(batch, Choices(**batch.choices | {"other_kind": "failure"}), None)
    work()
    imported = Record.objects.get(asset__type=copy)
    is_warned = any(column.heading in warning for warning in Import.objects.get().preview["warnings"])
    assert str(getattr(imported, name)) == str(value) or (is_warned and column.heading in imported.other_columns)

    sent = {key: getattr(each, "pk", each) for key, each in (PLAIN | {"asset": asset, name: value}).items()}
    token = {"Authorization": f"Bearer {Token.issue(user('engineer'), 'Test')}"}
    answer = engineer.post("/api/v1/records/", sent, "application/json", headers=token)
    assert (answer.status_code, newest(), name in answer.json()) == (201, value, True), "API"

    typed = {key: as_typed(each) for key, each in (PLAIN | {"kind": "failure", "repaired": True, name: value}).items()}
    if column.in_form:
        assert engineer.post(f"/assets/{asset.pk}/work/", typed).status_code == 302
        assert newest() == value, "form"
    else:
        corrected = engineer.post(f"/records/{record.pk}/correct/", typed | {"asset": asset.pk, "reason": "A slip"})
        assert (corrected.status_code, getattr(Record.objects.get(pk=record.pk), name)) == (302, value), "form"
