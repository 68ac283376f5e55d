import json
import os
import re
import subprocess
import sys

import pytest

from analysis import analyze_file
from analysis.methods.analyze import METHODS
from tests.processes import ROOT

DOCS = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
MODEL = {"top": "T", "gates": {"T": {"type": "or", "inputs": ["A", "B"]}}, "colour": "red"}


def printed_by(code, folder):
    variables = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO")}
    options = {"cwd": folder, "env": variables | {"PYTHONPATH": str(ROOT)}, "timeout": 90}
    return subprocess.check_output([sys.executable, "-c", code], text=True, **options)


def test_the_documented_example_prints_what_the_docs_say_and_no_method_loads_django(tmp_path):
    code, output = (re.search(rf"```{kind}\n(.*?)```", DOCS, re.DOTALL)[1] for kind in ("python", "text"))
    afterwards = "analyze_file('supply.json'); import sys; print('django' in sys.modules)"
    assert printed_by(code + afterwards, tmp_path) == output + "False\n"


def test_importing_the_package_loads_nothing_heavy(tmp_path):
    assert printed_by("import analysis, sys; print({'numpy', 'django'} & set(sys.modules))", tmp_path) == "set()\n"


def test_the_docs_name_every_method():
    assert [name for name in METHODS if f"`{name}`" not in DOCS] == []


def test_the_mission_time_is_used_and_the_readers_warnings_are_kept(tmp_path):
    (path := tmp_path / "m.json").write_text(json.dumps(MODEL | {"events": {"A": {"rate": 1e-3}, "B": {"rate": 2e-3}}}))
    result = analyze_file(path, methods="probability", mission_time=100)
    assert result["top"]["probability"] == pytest.approx([0.2591818] * 2)  # 1 - exp(-0.3)
    assert "colour" in result["warnings"][0]


def test_bad_input_is_a_value_error_that_names_the_file(tmp_path):
    with pytest.raises(ValueError, match=r"absent\.json"):
        analyze_file(tmp_path / "absent.json")
    with pytest.raises(ValueError, match=r"landing-gear\.json: \"guess\" is not a method"):
        analyze_file(ROOT / "fta_site/demo/models/landing-gear.json", methods=["guess"])
