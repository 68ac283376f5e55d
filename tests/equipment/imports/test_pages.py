import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from equipment.imports import batches
from equipment.models import Import, Record
from equipment.sheets import limits
from equipment.sheets.writing import Sheet, write_workbook

ORDERS = "Date,Asset,Description,Type,Cost\n2024-03-15,A,<b>Leak</b>,PM01,10\n2024-03-16,B,Hose,PM02,5\n"


@pytest.fixture
def engineer(as_role):
    return as_role("engineer")


@pytest.fixture
def upload(engineer, excavator):
    def post(data):
        file = SimpleUploadedFile("orders.csv", data.encode() if isinstance(data, str) else data)
        fields = {"type": excavator.pk, "content": "records", "file": file}
        return engineer.post(reverse("import_new"), fields, follow=True)

    return post


@pytest.fixture
def submit(engineer):
    """Send a preview's form back as a browser would, with these changes."""

    def post(page, **changes):
        batch = page.context["batch"]
        shown = {field.name: field.value() for field in page.context["form"]}
        data = {name: value for name, value in (shown | changes).items() if value is not None and value is not False}
        return engineer.post(batch.get_absolute_url(), {"seen": batch.signature, **data}, follow=True)

    return post


def test_a_file_goes_from_upload_to_stored_to_undone(upload, submit, work, engineer):
    page = upload(ORDERS)
    assert "2 records to import" in page.text
    assert "<b>Leak" not in page.text
    page = submit(page, kind_0="failure", other_kind="other", commit="")
    assert "<progress" in page.text
    assert not Record.objects.exists()
    work()
    batch = Import.objects.get()
    assert "2 records imported" in engineer.get(batch.get_absolute_url()).text
    assert dict(Record.objects.values_list("order_type", "kind")) == {"PM01": "failure", "PM02": "other"}
    assert "was undone" in engineer.post(reverse("import_undo", args=[batch.pk]), follow=True).text
    assert not Record.objects.exists()
    assert "Undone" in engineer.get(reverse("imports")).text


def test_an_order_type_left_unset_stops_the_import(upload, submit):
    page = submit(upload(ORDERS), kind_0="failure", commit="")
    assert "Not yet set: PM02" in page.text
    assert Import.objects.get().status == "new"


def test_an_ambiguous_date_is_asked_and_the_answer_previewed_before_anything_is_stored(upload, submit):
    page = upload("Date,Asset,Type\n03/04/2025,A,Repair\n")
    assert [field.name for field in page.context["form"].questions()] == ["date_order"]
    assert submit(page, commit="").context["form"].errors
    page = submit(page, date_order="month-first", commit="")
    assert "On 2025-03-04" in page.text
    assert Import.objects.get().status == "new"
    assert submit(page, commit="").context["batch"].status == "queued"


def test_a_column_can_be_given_another_meaning(upload, submit):
    page = submit(upload(ORDERS), column_2="", column_3="description")
    assert page.context["preview"]["first_rows"][0]["values"] == ["2024-03-15", "A", "PM01", "10"]


def test_a_workbook_is_read_by_a_worker_and_its_sheets_are_offered(upload, submit, work, engineer):
    sheets = [Sheet(year, ["Date", "Asset", "Type"], [[f"{year}-01-20", "A", "CM"]]) for year in ("2023", "2024")]
    assert "<progress" in upload(write_workbook(sheets)).text
    work()
    address = Import.objects.get().get_absolute_url()
    page = engineer.get(address)
    assert "Several sheets" in page.text
    submit(page, sheet="2024", commit="")
    work()
    assert "On 2024-01-20" in engineer.get(address).text
    assert not Record.objects.exists()


def test_showing_a_preview_does_not_read_the_file(upload, engineer, monkeypatch):
    batch = upload(ORDERS).context["batch"]
    monkeypatch.delattr(batches, "read_sheets")
    assert "2 records to import" in engineer.get(batch.get_absolute_url()).text


def test_rejected_rows_can_be_downloaded_mended_and_uploaded(upload, submit, work, engineer):
    page = upload("Date;Asset;Type;Cost\n15/04/2024;A;CM;12,5\n03/04/2024;=X;CM;1.234\n")
    submit(page, commit="")
    work()
    response = engineer.get(reverse("import_rejected", args=[page.context["batch"].pk]))
    book = openpyxl.load_workbook(io.BytesIO(response.content))
    assert [cell.value for cell in book.active[2]][:5] == ["2024-04-03", "=X", "CM", 1234, 3]
    assert "has no asset" in book.active["F2"].value
    book.active["B2"] = "B"
    book.save(mended := io.BytesIO())
    batch = upload(mended.getvalue()).context["batch"]
    work()
    submit(engineer.get(batch.get_absolute_url()), commit="")
    work()
    assert list(Record.objects.values_list("asset__tag", "cost")) == [("A", 12.5), ("B", 1234)]


def test_a_file_that_is_no_sheet_or_too_large_is_refused_on_the_form(upload, monkeypatch):
    assert "this is a PDF" in upload(b"%PDF-1.7").text
    monkeypatch.setattr(limits, "MOST_BYTES", 20)
    assert "larger than the limit" in upload(ORDERS).text
    assert not Import.objects.exists()


def test_a_cancelled_commit_keeps_its_answers_and_can_be_discarded(upload, submit, engineer):
    batch = submit(upload(ORDERS), other_kind="failure", commit="").context["batch"]
    page = engineer.post(reverse("import_cancel", args=[batch.pk]), follow=True)
    assert page.context["form"]["other_kind"].value() == "failure"
    engineer.post(reverse("import_discard", args=[batch.pk]))
    assert not Import.objects.exists()
