"""The published Galileo models, against Storm's values."""

from dataclasses import replace

import pytest

from analysis.methods.analyze import analyze
from equipment.trees.formats.galileo import read_galileo, write_galileo
from tests.dynamic_reference import FOLDER, reference_rows
from tests.reference import needs_reference

pytestmark = needs_reference


def read(path, hours):
    return replace(read_galileo(path.read_text(encoding="utf-8"), []), mission_time=hours)


@pytest.mark.parametrize("row", reference_rows(), ids=lambda row: row.path.stem)
def test_unreliability_and_mean_time_are_exact(row):
    tree = read(row.path, row.hours)
    result = analyze(tree, ["probability", "mttf"])
    assert row.holds(result["top"]["probability"])
    assert result["top"]["bounds"] == "exact"
    if row.mttf:
        assert [float(end) for end in result["mttf"]] == pytest.approx(row.mttf, rel=1e-6)
    assert replace(read_galileo(write_galileo(tree, []), []), mission_time=row.hours) == tree


def test_both_ends_are_found_where_storm_misses_an_order():
    result = analyze(read(FOLDER / "fdep_order.dft", 1), ["probability"])
    assert result["top"]["probability"] == pytest.approx([0.294045616263, 0.580641688144], rel=1e-6)
    assert "covers every order" in result["warnings"][0]
