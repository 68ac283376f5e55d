import json
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from analysis.storage.columns import pack_columns, shortened, unpack_columns
from analysis.storage.texts import pack_text, unpack_text

KINDS = [st.floats(allow_nan=False), st.integers(-(2**63), 2**63 - 1), st.text(), st.booleans()]


@given(st.one_of(st.lists(st.none() | kind) for kind in KINDS))
def test_any_column_comes_back_exactly(values):
    back = unpack_columns(pack_columns({"a": values}))["a"]
    assert (back, list(map(type, back))) == (values, list(map(type, values)))


def test_shortened_figures_are_those_that_python_rounds_to_and_take_under_five_and_a_half_bytes():
    random = Random(1)
    figures = [random.lognormvariate(-5, 3) for _ in range(5000)]
    short = shortened([*figures, None, 0.0, 1e300, 5e-324, -1 / 3])
    assert short == [*(float(f"{figure:.9e}") for figure in figures), None, 0.0, 1e300, 5e-324, -0.3333333333]
    assert unpack_columns(pack_columns({"a": short})) == {"a": short}
    assert len(pack_columns({"a": short})[0]) < 5.5 * 5000 < len(pack_columns({"a": figures})[0])


@given(st.lists(st.sampled_from(["],", "]", "é", "x" * 5000, "y" * 13000])).map("".join))
def test_any_text_comes_back_exactly(text):
    assert unpack_text(pack_text(text)) == text


def test_a_record_added_in_the_middle_changes_two_chunks_at_most():
    random = Random(2)
    records = [[number, random.random(), "failure"] for number in range(20_000)]
    before = pack_text(json.dumps(records))
    after = pack_text(json.dumps([*records[:7000], [0, 0.5, "inspection"], *records[7000:]]))
    assert len(before) > 20
    assert 1 <= len(set(after) - set(before)) <= 2
