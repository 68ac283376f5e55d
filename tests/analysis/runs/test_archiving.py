import io
import zipfile
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from analysis.models import Chunk, Piece, Plan, Run
from fta_site.models import Token


def weaklink(*arguments):
    """The exit status, and what it says."""
    output = io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=output)
    except CommandError as error:
        return error.returncode, output.getvalue() + str(error)
    return 0, output.getvalue()


def archive(path, *options):
    return weaklink("archive", path, "--before", timezone.localdate() + timedelta(days=1), *options)


def archived():
    return list(Run.objects.exclude(archived_in="").order_by("pk"))


def change(run, **values):
    Run._base_manager.filter(pk=run.pk).update(**values)


@pytest.fixture
def runs(make_type, analysed):
    gear = make_type()
    made = [analysed(gear)]
    Plan.objects.create(title="Draft", hours=1).runs.add(made[0])
    return made + [analysed(gear) for _ in range(4)]


def test_old_runs_leave_only_when_asked_and_come_back_as_they_were(runs, tmp_path, as_role, user):
    def content():
        return [(run.snapshot_text, run.result_text, list(run.items.values_list())) for run in Run.objects.all()]

    path, before, chunks = tmp_path / "old.zip", content(), Chunk.objects.count()
    assert "no file was written" in weaklink("archive", path)[1]
    assert "Would move 2 runs" in archive(path, "--dry-run")[1]
    assert (archived(), path.exists()) == ([], False)

    assert "Moved 2 runs" in archive(path)[1]
    assert archived() == runs[1:3]
    assert Chunk.objects.count() < chunks
    assert not Chunk.objects.exclude(pk__in=Piece.objects.values("chunk")).exists()
    status, said = weaklink("verify", "--replay")
    assert (status, "Runs checked: 3" in said, "Runs archived in old.zip: 2" in said) == (0, True, True)
    assert weaklink("archive", path, "--verify") == (0, "Runs checked: 2. All are intact.\n")

    manager, token = as_role("manager"), Token.issue(user("manager"), "reports")
    for page in ("", "list/", "download/result/"):
        answer = manager.get(f"/runs/{runs[1].pk}/{page}")
        assert (answer.status_code, "old.zip" in answer.text) == (410, True)
    for part, status in (("", 200), ("items/", 410), ("snapshot/", 410)):
        answer = manager.get(f"/api/v1/runs/{runs[1].pk}/{part}", HTTP_AUTHORIZATION=f"Bearer {token}")
        assert (answer.status_code, "old.zip" in answer.text) == (status, True)
    assert {manager.get(page).status_code for page in ("/", "/runs/", f"/runs/{runs[3].pk}/compare/")} == {200}

    assert [weaklink("archive", path, "--restore")[1] for _ in range(2)] == [
        "Brought back 2 runs.\n",
        "Brought back 0 runs.\n",
    ]
    assert (content(), weaklink("verify")[0]) == (before, 0)


def test_a_changed_archive_is_named_and_only_its_intact_runs_come_back(runs, tmp_path):
    path, changed = tmp_path / "old.zip", tmp_path / "changed.zip"
    archive(path)
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            target.writestr(
                name, data.replace(b'"engineer"', b'"other"') if name == f"runs/{runs[1].pk}.json" else data
            )
    for option in ("--verify", "--restore"):
        status, said = weaklink("archive", changed, option)
        assert (status, f"Run {runs[1].pk}: its archived content was changed" in said) == (1, True)
    assert archived() == [runs[1]]

    change(runs[1], requested_by="other")
    assert "what the database has kept of it was changed" in weaklink("archive", path, "--verify")[1]
    change(runs[1], digest="0" * 64)
    assert "does not follow" in weaklink("verify")[1]
    changed.write_bytes(path.read_bytes()[:-30])
    assert weaklink("archive", changed, "--verify")[0] == 2


def test_nothing_leaves_for_a_file_that_exists_or_if_a_run_is_damaged(runs, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert [archive(tmp_path / name)[0] for name in ("notes.txt", "no folder/old.zip")] == [2, 2]
    change(runs[2], requested_by="other")
    assert "Nothing was archived" in archive(tmp_path / "old.zip")[1]
    assert (archived(), [path.read_text() for path in tmp_path.iterdir()]) == ([], ["mine"])


def test_marking_a_run_as_archived_hides_no_change(runs):
    change(runs[1], archived_in="nowhere.zip", requested_by="other")
    assert weaklink("verify")[0] == 1


def test_verify_takes_a_range_of_runs(runs):
    first, _, middle, fourth, last = (run.pk for run in runs)
    change(runs[2], requested_by="other")
    ranges = [("--to", middle - 1), ("--from", fourth), ("--from", middle, "--to", middle), ("--from", last + 1)]
    assert [weaklink("verify", *each)[0] for each in ranges] == [0, 0, 1, 2]
    assert (
        weaklink("verify", "--to", first)[1] == f"Runs checked: 1. All are intact.\nNewest digest: {runs[0].digest}\n"
    )
    change(runs[2], digest="0" * 64)
    assert [weaklink("verify", "--from", number)[0] for number in (fourth, last)] == [1, 0]
