"""Files past a stated limit are refused in words, by a command that may not use much memory or processor time."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
from openpyxl import Workbook

from tests.processes import ROOT

resource = pytest.importorskip("resource")
MEMORY, SECONDS = 1_000_000_000, 60


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def huge(path):
    with path.open("wb") as file:
        file.truncate(2 * MEMORY)  # sparse, so it takes no room


def many_events(path):
    names = [f"e{number}" for number in range(200_001)]
    events = {name: {} for name in names}
    path.write_text(json.dumps({"top": "T", "gates": {"T": {"type": "or", "inputs": names}}, "events": events}))


def growing_entities(path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    path.write_text(f'<!DOCTYPE opsa-mef [<!ENTITY e0 "word">{entities}]><opsa-mef><label>&e10;</label></opsa-mef>')


def deep_components(path):
    inner = '<define-component name="c">' * 5000 + "</define-component>" * 5000
    path.write_text(f'<opsa-mef><define-fault-tree name="t">{inner}</define-fault-tree></opsa-mef>')


def stray_far_cell(path):
    book = Workbook()
    book.active["A1"], book.active["XFD1048576"] = "Date", "stray"
    book.save(path)


def unpacks_hugely(path):
    Workbook().save(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book, book.open("xl/more", "w") as part:
        for _ in range(601):
            part.write(bytes(1_000_000))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
@pytest.mark.parametrize(
    ("command", "name", "write", "cause"),
    [
        ("analyze", "huge.json", huge, "50 MB"),
        ("analyze", "wide.json", many_events, "200,000"),
        ("analyze", "deep.json", lambda path: path.write_text("[" * 1_000_000), "nested"),
        ("analyze", "entities.xml", growing_entities, "entit"),
        ("analyze", "deep.xml", deep_components, "50"),
        ("preview", "huge.csv", huge, "200 MB"),
        ("preview", "long.csv", lambda path: path.write_text("Date,Asset\n" + "1,A\n" * 5_000_000), "1,000,000 rows"),
        ("preview", "wide.csv", lambda path: path.write_text(("Date," * 100_000 + "\n") * 3), "1,000 columns"),
        ("preview", "far.xlsx", stray_far_cell, "limit"),
        ("preview", "packed.xlsx", unpacks_hugely, "600 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_a_file_past_a_limit_is_refused_under_a_memory_cap(command, name, write, cause, tmp_path):
    write(tmp_path / name)
    done = subprocess.run(
        [sys.executable, ROOT / "manage.py", command, name],
        cwd=tmp_path,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},  # each thread would reserve memory of its own
        preexec_fn=cap,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, name in done.stderr, cause in done.stderr) == (2, True, True), done.stderr
