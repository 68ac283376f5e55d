import json
from collections import Counter
from datetime import UTC, date, datetime

import pytest
from django.db.models import Sum

from equipment.common.errors import InputError
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.imports.records import RecordsPlan
from equipment.models import Asset, Import, MeterReading, Record
from equipment.records import writing
from equipment.records.assigning import event_finder
from tests.reference import REFERENCE, needs_reference

HEADER = "Date,Asset,Description,Type,Cost\n"
LEAK, HOSE, TOOTH = "2024-03-15,A,Oil leak,PM01,10\n", "2024-03-16,A,Hose,PM01,\n", "2024-03-17,B,Tooth,PM02,5\n"
NUMBERED = "Order,Date,Asset,Description,Type,Cost\n"


def texts():
    return sorted(Record.objects.values_list("description", flat=True))


def problems(batch):
    return [(problem["row"], problem["column"], problem["message"]) for problem in batch.preview["problems"]]


def test_a_preview_stores_no_record(previewed):
    batch = previewed(HEADER + LEAK + TOOTH)
    assert (batch.status, batch.preview["new"], Record.objects.count()) == ("new", 2, 0)


def test_a_commit_stores_each_value_with_the_plants_time_and_puts_runs_out_of_date(imported, excavator):
    state = excavator.state
    batch = imported("WONUM,Date,Asset,Description,Type,Cost,Downtime (min)\n007,2024-03-15 06:00,A,Oil,PM02,1.5,90\n",
                     kinds={"PM02": "replacement"})  # fmt: skip
    record = Record.objects.get()
    assert (record.asset.tag, record.at, record.kind) == ("A", datetime(2024, 3, 14, 22, tzinfo=UTC), "replacement")
    assert (record.order_number, record.order_type, record.cost, record.downtime_hours) == ("007", "PM02", 1.5, 1.5)
    assert (record.batch, record.created_by.username, batch.added) == (batch, "engineer", 1)
    excavator.refresh_from_db()
    assert excavator.state != state


def test_keywords_assign_a_record_unless_the_file_names_its_event(imported, excavator):
    matched = event_finder(excavator)("replace bucket tooth", "").event
    named = excavator.events.exclude(pk=matched.pk).first()
    rows = f'2024-03-15,A,replace bucket tooth,\n2024-03-16,A,replace bucket tooth,"{named.label}"\n'
    imported("Date,Asset,Description,Basic event\n" + rows)
    found = [(record.event, record.assigned_by_hand) for record in Record.objects.order_by("at")]
    assert found == [(matched, False), (named, True)]


@pytest.mark.parametrize(
    ("data", "choices", "cause"),
    [
        (HEADER + "03/04/2025,A,Leak,PM01,1\n", {}, "month-first"),
        (HEADER + LEAK, {"other_kind": None}, "what each order type is"),
        ("Date,Description\n2024-03-15,Leak\n", {}, "which asset"),
        ("Asset,Description\nA,Leak\n", {}, "holds the date"),
        ("Date;Asset;Cost\n2024-03-15;A;1.234\n", {}, "decimal comma"),
    ],
)
def test_a_commit_with_an_open_question_fails_and_stores_nothing(imported, data, choices, cause):
    batch = imported(data, **choices)
    assert (batch.status, Record.objects.count()) == ("failed", 0)
    assert cause in batch.error


@pytest.mark.parametrize("mishap", ["crash", "cancel"])
def test_a_commit_that_is_stopped_after_writing_leaves_nothing(imported, monkeypatch, mishap):
    store = RecordsPlan.store

    def store_then_stop(plan):
        store(plan)
        assert Record.objects.count() == 1
        if mishap == "crash":
            raise RuntimeError
        Import.objects.get().cancel()

    monkeypatch.setattr(RecordsPlan, "store", store_then_stop)
    batch = imported(HEADER + "2024-03-15,New,Leak,PM01,1\n", create_assets=True)
    assert batch.status != "finished"
    assert (Record.objects.count(), Asset.objects.count()) == (0, 2)


def test_the_same_file_again_adds_nothing(imported):
    imported(HEADER + LEAK + LEAK + HOSE)
    again = imported(HEADER + LEAK + LEAK + HOSE)
    assert (again.added, again.preview["known"], len(texts())) == (0, 3, 3)


def test_orders_in_the_hours_when_the_clocks_change_are_not_stored_twice(imported, settings):
    settings.TIME_ZONE = "Europe/Berlin"
    data = HEADER + "2024-03-31 02:30,A,Leak,PM01,1\n2024-10-27 02:30,A,Hose,PM01,1\n"
    assert (imported(data).added, imported(data).added) == (2, 0)


def test_a_stated_encoding_is_kept_for_the_next_file_despite_an_overlong_row(imported):
    imported((HEADER + "2024-03-15,A,Łożysko,PM01,1\n").encode("cp1250"), encoding="cp1250")
    imported((HEADER + "2024-03-16,A,Ł,PM01,1\n2024-03-17,A,x,y,PM01,1\n").encode("cp1250"))
    assert texts() == ["Ł", "Łożysko"]


