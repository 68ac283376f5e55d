"""The static methods against SCRAM's answers, with the reference's corrections."""

import csv
import json

import pytest

from analysis.methods.analyze import analyze
from equipment.trees.formats.files import read_model, source_from_paths
from tests.reference import REFERENCE, needs_reference

pytestmark = needs_reference

MEASURES = {"MIF": "birnbaum", "CIF": "criticality", "DIF": "diagnostic", "RAW": "raw", "RRW": "rrw"}
SLOW = "cea9601", "das9701", "nus9601", "edf9203", "edfpa14"  # benchmarks/static_trees.py checks these
MODELS, ARALIA = [], []
if REFERENCE.is_dir():
    MODELS = json.loads((REFERENCE / "static" / "expected.json").read_text())["models"]
    ARALIA = list(csv.DictReader((REFERENCE / "aralia" / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model["id"])
def test_every_reference_model_has_its_probability_importance_and_cut_sets(model):
    paths = [REFERENCE / "static" / "models" / name for name in model["files"]]
    for top in model["tops"]:
        tree = read_model(source_from_paths(paths, top["top_gate"], model["mission_time_hours"]))
        result = analyze(tree, ["probability", "importance", "cut_sets"])
        assert result["top"]["probability"] == pytest.approx([top["probability"]] * 2, rel=1e-5)
        assert result["cut_sets"]["count"] == top["cut_sets"]
        assert result["cut_sets"]["by_order"] == top["cut_sets_by_order"]
        for name, expected in (top["importance"] | top.get("corrections", {})).items():
            for theirs, ours in MEASURES.items():
                found = [float(end) for end in result["importance"][name][ours]]
                assert found == pytest.approx([float(expected[theirs])] * 2, rel=1e-4), (name, ours)


@pytest.mark.parametrize(
    "row", [row for row in ARALIA if not row["tree"].startswith(SLOW)], ids=lambda row: row["tree"]
)
def test_the_aralia_trees_have_their_probability_and_number_of_cut_sets(row):
    tree = read_model(source_from_paths([REFERENCE / "aralia" / f"{row['tree']}.xml"]))
    result = analyze(tree, ["probability", "cut_sets"])
    assert result["top"]["probability"][0] == pytest.approx(float(row["probability"]), rel=1e-5, abs=0)
    known = row["minimal_cut_sets"]
    assert not known or result["cut_sets"]["count"] == int(known)


@pytest.mark.parametrize(
    ("trap", "path", "expected"),
    [
        ("shared", "top probability", 0.0199),
        ("vote", "top probability", 0.124),
        ("house", "cut_sets most_likely", [{"events": ["a"], "probability": [0.1, 0.1]}]),
        ("certain", "top probability", 1),
        ("certain", "importance a birnbaum", 0),
        ("rrw", "top probability", 0.044),
        ("rrw", "importance a rrw", ["inf", "inf"]),
        ("fv", "importance b criticality", 0.350649),
        ("fv", "importance b diagnostic", 0.480519),
        ("sign", "importance a birnbaum", 0.6),
        ("sign", "importance b birnbaum", -0.3),
    ],
)
def test_the_traps_that_other_tools_fell_into(trap, path, expected):
    tree = read_model(source_from_paths([REFERENCE / "static" / "models" / "traps" / f"{trap}.xml"]))
    found = analyze(tree, ["probability", "importance", "cut_sets"])
    for key in path.split():
        found = found[key]
    assert found == (expected if isinstance(expected, list) else pytest.approx([expected] * 2, rel=1e-5))
