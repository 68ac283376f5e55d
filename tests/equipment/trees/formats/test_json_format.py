import json

import pytest

from equipment.common.errors import InputError
from equipment.trees import Quantity
from tests.equipment.trees.samples import read


def model(event='{"probability": 0.1}', top='{"type": "or", "inputs": ["a"]}'):
    return f'{{"top": "T", "gates": {{"T": {top}}}, "events": {{"a": {event}}}}}'


@pytest.mark.parametrize(
    ("written", "quantity"),
    [("0.1", Quantity(0.1, 0.1)), ("[0.1, 0.3]", Quantity(0.1, 0.3)), ("[0.1, 0.2, 0.4]", Quantity(0.1, 0.4, 0.2))],
)
def test_a_quantity_is_a_number_an_interval_or_a_triangle(written, quantity):
    assert read("m.json", model(f'{{"probability": {written}}}')).events["a"].probability == quantity


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_file_reads_alike(encoding):
    assert read("m.JSON", model('{"label": "Öl"}').encode(encoding)).label("a") == "Öl"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "line 1, column 1: not valid JSON"),
        ('{"top": "T",\n}', "line 2, column 1: not valid JSON"),
        ("[]", "one JSON object"),
        ("{}", '"top" is missing'),
        ('{"format": "weaklink-model/9", "top": "T"}', "this version reads weaklink-model/1"),
        ("[" * 100_000, "nested too deeply"),
        (model('{"rate": 1, "rate": 2}'), "rate: this name is given twice"),
        (model('{"probabilty": 0.1}'), 'a: .*did you mean "probability"'),
        (model('{"probability": "0.1"}'), "a: probability: expected a number"),
        (model('{"probability": true}'), "a: probability: expected a number"),
        (model('{"probability": NaN}'), "a: probability: expected a number"),
        (model('{"probability": [1, 2, 3, 4]}'), r"a: probability: expected a number, \[low, high\]"),
        (model('{"weibull": {"shape": 2}}'), 'a: weibull: "scale" is missing'),
        (model('{"label": "\\u0000"}'), "a: label: .* not text"),
        (model(top='{"type": "maybe", "inputs": ["a"]}'), "T: type: 'maybe' is none of"),
        (model(top='{"type": "atleast", "k": 1.5, "inputs": ["a"]}'), "T: k: expected a whole number"),
        (model(top='{"comparisons": [["a", "b", 3], ["a", "c", "1/3"]]}'), "T: comparisons: row 2: expected a number"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_refusal_names_the_file_the_place_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^m.json: .*{cause}"):
        read("m.json", text)


def test_a_foreign_key_is_passed_over_with_a_warning():
    warnings = []
    tree = read("m.json", model(json.dumps({"probability": 0.1, "supplier": "x"})), warnings)
    assert tree.events["a"].probability.low == 0.1
    assert warnings == ['a: "supplier" is not a known key and was passed over.']
