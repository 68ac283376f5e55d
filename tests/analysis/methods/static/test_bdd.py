import numpy as np
import pytest
from scipy import stats

from analysis.methods.analyze import analyze
from analysis.methods.static.bdd import build, circuit, compile_tree
from analysis.methods.static.bdd.diagram import Compilation
from analysis.methods.static.bdd.orders import Orders
from tests.static_trees import random_tree, tree_of


def test_many_cases_in_small_blocks_give_each_its_own_answer(monkeypatch):
    monkeypatch.setattr(circuit, "BLOCK", 50_000)
    monkeypatch.setattr(build, "WORTH_SHRINKING", 0)
    events = dict.fromkeys([f"e{n}" for n in range(9)], 0.1)
    diagram = compile_tree(tree_of({"T": "atleast 4 " + " ".join(events)}, **events))
    p = np.linspace(0.001, 0.999, 7001)
    assert diagram.probability(np.tile(p, (9, 1))) == pytest.approx(stats.binom.sf(3, 9, p), rel=1e-9, abs=0)
    assert diagram.birnbaum(np.tile(p, (9, 1)))[5] == pytest.approx(stats.binom.pmf(3, 8, p), rel=1e-8, abs=0)


@pytest.mark.parametrize("wide_level", [1, 1500], ids=["one case at a time", "together"])
def test_a_large_vote_has_the_binomial_slopes(wide_level, monkeypatch):
    monkeypatch.setattr(circuit, "WIDE_LEVEL", wide_level)
    events = dict.fromkeys([f"e{n}" for n in range(30)], 0.1)
    diagram = compile_tree(tree_of({"T": "atleast 12 " + " ".join(events)}, **events))
    p = np.geomspace(1e-15, 0.9, 21)
    expected = np.tile(stats.binom.pmf(11, 29, p), (30, 1))
    assert diagram.birnbaum(np.tile(p, (30, 1))) == pytest.approx(expected, rel=1e-8, abs=0)


def test_a_chain_of_5000_nested_gates_works():
    gates = {f"g{n}": f"{'and' if n % 2 else 'or'} e{n} g{n + 1}" for n in range(4999)} | {"g4999": "and e4999 e5000"}
    result = analyze(tree_of(gates, **{f"e{n}": 0.5 for n in range(5001)}), ["probability", "cut_sets"])
    assert result["top"]["probability"] == pytest.approx([2 / 3, 2 / 3])  # x = 1/2 + x/4
    assert result["cut_sets"]["count"] == 2501


def test_an_or_of_20000_events_works():
    events = {f"e{n}": (1e-6, 2e-6) for n in range(20_000)}
    result = analyze(tree_of({"T": "or " + " ".join(events)}, **events), ["probability", "importance"])
    assert result["top"]["probability"] == pytest.approx([1 - (1 - p) ** 20_000 for p in (1e-6, 2e-6)])
    assert result["importance"]["e77"]["birnbaum"] == pytest.approx([(1 - p) ** 19_999 for p in (2e-6, 1e-6)])


def test_a_module_with_thousands_of_variables_is_built_apart():
    pairs = {f"p{n}": f"and e{n} e{n + 1}" for n in range(1999)}
    tree = tree_of({"T": "or " + " ".join(pairs), **pairs}, **{f"e{n}": 0.01 for n in range(2000)})
    no_pair = np.linalg.matrix_power([[0.99, 0.01], [0.99, 0]], 2000)[0].sum()
    assert analyze(tree, ["probability"])["top"]["probability"] == pytest.approx([1 - no_pair] * 2)


@pytest.mark.parametrize("seed", range(10))
def test_every_order_holds_each_variable_once(seed):
    tree = random_tree(seed, events=40, gates=45, edges=False)
    for part in compile_tree(tree, list(tree.gates)).parts:
        for name in Orders.NAMES:
            assert sorted(Orders(part.formula)[name]) == list(range(part.formula.variables))


def all_pairs(count):
    """Every event is tied to every other, so no decomposition is narrow."""
    pairs = {f"p{a}_{b}": f"and e{a} e{b} x{a}_{b}" for a in range(count) for b in range(a)}
    events = dict.fromkeys([name for inputs in pairs.values() for name in inputs.split()[1:]], 0.1)
    return Compilation(tree_of({"T": "atleast 2 " + " ".join(pairs), **pairs}, **events)).modules[-1].race.formula


@pytest.mark.parametrize(("count", "is_narrow"), [(8, True), (40, False)])
def test_asking_whether_a_decomposition_is_narrow_leaves_its_order_the_same(count, is_narrow):
    formula = all_pairs(count)
    asked = Orders(formula)
    assert asked.is_within(20) == is_narrow
    assert asked.separators_first == Orders(formula).separators_first
