from concurrent.futures import ThreadPoolExecutor, wait
from datetime import UTC, datetime

import pytest
from django.db import connection

from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.imports.records import RecordsPlan
from equipment.models import Asset, Record
from equipment.records import writing

ORDERS = "Date,Asset,Description\n2024-03-15,A,Leak\n"


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
@pytest.mark.django_db(transaction=True)
def test_a_commit_holds_off_a_rival_import_but_no_failure_report(imported, previewed, monkeypatch):
    rival, store = previewed(ORDERS), RecordsPlan.store

    def report():
        writing.add(Record(asset=Asset.objects.get(tag="B"), at=datetime(2024, 1, 1, tzinfo=UTC)), None)
        connection.close()

    def commit_rival():
        batches.commit(rival, Choices(other_kind="failure"), None)
        batches.run_here(rival)
        connection.close()

    def store_among_others(plan):
        monkeypatch.undo()
        store(plan)
        threads.submit(report).result(timeout=30)
        assert not wait([threads.submit(commit_rival)], timeout=2).done

    monkeypatch.setattr(RecordsPlan, "store", store_among_others)
    with ThreadPoolExecutor() as threads:
        batch = imported(ORDERS)
    assert (batch.added, rival.status, rival.added, Record.objects.count()) == (1, "finished", 0, 2)
