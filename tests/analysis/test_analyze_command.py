import json
import os
import subprocess
import sys

import pytest

from tests.conftest import DEMO_MODELS
from tests.processes import ROOT

GEAR = DEMO_MODELS / "landing-gear.json"


def weaklink(tmp_path, *arguments):
    command = [sys.executable, ROOT / "manage.py", "analyze", *arguments]
    variables = {**os.environ, "WEAKLINK_DATA": str(tmp_path / "data")}
    return subprocess.run(command, capture_output=True, text=True, encoding="utf-8", cwd=tmp_path, env=variables)


def test_the_landing_gear_gives_its_published_interval_and_touches_no_data(tmp_path):
    result = json.loads(weaklink(tmp_path, GEAR, "--json").stdout)
    assert result["top"]["probability"] == pytest.approx([0.01091614, 0.03580856], abs=5e-9)
    assert (result["format"], result["top"]["bounds"]) == ("weaklink-result/1", "exact")
    assert {"ts", "ahp"} <= result["skipped"].keys()
    assert list(tmp_path.iterdir()) == []


def test_without_json_it_prints_a_table(tmp_path):
    output = weaklink(tmp_path, GEAR, "--methods", "probability,importance").stdout
    assert "Probability: 0.01091614 to 0.03580856 (exact)" in output
    assert output.index("Criticality") < output.index("Oil contaminated") < output.index("Cylinder fractured")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.json"], "absent.json: No such file"),
        ([GEAR, "--methods", "magic"], '"magic" is not a method'),
        ([GEAR, "--top", "Nothing"], "Nothing: the top is not among the gates"),
    ],
)
def test_refused_input_ends_with_status_2_and_a_plain_message(tmp_path, arguments, message):
    done = weaklink(tmp_path, *arguments, "--json")
    assert (done.returncode, done.stdout, message in done.stderr, "Traceback" in done.stderr) == (2, "", True, False)
