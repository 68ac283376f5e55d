import os
import subprocess
import sys

import pytest

from tests.processes import ROOT

MODEL = ROOT / "fta_site" / "demo" / "models" / "landing-gear.json"


@pytest.fixture
def weaklink(tmp_path):
    """The command, for someone with an empty home folder and no settings."""

    def run(*arguments, **variables):
        kept = {name: value for name, value in os.environ.items() if not name.startswith(("WEAKLINK_", "XDG_"))}
        environment = {**kept, "HOME": str(tmp_path / "home"), "DATABASE_URL": "", **variables}
        command = [sys.executable, ROOT / "manage.py", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)

    return run


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "serve"),
        (["--version"], "weaklink 0."),
        (["serve", "--help"], "--demo"),
        (["analyze", MODEL, "--json"], "0.010916"),
        (["convert", MODEL, "gear.xml"], "gear.xml"),
        (["preview", "--help"], "--json"),
        (["fit", "--help"], "--status"),
    ],
)
def test_help_and_the_commands_on_files_make_no_installation(weaklink, tmp_path, arguments, words):
    done = weaklink(*arguments)
    assert (done.returncode, words in done.stdout) == (0, True), done.stderr
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("WEAKLINK_WORKERS", "many"),
        ("WEAKLINK_JOB_SECONDS", "-1"),
        ("WEAKLINK_URL", "weaklink.example.com"),
        ("WEAKLINK_URL", "https://example.com/weaklink"),
        ("WEAKLINK_TIME_ZONE", "Mars/Olympus"),
        ("WEAKLINK_DATA", str(MODEL / "below a file")),
        ("DATABASE_URL", "mysql://127.0.0.1/weaklink"),
        ("EMAIL_URL", "mail.example.com"),
    ],
)
def test_a_malformed_setting_stops_the_start_and_is_named(weaklink, variable, value):
    done = weaklink("check", **{variable: value})
    assert done.returncode == 2
    assert variable in done.stderr
    assert "Traceback" not in done.stderr


def test_text_that_the_output_cannot_encode_is_no_error(weaklink):
    done = weaklink("convert", MODEL, "förder.json", PYTHONIOENCODING="ascii")
    assert (done.returncode, "f?rder.json" in done.stdout) == (0, True), done.stderr


def test_a_worker_refuses_a_database_that_no_site_has_set_up(weaklink):
    done = weaklink("worker")
    assert done.returncode == 2
    assert "start `weaklink serve` first" in done.stderr
