"""The types of a result are what the methods really give, and so the schema that is made from them is true."""

import subprocess
import sys
from pathlib import Path

import pytest
from jsonschema import Draft4Validator

from analysis import analyze_file
from analysis.methods.results import Result
from fta_site.api.typed import schema_of
from tests.conftest import DEMO_MODELS


def closed(schema):
    """As plain JSON Schema, in which a key that is not declared is a fault."""
    if isinstance(schema, list):
        return [closed(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    plain = {key: closed(value) for key, value in schema.items()}
    if "properties" in plain:
        plain["additionalProperties"] = False
    return {"anyOf": [plain, {"type": "null"}]} if plain.get("nullable") else plain


def faults(document):
    errors = Draft4Validator(closed(schema_of(Result))).iter_errors(document)
    return [f"{error.json_path}: {error.message[:200]}" for error in errors]


@pytest.mark.parametrize("name", ["dc-generator", "dosing-system", "landing-gear", "transmission"])
def test_every_key_of_a_result_is_declared_with_its_type(name):
    assert faults(analyze_file(DEMO_MODELS / f"{name}.json")) == []


def test_every_key_of_a_run_is_declared_with_its_type(make_type, analysed):
    assert faults(analysed(make_type()).result) == []


def test_a_key_that_is_not_declared_is_noticed():
    assert len(faults({"top": {"name": "T", "probability": [0, 1], "bounds": "exact", "colour": "red"}})) == 1


@pytest.mark.slow
def test_a_misspelt_key_fails_mypy():
    pytest.importorskip("mypy")
    program = "from analysis import analyze_file\nanalyze_file('pump.json')['top']['probabilty']"
    command = [sys.executable, "-m", "mypy", "--config-file=", "--follow-imports=silent", "-c", program]
    checked = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    assert 'has no key "probabilty"' in checked.stdout
