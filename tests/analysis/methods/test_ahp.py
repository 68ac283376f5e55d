import json

import numpy as np
import pytest
from pytest import approx

from analysis.methods.ahp import ahp
from analysis.methods.study import NotApplicableError, Study
from equipment.common.errors import InputError
from equipment.trees import Comparison, Event, Gate, GateType, Tree
from equipment.trees.formats.json_format import read_json
from tests.conftest import DEMO_MODELS
from tests.reference import REFERENCE, needs_reference

PAPER = {"C2": 0.5357, "D2": 0.1215, "C6": 0.1024, "C1": 0.0893, "C4": 0.0616, "C7": 0.0341, "D1": 0.0304, "C3": 0.025}


def gate(inputs, *comparisons, type=GateType.OR):
    return Gate(type, tuple(inputs), comparisons=tuple(Comparison(*pair) for pair in comparisons))


def study_of(**gates):
    names = dict.fromkeys(name for each in gates.values() for name in each.inputs if name not in gates)
    return Study(Tree(next(iter(gates)), gates, {name: Event(house=True if name == "h" else None) for name in names}))


def generator():
    return Study(read_json((DEMO_MODELS / "dc-generator.json").read_text()))


def test_the_generator_ranks_as_in_the_paper_with_the_right_ratios():
    study = generator()
    found = ahp(study)["ahp"]
    assert found["ranking"] == list(PAPER)
    assert found["weights"] == approx(PAPER, abs=5e-5)
    assert found["consistency_ratio"] == approx({"A": 0.0158, "B1": 0, "B2": 0.0332, "B3": 0, "C5": 0}, abs=5e-5)
    assert study.warnings == []


@needs_reference
def test_the_generators_gates_and_levels_match_the_reference():
    case = json.loads((REFERENCE / "experts" / "ahp_cases.json").read_text())["dc_generator"]
    found = ahp(generator())["ahp"]
    gates = {name: about["weight"] for name, about in found["gates"].items()}
    assert gates | found["weights"] == approx(case["global_weights"])
    assert found["level_consistency_ratios"][1] == approx(case["level_C_overall_CR"])


def test_shared_events_and_gates_sum_over_their_paths():
    study = study_of(T=gate("SG", ("S", "G", 3)), S=gate("ab", ("a", "b", 4)), G=gate("Sa", ("S", "a", 1)))
    assert ahp(study)["ahp"]["weights"] == approx({"a": 0.875 * 0.8 + 0.125, "b": 0.875 * 0.2})


def test_a_gate_with_no_comparisons_shares_equally_and_says_so():
    study = study_of(T=gate("aG", ("a", "G", 3)), G=gate("bc"))
    assert ahp(study)["ahp"]["weights"] == approx({"a": 0.75, "b": 0.125, "c": 0.125})
    assert "inputs of G" in study.warnings[0]


def test_house_events_and_dependencies_take_no_weight():
    study = study_of(T=gate("abhF", ("a", "b", 3)), F=gate("ta", type=GateType.FDEP))
    assert ahp(study)["ahp"]["weights"] == approx({"a": 0.75, "b": 0.25, "t": 0})
    assert "no weight to t" in study.warnings[0]


def test_inconsistent_comparisons_are_used_with_a_warning():
    study = study_of(T=gate("abc", ("a", "b", 9), ("b", "c", 9), ("c", "a", 9)))
    assert ahp(study)["ahp"]["consistency_ratio"]["T"] == approx((1 + 9 + 1 / 9 - 3) / 2 / 0.58)
    assert "under T are inconsistent" in study.warnings[0]


def test_comparisons_that_leave_an_input_out_are_refused_by_name():
    with pytest.raises(InputError, match="gate T: no chain of comparisons joins a to c"):
        ahp(study_of(T=gate("abc", ("a", "b", 2))))


def test_a_tree_with_no_comparisons_is_declined():
    with pytest.raises(NotApplicableError, match="No gate has comparisons"):
        ahp(study_of(T=gate("ab")))


def test_a_very_deep_tree_is_weighed():
    gates = {f"G{n}": gate([f"G{n + 1}", f"e{n}"], (f"G{n + 1}", f"e{n}", 9)) for n in range(1500)}
    study = study_of(**gates)
    weights = ahp(study)["ahp"]["weights"]
    assert weights["e1000"] == approx(0.9**1000 * 0.1, abs=0, rel=1e-9)


def test_the_papers_averaged_lambda_stands_beside_the_eigenvalue():
    matrix = np.array([[1, 3, 1 / 2, 7], [1 / 3, 1, 4, 2], [2, 1 / 4, 1, 5], [1 / 7, 1 / 2, 1 / 5, 1]])
    pairs = [("abcd"[row], "abcd"[column], matrix[row, column]) for row in range(4) for column in range(row + 1, 4)]
    found, weights = ahp(study_of(T=gate("abcd", *pairs)))["ahp"]["gates"]["T"], matrix.prod(axis=1) ** 0.25
    assert found["averaged_lambda"] == approx((matrix @ weights / weights).mean())
    assert found["lambda"] == approx(np.linalg.eigvals(matrix).real.max())
    assert abs(found["lambda"] - found["averaged_lambda"]) > 1e-3
