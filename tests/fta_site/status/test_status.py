import shutil
import uuid
from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.models import Run
from equipment.models.jobs import Worker
from fta_site.backups.last import note_backup
from fta_site.models import Token


@pytest.fixture
def status(client, user, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    token = Token.issue(user("administrator"), "monitor")
    return lambda: client.get("/api/v1/status/", HTTP_AUTHORIZATION=f"Bearer {token}").json()


def leave_free(monkeypatch, free):
    usage = shutil.disk_usage(".")._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)


def test_it_counts_workers_and_jobs_and_says_what_needs_attention(status, make_type, as_role, tmp_path, monkeypatch):
    gear, now = make_type(), timezone.now()
    leave_free(monkeypatch, 5e8)
    waiting = Run.objects.create(type=gear, status="queued", created_at=now - timedelta(hours=2))
    for hours in (1, 30):
        Run.objects.create(type=gear, status="failed", finished_at=now - timedelta(hours=hours))
    found = status()
    assert [found["queue"][key] for key in ("waiting", "running", "failed_in_a_day")] == [1, 0, 1]
    assert [problem[:12] for problem in found["problems"]] == ["The disk has", "No worker is", "No backup is"]
    assert "No worker is running" in as_role("administrator").get("/status/").text

    Worker.objects.create(pk=uuid.uuid4(), pid=1, born=0, seen_at=now + timedelta(minutes=5))
    (tmp_path / "backup.zip").write_bytes(b"12345")
    note_backup(tmp_path / "backup.zip")
    leave_free(monkeypatch, 5e9)
    assert ["over an hour ago" in problem for problem in status()["problems"]] == [True]
    waiting.cancel()
    found = status()
    assert (found["ok"], found["workers"]["alive"], found["last_backup"]["bytes"]) == (True, 1, 5)
    assert "All is well" in as_role("administrator").get("/status/").text
