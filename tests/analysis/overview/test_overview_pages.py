import csv
import io
from datetime import date, datetime, timedelta

import pytest
from bs4 import BeautifulSoup
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from openpyxl import load_workbook

from equipment.models import Asset, EquipmentType, FailureCode, Record

YEAR = {"in_service_from": date(2023, 1, 1), "records_until": date(2024, 1, 1)}


def add(asset, day, **values):
    at = timezone.make_aware(datetime(2023, 1, 1, 0, 30) + timedelta(days=day))
    return Record.objects.create(asset=asset, at=at, **values)


@pytest.fixture
def pumps(db):
    type = EquipmentType.objects.create(name="Pump")
    FailureCode.store(type, {"BRG": "Bearing"})
    one = Asset.objects.create(type=type, tag="P-1", location="North / Mill", **YEAR)
    two = Asset.objects.create(type=type, tag="P-2", location="North/Millpond", hours_per_day=12, **YEAR)
    add(one, 10, code="BRG", cost=1000, downtime_hours=2, description="=1+1", other_columns={"Crew": "B"})
    add(one, 10, code="brg", cost=-100)
    add(one, 31, code="SEAL", cost=300, downtime_hours=6)
    add(two, 200, code="SEAL", cost=50, found_by_inspection=True)
    add(two, 210, code="SEAL", cost=250, downtime_hours=0)
    add(two, 220, kind="replacement", cost=7000)
    add(two, 230, code="SEAL", cost=9999, withdrawn=True)
    return type


@pytest.fixture
def manager(as_role):
    return as_role("manager")


def written(charts):
    return {chart.measure: [(bar.label, bar.text) for bar in chart.bars] for chart in charts}


def test_the_totals_count_failures_and_mtbf_counts_breakdowns(pumps, manager):
    overview = manager.get("/overview/").context["overview"]
    whole = overview.whole
    assert (whole.failures, whole.cost, whole.downtime, overview.other_cost) == (5, 1500, 8, 7000)
    assert (whole.mtbf.value, whole.mttr.value) == ((8760 + 4380) / 3, 4)
    assert written(overview.fault_paretos) == {
        "Failures": [("SEAL", "3"), ("Bearing", "2")],
        "Cost": [("Bearing", "900"), ("SEAL", "600")],
        "Downtime": [("SEAL", "6 h"), ("Bearing", "2 h")],
    }
    assert written(overview.months)["Cost"][:3] == [("Jan 2023", "900"), ("Feb 2023", "300"), ("Mar 2023", "0")]


@pytest.mark.parametrize(
    ("query", "failures", "mtbf"),
    [
        ({"location": "north / mill"}, 3, 8760 / 2),
        ({"location": "North"}, 5, 13140 / 3),
        ({"since": "2023-02-01", "until": "2023-02-10"}, 1, 10 * 36),
    ],
)
def test_a_location_or_a_period_narrows_the_failures_and_the_hours(pumps, manager, query, failures, mtbf):
    whole = manager.get("/overview/", query).context["overview"].whole
    assert (whole.failures, whole.mtbf.value) == (failures, pytest.approx(mtbf))


def test_stops_at_different_times_of_one_day_are_different_breakdowns(pumps, manager):
    add(Asset.objects.get(tag="P-1"), 10.25)
    assert manager.get("/overview/").context["overview"].breakdowns == 4


def test_every_bar_leads_to_records_that_add_up_to_it(pumps, manager):
    page = manager.get("/overview/")
    overview, links = page.context["overview"], {a["href"] for a in BeautifulSoup(page.text, "html.parser")("a")}
    charts = [*overview.months, *overview.asset_paretos, *overview.fault_paretos]
    bars = [(chart.measure, bar) for chart in charts for bar in chart.bars if bar.address]
    assert len(bars) == 9 + 5 + 6
    for measure, bar in bars:
        records = manager.get(bar.address).context["records"]
        cost, hours = (sum(getattr(each, name) or 0 for each in records) for name in ("cost", "downtime_hours"))
        assert bar.address in links
        assert bar.text == {"Failures": f"{len(records)}", "Cost": f"{cost:,.0f}", "Downtime": f"{hours:g} h"}[measure]


def test_records_export_with_their_other_columns_and_text_stays_text(pumps, manager):
    rows = list(csv.DictReader(io.StringIO(manager.get("/overview/records/csv/?all_work=on&order=cost").text[1:])))
    assert [row["Cost"] for row in rows] == ["7000.0", "1000.0", "300.0", "250.0", "50.0", "-100.0"]
    assert (rows[1]["Description"], rows[1]["As imported: Crew"]) == ("'=1+1", "B")
    assert load_workbook(io.BytesIO(manager.get("/overview/records/xlsx/").content)).active.max_row == 1 + 5


def test_an_asset_is_judged_against_its_whole_fleet(pumps, manager):
    bad = Asset.objects.create(type=pumps, tag="P-3", **YEAR)
    for day in (40, 150, *range(200, 360, 8)):
        add(bad, day, code="SEAL")
    page = manager.get("/overview/", {"asset": bad.pk})
    assert "11 times as often as the others" in page.text  # 22 in 8,760 hours against 3 in 13,140
    assert "had 2 breakdowns in the first half of its hours, and 20 in the second" in page.text


def test_with_neither_tree_nor_codes_the_faults_are_read_from_the_texts(db, as_role):
    asset = Asset.objects.create(type=EquipmentType.objects.create(name="Fan"), tag="F")
    for day, text in enumerate(["Seal leaking", "Replace seal", "Noisy bearing", "seal worn", "Bearing hot"]):
        add(asset, day, description=text)
    page = as_role("engineer").get("/overview/")
    assert written(page.context["overview"].fault_paretos) == {"Failures": [("Seal", "3"), ("Bearing", "2")]}
    assert "See the drafted tree" in page.text


def test_a_file_with_no_text_and_no_codes_is_told_what_a_list_would_need(pumps, as_role):
    Record.objects.update(code="", description="")
    page = as_role("engineer").get("/overview/")
    assert "5 failures cost 1,500" in page.text
    assert "A list needs a column of failure codes" in page.text
    assert "See the drafted tree" not in page.text


@pytest.mark.parametrize("query", ["since=soon", "asset=99999", "until=0001-01-01", "since=9999-12-31", "location=//"])
def test_a_filter_that_cannot_be_read_or_finds_nothing_still_gives_a_page(pumps, manager, query):
    assert {manager.get(f"/overview/{page}?{query}").status_code for page in ("", "records/", "records/csv/")} == {200}


def test_the_queries_do_not_grow_with_the_plant(pumps, manager):
    def count():
        with CaptureQueriesContext(connection) as queries:
            manager.get("/overview/"), manager.get("/overview/records/")
        return len(queries)

    before = min(count(), count())
    for name in "ABC":
        add(Asset.objects.create(type=EquipmentType.objects.create(name=name), tag=name), 5, description="Seal leak")
    assert count() == before
