"""What `pip install` gives."""

import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.processes import ROOT, Running, Site
from tests.visitor import Visitor

pytestmark = pytest.mark.slow

FOLDERS = ["analysis", "docs", "equipment", "fta_site", "surveys", "templates"]
FILES = ["LICENSE", "README.md", "pyproject.toml", "requirements.txt"]


def pip(*arguments):
    command = [sys.executable, "-m", "pip", *arguments, "--no-deps", "--no-index", "--disable-pip-version-check"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in FILES:
        shutil.copy(ROOT / name, source)
    pip("wheel", source, "--no-build-isolation", "--wheel-dir", source / "dist")
    return next((source / "dist").iterdir())


def test_the_wheel_holds_every_file_of_the_product(wheel):
    source = wheel.parents[1]
    files = {path.relative_to(source).as_posix() for name in FOLDERS for path in (source / name).rglob("*.*")}
    with zipfile.ZipFile(wheel) as archive:
        assert files - set(archive.namelist()) == set()


def test_the_installed_demo_runs_from_any_folder_in_a_data_folder_of_its_own(wheel, tmp_path):
    installed, home = tmp_path / "installed", tmp_path / "home"
    pip("install", wheel, "--target", installed)
    (tmp_path / "equipment.py").write_text("raise SystemExit('a file of the user was imported')")
    variables = {"PYTHONPATH": str(installed), "HOME": str(home), "XDG_DATA_HOME": "", "WEAKLINK_DATA": ""}
    real_database = tmp_path / "real.sqlite3"
    with Site(tmp_path, postgresql="", DATABASE_URL=f"sqlite:///{real_database}", **variables) as site:
        command = [installed / "bin" / "weaklink", "serve", "--demo", "--port", "0"]
        server = Running(command, tmp_path / "log", cwd=tmp_path, env=site.variables)
        site.started.append(server)
        server.wait_for("Ctrl-C")
        manager = Visitor(server.url)
        assert manager.sign_in(*server.accounts["manager"]).status == 302
        for path in (
            "/assets/",
            "/help/roles/manager.md",
            "/help/first-analysis/list.png",
            "/report/no-signal/",
            "/static/weaklink/site.css",
            "/static/bootstrap/css/bootstrap.min.css",
        ):
            assert manager.get(path).status == 200
        assert server.cluster()[0].environ()["PYTHONPATH"].startswith(str(installed))
    assert [path.parent.name for path in home.rglob("*.sqlite3")] == ["weaklink-demo"]
    assert not real_database.exists()
