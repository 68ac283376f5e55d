"""The public Python functions, and the examples in their docstrings, in each method's and in the manual."""

import doctest
import json
import os
import re
import subprocess
import sys
from datetime import date, datetime
from io import StringIO
from pkgutil import resolve_name

import numpy as np
import pytest
from django.core.management import call_command

import analysis
from analysis import analyze_file, analyze_model, fit_life_data, rank_records
from analysis.methods.analyze import METHODS
from tests.processes import ROOT

MANUAL = ROOT / "docs" / "python.md"
MODEL = {"top": "T", "gates": {"T": {"type": "or", "inputs": ["A", "B"]}}, "colour": "red"}
RATES = MODEL | {"events": {"A": {"rate": 1e-3}, "B": {"rate": 2e-3}}}
ENTRIES = sorted({f"analysis.methods.{name}" for kinds in METHODS.values() for name in kinds.values()})


def printed_by(code, folder):
    variables = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO")}
    options = {"cwd": folder, "env": variables | {"PYTHONPATH": str(ROOT)}, "timeout": 90}
    return subprocess.check_output([sys.executable, "-c", code], text=True, **options)


@pytest.mark.parametrize("name", [*(f"analysis:{name}" for name in analysis.__all__), *ENTRIES])
def test_each_entry_has_parameters_a_source_and_an_example_that_holds(name):
    text = resolve_name(name).__doc__
    assert all(f"{heading}:\n" in text for heading in ("Args", "Source", "Example"))
    example = doctest.DocTestParser().get_doctest(text, vars(analysis).copy(), name, None, None)
    failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    assert tried and not failed


def test_the_manuals_examples_hold_and_load_no_django(tmp_path):
    code = f"import doctest, sys; print(*doctest.testfile({str(MANUAL)!r}, False), 'django' in sys.modules)"
    assert re.fullmatch(r"0 \d\d False\n", printed_by(code, tmp_path))
    assert list(tmp_path.iterdir()) == []


def test_importing_the_package_loads_nothing_heavy(tmp_path):
    assert printed_by("import analysis, sys; print({'numpy', 'django'} & set(sys.modules))", tmp_path) == "set()\n"


def test_the_manual_names_every_function_and_method():
    text = MANUAL.read_text(encoding="utf-8")
    assert [name for name in (*analysis.__all__, *METHODS) if f"`{name}`" not in text] == []


def test_a_file_and_a_document_use_the_mission_time_and_keep_the_readers_warnings(tmp_path):
    (path := tmp_path / "m.json").write_text(json.dumps(RATES))
    result = analyze_file(path, methods="probability", mission_time=100)
    assert result["top"]["probability"] == pytest.approx([0.2591818] * 2)  # 1 - exp(-0.3)
    assert "colour" in result["warnings"][0]
    assert analyze_model(RATES, methods="probability", mission_time=100)["top"] == result["top"]


def test_a_document_may_hold_tuples_and_arrays():
    events = {"A": {"probability": np.array([0.1, 0.3])}, "B": {"probability": (np.float32(0.5), 0.5)}}
    assert analyze_model(MODEL | {"events": events})["top"]["probability"] == pytest.approx([0.55, 0.65])


def test_records_in_memory_rank_as_the_same_orders_in_a_sheet_do(tmp_path):
    rows = [
        (f"P{day % 2}", date(2025, 1 + day % 12, day), ("Seal", "Shaft")[day % 3 == 0], day * 1.125)
        for day in range(1, 25)
    ]
    (path := tmp_path / "orders.csv").write_text(
        "\n".join(["Asset,Date,Code,Cost", *(",".join(map(str, row)) for row in rows)])
    )
    call_command("rank", path, "--column", "code=Code", "--as-of", "2025-11-30", "--json", stdout=(out := StringIO()))
    records = [dict(zip(("asset", "date", "code", "cost"), row, strict=True), downtime=np.nan) for row in rows]
    ranked = rank_records(iter(records), as_of=datetime(2025, 11, 30))
    assert len(ranked["items"]) >= 4 and ranked["items"] == json.loads(out.getvalue())["items"]
    assert [each["row"] for each in ranked["assignments"]] == list(range(1, 25))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: analyze_file("absent.json"), r"absent\.json"),
        (
            lambda: analyze_file(ROOT / "fta_site/demo/models/landing-gear.json", methods=["guess"]),
            r'landing-gear\.json: "guess" is not a method',
        ),
        (lambda: analyze_model(MODEL), "A"),
        (lambda: analyze_model("pump.json"), "one JSON object"),
        (lambda: analyze_model(MODEL | {"events": {"A": {"rate": np.nan}, "B": {}}}), "A.*rate"),
        (lambda: analyze_model(RATES, seed=-1), "seed"),
        (lambda: analyze_model(RATES, top="X"), "X"),
        (lambda: fit_life_data([]), "no time above zero"),
        (lambda: fit_life_data([5, np.nan]), r"times\[1\] must be a finite number"),
        (lambda: fit_life_data([5, 6], [1]), "failed has 1 values, and times has 2"),
        (lambda: fit_life_data([5, 6], [1, 2]), r"failed\[1\] must be true or false"),
        (lambda: fit_life_data([5, 6], entry=[0, 7]), r"entry\[1\] must be less"),
        (lambda: fit_life_data([5, 6], confidence=90), "confidence"),
        (lambda: rank_records([]), "no orders"),
        (lambda: rank_records([{"date": "2025-01-01", "costs": 5}]), 'row 1: "costs" is no key'),
        (lambda: rank_records([{"date": "2025-01-01"}, {"date": "soon"}]), 'row 2, column date: "soon" is not a date'),
        (lambda: rank_records([{"date": "03/04/2025"}]), "3 April 2025"),
    ],
)
def test_bad_input_is_a_value_error_that_names_its_place(call, message):
    with pytest.raises(ValueError, match=message):
        call()