def test_a_kind_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="'repair' is not one of 'failure'"):
        Choices(kinds={"PM01": "repair"})


def test_an_overlapping_file_adds_only_what_is_beyond_the_stored_count(imported):
    imported(HEADER + LEAK + HOSE)
    imported(HEADER + LEAK + LEAK + TOOTH)
    assert texts() == ["Hose", "Oil leak", "Oil leak", "Tooth"]


def test_rows_stored_while_a_commit_was_preparing_are_not_stored_twice(imported, previewed, monkeypatch, user):
    rival = previewed(HEADER + LEAK)

    def let_the_rival_in(plan):
        monkeypatch.undo()
        batches.commit(rival, Choices(other_kind="failure"), user("engineer"))
        batches.run_here(rival)

    monkeypatch.setattr(RecordsPlan, "prepare", let_the_rival_in)
    assert imported(HEADER + LEAK + HOSE).added == 1
    assert texts() == ["Hose", "Oil leak"]


def test_an_order_number_identifies_an_order_whose_cost_and_text_have_changed(imported):
    imported(NUMBERED + "000410," + LEAK)
    again = imported(NUMBERED + "410,2024-03-15,A,Oil leak fixed,PM01,99\n411," + LEAK + "410," + TOOTH)
    assert sorted(Record.objects.values_list("order_number", "asset__tag")) == [
        ("000410", "A"),
        ("410", "B"),
        ("411", "A"),
    ]
    assert "Row 2, column Order: the order is stored already" in again.preview["warnings"][0]


@pytest.mark.parametrize("number", ["410", "0000", "n/a"])
def test_new_work_under_a_standing_order_or_under_none_is_not_taken_for_old(imported, number):
    imported(f"{NUMBERED}{number},{LEAK}{number},{HOSE}")
    assert imported(f"{NUMBERED}{number},{HOSE}{number},2024-04-15,A,Oil leak,PM01,10\n").added == 1


def test_an_export_with_order_numbers_overlaps_one_without(imported):
    imported(HEADER + LEAK)
    imported(NUMBERED + "410," + LEAK + "411," + HOSE)
    imported(HEADER + HOSE + TOOTH)
    assert texts() == ["Hose", "Oil leak", "Tooth"]


def test_a_corrected_or_withdrawn_record_does_not_come_back(imported, user):
    imported(HEADER + LEAK + HOSE)
    hose, leak = Record.objects.all()
    leak.description, leak.asset, hose.withdrawn = "Coolant leak", Asset.objects.get(tag="B"), True
    for record in (hose, leak):
        writing.correct(record, user("engineer"))
    assert imported(HEADER + LEAK + HOSE).added == 0


def test_repeated_rows_are_shown_and_left_out_only_on_request(imported, previewed):
    data = HEADER + LEAK + HOSE + LEAK + LEAK
    shown = previewed(data).preview
    assert (shown["new"], shown["repeats"], shown["repeated_rows"][0]["copies"]) == (4, 2, [4, 5])
    assert imported(data, keep_repeats=False).added == 2
    assert imported(data).added == 0


def test_next_months_file_gets_this_months_answers(imported, previewed):
    columns = ["date", "asset", "order_type", "description"]
    first = "Wann,Wer,Art,Was\n03/04/2024,A,Z1,Leak\n05/04/2024,A,Z2,Hose\n"
    imported(first, columns=columns, date_order="month-first", kinds={"Z2": "inspection"})
    batch = previewed("Wer,Wann,Art,Was\nA,06/07/2024,Z1,x\nA,06/08/2024,Z2,y\nA,06/09/2024,Z3,z\n")
    assert batch.choices["columns"] == ["asset", "date", "order_type", "description"]
    assert batch.choices["kinds"] == {"Z1": "failure", "Z2": "inspection"}
    assert batch.preview["period"] == ["2024-06-07", "2024-06-09"]
    assert list(batch.preview["obstacles"]) == ["kinds"]


def test_a_files_own_dates_outrank_last_months_order(imported, previewed):
    imported(HEADER + "03/04/2024,A,Leak,PM01,1\n", date_order="month-first")
    batch = previewed(HEADER + "05/04/2024,A,Leak,PM01,1\n15/04/2024,A,Hose,PM01,1\n")
    assert batch.preview["period"] == ["2024-04-05", "2024-04-15"]


def test_unknown_assets_are_rejected_or_created_on_request(imported):
    data = HEADER + LEAK + "2024-03-15,C,Pin,PM01,1\n2024-03-16,c,Bush,PM01,1\n"
    assert [row for row, _, message in problems(imported(data)) if "has no asset" in message] == [3, 4]
    batch = imported(data, create_assets=True)
    assert Asset.objects.get(batch=batch).records.count() == 2


def test_a_tag_is_found_despite_case_and_padding(imported, excavator):
    Asset.objects.create(type=excavator, tag="123")
    imported(HEADER + "2024-03-15,a,Leak,PM01,1\n2024-03-16,000123,Hose,PM01,1\n")
    assert [record.asset.tag for record in Record.objects.all()] == ["123", "A"]


