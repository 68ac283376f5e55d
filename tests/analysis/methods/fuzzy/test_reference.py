import json

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.fuzzy.corners import every_corner, spans_over
from analysis.methods.fuzzy.cuts import central_priors, cut_at
from analysis.methods.fuzzy.diagnosis import Trapezoid, diagnose, memberships
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import Model
from analysis.methods.fuzzy.troubleshooting import Troubleshooter
from equipment.trees.formats.json_format import from_document
from tests.reference import REFERENCE, needs_reference

pytestmark = needs_reference
KEYS = ("0", "0.5", "1")


def close(expected, tolerance=1e-12):
    return pytest.approx(expected, abs=tolerance)


def case_of(index):
    return json.loads((REFERENCE / "experts" / "ts_cases.json").read_text(encoding="utf-8"))["cases"][index]


def tree_of(case, events):
    degrees = {name: own if isinstance(own, dict) else {"0.5": own[1], "1": own[2]} for name, own in events.items()}
    gates = {name: {"type": "ts", **gate} for name, gate in case["gates"].items()}
    return from_document(
        {"top": case["top"], "gates": gates, "events": {k: {"degrees": v} for k, v in degrees.items()}}
    )


@pytest.fixture(params=range(4))
def crisp(request):
    case = case_of(request.param)
    expected = case["expected"].get("at_event_centroids", case["expected"])
    return tree_of(case, expected.get("events", case["events"])), expected


@pytest.fixture
def fuzzy():
    case = case_of(3)
    return tree_of(case, case["events"]), case["expected"]


def assert_importance(result, expected, tolerance):
    for name, by_top in expected.items():
        for top in KEYS[1:]:
            wanted = by_top[f"top={top}"]
            assert result["importance"][name][top] == close(wanted["eq11_mean"], tolerance)
            for degree in KEYS[1:]:
                assert result["importance_by_degree"][name][degree][top] == close(wanted[f"state_{degree}"], tolerance)


def test_every_gate_has_the_reference_probabilities(crisp):
    tree, expected = crisp
    result = analyze(tree, ["ts"])["ts"]
    for name, chances in expected["state_probabilities"].items():
        assert [result["curves"][name][key]["centroid"] for key in KEYS] == close(chances)
    assert [result["top"][key] for key in KEYS] == [close([each] * 2) for each in expected["state_probabilities"]["T"]]
    assert result["bounds"] == "exact"


def test_importance_is_measured_against_the_working_state(crisp):
    tree, expected = crisp
    assert_importance(analyze(tree, ["ts"])["ts"], expected["importance_eq10_11"]["versus_normal"], 1e-12)


def test_importance_as_printed_overwrites_the_one_probability(crisp):
    tree, expected = crisp
    ts = analyze(tree, ["ts"])["ts"]
    printed = {"importance": ts["importance_as_printed"], "importance_by_degree": ts["importance_as_printed_by_degree"]}
    assert_importance(printed, expected["importance_eq10_11"]["literal_entry"], 1e-12)


def test_posteriors_of_events_and_gates_are_those_of_the_reference(crisp):
    tree, expected = crisp
    result, model = analyze(tree, ["ts"])["ts"], Model(tree)
    priors = central_priors(model)
    given, joints = Elimination(model.network, model.watched).by_top(priors)
    joint = dict(zip(model.events + model.gates, [*(given * priors[:, :, None]), *joints], strict=True))
    p = {name: sum(each.low for each in event.degrees.values()) for name, event in tree.events.items()}
    for place, top in enumerate(KEYS):
        suspects = Troubleshooter(tree).suspects(p, float(top), {})
        if (wanted := expected["posterior_given_top"][top]) is None:
            assert not suspects.possible and set(result["causes"][top].values()) == {None}
            continue
        for name, chances in wanted.items():
            assert (joint[name][:, place, 0] / joint[name][:, place].sum()).tolist() == close(chances)
            if name in tree.events:
                assert suspects.chances[name] == close(1 - chances[0])
            if name in tree.events and place:
                assert [result["posterior"][name][top][key][0] for key in KEYS] == close(chances)
                assert result["causes"][top][name] == close(1 - chances[0])


def test_diagnosis_from_observed_degrees_is_that_of_the_reference(crisp):
    tree, expected = crisp
    for case in expected["diagnosis_eq8_9"]:
        shape = Trapezoid(case["a"], case["b"], case["a"], case["b"])
        found = diagnose(tree, case["observed"], shape)
        for name, chances in case["exact"].items():
            assert list(found[name].values()) == close(chances)
        for name, raw in case["memberships"].items():
            assert memberships(case["observed"][name], (0, 0.5, 1), shape) == close(np.divide(raw, sum(raw)))


def test_triangles_give_the_reference_cuts_centroids_and_importance(fuzzy):
    tree, expected = fuzzy
    result = analyze(tree, ["ts"])["ts"]
    for cut in expected["alpha_cuts_exact"]:
        for key, pair in cut["top"].items():
            assert result["curves"]["T"][key]["cuts"][result["alphas"].index(cut["alpha"])] == close(pair)
    assert result["top"] == {key: close(pair) for key, pair in expected["alpha_cuts_exact"][0]["top"].items()}
    assert {key: curve["centroid"] for key, curve in result["curves"]["T"].items()} == close(
        expected["top_centroid_exact_cuts"], 1e-6
    )
    assert_importance(result, expected["fuzzy_importance_versus_normal"], 1e-6)
    assert result["bounds"] == result["posterior_bounds"] == "exact"


def test_fuzzy_posteriors_have_the_reference_cuts(fuzzy):
    tree, expected = fuzzy
    model = Model(tree)
    for cut in expected["posterior_alpha_cuts_exact"]:
        found = spans_over(Elimination(model.network), every_corner(cut_at(model, cut["alpha"]))).posterior
        for top, events in cut["given_top"].items():
            for name, pairs in events.items():
                for key, pair in pairs.items():
                    assert found[:, model.variables[name], KEYS.index(key), KEYS.index(top)].tolist() == close(pair)
