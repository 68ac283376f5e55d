import json
import math
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import pytest
from pytest import approx

from equipment.common.errors import InputError
from equipment.trees import Comparison
from surveys.judgment.pairwise import SCALE, best_repair, groups, pairs_to_ask, pool, weigh
from tests.reference import REFERENCE, needs_reference


@pytest.fixture(scope="module")
def cases():
    return json.loads((REFERENCE / "experts" / "ahp_cases.json").read_text())


def pairs_of(items, matrix):
    cells = ((i, j, matrix[i][j]) for i, j in combinations(range(len(items)), 2))
    return [Comparison(items[i], items[j], float(Fraction(cell))) for i, j, cell in cells if cell is not None]


def assert_matches(found, expected):
    assert list(found.weights.values()) == approx(expected["geometric_mean_weights"], abs=1e-10)
    assert list(found.eigenvector.values()) == approx(expected["eigenvector_weights"], abs=1e-10)
    assert found.eigenvalue == approx(expected["lambda_max"])
    assert found.consistency_index == approx(expected["CI"])
    assert found.consistency_ratio == found.strict_ratio == approx(expected["CR"]["classic"])


@needs_reference
def test_published_matrices_give_their_weights_and_consistency(cases):
    for case in [*cases["published"], *cases["dc_generator"]["matrices"]]:
        assert_matches(weigh(case["items"], pairs_of(case["items"], case["matrix"])), case["expected"])


@needs_reference
def test_the_best_repair_is_the_reference_one_even_where_another_pair_errs_more(cases):
    inconsistent = [case for case in cases["published"] if "single_change" in case]
    assert len(inconsistent) == 2
    for case in inconsistent:
        items, best = case["items"], case["single_change"]["best"]
        repair = best_repair(items, pairs_of(items, case["matrix"]))
        assert repair.new == (*(items[place] for place in best["pair"]), float(Fraction(best["new"])))
        assert repair.strict_ratio == approx(best["CR_classic"])


@needs_reference
def test_an_incomplete_matrix_is_solved_and_a_disconnected_one_refused(cases):
    case, split = cases["incomplete"]
    found = weigh(case["items"], pairs_of(case["items"], case["matrix"]))
    assert list(found.weights.values()) == approx(case["expected"]["log_least_squares_weights"])
    assert found.consistency_ratio == approx(case["expected"]["min_lambda_completion"]["CR"]["classic"])
    with pytest.raises(InputError, match="joins a to c"):
        weigh(split["items"], pairs_of(split["items"], split["matrix"]))


@needs_reference
def test_experts_pool_by_weighted_geometric_mean(cases):
    case = cases["group"]
    items, expected = case["items"], case["expected"]
    judges = [pairs_of(items, matrix) for matrix in case["matrices"]]
    for pairs, own in zip(judges, expected["individual"], strict=True):
        assert_matches(weigh(items, pairs), own)
    pooled = pool(zip(case["raw_expert_weights"], judges, strict=True))
    assert_matches(weigh(items, pooled), expected["aggregated_judgments_weighted_geometric"])


def test_a_pair_is_pooled_among_those_who_judged_it_whichever_way_round():
    one, other = [Comparison("a", "b", 8), Comparison("b", "c", 5)], [Comparison("b", "a", 1 / 2)]
    assert pool([(3, one), (3, other)]) == [("a", "b", approx(4)), ("b", "c", 5)]


@pytest.mark.parametrize("size", [3, 4, 7, 11, 14])
def test_random_matrices_agree_with_numpys_eigenvalues(size):
    random, items = Random(size), [f"x{place}" for place in range(size)]
    for _ in range(20):
        matrix = np.ones((size, size))
        for i, j in combinations(range(size), 2):
            matrix[i, j] = random.choice(SCALE)
            matrix[j, i] = 1 / matrix[i, j]
        found, largest = weigh(items, pairs_of(items, matrix)), np.linalg.eigvals(matrix).real.max()
        vector = np.array(list(found.eigenvector.values()))
        assert matrix @ vector == approx(largest * vector)
        if size > 10:
            assert found.consistency_ratio == approx((largest - size) / (1.7699 * size - 4.3513))


@pytest.mark.parametrize("size", [6, 9, 20])
def test_random_answers_to_a_subset_of_pairs_score_about_one_on_the_strict_ratio(size):
    random, items = Random(size), [f"x{place}" for place in range(size)]
    asked = pairs_to_ask(items)
    found = [weigh(items, [Comparison(*pair, random.choice(SCALE)) for pair in asked]) for _ in range(200)]
    assert np.mean([each.strict_ratio for each in found]) == approx(1, abs=0.2)
    assert np.mean([each.consistency_ratio for each in found]) < 0.45


@pytest.mark.parametrize("size", range(4, 16))
def test_the_pairs_asked_are_few_and_stay_connected_when_any_two_are_skipped(size):
    items = [f"x{place}" for place in range(size)]
    asked = [Comparison(*pair, 1) for pair in pairs_to_ask(items)]
    assert len({frozenset(pair[:2]) for pair in asked}) == len(asked) <= max(10, math.ceil(1.5 * size))
    assert all(len(groups(items, kept)) == 1 for kept in combinations(asked, len(asked) - 2))


def test_consistent_answers_need_no_repair():
    assert best_repair("abc", [Comparison("a", "b", 2), Comparison("b", "c", 3), Comparison("a", "c", 6)]) is None


def test_absurd_ratios_give_finite_weights_and_fail():
    found = weigh("abc", [Comparison("a", "b", 1e300), Comparison("b", "c", 1e300), Comparison("c", "a", 1e300)])
    assert list(found.weights.values()) == approx([1 / 3] * 3)
    assert math.isfinite(found.consistency_ratio) and not found.passes
