"""Diagnosis from observed degrees, on the command line and in the API."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from analysis.methods.fuzzy.diagnosis import Trapezoid
from equipment.trees.formats.json_format import from_document

MODEL = {
    "top": "T",
    "gates": {"T": {"type": "or", "inputs": ["oil", "clutch"]}},
    "events": {"oil": {"degrees": {"0.5": 0.1, "1": 0.05}}, "clutch": {"degrees": {"0.5": 0.0, "1": 0.2}}},
}
# At 0.3, degree 0 is 0.3 away on its right, and degree 0.5 is 0.2 away on its left.
WIDTHS, MEMBERSHIPS = [0.1, 0.4, 0.2, 0.2], {"0": 0.5, "0.5": 0.75, "1": 0}
TOP = {"0": 0.4 * 0.8, "0.5": 0.6 * 0.8, "1": 0.2}


@pytest.fixture
def analyze(tmp_path):
    def run(*flags):
        (path := tmp_path / "m.json").write_text(json.dumps(MODEL))
        call_command("analyze", path, *flags, stdout=(out := io.StringIO()))
        return out.getvalue()

    return run


def test_a_trapezoid_has_the_five_pieces_of_equation_2():
    shape = Trapezoid(0.1, 0.2, 0.05, 0.4)
    assert [shape.membership(x, 0.5) for x in (0.2, 0.3, 0.4, 0.55, 0.65, 0.95)] == approx([0, 0.5, 1, 1, 0.75, 0])


def test_the_command_takes_observations_and_four_widths(analyze):
    flags = ["--observed", "oil=0.3", "--widths", *map(str, WIDTHS)]
    found = json.loads(analyze(*flags, "--json"))["diagnosis"]
    assert (found["memberships"]["oil"], found["top"]) == (approx(MEMBERSHIPS), approx(TOP))
    text = analyze(*flags)
    assert "0: 0.32; 0.5: 0.48; 1: 0.2" in text and "As printed at 1" in text


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--observed", "gear=0.3"], '"gear" is no basic event'),
        (["--observed", "oil=3"], "from 0 to 1"),
        (["--observed", "oil=nan"], "from 0 to 1"),
        (["--observed", "oil"], "such as x1=0.3"),
        (["--observed", "oil=0", "--observed", "oil=1"], "twice"),
        (["--observed", "oil=0", "--widths", "0", "0", "0", "-1"], "each width"),
        (["--widths", "0", "0", "0", "0"], "needs an observed degree"),
    ],
)
def test_the_command_refuses_what_it_cannot_read(analyze, flags, message):
    with pytest.raises(CommandError, match=message):
        analyze(*flags)


def test_the_api_gives_the_same_and_says_why_it_cannot(make_type, user, client):
    from fta_site.models import Token

    secret = Token.issue(user("engineer"), "test")

    def post(tree, **body):
        address = f"/api/v1/trees/{tree.revision.pk}/diagnosis/"
        return client.post(address, body, "application/json", headers={"Authorization": f"Bearer {secret}"})

    graded = make_type(from_document(MODEL))
    assert post(graded, observed={"oil": 0.3}, widths=WIDTHS).json()["top"] == approx(TOP)
    assert "no basic event" in post(graded, observed={"gear": 1}).json()["observed"][0]
    assert post(make_type("dosing-system", assets=()), observed={}).status_code == 409
