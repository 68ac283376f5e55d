import numpy as np
import pytest

from analysis.methods.decisions.policies import assets
from analysis.methods.pipeline import compute
from tests.analysis.methods.decisions.lists import machine, record, snapshot


def test_each_assets_intervals_are_the_same_however_many_draws_are_taken_at_once(monkeypatch):
    fleet = [machine([record(500 * n + 40) for n in range(3 * number)], 400, number) for number in (1, 2, 3)]
    events = {"a": {"repair_hours": [4, 12], "failure_cost": [100, 300]}}
    taken = snapshot({"T": ("or", "a")}, events, fleet)
    together = compute(taken).result["availability"]["assets"]
    monkeypatch.setattr(assets, "COLUMNS_AT_ONCE", 21)
    in_turn = compute(taken).result["availability"]["assets"]
    for figure in ("unavailability", "breakdowns_a_year", "cost_a_year"):
        assert (np.diff(together[figure]) > 0).all()
        assert np.array(in_turn[figure]) == pytest.approx(np.array(together[figure]))
