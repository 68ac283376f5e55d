"""Open-PSA against other people's answers: the reference models, and SCRAM where it is installed."""

import json
import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from equipment.trees.formats.files import read_model, source_from_paths, write_model
from tests.equipment.trees.formats.test_openpsa import TIME, floats, group, model, tag, top_probability
from tests.equipment.trees.samples import DYNAMIC, FUZZY, STATIC, chance, random_static_tree, read
from tests.reference import REFERENCE, needs_reference

STATIC_MODELS = REFERENCE / "static"
CASES = json.loads((STATIC_MODELS / "expected.json").read_text())["models"] if REFERENCE.is_dir() else []

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="scram is absent")


@pytest.fixture
def scram(tmp_path):
    """scram(content, hours) is the probability of each top."""

    def probabilities(content, hours=8760):
        (tmp_path / "m.xml").write_bytes(content.encode() if isinstance(content, str) else content)
        options = ["--bdd", "--probability", "true", "--ccf", "true", "-l", "1", "--mission-time", str(hours)]
        done = subprocess.run(["scram", *options, tmp_path / "m.xml"], capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stderr
        found = re.findall(r'<sum-of-products name="([^"]+)"[^>]* probability="([^"]+)"', done.stdout)
        return {name: float(probability) for name, probability in found}

    return probabilities


@needs_reference
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_every_top_has_the_reference_probability_also_after_it_is_written_again(case):
    paths = [STATIC_MODELS / "models" / name for name in case["files"]]
    for top in case["tops"]:
        tree = read_model(source_from_paths(paths, top["top_gate"], case["mission_time_hours"]))
        assert top_probability(tree) == pytest.approx(top["probability"], rel=1e-5)
    assert read("m.xml", write_model(tree, "m.xml", [])) == tree


@needs_scram
def test_scram_gives_the_same_probability_for_what_is_written(scram):
    for tree in map(random_static_tree, range(25)):
        assert scram(write_model(tree, "m.xml", []))["g_5"] == pytest.approx(top_probability(tree), rel=1e-5, abs=1e-9)


@needs_scram
def test_scram_accepts_every_kind_of_tree(scram):
    valued = replace(STATIC, events={**STATIC.events, "unknown yet": chance(0.1)})
    for tree in (valued, DYNAMIC, FUZZY):
        assert 0 < scram(write_model(tree, "m.xml", []))["T"] <= 1


@needs_scram
def test_built_in_distributions_agree_with_scram(scram):
    pick, expressions = random.Random(1), []
    for hours in (50, 100, 102, 104, 460, 820, 823, 5000, 8760):
        rate, repair = pick.uniform(1e-5, 1e-3), pick.choice([1e-3, 0.05])
        expressions += [
            tag("periodic-test", floats(rate, 720, 100, hours)),
            tag("periodic-test", floats(rate, repair, 720, 100, hours)),
            tag("periodic-test", floats(rate, rate, 720, 100, hours)),
            tag("GLM", floats(0.01, rate, repair, hours)),
            tag("Weibull", floats(3000, 1.7, 100, hours)),
        ]
        for available in (0, 1):
            numbers = floats(rate, 2e-3, repair, 720, 100, 0.01, 4, available, 0.8, 0.05, hours)
            expressions.append(tag("periodic-test", numbers))
    definitions = [
        tag(f'define-gate name="g{n}"', f'<event name="e{n}"/>') + tag(f'define-basic-event name="e{n}"', expression)
        for n, expression in enumerate(expressions)
    ]
    text = model(more="".join(definitions))
    events, theirs = read("m.xml", text).events, scram(text)
    for n, expression in enumerate(expressions):
        assert events[f"e{n}"].probability.low == pytest.approx(theirs[f"g{n}"], rel=1e-5), expression


@needs_scram
@pytest.mark.parametrize(
    "written",
    [("beta-factor", 0.1), ("MGL", 0.2, 0.3), ("alpha-factor", 0.8, 0.1, 0.06, 0.04), ("phi-factor", 0.7, 0.2, 0.1)],
)
def test_common_cause_groups_agree_with_scram(scram, written):
    members = (f'<basic-event name="{name}"/>' for name in "wxyz")
    text = model(tag('atleast min="3"', *members), more=group(*written, members="wxyz"))
    text = text.replace(tag("distribution", floats(0.1)), tag("distribution", tag("exponential", floats(1e-4), TIME)))
    assert top_probability(read("m.xml", text, mission_time=500)) == pytest.approx(scram(text, 500)["T"], rel=1e-5)
