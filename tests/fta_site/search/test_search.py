import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from equipment.models import Asset, Record


@pytest.fixture
def search(make_type, as_role):
    gear = make_type(assets=["AP-10", "P-1", "P-10"])
    Asset.objects.filter(tag="P-10").update(location="North hangar")
    on = {"asset": gear.assets.get(tag="P-1"), "at": timezone.now()}
    Record.objects.create(
        **on, description="Leaks at the elbow", order_number="WO-77", event=gear.events.get(name="X13"), repaired=False
    )
    Record.objects.create(**on, description="100% fine", code="NFF")
    Record.objects.create(**on, description="Leaks, wrong machine", withdrawn=True)
    client = as_role("technician")
    return lambda text: client.get("/search/", {"q": text}).context


@pytest.mark.parametrize(("text", "tags"), [("p-10", ["P-10", "AP-10"]), ("hangar p-1", ["P-10"]), ("south", [])])
def test_assets_are_found_by_every_word_and_the_exact_tag_comes_first(search, text, tags):
    assert [asset.tag for asset in search(text)["assets"]] == tags


@pytest.mark.parametrize(
    ("text", "found"),
    [("elbow leaking", "Leaks"), ("wo-77", "Leaks"), ("P-1 line", "Leaks"), ("%", "100%"), ("nff", "100%")],
)
def test_records_are_found_by_their_words_in_any_form_and_order(search, text, found):
    assert [record.description.split()[0] for record in search(text)["page"]] == [found]


def test_faults_and_their_open_reports_are_found_by_everyday_words(search):
    found = search("dripping hose")
    assert [(event.label, count) for event, count in found["faults"]] == [("Hydraulic line leaks", 1)]
    assert [fault.order_number for fault in found["open_faults"]] == ["WO-77"]
    assert {event.label[:12] for event, _ in search("o-ring")["faults"]} == {"Sealing ring"}


def test_a_larger_plant_makes_no_more_queries(search, make_type):
    Asset.objects.update(location="Leak test bay")
    with CaptureQueriesContext(connection) as few:
        search("leak")
    count = len(few)
    for asset in make_type("transmission", name="Leaky", assets="CDE").assets.all():
        Record.objects.create(asset=asset, at=timezone.now(), description="Leak", repaired=False)
    with CaptureQueriesContext(connection) as many:
        assert len(search("leak")["page"]) == 4
    assert len(many) == count
