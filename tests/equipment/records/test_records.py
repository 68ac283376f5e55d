from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from equipment.models import Asset, Record

NOON = "2026-03-04T12:00"


@pytest.fixture
def asset(make_type):
    return make_type("landing-gear").assets.get(tag="A")


@pytest.fixture
def report(asset, as_role):
    technician = as_role("technician")
    return lambda **fields: technician.post(f"/report/{asset.pk}/", {"at": NOON, "degree": "1", "token": "t", **fields})


def test_a_report_is_stored_in_the_plants_time_with_its_author(asset, report):
    event = asset.type.events.get(name="X13")
    report(event=event.pk, degree="0.5", downtime_hours="2.5", description="Dripping")
    record = Record.objects.get()
    assert record.at == datetime(2026, 3, 4, 12, tzinfo=ZoneInfo("Australia/Perth"))
    assert (record.kind, record.event, record.degree, record.downtime_hours) == ("failure", event, 0.5, 2.5)
    assert record.history.get().history_user.username == "technician"


def test_a_double_tap_makes_one_record_but_a_second_report_from_the_same_page_is_kept(report):
    first, second = report(description="Leak"), report(description="Leak")
    assert first.url == second.url
    report(description="And a noise")
    assert Record.objects.count() == 2


def test_a_report_with_no_event_is_assigned_by_its_words(report):
    report(description="found the accumulator flat")
    assert Record.objects.get().event.name == "X20"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"at": "2999-01-01T00:00"}, "2999-01-01 is in the future"),
        ({"at": "2019-12-31T08:00"}, "2019-12-31 is before A entered service on 2020-01-01"),
        ({"downtime_hours": "-1"}, "greater than or equal to 0"),
        ({"at": "noon"}, "valid date"),
    ],
)
def test_a_refused_report_says_why_and_keeps_what_was_typed(asset, report, fields, message):
    Asset.objects.update(in_service_from=date(2020, 1, 1))
    page = report(description="A long story", **fields).text
    assert message in page
    assert "A long story" in page
    assert not Record.objects.exists()


def test_a_correction_keeps_the_old_values_and_who_made_it(asset, as_role):
    at = timezone.make_aware(datetime(2026, 3, 4, 12, 0, 30))
    (record,) = Record.objects.bulk_create([Record(asset=asset, at=at, description="<i>Lek</i>")])
    fields = {"asset": asset.pk, "kind": "failure", "at": NOON, "description": "Leak", "reason": "A typo"}
    page = as_role("engineer").post(f"/records/{record.pk}/correct/", fields, follow=True)
    change = page.context["changes"][0]
    assert (change.who, change.reason, change.fields) == ("engineer", "A typo", [("Description", "<i>Lek</i>", "Leak")])
    assert "<i>Lek" not in page.text
    assert "A typo" in as_role("manager").get("/audit/").text


def test_a_withdrawn_record_stays_on_file_and_leaves_the_next_run(asset, report, as_role, analysed):
    report(description="Noise")
    record, technician = Record.objects.get(), as_role("technician")
    technician.post(f"/records/{record.pk}/withdraw/", {"reason": "Wrong machine"})
    assert analysed(asset.type).snapshot.assets[0].records == []
    technician.post(f"/records/{record.pk}/restore/", {"reason": "Right after all"})
    assert len(analysed(asset.type).snapshot.assets[0].records) == 1
    assert [row.history_change_reason for row in record.history.all()] == ["Right after all", "Wrong machine", None]


def test_only_an_engineer_corrects_the_record_of_another(report, as_role):
    report(description="Noise")
    address = f"/records/{Record.objects.get().pk}/correct/"
    assert [as_role(role).get(address).status_code for role in ("technician", "engineer", "manager")] == [200, 200, 403]


def test_the_list_of_records_is_searched_filtered_and_paged(asset, as_role):
    now, other = timezone.now(), Asset.objects.get(tag="B")
    Record.objects.bulk_create(
        Record(asset=asset, at=now - timedelta(days=n), description=f"job {n}") for n in range(60)
    )
    Record.objects.create(asset=other, at=now, kind="inspection", description="100% fine")

    def count(query):
        return len(as_role("technician").get(f"/records/?{query}").context["page"])

    since = timezone.localdate() - timedelta(days=2)
    queries = ["", "page=2", "q=job+59", "q=%25", "kind=inspection", f"asset={other.pk}", f"since={since}", "asset=x"]
    assert [count(query) for query in queries] == [50, 11, 1, 1, 1, 1, 4, 50]
