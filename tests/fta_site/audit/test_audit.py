from bs4 import BeautifulSoup
from django.utils import timezone

from equipment.models import Asset, MeterReading
from fta_site.audit.views import SHOWN


def audit(client, **query):
    page = BeautifulSoup(client.get("/audit/", query).text, "html.parser")
    rows = [[" ".join(cell.text.split()) for cell in row.select("td")[1:]] for row in page.select("tbody tr")]
    return rows, page.find("a", string="Older")


def test_it_says_who_changed_what_and_is_filtered_by_person_and_kind(make_type, as_role, user):
    pump = make_type(assets=["A"], name="Pump")
    asset = pump.assets.get()
    form = {"type": pump.pk, "tag": "A", "location": "Pit 2", "hours_per_day": asset.hours_per_day}
    assert as_role("engineer").post(f"/assets/{asset.pk}/edit/", form).status_code == 302
    as_role("manager").post(f"/types/{pump.pk}/analyse/")

    moved = ["engineer", "Changed. Asset: A Location: from nothing to Pit 2"]
    started = ["manager", f"Started. Analysis {pump.runs.get().pk}"]
    reader = as_role("manager")
    assert [row for row in audit(reader)[0] if "User:" not in row[1]][:2] == [started, moved]
    assert audit(reader, who=user("engineer").pk)[0] == [moved]
    assert audit(reader, what="asset")[0] == [moved, ["No user", "Added. Asset: A"]]


def test_older_changes_follow_with_none_lost(make_type, as_role):
    pump = make_type(assets=[])
    tags = [Asset.objects.create(type=pump, tag=f"P{number}").tag for number in range(SHOWN + 3)]
    client = as_role("manager")
    first, older = audit(client, what="asset")
    rest = BeautifulSoup(client.get(f"/audit/{older['href']}").text, "html.parser").select("tbody a")
    assert [what.rpartition(" ")[2] for _, what in first] + [link.text.rpartition(" ")[2] for link in rest] == tags[
        ::-1
    ]


def test_a_deleted_meter_reading_is_shown_with_what_it_said(make_type, as_role):
    asset = make_type(assets=["A"]).assets.get()
    [imported] = MeterReading.objects.bulk_create([MeterReading(asset=asset, at=timezone.now(), hours=1234567.5)])
    as_role("engineer").post(f"/readings/{imported.pk}/delete/")
    who, what = audit(as_role("manager"), what="meter reading")[0][0]
    assert (who, what.partition(" on ")[0]) == ("engineer", "Removed. Meter reading: A at 1,234,567.5 h")
