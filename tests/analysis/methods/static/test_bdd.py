import numpy as np
import pytest
from scipy import stats

from analysis.methods.analyze import analyze
from analysis.methods.static.bdd import build, circuit, compile_tree
from analysis.methods.static.bdd.orders import Orders
from tests.static_trees import COHERENT, NEGATING, happens, random_tree, tree_of


@pytest.mark.parametrize("seed", range(40))
def test_simplifying_keeps_the_function_of_a_larger_tree(seed):
    tree = random_tree(seed, [NEGATING, COHERENT, ["and", "or"]][seed % 3], events=12, gates=25)
    diagram = compile_tree(tree)
    states = np.random.default_rng(seed).random((len(diagram.events), 60)) < np.linspace(0.1, 0.9, 60)
    expected = [happens(tree, set(np.array(diagram.events)[state])) for state in states.T]
    assert diagram.probability(states.astype(float)).tolist() == expected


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


def test_inputs_that_stand_together_become_a_module():
    gates = {"T": "atleast 2 G H I", "G": "or a b c x", "H": "or c b a y", "I": "and x y z"}
    diagram = compile_tree(tree_of(gates, **dict.fromkeys("abcxyz", 0.1)))
    assert diagram.parts[-1].formula.variables == 4  # x, y, z and (a or b or c)