def test_a_file_with_no_asset_column_goes_on_the_chosen_asset(imported):
    imported("Date,Description\n2024-03-15,Leak\n", asset_tag="B")
    assert Record.objects.get().asset.tag == "B"


def test_the_rules_for_any_record_hold_for_imported_ones(imported):
    Asset.objects.filter(tag="A").update(in_service_from=date(2024, 3, 16))
    rows = [LEAK, HOSE, "2150-01-01,A,x,PM01,1\n", "2024-03-17,,x,PM01,1\n", f"2024-03-17,A,x,{'y' * 101},1\n"]
    found = problems(imported(HEADER + "".join(rows)))
    assert found[:3] == [
        (2, "Date", "2024-03-15 is before A entered service on 2024-03-16."),
        (4, "Date", "2150-01-01 is in the future."),
        (5, "Asset", "The asset is missing."),
    ]
    assert (found[3][:2], texts()) == ((6, "Type"), ["Hose"])


def test_undo_takes_out_the_batch_and_its_unused_assets_and_no_more(imported, user):
    imported(HEADER + LEAK)
    batch = imported(HEADER + HOSE + "2024-03-15,C,Pin,PM01,1\n2024-03-15,D,Bush,PM01,1\n", create_assets=True)
    writing.add(Record(asset=Asset.objects.get(tag="D"), at=datetime(2024, 1, 1, tzinfo=UTC), description="Mine"), None)
    writing.correct(Record.objects.get(description="Hose"), user("engineer"))
    assert [asset.tag for asset in batches.undo(batch, user("engineer"))] == ["D"]
    assert (texts(), [asset.tag for asset in Asset.objects.all()]) == (["Mine", "Oil leak"], ["A", "B", "D"])
    assert Record.history.filter(description="Hose", history_type="-").exists()
    with pytest.raises(InputError, match="nothing to undo"):
        batches.undo(batch, None)
    assert imported(HEADER + HOSE).added == 1


def test_a_stored_import_can_be_neither_committed_again_nor_discarded(imported):
    batch = imported(HEADER + LEAK)
    with pytest.raises(InputError):
        batches.commit(batch, Choices(), None)
    with pytest.raises(InputError):
        batches.discard(batch)


def test_assets_are_made_or_updated_and_undo_restores_what_nobody_changed_since(imported):
    Asset.objects.filter(tag="A").update(location="Pit 1")
    data = "Tag,Location,In service,Hours per day\nA,,2020-01-31,12\n007,Pit 2,,\nB,,,25\n007,Pit 3,,\n"
    batch = imported(data, "assets")
    fields = ("tag", "location", "in_service_from", "hours_per_day")
    assert list(Asset.objects.values_list(*fields))[:2] == [
        ("007", "Pit 2", None, 24),
        ("A", "Pit 1", date(2020, 1, 31), 12),
    ]
    assert [problem[:2] for problem in problems(batch)] == [(4, "Hours per day"), (5, "Tag")]
    assert imported(data, "assets").added == 0
    Asset.objects.filter(tag="A").update(hours_per_day=8)
    batches.undo(batch, None)
    assert list(Asset.objects.values_list(*fields)) == [("A", "Pit 1", None, 8), ("B", "", None, 24)]


def test_meter_readings_come_in_once_and_only_in_hours(imported):
    data = (
        "Meter Name,Asset Name,Unit of Measure (U/M),Reading,Entered On\n"
        "Engine,A,Hours,900,04/16/2024 09:00 AM\nEngine,A,Hours,1200.5,04/15/2024 09:00 PM\n"
        "Odometer,A,Miles,77,04/15/2024 09:00 AM\n"
    )
    batch = imported(data, "readings")
    assert [(each.hours, each.at.hour) for each in MeterReading.objects.all()] == [(900, 1), (1200.5, 13)]
    assert problems(batch) == [(4, "Reading", 'The unit is "miles", and only hours of use can be taken.')]
    assert "goes backwards" in batch.preview["warnings"][0]
    assert imported(data, "readings").added == 0
    batches.undo(batch, None)
    assert not MeterReading.objects.exists()


@needs_reference
def test_the_excavator_orders_come_in_unedited(imported):
    name = "Excavator_2015_Raw_ForPDL.csv"
    facts = json.loads((REFERENCE / "field" / "expected.json").read_text())["work_orders"][name]
    data = (REFERENCE / "field" / name).read_bytes()
    imported(data, create_assets=True, keep_repeats=False)
    assert Record.objects.aggregate(sum=Sum("cost"))["sum"] == pytest.approx(float(facts["total_cost_without_repeats"]))
    assert imported(data, keep_repeats=True).added == facts["warn"]["exact_repeat_count"]
    tags = Counter(Record.objects.values_list("asset__tag", flat=True))
    assert tags == {tag: about["rows"] for tag, about in facts["per_asset"].items()}
